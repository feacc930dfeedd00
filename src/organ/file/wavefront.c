#include "organ/file/wavefront.h"

#include "core/base/clip.h"
#include "core/base/index.h"
#include "organ/file/palette.h"

#include <string.h>

enum { MOST_PARTS = 256, POSITION = 0, PLACE, NORMAL };

/* A vertex: its part; one more than the numbers of its position, place in the texture and normal;
   and, if it has no normal, the smoothing group whose faces are to give it one. */
typedef struct {
    uint64_t key[5];
    uint32_t vertex;
} Use;

typedef struct {
    LindenJob *job;
    LindenObj *obj;
    const char *at, *end; /* within the line */
    LindenPoints lists[3];
    LindenPoints colors; /* by position; NaN where there is none */
    size_t part;
    uint64_t smoothing; /* a new number for each face, if FLAT */
    bool flat;
    LINDEN_ARRAY(Use) uses;
    LindenIndex index;
    LINDEN_ARRAY(uint32_t) face;
} Reader;

static bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\n' || c == '\\'; }

static LindenSpelling next_word(Reader *reader)
{
    while (reader->at < reader->end && is_blank(*reader->at))
        reader->at++;
    const char *start = reader->at;
    while (reader->at < reader->end && !is_blank(*reader->at))
        reader->at++;
    return (LindenSpelling){start, (size_t)(reader->at - start)};
}

static LindenSpelling rest_of_line(Reader *reader)
{
    LindenSpelling rest = next_word(reader);
    for (LindenSpelling word = next_word(reader); word.length; word = next_word(reader))
        rest.length = (size_t)(word.start + word.length - rest.start);
    return rest;
}

static bool same_text(LindenSpelling a, LindenSpelling b)
{
    return a.length == b.length && (!a.length || !memcmp(a.start, b.start, a.length));
}

static bool is_word(LindenSpelling word, const char *text)
{
    return same_text(word, (LindenSpelling){text, strlen(text)});
}

static bool skip(LindenSpelling *word, char c)
{
    bool there = word->length && *word->start == c;
    *word = (LindenSpelling){word->start + there, word->length - there};
    return there;
}

/* Appends the digits at the start of WORD to VALUE, and returns how many there were. */
static int take_digits(LindenSpelling *word, double *value)
{
    int count = 0;
    for (; word->length && *word->start >= '0' && *word->start <= '9';
         skip(word, *word->start), count++)
        *value = 10 * *value + (*word->start - '0');
    return count;
}

static double take_sign(LindenSpelling *word)
{
    return skip(word, '+') || !skip(word, '-') ? 1 : -1;
}

/* Whatever the locale.  NaN if WORD is no number. */
static double number_in(LindenSpelling word)
{
    double sign = take_sign(&word);
    double value = 0;
    double exponent = 0;
    int digits = take_digits(&word, &value);
    int decimals = skip(&word, '.') ? take_digits(&word, &value) : 0;
    if (skip(&word, 'e') || skip(&word, 'E')) {
        double direction = take_sign(&word);
        if (!take_digits(&word, &exponent))
            return NAN;
        exponent *= direction;
    }
    return word.length || digits + decimals == 0 ? NAN
                                                 : sign * value * pow(10, exponent - decimals);
}

/* A position may be followed by a weight, or by a color from 0 to 1 or to 255. */
static LindenVector read_color(Reader *reader)
{
    double levels[3];
    for (size_t c = 0; c < 3; c++)
        levels[c] = number_in(next_word(reader));
    LindenVector color = linden_from_doubles(levels);
    if (!(linden_length(color) < 1e3))
        return (LindenVector){NAN, NAN, NAN};
    return linden_times(color, fmax(color.x, fmax(color.y, color.z)) > 2 ? 1.0 / 255 : 1);
}

static const char *read_point(Reader *reader, size_t list)
{
    double parts[3] = {0};
    for (size_t k = 0; k < 3; k++) {
        LindenSpelling word = next_word(reader);
        if (!word.length && list == PLACE && k > 0)
            break;
        if (!(fabs(parts[k] = number_in(word)) < 1e15))
            return list == PLACE ? "expected one to three numbers, each under 1e15"
                                 : "expected three numbers, each under 1e15";
    }
    LINDEN_PUSH(reader->job, reader->lists[list], (LindenVector){parts[0], parts[1], parts[2]});
    if (list == POSITION)
        LINDEN_PUSH(reader->job, reader->colors, read_color(reader));
    return NULL;
}

static const char *read_corner(Reader *reader, LindenSpelling word)
{
    Use use = {{reader->part}, 0};
    LindenVector found[3] = {{0, 0, 0}, {NAN, NAN, 0}, {0, 0, 0}};
    for (size_t k = 0; k < 3 && (k == 0 || skip(&word, '/')); k++) {
        double sign = take_sign(&word);
        double number = 0;
        double count = (double)reader->lists[k].count;
        if (!take_digits(&word, &number) && k > 0)
            continue;
        if (number < 1 || number > count)
            return "a face must name vertices that come before it, by their numbers";
        use.key[1 + k] = (uint64_t)(sign > 0 ? number : count + 1 - number);
        found[k] = reader->lists[k].at[use.key[1 + k] - 1];
    }
    if (word.length)
        return "expected a face's corner, such as 3 or 3/1/2";
    LindenMesh *mesh = &reader->obj->parts.at[reader->part].mesh;
    use.key[4] = use.key[1 + NORMAL] ? 0 : reader->smoothing;
    use.vertex = (uint32_t)mesh->vertices.count;
    size_t number = LINDEN_FIND_KEY(reader->job, reader->index, reader->uses, use);
    if (reader->uses.at[number].vertex == mesh->vertices.count)
        linden_mesh_vertex(reader->job, mesh, found[POSITION], found[NORMAL], found[PLACE].x,
                           found[PLACE].y);
    LINDEN_PUSH(reader->job, reader->face, reader->uses.at[number].vertex);
    return NULL;
}

/* Whether corner I of the COUNT in FACE is convex, with no other inside it. */
static bool is_ear(const LindenVertex *vertices, const uint32_t *face, size_t count, size_t i,
                   LindenVector normal)
{
    const LindenVector v[] = {vertices[face[(i + count - 1) % count]].position,
                              vertices[face[i]].position, vertices[face[(i + 1) % count]].position};
    for (size_t other = 0; other + 2 < count; other++) {
        /* The first round tests the corner itself. */
        LindenVector p = vertices[face[(i + 1 + other) % count]].position;
        size_t within = 0;
        for (size_t k = 0; k < 3; k++)
            within +=
                linden_dot(linden_cross(linden_minus(v[(k + 1) % 3], v[k]), linden_minus(p, v[k])),
                           normal) > 0;
        if (other ? within == 3 : within == 0)
            return false;
    }
    return true;
}

static const char *read_face(Reader *reader)
{
    enum { MOST_CORNERS = 512 };
    reader->face.count = 0;
    reader->smoothing += reader->flat;
    for (LindenSpelling word = next_word(reader); word.length; word = next_word(reader)) {
        const char *problem = read_corner(reader, word);
        if (problem)
            return problem;
    }
    size_t count = reader->face.count;
    if (count < 3 || count > MOST_CORNERS)
        return "a face needs from 3 corners to the limit of 512";
    LindenMesh *mesh = &reader->obj->parts.at[reader->part].mesh;
    const LindenVertex *vertices = mesh->vertices.at;
    uint32_t *face = reader->face.at;
    LindenVector normal = {0, 0, 0};
    for (size_t i = 2; i < count; i++)
        normal = linden_plus(
            normal,
            linden_cross(linden_minus(vertices[face[i - 1]].position, vertices[*face].position),
                         linden_minus(vertices[face[i]].position, vertices[*face].position)));
    for (size_t i = 1; count >= 3; i %= --count) {
        for (size_t tries = 0;
             count > 3 && tries < count && !is_ear(vertices, face, count, i, normal); tries++)
            i = (i + 1) % count;
        linden_mesh_triangle(reader->job, mesh, face[(i + count - 1) % count], face[i],
                             face[(i + 1) % count]);
        memmove(face + i, face + i + 1, (count - i - 1) * sizeof *face);
    }
    return NULL;
}

static const char *use_material(Reader *reader, LindenSpelling name)
{
    LindenObj *obj = reader->obj;
    for (reader->part = 0; reader->part < obj->parts.count; reader->part++)
        if (same_text(obj->parts.at[reader->part].material, name))
            return NULL;
    LINDEN_PUSH(reader->job, obj->parts, (LindenObjPart){.material = name});
    return obj->parts.count > MOST_PARTS ? "the file is over the limit of 256 materials" : NULL;
}

static const char *read_line(Reader *reader)
{
    static const char *const lists[] = {"v", "vt", "vn"};
    static const char *const idle[] = {"",      "o",        "g",        "l",          "p",
                                       "vp",    "mg",       "maplib",   "usemap",     "lod",
                                       "bevel", "c_interp", "d_interp", "shadow_obj", "trace_obj"};
    LindenSpelling word = next_word(reader);
    for (size_t i = 0; i < 3; i++)
        if (is_word(word, lists[i]))
            return read_point(reader, i);
    if (is_word(word, "f"))
        return read_face(reader);
    if (is_word(word, "usemtl"))
        return use_material(reader, rest_of_line(reader));
    if (is_word(word, "mtllib")) {
        LINDEN_PUSH(reader->job, reader->obj->libraries, rest_of_line(reader));
        return NULL;
    }
    if (is_word(word, "s")) {
        /* Flat faces are numbered from above any group, by their line. */
        double group = number_in(next_word(reader));
        reader->flat = !(group >= 1 && group < UINT32_MAX);
        reader->smoothing = reader->flat ? (uint64_t)reader->obj->line << 32 : (uint64_t)group;
        return NULL;
    }
    for (size_t i = 0; i < sizeof idle / sizeof *idle; i++)
        if (is_word(word, idle[i]))
            return NULL;
    return is_word(word, "cstype") ? "free-form surfaces are not read; export the model as polygons"
                                   : "expected a line of an OBJ file, such as v, vt, vn or f";
}

/* Gives a vertex that has no normal that of its faces, and a part that has no places in a texture
 * those of its box. */
static void complete(LindenJob *job, LindenMesh *mesh)
{
    LindenVector *sums = linden_zeroed(job, mesh->vertices.count, sizeof *sums);
    for (size_t i = 0; i < mesh->indices.count; i++)
        sums[mesh->indices.at[i]] =
            linden_plus(sums[mesh->indices.at[i]], linden_mesh_face(mesh, i / 3));
    bool mapped = true;
    for (size_t i = 0; i < mesh->vertices.count; i++) {
        LindenVertex *vertex = &mesh->vertices.at[i];
        vertex->normal = linden_unit(linden_length(vertex->normal) > 0 ? vertex->normal : sums[i]);
        mapped &= !isnan(vertex->u);
    }
    if (!mapped)
        linden_mesh_map(mesh, 0, &LINDEN_IDENTITY, true);
    linden_free(sums);
}

/* Gives PART a palette if all of its vertices have colors, and none a place in a texture. */
static void paint(const Reader *reader, size_t part)
{
    LindenObjPart *own = &reader->obj->parts.at[part];
    LindenPoints colors = {0};
    for (const Use *use = reader->uses.at; use != reader->uses.at + reader->uses.count; use++) {
        if (use->key[0] != part)
            continue;
        LindenVector color = reader->colors.at[use->key[1 + POSITION] - 1];
        if (isnan(color.x) || (use->key[1 + PLACE] && own->material.length))
            break;
        LINDEN_PUSH(reader->job, colors, color);
    }
    if (colors.count && colors.count == own->mesh.vertices.count)
        own->palette = linden_palette(reader->job, &own->mesh, colors.at);
    linden_free(colors.at);
}

/* Where the line from START up to END has a comment.  A # within a name begins none. */
static const char *end_of_content(const char *start, const char *end)
{
    Reader line = {.at = start, .end = end};
    LindenSpelling keyword = next_word(&line);
    bool names = is_word(keyword, "usemtl") || is_word(keyword, "mtllib");
    for (const char *at = start; at < end; at++)
        if (*at == '#' && (!names || (is_blank(at[-1]) && (at + 1 == end || is_blank(at[1])))))
            return at;
    return end;
}

bool linden_read_obj(LindenJob *job, const char *text, size_t count, LindenObj *obj)
{
    Reader reader = {.job = job, .obj = obj};
    use_material(&reader, (LindenSpelling){text, 0});
    size_t lines = 0;
    for (size_t start = 0, end = 0; start < count && !obj->problem; start = ++end) {
        obj->line = ++lines;
        while (end < count && (text[end] != '\n' || (end && text[end - 1] == '\\')))
            lines += text[end++] == '\n';
        reader.at = text + start;
        reader.end = end_of_content(text + start, text + end);
        obj->problem = read_line(&reader);
        if (lines % 4096 == 0)
            job->poll(job);
    }
    for (size_t i = 0; i < obj->parts.count; i++) {
        complete(job, &obj->parts.at[i].mesh);
        paint(&reader, i);
    }
    return !obj->problem;
}
