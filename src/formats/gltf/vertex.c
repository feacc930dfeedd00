#include "formats/gltf/vertex.h"

static uint64_t size_of(const LindenAttribute *attribute)
{
    return attribute->width * (attribute->component == LINDEN_GLTF_FLOAT   ? sizeof(float)
                               : attribute->component == LINDEN_GLTF_SHORT ? sizeof(uint16_t)
                                                                           : 1);
}

void linden_add_chunk(LindenGltf *gltf, LindenChunk chunk, const LindenGltfVertex *vertices,
                      size_t count)
{
    chunk.accessor = gltf->accessors.count;
    uint64_t stride = 0;
    LINDEN_EACH_ATTRIBUTE (attribute, chunk.extras) {
        LINDEN_PUSH(gltf->job, gltf->accessors,
                    (LindenAccessor){gltf->views.count, stride, count, attribute->component,
                                     attribute->width, attribute->normalized, stride == 0,
                                     LINDEN_NO_BOX});
        stride += size_of(attribute);
    }
    for (size_t i = 0; i < count; i++)
        linden_box_add(&gltf->accessors.at[chunk.accessor].box,
                       linden_from_floats(vertices[i].position), 0);
    linden_add_view(gltf, count * stride, stride, LINDEN_GLTF_VERTICES);
    uint64_t indices = 3 * chunk.triangles;
    LINDEN_PUSH(gltf->job, gltf->accessors,
                (LindenAccessor){.view = linden_add_view(gltf, indices * sizeof(uint16_t), 0,
                                                         LINDEN_GLTF_INDICES),
                                 .count = indices,
                                 .component = LINDEN_GLTF_SHORT,
                                 .width = 1});
    LINDEN_PUSH(gltf->job, gltf->chunks, chunk);
}

/* Puts the words from the field FIRST of VERTEX up to the end of LAST, which are of one type. */
#define PUT_FIELDS(first, last)                                                                    \
    linden_put_words(output, (const char *)vertex + offsetof(LindenGltfVertex, first),             \
                     (offsetof(LindenGltfVertex, last) + sizeof vertex->last -                     \
                      offsetof(LindenGltfVertex, first)) /                                         \
                         sizeof *vertex->first,                                                    \
                     sizeof *vertex->first)

void linden_put_vertex(LindenOutput *output, const LindenGltfVertex *vertex, unsigned extras)
{
    PUT_FIELDS(position, place);
    PUT_FIELDS(color, color);
    if (extras & LINDEN_TANGENTS)
        PUT_FIELDS(tangent, tangent);
    if (extras & LINDEN_SKINNED) {
        PUT_FIELDS(joints, weights);
        PUT_FIELDS(bend, branch);
    }
}

/* A tangent is the way that u grows.  Its fourth part says on which side of it v grows. */
void linden_find_tangents(const LindenMesh *piece, LindenGltfVertex *vertices)
{
    const LindenVertex *own = piece->vertices.at;
    for (const uint32_t *at = piece->indices.at; at < piece->indices.at + piece->indices.count;
         at += 3) {
        const LindenVertex *a = &own[at[0]];
        const LindenVertex *b = &own[at[1]];
        const LindenVertex *c = &own[at[2]];
        double mapped = (b->u - a->u) * (c->v - a->v) - (c->u - a->u) * (b->v - a->v);
        if (mapped == 0)
            continue;
        LindenVector by_u = linden_unit(linden_along(
            linden_times(linden_minus(b->position, a->position), (c->v - a->v) / mapped),
            linden_minus(c->position, a->position), (a->v - b->v) / mapped));
        for (size_t k = 0; k < 3; k++) {
            float *sum = vertices[at[k]].tangent;
            linden_to_floats(sum, linden_plus(linden_from_floats(sum), by_u));
            sum[3] += mapped > 0 ? 1.0F : -1.0F;
        }
    }
    for (size_t i = 0; i < piece->vertices.count; i++) {
        float *tangent = vertices[i].tangent;
        LindenVector sum = linden_from_floats(tangent);
        sum = linden_along(sum, own[i].normal, -linden_dot(sum, own[i].normal));
        linden_to_floats(tangent, linden_length(sum) > 1e-4 ? linden_unit(sum)
                                                            : linden_across(own[i].normal));
        tangent[3] = tangent[3] < 0 ? -1.0F : 1.0F;
    }
}

static uint16_t as_short(double share) { return (uint16_t)lround(share * UINT16_MAX); }

void linden_bind_piece(const LindenRig *rig, const LindenMesh *piece, const LindenPartStyle *style,
                       LindenGltfVertex *vertices)
{
    /* A limb bends with each stem that it passes.  Anything else follows one segment, lest it tear.
     */
    bool rigid = !style->tube || (style->owner.radius > 0 &&
                                  linden_moves_whole(&rig->skeleton, style->owner.radius));
    const LindenSegment *segment =
        rigid ? linden_nearest_segment(rig, style->owner.center, false) : NULL;
    for (size_t i = 0; i < piece->vertices.count; i++) {
        LindenVector point = piece->vertices.at[i].position;
        LindenBinding binding =
            linden_binding(rig, rigid ? segment : linden_nearest_segment(rig, point, true), point);
        LindenGltfVertex *vertex = &vertices[i];
        vertex->weights[0] = (uint8_t)lround(binding.share * UINT8_MAX);
        vertex->weights[1] = (uint8_t)(UINT8_MAX - vertex->weights[0]);
        for (size_t k = 0; k < 2; k++)
            vertex->joints[k] = (uint8_t)(vertex->weights[k] ? binding.bones[k] : 0);
        vertex->bend[0] = as_short(binding.along);
        vertex->bend[1] = as_short(style->cutoff > 0 ? 1 : binding.flutter);
        vertex->branch[0] = as_short(binding.supple);
        vertex->branch[1] = as_short(binding.lag);
    }
}
