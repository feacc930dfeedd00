/* Binary PLY, with colors.  The figure is meshed three times, to count it, for its vertices and for
   its faces, so nothing is held. */
#include "formats/formats.h"
#include "mesh/budget.h"

typedef struct {
    LindenMeshSink sink;
    LindenOutput *output;
    uint64_t vertices, triangles;
} Ply;

static void count_piece(LindenMeshSink *sink, const LindenMesh *piece, const LindenPartStyle *style)
{
    (void)style;
    Ply *ply = (Ply *)sink;
    ply->vertices += piece->vertices.count;
    ply->triangles += piece->indices.count / 3;
    if (ply->vertices > INT32_MAX)
        linden_exceed(ply->output->job, "the mesh is over the limit of 2^31 vertices");
}

static void put_vertices(LindenMeshSink *sink, const LindenMesh *piece,
                         const LindenPartStyle *style)
{
    for (const LindenVertex *v = piece->vertices.at; v < piece->vertices.at + piece->vertices.count;
         v++) {
        float parts[8] = {[6] = v->u, v->v};
        linden_to_floats(parts, v->position);
        linden_to_floats(parts + 3, v->normal);
        linden_put_words(((Ply *)sink)->output, parts, 8, sizeof *parts);
        linden_put_word(((Ply *)sink)->output, __builtin_bswap32(linden_color_at(style, v)));
    }
}

static void put_faces(LindenMeshSink *sink, const LindenMesh *piece, const LindenPartStyle *style)
{
    (void)style;
    Ply *ply = (Ply *)sink;
    for (size_t i = 0; i < piece->indices.count; i++) {
        if (i % 3 == 0)
            linden_put(ply->output, "\3", 1);
        linden_put_word(ply->output, (uint32_t)ply->vertices + piece->indices.at[i]);
    }
    ply->vertices += piece->vertices.count;
}

void linden_write_ply(const LindenExport *export)
{
    const LindenFraming *framing = export->framings;
    linden_need_floats(framing);
    LindenFineness fineness =
        linden_fit_budget(framing, framing->settings->triangles.at[0], false).fineness;
    if (fineness.least > 0)
        export->report->lost_part = linden_lost_part(framing, &fineness);
    Ply ply = {{.take = count_piece}, export->output, 0, 0};
    linden_mesh_figure(framing->figure, framing->settings, &fineness, &ply.sink);
    linden_need_surface(ply.output->job, ply.triangles);
    linden_print(ply.output, "ply\nformat binary_little_endian 1.0\nelement vertex %u\n",
                 ply.vertices);
    static const char *const names[] = {"x", "y", "z",   "nx",    "ny",   "nz",
                                        "s", "t", "red", "green", "blue", "alpha"};
    for (size_t i = 0; i < 12; i++)
        linden_print(ply.output, "property %s %s\n", i < 8 ? "float" : "uchar", names[i]);
    linden_print(ply.output,
                 "element face %u\nproperty list uchar int vertex_indices\nend_header\n",
                 ply.triangles);
    ply = (Ply){{.take = put_vertices}, export->output, 0, 0};
    linden_mesh_figure(framing->figure, framing->settings, &fineness, &ply.sink);
    ply.sink.take = put_faces;
    linden_mesh_figure(framing->figure, framing->settings, &fineness, &ply.sink);
}
