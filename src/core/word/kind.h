/* A kind is what modules with one id have in common: a name, a number of
   parameters and, for a constant module such as (turn 25), the parameters
   themselves.  There is one table for the process.  While any job runs it only grows, and an
   entry never changes, so it is read without a lock. */
#ifndef LINDEN_KIND_H
#define LINDEN_KIND_H

#include "core/base/job.h"
#include "core/word/value.h"

typedef uint16_t LindenId;
typedef uint32_t LindenName; /* the host's number for a name */

enum { LINDEN_OPEN, LINDEN_CLOSE, LINDEN_FIRST_KIND, LINDEN_MAX_KINDS = 1 << 16 };

/* What fills in the parameters of a query. */
typedef enum { LINDEN_BY_NOTHING = 0, LINDEN_BY_TURTLE = 1, LINDEN_BY_WORLD = 2 } LindenAnswerer;

/* Names that the engine acts on.  The host numbers its own from LINDEN_FIRST_NAME. */
/* clang-format off */
#define LINDEN_NAMES(X)                                                                            \
    X(BRANCH, LINDEN_BY_NOTHING)        X(CUT_BRANCH, LINDEN_BY_NOTHING)                           \
    X(QUERY_POSITION, LINDEN_BY_TURTLE) X(QUERY_HEADING, LINDEN_BY_TURTLE)                         \
    X(QUERY_LEFT, LINDEN_BY_TURTLE)     X(QUERY_BACK, LINDEN_BY_TURTLE)                            \
    X(QUERY_LIGHT, LINDEN_BY_WORLD)     X(QUERY_CROWDING, LINDEN_BY_WORLD)                         \
    X(QUERY_NEAREST, LINDEN_BY_WORLD)   X(QUERY_SPACE, LINDEN_BY_WORLD)                            \
    X(QUERY_OBSTACLE, LINDEN_BY_WORLD)  X(QUERY_CUSTOM, LINDEN_BY_WORLD)                           \
    X(QUERY_ABSORBED, LINDEN_BY_WORLD) X(QUERY_WAVEBANDS, LINDEN_BY_WORLD) \
    X(HANG_MASS, LINDEN_BY_NOTHING)
/* clang-format on */

enum {
#define ENUMERATE(name, answerer) LINDEN_##name,
    LINDEN_NAMES(ENUMERATE)
#undef ENUMERATE
        LINDEN_FIRST_NAME
};

typedef struct {
    LindenName name;
    uint32_t arity;
    const LindenValue *constants; /* null if the parameters are stored in the word */
    LindenId general;             /* the kind of this name and arity without constants */
} LindenKind;

extern LindenKind linden_kinds[LINDEN_MAX_KINDS];

/* How many values a module of each kind has in its word. */
extern uint32_t linden_stored[LINDEN_MAX_KINDS];

size_t linden_kind_count(void);

/* Whether any kind has NAME, one of the engine's, so that words are worth searching for it. */
bool linden_name_is_used(LindenName name);

/* Finds or adds a kind.  CONSTANTS may be null, and are a hint: the kind returned
   is the general one if they cannot be part of a kind. */
LindenId linden_kind(LindenJob *job, LindenName name, uint32_t arity, const LindenValue *constants);

/* The general kind of NAME and ARITY if there is one, or else 0. */
LindenId linden_known_kind(LindenName name, uint32_t arity);

/* Keeps the kinds that IDS does not give as 0, with their general kinds among them, and writes
   their new ids there.  NAMES has each name's new number.  No job may be running. */
void linden_compact_kinds(LindenId *ids, const LindenName *names);

/* The parameters of a module whose stored values, if it has any, are at VALUES. */
static inline const LindenValue *linden_parameters(LindenId id, const LindenValue *values)
{
    return linden_kinds[id].constants ? linden_kinds[id].constants : values;
}

static inline LindenAnswerer linden_answerer(LindenName name)
{
    static const LindenAnswerer answerers[] = {
#define LIST(name, answerer) answerer,
        LINDEN_NAMES(LIST)
#undef LIST
    };
    return name < LINDEN_FIRST_NAME ? answerers[name] : LINDEN_BY_NOTHING;
}

static inline bool linden_is_query(LindenName name)
{
    return linden_answerer(name) != LINDEN_BY_NOTHING;
}

#endif
