/* Freeing the kinds and module names that no word has any more.

   The table of kinds only grows while any call is under way.  When it has grown enough and none is,
   it is compacted: the kinds that live words have are numbered afresh, and the words are rewritten
   to match.  Grammars see from the epoch that they must be linked again. */
#ifndef LINDEN_GUILE_KINDS_H
#define LINDEN_GUILE_KINDS_H

#include "core/word/word.h"

/* A word that outlasts its call. */
typedef struct LindenHeldWord LindenHeldWord;
struct LindenHeldWord {
    LindenWord word;
    LindenHeldWord *previous, *next;
};

/* Takes WORD from JOB. */
LindenHeldWord *linden_hold_word(LindenJob *job, LindenWord *word);

/* Frees it, from any thread. */
void linden_release_word(LindenHeldWord *held);

/* Keeps ids and names as they are until the current dynwind context ends. */
void linden_pin_kinds(void);

/* How many times the kinds have been numbered afresh. */
uint64_t linden_kinds_epoch(void);

/* The host's table of names, which is compacted with the kinds. */
typedef struct {
    size_t (*count)(void);
    /* Keeps the names that NUMBERS does not give as 0, and writes their new numbers there. */
    void (*compact)(LindenName *numbers);
} LindenNameTable;

void linden_init_kinds(LindenNameTable names);

#endif
