/* Each step is a loop over the whole batch.  Those that transform places become vector code, and
   those that read the large maps are then short enough for their cache misses to overlap. */
#include "draw/shaded/light.h"

/* For each receiver, three coordinates. */
typedef float Places[3][LINDEN_RECEIVERS];

LINDEN_INLINE float dot_at(const float row[3], const Places places, size_t i)
{
    return row[0] * places[0][i] + row[1] * places[1][i] + row[2] * places[2][i];
}

/* Gives each of COUNT directions FROM, in the three AXES. */
LINDEN_INLINE void turn_all(Places to, const float axes[3][3], const Places from, size_t count)
{
    for (size_t k = 0; k < 3; k++)
        for (size_t i = 0; i < count; i++)
            to[k][i] = dot_at(axes[k], from, i);
}

/* Gives each of COUNT places FROM as MATRIX maps it, plus its OFFSET. */
LINDEN_INLINE void map_all(Places to, const float matrix[3][4], const Places from, Places offset,
                           size_t count)
{
    for (size_t k = 0; k < 3; k++)
        for (size_t i = 0; i < count; i++)
            to[k][i] = dot_at(matrix[k], from, i) + matrix[k][3] + offset[k][i];
}

/* Percentage-closer filtering: the share of the samples, in the four texels nearest X and Y, that
   lie behind a surface.  That has DEPTH there, and rises BY_X and BY_Y for each texel. */
LINDEN_INLINE float share_lit(const LindenCascade *cascade, float x, float y, float depth,
                              float by_x, float by_y)
{
    int column = (int)(x - 0.5F);
    int row = (int)(y - 0.5F);
    float right = x - 0.5F - (float)column;
    float down = y - 0.5F - (float)row;
    float base = depth - by_x * (right + 0.5F) - by_y * (down + 0.5F);
    const float *above =
        cascade->map + ((size_t)row * (size_t)cascade->map_width + (size_t)column) * LINDEN_SAMPLES;
    const float *below = above + (size_t)cascade->map_width * LINDEN_SAMPLES;
    float lit[LINDEN_SAMPLES];
    LINDEN_EACH_SAMPLE (i) {
        float z = base + by_x * linden_sample_x[i] + by_y * linden_sample_y[i];
        lit[i] =
            ((z > above[i] ? 1 - right : 0) + (z + by_x > above[LINDEN_SAMPLES + i] ? right : 0)) *
                (1 - down) +
            ((z + by_y > below[i] ? 1 - right : 0) +
             (z + by_x + by_y > below[LINDEN_SAMPLES + i] ? right : 0)) *
                down;
    }
    return (((lit[0] + lit[4]) + (lit[2] + lit[6])) + ((lit[1] + lit[5]) + (lit[3] + lit[7]))) /
           LINDEN_SAMPLES;
}

/* Each receiver reads the finest shadow map that covers it. */
LINDEN_INLINE void find_sunlight(const LindenLight *light, const LindenReceivers *batch,
                                 LindenIrradiance *found)
{
    /* These keep a surface from shadowing itself.  The first two are in texels. */
    const float normal_offset = 0.7F;
    const float depth_bias = 0.35F;
    const float least_cosine = 0.3F; /* bounds the slope of a surface that the sun grazes */
    size_t count = batch->count;
    Places offset;
    float slope[2][LINDEN_RECEIVERS];
    bool covered[LINDEN_RECEIVERS] = {false};
    turn_all(offset, light->map_axes, batch->normal, count);
    for (size_t i = 0; i < count; i++) {
        float side = offset[2][i] > 0 ? 1 : -1; /* that faces the sun */
        float steep = -side / linden_clampf(fabsf(offset[2][i]), least_cosine, INFINITY);
        slope[0][i] = offset[0][i] * steep;
        slope[1][i] = offset[1][i] * steep;
        offset[0][i] *= side * normal_offset;
        offset[1][i] *= side * normal_offset;
        offset[2][i] = offset[2][i] * side * normal_offset + depth_bias + batch->clearance[i];
        found->sun[i] = 1;
    }
    for (size_t k = 0, left = count; k < light->cascade_count && left; k++) {
        const LindenCascade *cascade = &light->cascades[k];
        Places at;
        map_all(at, cascade->to_map, batch->place, offset, count);
        for (size_t i = 0; i < count; i++)
            if (!covered[i] && at[0][i] > 0.5F && at[1][i] > 0.5F &&
                at[0][i] < (float)cascade->map_width - 0.5F &&
                at[1][i] < (float)cascade->map_height - 0.5F) {
                found->sun[i] =
                    share_lit(cascade, at[0][i], at[1][i], at[2][i], slope[0][i], slope[1][i]);
                covered[i] = true;
                left--;
            }
    }
}

/* How much a cropped SKY counts at X and Z.  It gives way at its sides. */
LINDEN_INLINE float cropped_weight(const LindenSky *sky, float x, float z)
{
    const float fade = 6; /* cells */
    float inside = linden_clampf(x, -1, (float)sky->size[0] - x);
    inside = linden_clampf(z, -1, linden_clampf(inside, -1, (float)sky->size[2] - z));
    return linden_clampf(inside / fade, 0, 1);
}

/* A fine grid knows what touches a place, and the next what is high over it.  So each receiver
   reads two, and the darker counts. */
LINDEN_INLINE void find_skylight(const LindenLight *light, const LindenReceivers *batch,
                                 LindenIrradiance *found)
{
    enum { GRIDS_READ = 2 };
    const float normal_offset = 1.2F; /* in cells, to be clear of the surface's own haze */
    static const float open_sky[4] = {1, 0, 0.61F, 0}; /* all of it, and its mean direction */
    size_t count = batch->count;
    Places normal;
    Places offset;
    uint8_t read[LINDEN_RECEIVERS] = {0};
    turn_all(normal, light->sky_axes, batch->normal, count);
    /* What is seen of a lawn is its top, but the haze of a lawn is blurred over a whole cell. */
    float rise = light->plan.cropped ? 1 : 0;
    for (size_t i = 0; i < count; i++) {
        found->open[i] = open_sky[0];
        found->lean[i] = dot_at(open_sky + 1, normal, i);
        offset[0][i] = normal_offset * normal[0][i];
        offset[1][i] = normal_offset * (normal[1][i] + rise * (1 - fabsf(normal[1][i])));
        offset[2][i] = normal_offset * normal[2][i];
    }
    for (size_t k = 0, left = count; k < light->cascade_count && left; k++) {
        const LindenSky *sky = &light->cascades[k].sky;
        Places at;
        map_all(at, light->cascades[k].to_sky, batch->place, offset, count);
        for (size_t i = 0; i < count; i++) {
            float weight = sky->cropped ? cropped_weight(sky, at[0][i], at[2][i]) : 1;
            if (weight == 0 || read[i] == GRIDS_READ)
                continue;
            float here[4];
            linden_sky_light(sky, (const float[]){at[0][i], at[1][i], at[2][i]}, here);
            if (!sky->cropped || here[0] < found->open[i]) {
                found->open[i] += weight * (here[0] - found->open[i]);
                found->lean[i] += weight * (dot_at(here + 1, normal, i) - found->lean[i]);
            }
            left -= weight == 1 && ++read[i] == GRIDS_READ;
        }
    }
}

LINDEN_VECTORISED void linden_find_irradiance(const LindenLight *restrict light,
                                              const LindenReceivers *restrict batch,
                                              LindenIrradiance *restrict found)
{
    find_sunlight(light, batch, found);
    find_skylight(light, batch, found);
}
