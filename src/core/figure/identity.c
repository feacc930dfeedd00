#include "core/figure/identity.h"

typedef struct {
    LindenReader reader;
    uint64_t length;
} Counter;

static void count_span(LindenReader *reader, LindenSpan span)
{
    ((Counter *)reader)->length += span.length;
}

void linden_own_identities(LindenJob *job, const LindenStream *stream, LindenIdentity *identities)
{
    Counter counter = {{count_span}, 0};
    LindenWalker walker;
    LindenStages stages = linden_stream_stages(job, stream, true);
    stages.last = LINDEN_INTERPRETATION;
    linden_walker_begin(job, &walker, stream->grammar, stages, &counter.reader);
    linden_walker_see(&walker, stream->axiom);
    LindenSpan rest = stream->axiom;
    for (size_t i = 0; rest.length; i++) {
        identities[i] = (LindenIdentity){i, counter.length + walker.out.length};
        walker.reader.read(&walker.reader, linden_take(&rest, 1));
    }
    linden_walker_end(&walker);
}

void linden_inherit_identities(LindenSpan from, const LindenStream *to, const LindenTrace *trace,
                               uint64_t salt, LindenIdentity *identities)
{
    for (size_t i = 0; i < from.length; i++) {
        size_t heir = trace->length ? linden_heirs(trace, from, to->axiom, i).first : SIZE_MAX;
        uint64_t own = linden_mix(linden_seed(linden_mix(salt), i));
        identities[i] =
            heir != SIZE_MAX ? to->annotations.identities[heir] : (LindenIdentity){own, own};
    }
}
