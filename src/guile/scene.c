#include "guile/scene.h"

#include "guile/asset.h"
#include "guile/figure.h"
#include "guile/settings.h"
#include "mesh/mesher.h"
#include "organ/texture.h"

/* Runs the render rules of PART.  If KEEP, returns what they drew, as a part. */
static SCM play(SCM description, SCM keep)
{
    LindenCallFrame *call = linden_begin_call();
    LindenPart part = linden_part_from_scm(call, description);
    LindenRecorder recorder = linden_recorder(&call->job);
    recorder.sink.as_drawn = true;
    linden_play_part(&call->job, &part, scm_is_true(keep) ? &recorder.sink : NULL);
    SCM records = scm_cons(
        linden_to_bytevector(recorder.records.at, recorder.records.count * sizeof(LindenPrimitive)),
        linden_assets_among(&recorder.records));
    linden_end_call();
    return records;
}

static SCM color_to_scm(LindenColor color)
{
    SCM levels = SCM_EOL;
    for (unsigned c = 4; c-- > 0;)
        levels = scm_cons(scm_from_double(linden_channel(color, c) / 255.0), levels);
    return levels;
}

static SCM contours_to_scm(const LindenPrimitive *polygon)
{
    SCM contours = SCM_EOL;
    SCM points = SCM_EOL;
    const LindenVector *corners = linden_corners(polygon);
    for (size_t i = polygon->corner_count - 2; i-- > 0;) {
        points = scm_cons(linden_vector_to_scm(corners[i]), points);
        if (i == 0 || linden_is_gap(corners[i - 1])) {
            contours = scm_cons(points, contours);
            points = SCM_EOL;
            i -= i ? 2 : 0;
        }
    }
    return contours;
}

static SCM geometry_to_scm(const LindenPrimitive *p)
{
    SCM origin = linden_vector_to_scm(p->origin);
    switch ((LindenShape)p->shape) {
    case LINDEN_STEM:
        return scm_list_4(origin, linden_vector_to_scm(p->end), scm_from_double(p->width[0]),
                          scm_from_double(p->width[1]));
    case LINDEN_SPHERE:
        return scm_list_2(origin, scm_from_double(p->width[0]));
    case LINDEN_DISC:
        return scm_list_3(origin, linden_vector_to_scm(p->normal), scm_from_double(p->width[0]));
    case LINDEN_BLADE: {
        const LindenBladeTail *tail = LINDEN_BLADE_TAIL(p);
        return scm_list_n(origin, linden_vector_to_scm(p->axis),
                          linden_vector_to_scm(linden_times(tail->half_width, 2)),
                          scm_from_double(tail->curl), scm_from_double(tail->fold),
                          scm_from_double(tail->widest), SCM_UNDEFINED);
    }
    case LINDEN_ORGAN: {
        const LindenOrganTail *tail = LINDEN_ORGAN_TAIL(p);
        return scm_list_5(SCM_PACK_POINTER(tail->organ->asset.owner), origin,
                          linden_vector_to_scm(tail->x_axis), linden_vector_to_scm(p->axis),
                          linden_vector_to_scm(tail->z_axis));
    }
    case LINDEN_POLYGON:
        break;
    }
    return contours_to_scm(p);
}

static SCM primitives(SCM part)
{
    SCM records = SCM_CAR(part);
    const LindenPrimitive *first = (const LindenPrimitive *)SCM_BYTEVECTOR_CONTENTS(records);
    size_t count = scm_c_bytevector_length(records) / sizeof *first;
    SCM reversed = SCM_EOL;
    for (const LindenPrimitive *p = first; p < first + count; p += linden_records(p))
        reversed =
            scm_cons(scm_cons2(scm_from_utf8_symbol(linden_shapes[p->shape].name),
                               p->plain ? SCM_BOOL_F : color_to_scm(p->color), geometry_to_scm(p)),
                     reversed);
    scm_remember_upto_here_1(part);
    return scm_reverse_x(reversed, SCM_EOL);
}

typedef struct {
    LindenMeshSink sink;
    LindenJob *job;
    LINDEN_ARRAY(float) positions, normals, colors;
    LINDEN_ARRAY(uint32_t) indices;
} Arrays;

static void add_piece(LindenMeshSink *sink, const LindenMesh *piece, const LindenPartStyle *style)
{
    Arrays *arrays = (Arrays *)sink;
    size_t first = arrays->positions.count / 3;
    if (first + piece->vertices.count > UINT32_MAX)
        linden_exceed(arrays->job, "the mesh is over the limit of 2^32 vertices");
    for (size_t i = 0; i < piece->indices.count; i++)
        LINDEN_PUSH(arrays->job, arrays->indices, (uint32_t)(first + piece->indices.at[i]));
    for (const LindenVertex *v = piece->vertices.at; v < piece->vertices.at + piece->vertices.count;
         v++) {
        const double parts[] = {v->position.x, v->position.y, v->position.z,
                                v->normal.x,   v->normal.y,   v->normal.z};
        for (size_t k = 0; k < 3; k++) {
            LINDEN_PUSH(arrays->job, arrays->positions, (float)parts[k]);
            LINDEN_PUSH(arrays->job, arrays->normals, (float)parts[3 + k]);
        }
        LindenColor color = linden_color_at(style, v);
        for (unsigned c = 0; c < 4; c++)
            LINDEN_PUSH(arrays->job, arrays->colors, (float)linden_channel(color, c) / 255);
    }
}

static SCM mesh(SCM parts, SCM alist)
{
    LindenCallFrame *call = linden_begin_call();
    LindenSettings settings = linden_settings_from_scm(alist);
    LindenFigure figure = linden_figure_from_scm(call, parts, true, LINDEN_ROUNDED);
    LindenFraming framing = {
        .figure = &figure, .settings = &settings, .extent = linden_no_extent()};
    linden_measure(&figure, NULL, 0, &framing.extent);
    linden_bake_textures(&figure);
    Arrays arrays = {.sink = {.take = add_piece}, .job = &call->job};
    LindenFineness fineness = linden_fineness(&framing);
    fineness.seams = false;
    linden_mesh_figure(&figure, &settings, &fineness, &arrays.sink);
    SCM result = scm_list_4(
        linden_to_bytevector(arrays.positions.at, arrays.positions.count * sizeof(float)),
        linden_to_bytevector(arrays.normals.at, arrays.normals.count * sizeof(float)),
        linden_to_bytevector(arrays.colors.at, arrays.colors.count * sizeof(float)),
        linden_to_bytevector(arrays.indices.at, arrays.indices.count * sizeof(uint32_t)));
    linden_end_call();
    return result;
}

void linden_init_scenes(void)
{
    LINDEN_DEFINE("%play", 2, 0, play);
    LINDEN_DEFINE("%primitives", 1, 0, primitives);
    LINDEN_DEFINE("%mesh", 2, 0, mesh);
}
