#include "core/word/kind.h"

#include "core/base/random.h"

#include <stdatomic.h>

/* Constant kinds only save space, so they leave most ids to the names. */
enum { MAX_CONSTANT_KINDS = 1 << 13, MAX_CONSTANTS = 6, SLOTS = 2 * LINDEN_MAX_KINDS };

LindenKind linden_kinds[LINDEN_MAX_KINDS];
uint32_t linden_stored[LINDEN_MAX_KINDS];

static atomic_size_t kind_count = LINDEN_FIRST_KIND;
static atomic_bool used[LINDEN_FIRST_NAME];
static LindenId slots[SLOTS]; /* open addressing; 0 is free */
static LindenValue constant_rows[MAX_CONSTANT_KINDS][MAX_CONSTANTS];
static size_t constant_kinds;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

size_t linden_kind_count(void) { return kind_count; }

bool linden_name_is_used(LindenName name) { return used[name]; }

static bool same_kind(const LindenKind *a, const LindenKind *b)
{
    if (a->name != b->name || a->arity != b->arity)
        return false;
    if (!a->constants || !b->constants)
        return a->constants == b->constants;
    return memcmp(a->constants, b->constants, a->arity * sizeof(LindenValue)) == 0;
}

static size_t slot_for(LindenKind kind)
{
    uint64_t hash = linden_mix((uint64_t)kind.name << 32 | kind.arity);
    for (uint32_t i = 0; kind.constants && i < kind.arity; i++)
        hash = linden_mix(hash + kind.constants[i]);
    size_t slot = hash % SLOTS;
    while (slots[slot] && !same_kind(&linden_kinds[slots[slot]], &kind))
        slot = (slot + 1) % SLOTS;
    return slot;
}

LindenId linden_known_kind(LindenName name, uint32_t arity)
{
    pthread_mutex_lock(&lock);
    LindenId id = slots[slot_for((LindenKind){name, arity, NULL, 0})];
    pthread_mutex_unlock(&lock);
    return id;
}

/* Returns 0 if there is no room. */
static LindenId intern(LindenKind kind)
{
    size_t slot = slot_for(kind);
    if (slots[slot])
        return slots[slot];
    if (kind_count == LINDEN_MAX_KINDS || (kind.constants && constant_kinds == MAX_CONSTANT_KINDS))
        return 0;

    LindenId id = (LindenId)kind_count;
    if (kind.constants)
        kind.constants = memmove(constant_rows[constant_kinds++], kind.constants,
                                 kind.arity * sizeof(LindenValue));
    else
        kind.general = id;
    linden_kinds[id] = kind;
    linden_stored[id] = kind.constants ? 0 : kind.arity;
    slots[slot] = id;
    if (kind.name < LINDEN_FIRST_NAME)
        used[kind.name] = true;
    kind_count++;
    return id;
}

void linden_compact_kinds(LindenId *ids, const LindenName *names)
{
    size_t old_count = kind_count;
    kind_count = LINDEN_FIRST_KIND;
    constant_kinds = 0;
    memset(slots, 0, sizeof slots);
    for (size_t name = 0; name < LINDEN_FIRST_NAME; name++)
        used[name] = false;
    ids[LINDEN_OPEN] = LINDEN_OPEN;
    ids[LINDEN_CLOSE] = LINDEN_CLOSE;
    /* Each entry moves down, so none is overwritten before it is read. */
    for (size_t id = LINDEN_FIRST_KIND; id < old_count; id++) {
        if (!ids[id])
            continue;
        LindenKind kind = linden_kinds[id];
        kind.name = names[kind.name];
        kind.general = ids[kind.general];
        ids[id] = intern(kind);
    }
}

LindenId linden_kind(LindenJob *job, LindenName name, uint32_t arity, const LindenValue *constants)
{
    /* A query's parameters are overwritten, and an object must stay where its owner can see it. */
    bool constant = constants && arity > 0 && arity <= MAX_CONSTANTS && !linden_is_query(name);
    for (uint32_t i = 0; constant && i < arity; i++)
        constant = !linden_is_object(constants[i]);

    pthread_mutex_lock(&lock);
    LindenId general = intern((LindenKind){name, arity, NULL, 0});
    LindenId special =
        general && constant ? intern((LindenKind){name, arity, constants, general}) : 0;
    pthread_mutex_unlock(&lock);
    if (!general)
        linden_exceed(job, "over the limit of %d different module names and parameter counts",
                      LINDEN_MAX_KINDS - MAX_CONSTANT_KINDS - LINDEN_FIRST_KIND);
    return special ? special : general;
}
