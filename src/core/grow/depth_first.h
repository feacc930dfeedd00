/* Depth-first rewriting, for rules that need neither context nor state. */
#ifndef LINDEN_DEPTH_FIRST_H
#define LINDEN_DEPTH_FIRST_H

#include "core/rule/apply.h"

/* The passes that a module goes through, in order: STEPS of growth, each followed by
   decomposition if DECOMPOSE, and then LAST unless that is LINDEN_GROWTH. */
typedef struct {
    const uint64_t *keys; /* one for each step */
    size_t steps;
    bool decompose;
    LindenPhase last;
    uint64_t last_key;
} LindenStages;

/* How far a module has come.  DEPTH counts recursion within a stage. */
typedef struct {
    size_t stage, depth;
} LindenProgress;

size_t linden_stage_count(const LindenStages *stages);
LindenPhase linden_stage_phase(const LindenStages *stages, size_t stage);
uint64_t linden_stage_key(const LindenStages *stages, size_t stage);

/* Takes the module at the start of SPAN through the stage at AT, with the machine's
   seed.  Returns what it becomes, and leaves in AT where that goes next.  What a detached
   machine declines becomes nothing. */
LindenSpan linden_advance(LindenMachine *machine, const LindenStages *stages, LindenSpan span,
                          LindenProgress *at);

/* Whether no stage has a rule for ID. */
bool linden_is_inert(const LindenGrammar *grammar, const LindenStages *stages, LindenId id);

typedef struct LindenWalkFrame LindenWalkFrame;

/* Reads a word and passes on what it becomes, without holding either. */
typedef struct {
    LindenReader reader;
    LindenReader *next;
    LindenStages stages;
    LindenMachine machine;
    /* By stage: how many modules have come to it, and how many of those went straight to the
     * output. */
    uint64_t *arrived, *left;
    LINDEN_ARRAY(LindenWalkFrame) frames;
    LindenWord pending, out;
    uint64_t applications, modules;
    uint64_t seed_offset; /* is added to a position where it seeds a draw */
    size_t skip_count;    /* symbols still to be read that have been replaced already */
    /* While linden_walk_in_place runs: what it was given. */
    struct {
        bool active, replaced;
        size_t position;
    } in_place;
    LindenWord whole;
    LindenLinks links;
} LindenWalker;

void linden_walker_begin(LindenJob *job, LindenWalker *walker, LindenGrammar *grammar,
                         LindenStages stages, LindenReader *next);

/* Lets the rules of a walker of one stage look for context in WORD, which it is about to read. What
   a module becomes has the context of that module. */
void linden_walker_see(LindenWalker *walker, LindenSpan word);

/* For a walker of one stage, from any thread: leaves in its OUT what SPAN, which starts at
   POSITION, becomes.  Returns false if that is too much, or needs the host. */
bool linden_walk_in_task(LindenWalker *walker, LindenSpan span, uint64_t position);

/* For a walker of one stage that sees a word: passes on what SPAN becomes, all in the context of
 * POSITION in that word.  SPAN is the module there or, if REPLACED, the successor of that and of
 * BEYOND more symbols.  Returns how many symbols after POSITION have now been replaced. */
size_t linden_walk_in_place(LindenWalker *walker, LindenSpan span, size_t position, bool replaced,
                            size_t beyond);

/* Takes SPAN as finished, next after what has been read. */
void linden_walker_pass(LindenWalker *walker, LindenSpan span);

/* Passes on all that has been read so far. */
void linden_walker_flush(LindenWalker *walker);

void linden_walker_end(LindenWalker *walker);

#endif
