#include "view/scenery.h"

#include "core/base/noise.h"
#include "view/albedo.h"

static const LindenColor grass_green = 0x55682FFF;

static void set_linear(float to[3], LindenColor color)
{
    for (unsigned c = 0; c < 3; c++)
        to[c] = linden_linear[linden_channel(color, c)];
}

LindenScenery linden_scenery(const LindenFraming *framing)
{
    const double tiles_across = 4; /* the figure, unless the tile is given */
    const double usual_haze = 400; /* in distances from the eye to the far side of the figure */
    const LindenSettings *settings = framing->settings;
    const LindenCamera *camera = &framing->camera;
    const LindenMaterial *material = settings->ground_texture.material;
    double size = linden_box_size(&framing->extent.ink);
    double distance = camera->nearness > 0 ? 1 / camera->nearness : size;
    LindenScenery scenery = {
        .has_ground = linden_has_ground(settings),
        .painted = linden_ground_is_painted(settings),
        .level = linden_ground(framing).center.y,
        .texture = settings->ground_texture,
        .tile = settings->ground_tile > 0        ? settings->ground_tile
                : material && material->tile > 0 ? material->tile
                                                 : fmin(size, distance) / tiles_across,
        .eye = linden_along(camera->target, camera->axes.z, distance),
        .graded = settings->zenith || settings->clouds > 0,
        .wooded = settings->woods,
        .opacity = (float)linden_channel(settings->background, 3) / 255,
        .clouds = (float)settings->clouds,
        .own_haze = settings->haze < 0,
        .haze = settings->haze < 0 ? usual_haze * (distance + size) : settings->haze};
    linden_prepare_albedo();
    set_linear(scenery.horizon, settings->background);
    set_linear(scenery.zenith, settings->zenith ? settings->zenith : settings->background);
    set_linear(scenery.ground, material && material->color ? material->color
                               : settings->ground_color    ? settings->ground_color
                                                           : grass_green);
    return scenery;
}

static float noise_at(double x, double y, double layer)
{
    const double far = 1e8; /* beyond which the noise would lose its fractions */
    return linden_noise(
        (LindenVector){linden_clamp(x, -far, far), linden_clamp(y, -far, far), layer},
        (const uint32_t[]){1U << 30, 1U << 30});
}

static float smoothstep(float from, float to, float x)
{
    return linden_ease((x - from) / (to - from));
}

/* Fractal noise on a dome, which is flattened towards the horizon. */
static float cloud_density(LindenVector direction)
{
    enum { OCTAVES = 6 };
    double scale = 2.2 / (direction.y + 0.16);
    float sum = 0;
    float strength = 0.6F;
    for (unsigned octave = 0; octave < OCTAVES; octave++) {
        sum += strength * noise_at(direction.x * scale, direction.z * scale, octave + 0.5);
        scale *= 2.13;
        strength *= 0.55F;
    }
    return sum;
}

static void paint_sky(const LindenScenery *scenery, LindenVector direction, float color[3])
{
    const float steepness = 4.5F; /* of the change from the horizon's color */
    static const float cloud_base[] = {0.66F, 0.70F, 0.78F};
    const float cloud_top = 0.93F;
    float height = (float)linden_greater(direction.y, 0);
    float up = scenery->graded ? 1 - expf(-steepness * height) : 0;
    for (size_t c = 0; c < 3; c++)
        color[c] = scenery->horizon[c] + (scenery->zenith[c] - scenery->horizon[c]) * up;
    if (!(scenery->clouds > 0 && height > 0))
        return;
    /* A cloud is thin at its edge and grey where it is thick, and those far off are lost in the
     * haze. */
    float depth = cloud_density(direction) + scenery->clouds - 0.55F;
    float cover = smoothstep(-0.05F, 0.3F, depth) * smoothstep(0, 0.08F, height);
    float thick = smoothstep(0.2F, 0.7F, depth);
    for (size_t c = 0; c < 3; c++)
        color[c] += (cloud_top + (cloud_base[c] - cloud_top) * thick - color[c]) * cover;
}

/* Belts of trees along the horizon, from the furthest, which give the eye a sense of distance. */
static void paint_woods(const LindenScenery *scenery, LindenVector direction, float color[3])
{
    static const struct {
        double height, crown; /* in radians */
        float haze;
    } belts[] = {{0.016, 0.004, 0.42F}, {0.024, 0.011, 0.17F}, {0.036, 0.022, 0.06F}};
    static const float foliage[] = {0.030F, 0.058F, 0.020F};
    double bearing = atan2(direction.x, direction.z);
    for (size_t i = 0; i < sizeof belts / sizeof *belts; i++) {
        double x = bearing / belts[i].crown;
        double y = direction.y / belts[i].crown;
        double layer = 10.5 + (double)i;
        float crowns = 0.6F * noise_at(x, 1.3 * y, layer) +
                       0.35F * noise_at(3 * x, 3.5 * y, layer) +
                       0.25F * noise_at(9 * x, 9 * y, layer);
        /* The nearer belts have wider gaps. */
        float stand = smoothstep(-0.3F, 0.3F, noise_at(x / 9, 0, layer) + 0.7F - 0.42F * (float)i);
        float top = stand * (0.75F + 0.3F * crowns + 0.2F * noise_at(x / 2.5, 0, layer)) - 0.05F;
        float up = (float)(direction.y / belts[i].height);
        float cover = smoothstep(0, 0.05F, top - up);
        float light = expf(1.3F * crowns) * (0.45F + 0.9F * up);
        for (size_t c = 0; c < 3; c++)
            color[c] +=
                cover * (foliage[c] * light * (1 - belts[i].haze) +
                         belts[i].haze * (scenery->horizon[c] + scenery->zenith[c]) / 2 - color[c]);
    }
}

void linden_backdrop(const LindenScenery *scenery, LindenVector direction, float color[3])
{
    paint_sky(scenery, direction, color);
    if (linden_may_see_woods(scenery, direction))
        paint_woods(scenery, direction, color);
}

/* Noise for things of SIZE that stand up from the ground, at the end of WAY from the eye.  They
   must look upright from everywhere, so this is laid out by the angles at which they are seen, at
   the two nearest of a series of scales. */
static float upright_noise(LindenVector way, double size, double tallness, double layer)
{
    double distance = linden_length(way);
    double level = log2(size / distance);
    float share = (float)(level - floor(level));
    double angle = exp2(floor(level));
    double x = atan2(way.x, way.z) / angle;
    double y = way.y / distance / (angle * tallness);
    return ((1 - share) * noise_at(x, y, layer) + share * noise_at(x / 2, y / 2, layer)) /
           hypotf(1 - share, share);
}

/* Patches that are lush or dry, and then tufts and blades. */
static void mottle_grass(const LindenScenery *scenery, LindenVector point, double footprint,
                         float albedo[3])
{
    static const struct {
        double size; /* in tiles */
        float brightness, dryness;
        float tallness; /* over its width; or 0 if it lies flat */
    } octaves[] = {{9, 0.10F, 0.20F, 0},       {1.7, 0.14F, 0.22F, 0},
                   {0.37, 0.20F, 0.22F, 0},    {0.09, 0.22F, 0.18F, 0},
                   {0.03, 0.24F, 0.14F, 0.5F}, {0.011, 0.36F, 0.16F, 1.2F},
                   {0.004, 0.6F, 0.14F, 3.5F}};
    static const float straw[] = {1.1F, 0.35F, 0.6F}; /* how each channel follows the dryness */
    LindenVector way = linden_minus(point, scenery->eye);
    float brightness = 0;
    float dryness = 0;
    for (size_t i = 0; i < sizeof octaves / sizeof *octaves; i++) {
        double size = octaves[i].size * scenery->tile;
        float seen = smoothstep(0.5F, 1.5F, (float)(size / footprint));
        if (seen == 0)
            break;
        double layer = (double)i + 0.5;
        float noise =
            seen * (octaves[i].tallness > 0 ? upright_noise(way, size, octaves[i].tallness, layer)
                                            : noise_at(point.x / size, point.z / size, layer));
        brightness += octaves[i].brightness * noise;
        dryness += octaves[i].dryness * noise;
    }
    for (size_t c = 0; c < 3; c++)
        albedo[c] = linden_clampf(albedo[c] * expf(brightness + dryness * straw[c]), 0, 1);
}

void linden_ground_albedo(const LindenScenery *scenery, LindenVector point, double footprint,
                          float albedo[3])
{
    const LindenMaterial *material = scenery->texture.material;
    memcpy(albedo, scenery->painted ? scenery->ground : scenery->horizon, sizeof scenery->ground);
    if (scenery->texture.grass)
        mottle_grass(scenery, point, footprint, albedo);
    if (!material || !material->texels)
        return;
    LindenVector way = linden_minus(point, scenery->eye);
    double share = footprint / scenery->tile;
    double u = point.x / scenery->tile;
    double v = -point.z / scenery->tile;
    LindenTexelMean texel =
        linden_read_texture(material, (float)(u - floor(u)), (float)(v - floor(v)),
                            (float)(share * share * linden_length(way) / fabs(way.y)));
    for (size_t c = 0; c < 3; c++)
        albedo[c] = linden_linear[(int)texel.color[c] & 0xFF] *
                    (material->color ? 1 : LINDEN_TEXTURE_GAIN * albedo[c]);
}
