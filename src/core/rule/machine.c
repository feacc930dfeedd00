#include "core/rule/machine.h"

bool linden_can_match(const LindenMachine *machine, const LindenPattern *pattern)
{
    if (!machine->old_links)
        return false;
    if (!machine->fresh_links)
        return !pattern->left.fresh && !pattern->right.fresh && !pattern->opens;
    if (machine->grammar->backward && pattern->following.count)
        return false;
    return !(machine->grammar->backward ? pattern->left.fresh : pattern->right.fresh);
}

void linden_finish_links(LindenJob *job, const LindenGrammar *grammar, LindenLinks *links)
{
    linden_links_join(links);
    const LindenTable *table = &grammar->tables[LINDEN_GROWTH];
    for (size_t id = 0; id < table->kinds && !links->stop; id++)
        if (grammar->ignored[id] && table->traits[id] & (LINDEN_USES_CONTEXT | LINDEN_USES_HOST))
            linden_links_find_stops(job, links, grammar->axis_only);
}

void linden_machine_match(LindenMachine *machine, const LindenPattern *pattern, size_t limit,
                          LindenMatches *matches)
{
    LindenLinks *old = machine->old_links;
    if (!old->word) {
        linden_grammar_extend(machine->job, machine->grammar, LINDEN_GROWTH);
        linden_links_begin(machine->job, old, machine->word, machine->grammar->ignored);
        for (size_t chunk = 0; chunk * LINDEN_CHUNK < old->length; chunk++)
            linden_links_chunk(old, chunk);
        linden_finish_links(machine->job, machine->grammar, old);
    }
    if (pattern->left.fresh || pattern->right.fresh)
        linden_links_extend(machine->job, machine->fresh_links);
    size_t beyond = machine->phase == LINDEN_GROWTH ? pattern->following.count : machine->beyond;
    linden_match(machine->job, pattern,
                 (LindenPlace){old, machine->fresh_links, machine->position,
                               machine->position + 1 + beyond, machine->ahead},
                 limit, matches);
}

void linden_machine_free(LindenMachine *machine)
{
    for (size_t i = 0; i < machine->matches.count; i++)
        linden_free(machine->matches.at[i].values);
    linden_free(machine->matches.at);
    linden_free(machine->host_matches.values);
    linden_free(machine->registers);
    linden_free(machine->stack.at);
    linden_free(machine->cells.at);
    linden_word_free(&machine->successor);
}
