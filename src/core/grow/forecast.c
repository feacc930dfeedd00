/* The word is grown as it really will be, with the same draws, until it has more than
   SAMPLE modules that rules act on.  From then on a random share of them stands for the
   rest.  So the early luck of a plant is exact, and its later luck is an average of many. */
#include "core/grow/forecast.h"

enum {
    SAMPLE = 1024,
    EFFORT = 1 << 17,            /* about how many modules the forecast may handle */
    PASS_EFFORT = 16,            /* what a pass over the sample counts for, however small that is */
    APPLICATIONS_PER_MODULE = 64 /* a stream may make so many before they count as a module */
};

/* Allows for the error of sampling, which is a few per cent a step. */
static const double safety = 0.5;

typedef struct {
    LindenProgress at;
    uint64_t position; /* in its generation */
    uint64_t seed;     /* if it is in a recursive successor */
} Member;

typedef struct {
    LindenWord word;
    LINDEN_ARRAY(Member) members;
} Sample;

typedef struct {
    LindenMachine machine;
    LindenStages stages;
    Sample now, next;
    double weight; /* how many modules each member stands for */
    double finished, applications;
    size_t effort;
} Forecast;

static void add(Forecast *forecast, LindenSpan span, Member member, uint64_t key)
{
    LindenJob *job = forecast->machine.job;
    bool last = member.at.stage == linden_stage_count(&forecast->stages);
    for (uint64_t i = 0; span.length; i++, member.position++) {
        LindenSpan module = linden_take(&span, 1);
        if (last || linden_is_inert(forecast->machine.grammar, &forecast->stages, module.ids[0])) {
            forecast->finished += module.ids[0] >= LINDEN_FIRST_KIND ? forecast->weight : 0;
            continue;
        }
        member.seed = key ? linden_seed(key, i) : member.seed;
        linden_word_append(job, &forecast->next.word, module);
        LINDEN_PUSH(job, forecast->next.members, member);
    }
}

/* Applies one rule to each member that is at STAGE.  Returns whether any still is. */
static bool advance(Forecast *forecast, size_t stage)
{
    LindenMachine *machine = &forecast->machine;
    Sample *now = &forecast->now;
    Sample spent = *now;
    *now = forecast->next;
    forecast->next = spent;
    linden_word_clear(&forecast->next.word);
    forecast->next.members.count = 0;

    size_t stride = now->members.count / SAMPLE + 1;
    forecast->weight *= (double)stride;
    LindenRule *const *rules =
        machine->grammar->tables[linden_stage_phase(&forecast->stages, stage)].rules;
    LindenSpan rest = linden_span(&now->word);
    bool more = false;
    for (uint64_t i = 0, added = 0; i < now->members.count; i++) {
        LindenSpan span = linden_take(&rest, 1);
        Member member = now->members.at[i];
        const LindenRule *rule = rules[span.ids[0]];
        /* Keep one member in STRIDE, by a hash that differs from pass to pass. */
        if (linden_mix(i + forecast->effort * SAMPLE * UINT64_C(1024)) % stride)
            continue;
        if (member.at.stage != stage) {
            member.position += added;
            add(forecast, span, member, 0);
            continue;
        }
        if (rule && (!rule->native || member.at.depth >= machine->grammar->max_depth))
            continue;
        machine->seed = member.at.depth ? member.seed
                                        : linden_seed(linden_stage_key(&forecast->stages, stage),
                                                      member.position);
        span = linden_advance(machine, &forecast->stages, span, &member.at);
        member.position += added;
        add(forecast, span, member, member.at.depth ? linden_subkey(machine->seed) : 0);
        added += span.length - 1;
        forecast->applications += forecast->weight;
        more |= member.at.stage == stage;
    }
    forecast->effort +=
        PASS_EFFORT + now->members.count / stride + forecast->next.members.count / 4;
    return more;
}

uint64_t linden_forecast(LindenJob *job, const LindenStream *stream, bool interpret)
{
    unsigned traits[LINDEN_PHASES];
    linden_grammar_reach(job, stream->grammar, stream->axiom, traits);
    /* A closure or a cut could remove anything. */
    if (!stream->steps || stream->axiom.length > EFFORT ||
        (traits[LINDEN_GROWTH] | traits[LINDEN_DECOMPOSITION]) &
            (LINDEN_USES_HOST | LINDEN_USES_ORDER | LINDEN_USES_QUERY | LINDEN_SPLICES |
             LINDEN_USES_STEP) ||
        stream->grammar->sensor_count)
        return 0;
    Forecast forecast = {.machine = {.job = job, .grammar = stream->grammar, .detached = true},
                         .stages = linden_stream_stages(job, stream, interpret),
                         .weight = 1};
    add(&forecast, stream->axiom, (Member){0}, 0);
    double most = 0;
    for (size_t stage = 0;
         forecast.next.members.count && forecast.effort < EFFORT && most < 1e18;) {
        stage += !advance(&forecast, stage);
        double alive = forecast.weight * (double)forecast.next.members.count;
        /* A generation on the way may be larger than the last, and cost only its applications. */
        most = linden_greater(forecast.finished,
                              (forecast.applications + alive) / APPLICATIONS_PER_MODULE);
    }
    const Sample *samples[] = {&forecast.now, &forecast.next};
    for (size_t i = 0; i < 2; i++) {
        linden_free(samples[i]->word.ids);
        linden_free(samples[i]->word.values);
        linden_free(samples[i]->members.at);
    }
    linden_machine_free(&forecast.machine);
    return (uint64_t)linden_lesser(forecast.weight > 1 ? safety * most : most, 1e19);
}

void linden_check_forecast(LindenJob *job, const LindenStream *stream)
{
    job->step = stream->steps;
    linden_check_size(job, linden_forecast(job, stream, false));
}
