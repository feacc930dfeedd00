#include "draw/ink/marks.h"

#include "draw/raster/raster.h"
#include "organ/texture.h"

#include <stdlib.h>

static const double widest_line = 2.4;    /* in pixels, as are these: */
static const double smallest_veined = 14; /* a leaf's radius */
static const double finest_vein = 0.2;    /* its true width, on a small leaf */

bool linden_is_one_line(const LindenCamera *camera, const LindenPrimitive *primitive)
{
    return primitive->shape == LINDEN_STEM &&
           fmax(primitive->width[0], primitive->width[1]) *
                   linden_project(camera, primitive->origin).scale <
               widest_line;
}

/* Veins are the marking that lies in a groove. */
static const LindenMarking *veins_of(const LindenMaterial *material)
{
    for (size_t i = 0; material && material->design && i < material->design->marking_count; i++)
        if (material->design->markings[i].depth > 0)
            return &material->design->markings[i];
    return NULL;
}

static double radius_seen(const LindenCamera *camera, const LindenPrimitive *primitive)
{
    LindenCluster ball = linden_ball_round(primitive);
    return linden_detail_seen(camera, &ball, 0, 0) == LINDEN_SKIP
               ? 0
               : ball.radius * linden_project(camera, ball.center).scale;
}

bool linden_shows_veins(const LindenCamera *camera, const LindenPrimitive *primitive)
{
    return (primitive->shape == LINDEN_BLADE ||
            (primitive->shape == LINDEN_ORGAN && linden_is_sheet(primitive) &&
             veins_of(primitive->material))) &&
           radius_seen(camera, primitive) > smallest_veined;
}

/* Draws the parts of a line that are not behind what is seen.  One that lies ON_SURFACE cannot be
 * in front. */
static void add_visible(LindenInkDrawing *drawing, LindenNib nib, LindenVector from,
                        LindenVector to, bool on_surface)
{
    const double slack = 2.5;
    const double shortest = 1.5; /* of a part that is cut off */
    const LindenCamera *camera = &drawing->visible.framing->camera;
    LindenSpot ends[] = {linden_project(camera, from), linden_project(camera, to)};
    ends[0].scale = ends[1].scale = 1;
    if (!linden_clip_segment(camera, &ends[0], &ends[1]))
        return;
    double length = hypot(ends[1].x - ends[0].x, ends[1].y - ends[0].y);
    size_t steps = 1 + (size_t)linden_clamp(length * drawing->visible.cells_per_pixel, 0, 1e5);
    for (size_t start = 0, i = 0; i <= steps; i++) {
        LindenSpot spot = linden_spot_between(ends[0], ends[1], ((double)i + 0.5) / (double)steps);
        double behind = linden_seen_in(&drawing->visible, spot.x, spot.y)->depth - spot.z;
        if (i < steps && behind < slack && (!on_surface || behind > -slack))
            continue;
        LindenSpot a = linden_spot_between(ends[0], ends[1], (double)start / (double)steps);
        LindenSpot b =
            i == steps ? ends[1] : linden_spot_between(ends[0], ends[1], (double)i / (double)steps);
        if (i > start && (start == 0 || i == steps || hypot(b.x - a.x, b.y - a.y) > shortest))
            linden_ink_line(drawing, nib, (LindenVector){a.x, a.y, 0}, (LindenVector){b.x, b.y, 0});
        start = i + 1;
    }
}

/* Where on MESH its texture has U and V.  Returns false if that is off it. */
static bool find_on_mesh(const LindenMesh *mesh, double u, double v, LindenVector *point)
{
    const double overlap = -1e-4; /* so that a point on an edge is in one triangle at least */
    for (const uint32_t *at = mesh->indices.at; at < mesh->indices.at + mesh->indices.count;
         at += 3) {
        const LindenVertex *a = &mesh->vertices.at[at[0]];
        const LindenVertex *b = &mesh->vertices.at[at[1]];
        const LindenVertex *c = &mesh->vertices.at[at[2]];
        double area = (b->u - a->u) * (c->v - a->v) - (c->u - a->u) * (b->v - a->v);
        double s = ((u - a->u) * (c->v - a->v) - (c->u - a->u) * (v - a->v)) / area;
        double t = ((b->u - a->u) * (v - a->v) - (u - a->u) * (b->v - a->v)) / area;
        if (s > overlap && t > overlap && 1 - s - t > overlap) {
            *point = linden_along(linden_between(a->position, b->position, s),
                                  linden_minus(c->position, a->position), t);
            return true;
        }
    }
    return false;
}

/* In an organ's axes.  The width is a share of its length. */
typedef struct {
    LindenVector ends[2];
    double width;
} Vein;

typedef struct {
    uint64_t key[2]; /* a mesh, and a marking */
    LINDEN_ARRAY(Vein) veins;
} Venation;

static void lay_veins(LindenJob *job, Venation *venation, const LindenMesh *mesh,
                      const LindenMarking *marking)
{
    double width = 0;
    const double longest = 0.05; /* of a straight piece, in the texture */
    for (const LindenStroke *stroke = marking->strokes; stroke < marking->strokes + marking->count;
         stroke++) {
        size_t pieces =
            1 + (size_t)(hypot(stroke->u1 - stroke->u0, stroke->v1 - stroke->v0) / longest);
        /* A vein that tapers through several strokes is drawn whole or not at all. */
        if (stroke == marking->strokes || stroke[-1].u1 != stroke->u0 ||
            stroke[-1].v1 != stroke->v0)
            width = stroke->start_width;
        Vein vein = {.width = width};
        bool began = false;
        for (size_t i = 0; i <= pieces; i++) {
            double t = (double)i / (double)pieces;
            vein.ends[0] = vein.ends[1];
            bool found = find_on_mesh(mesh, stroke->u0 * (1 - t) + stroke->u1 * t,
                                      stroke->v0 * (1 - t) + stroke->v1 * t, &vein.ends[1]);
            if (began && found)
                LINDEN_PUSH(job, venation->veins, vein);
            began = found;
        }
    }
}

static void add_midrib(LindenInkDrawing *drawing, const LindenPrimitive *blade,
                       LindenScratch *scratch)
{
    enum { ROWS = 12, COLUMNS = 3, LAST_ROW = 9 };
    linden_blade_mesh(drawing->job, blade, ROWS, COLUMNS, false, &scratch->forms, &scratch->mesh);
    const LindenVertex *middle = scratch->mesh.vertices.at + 1;
    for (size_t row = 0; row < LAST_ROW; row++, middle += COLUMNS)
        add_visible(drawing, LINDEN_FINE_NIB, middle->position, middle[COLUMNS].position, true);
}

typedef struct {
    double depth;
    const LindenPrimitive *stem;
} ThinStem;

static int compare_depths(const void *left, const void *right)
{
    const ThinStem *a = left;
    const ThinStem *b = right;
    return a->depth != b->depth ? (a->depth < b->depth) - (a->depth > b->depth)
                                : (a->stem > b->stem) - (a->stem < b->stem);
}

/* A coarse grid over the picture, which says which cells have a line. */
typedef struct {
    double cell;
    size_t width, height;
    bool *inked;
} Crowding;

/* Takes the cells on the way from A to B, unless most are taken.  Returns whether it did. */
static bool take_room(Crowding *crowding, LindenSpot a, LindenSpot b)
{
    const double most_taken = 0.6;
    size_t steps = 1 + (size_t)linden_clamp(hypot(b.x - a.x, b.y - a.y) / crowding->cell, 0, 1e4);
    size_t taken = 0;
    for (int taking = 0; taking < 2; taking++) {
        for (size_t i = 0; i <= steps; i++) {
            LindenSpot spot = linden_spot_between(a, b, (double)i / (double)steps);
            bool *inked = &crowding->inked[(size_t)linden_clamp(spot.y / crowding->cell, 0,
                                                                (double)crowding->height - 1) *
                                               crowding->width +
                                           (size_t)linden_clamp(spot.x / crowding->cell, 0,
                                                                (double)crowding->width - 1)];
            taken += !taking && *inked;
            *inked |= taking;
        }
        if ((double)taken > most_taken * (double)(steps + 1))
            return false;
    }
    return true;
}

/* Whether the next of RECORDS is a stem that begins where STEM ends. */
static bool goes_on(const LindenPrimitives *records, const LindenPrimitive *stem)
{
    const LindenPrimitive *next = stem + linden_records(stem);
    return next < records->at + records->count && next->shape == LINDEN_STEM &&
           linden_same_point(next->origin, stem->end);
}

/* Lines hide nothing, so many needles would be a blot.  They are drawn from the front, and one is
   left out where others have the room, unless it is part of a longer line. */
static void add_thin_stems(LindenInkDrawing *drawing, const LindenPrimitives *records)
{
    const double spacing = 2.2; /* in line widths */
    const LindenFraming *framing = drawing->visible.framing;
    const LindenCamera *camera = &framing->camera;
    ThinStem *stems = linden_allocate(drawing->job, records->count, sizeof *stems);
    size_t count = 0;
    for (const LindenPrimitive *p = records->at; p != records->at + records->count;
         p += linden_records(p))
        if (p->shape == LINDEN_STEM)
            stems[count++] = (ThinStem){linden_project(camera, p->origin).z, p};
    qsort(stems, count, sizeof *stems, compare_depths);
    Crowding crowding = {.cell = spacing * fmax(framing->settings->line_width, 1)};
    crowding.width = (size_t)(camera->width / crowding.cell) + 1;
    crowding.height = (size_t)(camera->height / crowding.cell) + 1;
    crowding.inked = linden_zeroed(drawing->job, crowding.width, crowding.height);
    for (size_t i = 0; i < count; i++) {
        const LindenPrimitive *p = stems[i].stem;
        LindenSpot from = linden_project(camera, p->origin);
        double width = p->width[0] * from.scale;
        if (take_room(&crowding, from, linden_project(camera, p->end)) || !framing->solid ||
            goes_on(records, p))
            add_visible(drawing,
                        width > widest_line / 2                 ? LINDEN_BOLD_NIB
                        : width > widest_line / 3 || width == 0 ? LINDEN_MEDIUM_NIB
                                                                : LINDEN_FINE_NIB,
                        p->origin, p->end, false);
    }
    LINDEN_FREE_EACH(stems, crowding.inked);
}

void linden_ink_marks(LindenInkDrawing *drawing, const LindenPrimitives *records)
{
    const LindenCamera *camera = &drawing->visible.framing->camera;
    LINDEN_ARRAY(Venation) known = {0};
    LindenIndex index = {0};
    LindenScratch scratch = {0};
    add_thin_stems(drawing, records);
    for (const LindenPrimitive *p = records->at; p < records->at + records->count;
         p += linden_records(p)) {
        if (p->shape == LINDEN_STEM)
            continue;
        if (p->shape == LINDEN_BLADE) {
            add_midrib(drawing, p, &scratch);
            continue;
        }
        const LindenOrgan *organ = LINDEN_ORGAN_TAIL(p)->organ;
        const LindenMesh *mesh = &linden_level_for(organ, organ->ball.radius / 200)->mesh;
        Venation like = {.key = {(uintptr_t)mesh, (uintptr_t)veins_of(p->material)}};
        size_t count = known.count;
        size_t place = LINDEN_FIND_KEY(drawing->job, index, known, like);
        LINDEN_CERTAIN(known.at);
        Venation *venation = &known.at[place];
        if (place == count)
            lay_veins(drawing->job, venation, mesh, veins_of(p->material));
        LindenPlacing placing = linden_placing_of(p);
        double length = 2 * radius_seen(camera, p);
        for (const Vein *vein = venation->veins.at;
             vein < venation->veins.at + venation->veins.count; vein++)
            if (vein->width * length > finest_vein * (1 + length / 60))
                add_visible(drawing, LINDEN_FINE_NIB, linden_placed(&placing, vein->ends[0]),
                            linden_placed(&placing, vein->ends[1]), true);
    }
    for (size_t i = 0; i < known.count; i++)
        linden_free(known.at[i].veins.at);
    LINDEN_FREE_EACH(known.at, index.slots);
    linden_scratch_free(&scratch);
}
