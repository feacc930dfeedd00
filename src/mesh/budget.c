#include "mesh/budget.h"

#include <inttypes.h>

/* Areas are those of shadows: the mean over all directions. */
typedef struct {
    const char *name;
    double meshed, foliage;
    uint64_t foliage_count;
} PartTally;

typedef struct {
    LindenMeshSink sink;
    LindenJob *job;
    uint64_t triangles;
    LINDEN_ARRAY(PartTally) parts;
} Tally;

static PartTally *part_of(Tally *tally, const char *name)
{
    for (size_t i = 0; i < tally->parts.count; i++)
        if (strcmp(tally->parts.at[i].name, name) == 0)
            return &tally->parts.at[i];
    LINDEN_PUSH(tally->job, tally->parts, (PartTally){.name = name});
    return &tally->parts.at[tally->parts.count - 1];
}

static void count_piece(LindenMeshSink *sink, const LindenMesh *piece, const LindenPartStyle *style)
{
    Tally *tally = (Tally *)sink;
    tally->triangles += piece->indices.count / 3;
    part_of(tally, style->part)->meshed += linden_mesh_area(piece) / (style->sheet ? 2 : 4);
}

static void count_foliage(LindenMeshSink *sink, const LindenPrimitive *primitive,
                          const LindenPartStyle *style)
{
    PartTally *part = part_of((Tally *)sink, style->part);
    part->foliage += linden_shadow_area(primitive);
    part->foliage_count++;
}

static Tally tally_at(const LindenFraming *framing, const LindenFineness *fineness,
                      LindenMeshSink sink)
{
    Tally tally = {.sink = sink, .job = framing->figure->job};
    linden_mesh_figure(framing->figure, framing->settings, fineness, &tally.sink);
    return tally;
}

/* A fit, and the triangles that it needs with its cards: at the least, and for a fair look. */
typedef struct {
    LindenFit fit;
    uint64_t least, fair;
} Trial;

static Trial try_fineness(const LindenFraming *framing, LindenFineness fineness, uint64_t budget,
                          bool cards)
{
    const uint64_t spray_triangles = 4; /* two crossed quads */
    const double most_for_cards = 0.62; /* of the budget, if the plant is all foliage */
    Tally tally = tally_at(
        framing, &fineness,
        (LindenMeshSink){.take = count_piece, .take_foliage = cards ? count_foliage : NULL});
    Trial trial = {{fineness, tally.triangles, 0, 0}, tally.triangles, tally.triangles};
    double area = 0;
    for (size_t i = 0; i < tally.parts.count; i++) {
        const PartTally *part = &tally.parts.at[i];
        area += part->meshed + part->foliage;
        trial.fit.foliage_area += part->foliage;
        trial.fit.foliage_count += part->foliage_count;
        trial.least += part->foliage_count ? spray_triangles : 0;
    }
    linden_free(tally.parts.at);
    double share = area > 0 ? most_for_cards * sqrt(trial.fit.foliage_area / area) : 0;
    trial.fair +=
        linden_min((uint64_t)(share * (double)budget), spray_triangles * trial.fit.foliage_count);
    trial.fair = linden_max(trial.fair, trial.least);
    return trial;
}

/* Shapes coarsen first; then small things are thinned faster, so that a trunk stays round. */
static LindenFineness coarsened(LindenFineness fineness, double factor)
{
    fineness.least = fineness.grain * factor;
    fineness.grain *= pow(factor, 0.7);
    return fineness;
}

LindenFit linden_fit_budget(const LindenFraming *framing, uint64_t budget, bool cards)
{
    enum { BISECTIONS = 7 };
    LindenFineness finest = linden_fineness(framing);
    if (!budget)
        return cards ? try_fineness(framing, finest, 0, true).fit : (LindenFit){.fineness = finest};
    /* From coarse to fine, since a mesh far over the budget is slow to count. */
    double fits = fmax(linden_box_size(&framing->extent.ink) / 3 / finest.grain, 1);
    Trial best = try_fineness(framing, coarsened(finest, fits), budget, cards);
    if (best.least > budget)
        linden_fail(framing->figure->job,
                    "a budget of %" PRIu64
                    " triangles is too small for this figure; give --triangles %" PRIu64 " or more",
                    budget, best.least);
    double over = 0; /* the greatest factor that is known not to fit */
    for (int rounds = 0; rounds < BISECTIONS && fits >= 1; rounds += over > 0) {
        double factor = over > 0 ? sqrt(fits * over) : fits / 2;
        Trial trial =
            try_fineness(framing, factor < 1 ? finest : coarsened(finest, factor), budget, cards);
        if (trial.fair <= budget) {
            best = trial;
            fits = factor;
        } else {
            over = factor;
        }
    }
    return best.fit;
}

static bool count_unmeshed(LindenMeshSink *sink, const LindenPrimitive *primitive,
                           const LindenPartStyle *style)
{
    if (!linden_is_group(primitive))
        count_foliage(sink, primitive, style);
    return !linden_is_group(primitive);
}

const char *linden_lost_part(const LindenFraming *framing, const LindenFineness *fineness)
{
    const double little = 0.25;
    LindenFineness finest = linden_fineness(framing);
    Tally whole = tally_at(framing, &finest, (LindenMeshSink){.claim = count_unmeshed});
    Tally kept = tally_at(framing, fineness, (LindenMeshSink){.take = count_piece});
    const char *lost = NULL;
    for (const PartTally *part = whole.parts.at; part != whole.parts.at + whole.parts.count; part++)
        if (part->name != linden_wood &&
            part_of(&kept, part->name)->meshed < little * part->foliage)
            lost = part->name;
    LINDEN_FREE_EACH(whole.parts.at, kept.parts.at);
    return lost;
}

/* Keeps a run of primitives, so that its stems can join, and then passes over many. */
typedef struct {
    LindenRecorder recorder;
    uint64_t seen, kept, period;
} Sampler;

enum { SAMPLE_RUN = 64 };

static void take_sample(LindenSink *sink, const LindenPrimitive *records, size_t count,
                        unsigned worker)
{
    (void)worker;
    Sampler *sampler = (Sampler *)sink;
    for (size_t i = 0; i < count; i += linden_records(&records[i]))
        if (sampler->seen++ / SAMPLE_RUN % sampler->period == 0) {
            linden_append_records(sampler->recorder.job, &sampler->recorder.records, &records[i],
                                  linden_records(&records[i]));
            sampler->kept++;
        }
}

double linden_estimate_triangles(const LindenFraming *framing)
{
    const double few = 20000;    /* primitives, with every group opened */
    const double sampled = 4000; /* about so many of them */
    if (framing->extent.count < few && !linden_figure_is_shared(framing->figure))
        return 0;
    LindenJob *job = framing->figure->job;
    double count = framing->extent.count;
    for (size_t i = 0; i < framing->figure->count; i++)
        count += framing->figure->parts[i].shared ? (double)framing->figure->parts[i].modules : 0;
    /* An odd period does not fall in step with a plant that forks in two. */
    Sampler sampler = {linden_recorder(job), .period = (uint64_t)fmin(count / sampled, 1e9) | 1};
    sampler.recorder.sink.take = take_sample;
    linden_figure_play_whole(framing->figure, &sampler.recorder.sink);
    LindenPart part = {.records = sampler.recorder.records.at,
                       .record_count = sampler.recorder.records.count};
    LindenFineness fineness = linden_fineness(framing);
    LindenFraming sample = *framing;
    sample.figure = &(LindenFigure){.job = job, .parts = &part, .count = 1};
    Tally tally = tally_at(&sample, &fineness, (LindenMeshSink){.take = count_piece});
    LINDEN_FREE_EACH(tally.parts.at, sampler.recorder.records.at);
    return (double)tally.triangles * (double)sampler.seen / (double)linden_max(sampler.kept, 1);
}
