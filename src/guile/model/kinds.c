#include "guile/model/kinds.h"

#include <libguile.h>
#include <stdatomic.h>
#include <string.h>

enum {
    LEAST_SLACK = 256,        /* new kinds that are worth a compaction */
    SYMBOLS_PER_KIND = 50000, /* rewriting so many costs about what one stale kind does */
    BRIEF_CALLS = 256,        /* fewer between two compactions mean that the kinds were in use */
    CROWDED = LINDEN_MAX_KINDS / 4
};

static LindenNameTable name_table;

static pthread_mutex_t words_lock = PTHREAD_MUTEX_INITIALIZER;
static LindenHeldWord words = {.previous = &words, .next = &words};

static pthread_mutex_t pins_lock = PTHREAD_MUTEX_INITIALIZER;
static atomic_size_t pins;
static size_t calls_since;
static size_t slack = LEAST_SLACK;
static atomic_size_t threshold = LEAST_SLACK;
static _Atomic uint64_t epoch;

LindenHeldWord *linden_hold_word(LindenJob *job, LindenWord *word)
{
    LindenHeldWord *held = linden_allocate(job, 1, sizeof *held);
    linden_keep(held);
    linden_keep(word->ids);
    linden_keep(word->values);
    pthread_mutex_lock(&words_lock);
    *held = (LindenHeldWord){*word, &words, words.next};
    words.next = words.next->previous = held;
    pthread_mutex_unlock(&words_lock);
    return held;
}

void linden_release_word(LindenHeldWord *held)
{
    pthread_mutex_lock(&words_lock);
    held->previous->next = held->next;
    held->next->previous = held->previous;
    pthread_mutex_unlock(&words_lock);
    linden_word_free(&held->word);
    linden_free(held);
}

uint64_t linden_kinds_epoch(void) { return epoch; }

static size_t table_size(void) { return linden_max(linden_kind_count(), name_table.count()); }

/* Sets to 1 the entries of IDS that any word has.  Returns how many symbols there are in all. */
static size_t mark_words(LindenId *ids)
{
    size_t symbols = 0;
    pthread_mutex_lock(&words_lock);
    for (const LindenHeldWord *held = words.next; held != &words; held = held->next) {
        for (size_t i = 0; i < held->word.length; i++)
            ids[held->word.ids[i]] = 1;
        symbols += held->word.length;
    }
    pthread_mutex_unlock(&words_lock);
    return symbols;
}

static void renumber_words(const LindenId *ids)
{
    pthread_mutex_lock(&words_lock);
    for (LindenHeldWord *held = words.next; held != &words; held = held->next)
        for (size_t i = 0; i < held->word.length; i++)
            held->word.ids[i] = ids[held->word.ids[i]];
    pthread_mutex_unlock(&words_lock);
}

static void compact(void)
{
    static LindenId ids[LINDEN_MAX_KINDS];
    static LindenName names[LINDEN_MAX_KINDS];
    memset(ids, 0, linden_kind_count() * sizeof *ids);
    memset(names, 0, name_table.count() * sizeof *names);
    size_t symbols = mark_words(ids);
    for (size_t id = LINDEN_FIRST_KIND; id < linden_kind_count(); id++)
        if (ids[id])
            names[linden_kinds[id].name] = ids[linden_kinds[id].general] = 1;
    name_table.compact(names);
    linden_compact_kinds(ids, names);
    renumber_words(ids);
    epoch++;

    /* The kinds of a grammar in use come straight back, so leave more room if that happened. */
    slack = calls_since < BRIEF_CALLS ? linden_min(2 * slack, CROWDED)
                                      : linden_max(slack / 2, LEAST_SLACK);
    calls_since = 0;
    size_t live = table_size();
    threshold =
        linden_min(2 * live + slack + symbols / SYMBOLS_PER_KIND, (live + LINDEN_MAX_KINDS) / 2);
}

static void pin(void *unused)
{
    (void)unused;
    /* Words that are garbage would otherwise keep their kinds. */
    if (pins == 0 && table_size() > linden_max(threshold, CROWDED)) {
        scm_gc();
        scm_run_finalizers();
    }
    pthread_mutex_lock(&pins_lock);
    if (pins == 0 && table_size() > threshold)
        compact();
    calls_since += pins++ == 0;
    pthread_mutex_unlock(&pins_lock);
}

static void unpin(void *unused)
{
    (void)unused;
    pthread_mutex_lock(&pins_lock);
    pins--;
    pthread_mutex_unlock(&pins_lock);
}

void linden_pin_kinds(void)
{
    scm_dynwind_rewind_handler(pin, NULL, SCM_F_WIND_EXPLICITLY);
    scm_dynwind_unwind_handler(unpin, NULL, SCM_F_WIND_EXPLICITLY);
}

void linden_init_kinds(LindenNameTable names) { name_table = names; }
