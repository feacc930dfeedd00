#include "formats/gltf/document.h"

#include "wind/sway.h"

static const uint64_t most_bytes = 4000000000;

uint64_t linden_add_view(LindenGltf *gltf, uint64_t size, uint64_t stride, LindenTarget target)
{
    LINDEN_PUSH(gltf->job, gltf->views, (LindenBufferView){gltf->size, size, stride, target});
    gltf->size += linden_gltf_padded(size);
    if (gltf->size > most_bytes)
        linden_exceed(gltf->job,
                      "the mesh is over the limit of a .glb file, 4 GB; use fewer steps, "
                      "--triangles or --instances");
    return gltf->views.count - 1;
}

static uint64_t add_words(LindenGltf *gltf, const void *words, size_t count, size_t size)
{
    LindenOutput tail;
    linden_output_memory(gltf->job, &tail, &gltf->tail);
    linden_put_words(&tail, words, count, size);
    linden_put(&tail, "\0\0", linden_gltf_padded(count * size) - count * size);
    linden_output_commit(&tail);
    return linden_add_view(gltf, count * size, 0, LINDEN_GLTF_DATA);
}

uint64_t linden_add_bytes(LindenGltf *gltf, const void *bytes, size_t size)
{
    return add_words(gltf, bytes, size, 1);
}

LindenAccessor *linden_add_floats(LindenGltf *gltf, const float *floats, size_t count,
                                  unsigned width)
{
    LindenAccessor accessor = {.view = add_words(gltf, floats, count * width, sizeof *floats),
                               .count = count,
                               .component = LINDEN_GLTF_FLOAT,
                               .width = width};
    LINDEN_PUSH(gltf->job, gltf->accessors, accessor);
    return &gltf->accessors.at[gltf->accessors.count - 1];
}

/* Adds the field of WIDTH floats at OFFSET in each of SET's instances. */
static void add_field(LindenGltf *gltf, const LindenInstanceSet *set, size_t offset, unsigned width)
{
    size_t count = set->instances.count;
    float *floats = linden_allocate(gltf->job, count, width * sizeof *floats);
    for (size_t i = 0; i < count; i++)
        memcpy(floats + i * width, (const char *)&set->instances.at[i] + offset,
               width * sizeof *floats);
    linden_add_floats(gltf, floats, count, width);
    linden_free(floats);
}

void linden_add_sets(LindenGltf *gltf)
{
    gltf->set_accessors = gltf->accessors.count;
    for (size_t i = 0; i < gltf->instances.sets.count; i++) {
        const LindenInstanceSet *set = &gltf->instances.sets.at[i];
        add_field(gltf, set, offsetof(LindenInstance, translation), 3);
        add_field(gltf, set, offsetof(LindenInstance, rotation), 4);
        add_field(gltf, set, offsetof(LindenInstance, scale), 3);
    }
}

/* At rest no bone is turned, so each matrix only moves its pivot to the origin. */
static void add_inverse_binds(LindenGltf *gltf)
{
    size_t count = gltf->skeleton->bones.count;
    float(*matrices)[4][4] = linden_zeroed(gltf->job, count, sizeof *matrices);
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < 4; k++)
            matrices[i][k][k] = 1;
        linden_to_floats(matrices[i][3], linden_times(gltf->skeleton->bones.at[i].pivot, -1));
    }
    linden_add_floats(gltf, (const float *)matrices, count, 16);
    linden_free(matrices);
}

void linden_add_skeleton(LindenGltf *gltf, const LindenSkeleton *skeleton, double strength)
{
    enum { INTERVALS = 24 * LINDEN_SWAY_SECONDS, KEYS = INTERVALS + 1 };
    gltf->skeleton = skeleton;
    gltf->skeleton_accessors = gltf->accessors.count;
    add_inverse_binds(gltf);

    float times[KEYS];
    for (size_t key = 0; key < KEYS; key++)
        times[key] = (float)(key * LINDEN_SWAY_SECONDS) / INTERVALS;
    LindenAccessor *input = linden_add_floats(gltf, times, KEYS, 1);
    input->bounded = true;
    input->box.high.x = LINDEN_SWAY_SECONDS;

    for (size_t bone = 1; bone < skeleton->bones.count; bone++) {
        float quaternions[KEYS][4];
        for (size_t key = 0; key < KEYS; key++) {
            LindenVector turn =
                linden_bone_turn(skeleton, bone, strength, (double)(key % INTERVALS) / INTERVALS);
            double half = linden_length(turn) / 2;
            linden_to_floats(quaternions[key], linden_times(linden_unit(turn), sin(half)));
            quaternions[key][3] = (float)cos(half);
        }
        linden_add_floats(gltf, (const float *)quaternions, KEYS, 4);
    }
}

void linden_gltf_free(LindenGltf *gltf)
{
    linden_instances_free(&gltf->instances);
    LINDEN_FREE_EACH(gltf->views.at, gltf->accessors.at, gltf->chunks.at, gltf->images.at,
                     gltf->image_index.slots, gltf->tail.at);
}
