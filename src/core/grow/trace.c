#include "core/grow/trace.h"

static void check_length(LindenJob *job, size_t length)
{
    if (length >= UINT32_MAX >> job->shrink)
        linden_exceed(job, "a word that is drawn between steps is over the limit of 2^32 symbols");
}

LindenTrace linden_trace(LindenJob *job, size_t length)
{
    check_length(job, length);
    LindenTrace trace = {linden_allocate(job, length + 1, sizeof(uint32_t)), length};
    for (size_t i = 0; i <= length; i++)
        trace.starts[i] = (uint32_t)i;
    return trace;
}

uint32_t *linden_trace_room(LindenJob *job, const LindenTrace *trace, size_t length)
{
    return trace ? memset(linden_allocate(job, length + 1, sizeof(uint32_t)), 0xFF,
                          length * sizeof(uint32_t))
                 : NULL;
}

void linden_trace_follow(LindenJob *job, LindenTrace *trace, uint32_t *starts, size_t length,
                         size_t new_length)
{
    if (!trace || !starts)
        return;
    check_length(job, new_length);
    starts[length] = (uint32_t)new_length;
    for (size_t i = length; i-- > 0;)
        starts[i] = (uint32_t)linden_min(starts[i], starts[i + 1]);
    for (size_t i = 0; i <= trace->length; i++)
        trace->starts[i] = starts[trace->starts[i]];
    linden_free(starts);
}

LindenHeirs linden_heirs(const LindenTrace *trace, LindenSpan from, LindenSpan to, size_t position)
{
    LindenHeirs heirs = {SIZE_MAX, 0};
    LindenName name = linden_kinds[from.ids[position]].name;
    for (size_t i = trace->starts[position], depth = 0; i < trace->starts[position + 1]; i++) {
        LindenId id = to.ids[i];
        depth += (size_t)((id == LINDEN_OPEN) - (id == LINDEN_CLOSE));
        if (id < LINDEN_FIRST_KIND || linden_kinds[id].name != name)
            continue;
        if (heirs.first == SIZE_MAX || (!depth && !heirs.on_axis))
            heirs.first = i;
        heirs.on_axis += !depth;
    }
    return heirs;
}

size_t linden_survivor(const LindenTrace *trace, LindenSpan from, LindenSpan to, size_t position)
{
    if (position >= trace->length)
        return SIZE_MAX;
    LindenHeirs heirs = linden_heirs(trace, from, to, position);
    return heirs.on_axis == 1 ? heirs.first : SIZE_MAX;
}
