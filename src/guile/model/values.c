#include "guile/model/values.h"

#include "guile/model/kinds.h"

#include "core/word/arithmetic.h"

#include <stdatomic.h>

static SCM name_numbers; /* which also keeps the symbols alive */
static SCM memo_symbols; /* a variable with the list of those that are the keys of memos */
static SCM names[LINDEN_MAX_KINDS];
static _Atomic LindenName name_count;
static pthread_mutex_t name_lock = PTHREAD_MUTEX_INITIALIZER;
static SCM open_symbol, close_symbol;

/* What the host has said of symbols, and of short strings by their text: whether each names a
   color.  Until the kinds are compacted, entries are only added and their keys last, so tasks can
   read them. */
enum { MEMOS = 1 << 14, LONGEST_COLOR = 24 };

typedef struct {
    _Atomic uint64_t key;
    LindenValue color;     /* or 0 */
    _Atomic uint32_t name; /* one more than the symbol's number as a module's name, or 0 */
} Memo;

static Memo memos[MEMOS];
static atomic_size_t memo_count;

static bool may_name_color(SCM object)
{
    return scm_is_symbol(object) ||
           (scm_is_string(object) && scm_c_string_length(object) <= LONGEST_COLOR);
}

static uint64_t memo_key(SCM object)
{
    if (scm_is_symbol(object))
        return SCM_UNPACK(object);
    uint64_t hash = 1;
    for (size_t i = 0; i < scm_c_string_length(object); i++)
        hash = linden_mix(hash + SCM_UNPACK(scm_c_string_ref(object, i)));
    return hash | 1;
}

/* The entry for KEY, or the free one where it belongs. */
static Memo *find_memo(uint64_t key)
{
    size_t slot = linden_mix(key) % MEMOS;
    while (memos[slot].key && memos[slot].key != key)
        slot = (slot + 1) % MEMOS;
    return &memos[slot];
}

static LindenValue ask_color(SCM object)
{
    SCM number = scm_call_1(linden_hooks[LINDEN_HOOK_COLOR_NUMBER], object);
    LindenValue color =
        scm_is_true(number) ? LINDEN_TAGGED(LINDEN_COLOR, scm_to_uint64(number)) : 0;
    uint64_t key = memo_key(object);
    SCM holder = scm_list_1(object);
    pthread_mutex_lock(&name_lock);
    Memo *memo = find_memo(key);
    if (!memo->key && memo_count < MEMOS / 2) {
        memo_count++;
        SCM_SETCDR(holder, SCM_VARIABLE_REF(memo_symbols));
        SCM_VARIABLE_SET(memo_symbols, holder);
        memo->color = color;
        memo->key = key;
    }
    pthread_mutex_unlock(&name_lock);
    return color;
}

LindenValue linden_peek_scm(SCM object)
{
    LindenValue value = LINDEN_BEYOND;
    if (SCM_I_INUMP(object))
        value = linden_integer(SCM_I_INUM(object));
    else if (SCM_REALP(object))
        value = linden_real(isnan(SCM_REAL_VALUE(object)) ? NAN : SCM_REAL_VALUE(object));
    else if (SCM_FRACTIONP(object) && SCM_I_INUMP(SCM_FRACTION_NUMERATOR(object)) &&
             SCM_I_INUMP(SCM_FRACTION_DENOMINATOR(object)))
        value = linden_fraction(SCM_I_INUM(SCM_FRACTION_NUMERATOR(object)),
                                SCM_I_INUM(SCM_FRACTION_DENOMINATOR(object)));
    else if (scm_is_eq(object, SCM_BOOL_F) || scm_is_eq(object, SCM_BOOL_T))
        value = linden_boolean(scm_is_true(object));
    else if (scm_is_eq(object, SCM_UNSPECIFIED) || scm_is_eq(object, SCM_EOL))
        value = scm_is_eq(object, SCM_EOL) ? LINDEN_NULL : LINDEN_VOID;
    if (value != LINDEN_BEYOND)
        return value;
    if (may_name_color(object)) {
        uint64_t key = memo_key(object);
        const Memo *memo = find_memo(key);
        if (memo->key != key || memo->color)
            return memo->key == key ? memo->color : LINDEN_BEYOND;
    }
    return SCM_UNPACK(object) > LINDEN_PAYLOAD ? LINDEN_BEYOND
                                               : LINDEN_TAGGED(LINDEN_OBJECT, SCM_UNPACK(object));
}

LindenValue linden_from_scm(LindenCallFrame *call, SCM object)
{
    LindenValue value = linden_peek_scm(object);
    if (value == LINDEN_BEYOND && may_name_color(object)) {
        LindenValue color = ask_color(object);
        if (color)
            return color;
    } else if (value != LINDEN_BEYOND && !linden_is_object(value)) {
        return value;
    }
    bool wide = SCM_UNPACK(object) > LINDEN_PAYLOAD;
    if (wide)
        object = scm_make_variable(object);
    linden_keep_object(call, object);
    call->has_objects = true;
    return LINDEN_TAGGED(wide ? LINDEN_BOXED : LINDEN_OBJECT, SCM_UNPACK(object));
}

LindenId linden_peek_kind(LindenValue symbol, uint32_t arity)
{
    /* Only a symbol's own address is its key. */
    const Memo *memo = find_memo(symbol & LINDEN_PAYLOAD);
    uint32_t name = linden_tag(symbol) == LINDEN_OBJECT && memo->key == (symbol & LINDEN_PAYLOAD)
                        ? memo->name
                        : 0;
    if (symbol == LINDEN_TAGGED(LINDEN_OBJECT, SCM_UNPACK(names[LINDEN_BRANCH])))
        return LINDEN_OPEN;
    LindenId id = name ? linden_known_kind(name - 1, arity) : 0;
    return id ? id : LINDEN_CLOSE;
}

SCM linden_to_scm(LindenValue value)
{
    switch (linden_tag(value)) {
    case LINDEN_INTEGER:
        return scm_from_int64(linden_numerator(value));
    case LINDEN_RATIO:
        return scm_divide(scm_from_int64(linden_numerator(value)),
                          scm_from_int64(linden_denominator(value)));
    case LINDEN_SIMPLE:
        if (value == LINDEN_NULL)
            return SCM_EOL;
        return value == LINDEN_VOID ? SCM_UNSPECIFIED : scm_from_bool(value == LINDEN_TRUE);
    case LINDEN_COLOR:
        return scm_call_1(linden_hooks[LINDEN_HOOK_COLOR_NAME],
                          scm_from_uint64(value & LINDEN_PAYLOAD));
    case LINDEN_OBJECT:
        return SCM_PACK(value & LINDEN_PAYLOAD);
    case LINDEN_BOXED:
        return scm_variable_ref(SCM_PACK(value & LINDEN_PAYLOAD));
    default:
        return scm_from_double(linden_real_of(value));
    }
}

SCM linden_objects_among(const LindenValue *values, size_t count)
{
    LindenValue recent[64] = {0};
    SCM objects = SCM_EOL;
    for (size_t i = 0; i < count; i++) {
        if (!linden_is_object(values[i]) || recent[linden_mix(values[i]) % 64] == values[i])
            continue;
        recent[linden_mix(values[i]) % 64] = values[i];
        objects = scm_cons(SCM_PACK(values[i] & LINDEN_PAYLOAD), objects);
    }
    return objects;
}

static SCM number_name(SCM symbol)
{
    SCM number = scm_hashq_ref(name_numbers, symbol, SCM_BOOL_F);
    if (scm_is_false(number) && name_count < LINDEN_MAX_KINDS) {
        number = scm_from_uint32(name_count);
        scm_hashq_set_x(name_numbers, symbol, number);
        names[name_count++] = symbol;
    }
    return number;
}

LindenName linden_name_from_scm(LindenJob *job, SCM symbol)
{
    scm_dynwind_begin(0);
    scm_dynwind_pthread_mutex_lock(&name_lock);
    SCM number = number_name(symbol);
    scm_dynwind_end();
    if (scm_is_false(number))
        linden_exceed(job, "over the limit of %d different module names", LINDEN_MAX_KINDS);
    if (linden_peek_scm(symbol) == LINDEN_BEYOND)
        ask_color(symbol);
    Memo *memo = find_memo(SCM_UNPACK(symbol));
    if (memo->key == SCM_UNPACK(symbol))
        memo->name = scm_to_uint32(number) + 1;
    return scm_to_uint32(number);
}

static size_t count_names(void) { return name_count; }

static void compact_names(LindenName *numbers)
{
    size_t old_count = name_count;
    scm_hash_clear_x(name_numbers);
    name_count = 0;
    for (size_t name = 0; name < old_count; name++) {
        SCM symbol = names[name];
        names[name] = SCM_BOOL_F;
        if (numbers[name] || name < LINDEN_FIRST_NAME)
            numbers[name] = scm_to_uint32(number_name(symbol));
    }
    memset(memos, 0, sizeof memos);
    memo_count = 0;
    SCM_VARIABLE_SET(memo_symbols, SCM_EOL);
}

SCM linden_name_to_scm(LindenName name) { return names[name]; }

SCM linden_values_to_list(const LindenValue *values, size_t count)
{
    SCM list = SCM_EOL;
    while (count)
        list = scm_cons(linden_to_scm(values[--count]), list);
    return list;
}

SCM linden_module_to_scm(LindenId id, const LindenValue *parameters)
{
    return scm_cons(names[linden_kinds[id].name],
                    linden_values_to_list(parameters, linden_kinds[id].arity));
}

static LindenId general_kind(LindenJob *job, SCM symbol, uint32_t arity)
{
    typedef struct {
        SCM symbol;
        uint32_t arity;
        LindenId id;
        uint64_t epoch;
    } Recent;
    static _Thread_local Recent recent[128];
    Recent *slot = &recent[linden_mix(SCM_UNPACK(symbol) + arity) % 128];
    if (!scm_is_eq(slot->symbol, symbol) || slot->arity != arity ||
        slot->epoch != linden_kinds_epoch())
        *slot = (Recent){symbol, arity,
                         linden_kind(job, linden_name_from_scm(job, symbol), arity, NULL),
                         linden_kinds_epoch()};
    return slot->id;
}

static void append_id(LindenJob *job, LindenWord *word, LindenId id)
{
    linden_word_reserve(job, word, 1, 0);
    word->ids[word->length++] = id;
    if (word->length % (1 << 20) == 0) {
        linden_check_word_size(job, linden_word_count(word), word->length);
        job->poll(job);
    }
}

static void append_module(LindenCallFrame *call, LindenWord *word, SCM name, SCM parameters,
                          size_t arity)
{
    LindenJob *job = &call->job;
    LindenId id = general_kind(job, name, (uint32_t)arity);
    linden_word_reserve(job, word, 1, arity);
    LindenValue *values = word->values + word->value_count;
    for (size_t i = 0; i < arity; i++, parameters = SCM_CDR(parameters))
        values[i] = linden_from_scm(call, SCM_CAR(parameters));
    word->value_count += linden_stored[id];
    append_id(job, word, id);
}

SCM linden_append_list(LindenCallFrame *call, LindenWord *word, SCM modules, bool flat)
{
    enum { MAX_NESTING = 1 << 26 }; /* met by a branch that contains itself */
    LindenJob *job = &call->job;
    SCM outer = SCM_EOL; /* for each open branch, the rest of its parent; or #f if opened by < */
    size_t depth = 0;
    linden_word_reserve(job, word, 0, 0);
    while (scm_is_pair(modules) || scm_is_pair(outer)) {
        bool ended = !scm_is_pair(modules);
        SCM item = ended ? close_symbol : SCM_CAR(modules);
        modules = ended ? SCM_CAR(outer) : SCM_CDR(modules);
        bool bare = ended || (flat && scm_is_symbol(item));
        if (bare && scm_is_eq(item, close_symbol)) {
            if (scm_is_null(outer) || scm_is_false(SCM_CAR(outer)) == ended)
                return ended && scm_is_false(modules) ? open_symbol : close_symbol;
            outer = SCM_CDR(outer);
            depth--;
            append_id(job, word, LINDEN_CLOSE);
            continue;
        }
        long length = bare ? 1 : scm_ilength(item);
        if (length < 1 || !(bare || scm_is_symbol(SCM_CAR(item))) ||
            (bare && scm_is_eq(item, names[LINDEN_BRANCH])))
            return item;
        if (!scm_is_eq(bare ? item : SCM_CAR(item), bare ? open_symbol : names[LINDEN_BRANCH])) {
            append_module(call, word, bare ? item : SCM_CAR(item), bare ? SCM_EOL : SCM_CDR(item),
                          (size_t)length - 1);
            continue;
        }
        if (++depth > (size_t)MAX_NESTING >> job->shrink)
            linden_exceed(job, "a list of modules is nested over the limit of %d branches",
                          MAX_NESTING);
        outer = scm_cons(bare ? SCM_BOOL_F : modules, outer);
        modules = bare ? modules : SCM_CDR(item);
        append_id(job, word, LINDEN_OPEN);
    }
    return SCM_UNDEFINED;
}

SCM linden_span_to_list(LindenSpan span, size_t limit)
{
    SCM reversed = SCM_EOL;
    SCM outer = SCM_EOL;
    for (size_t i = 0; (i < span.length && limit) || scm_is_pair(outer); i++) {
        LindenId id = limit ? span.ids[i] : LINDEN_CLOSE;
        if (id == LINDEN_OPEN) {
            outer = scm_cons(reversed, outer);
            reversed = SCM_EOL;
        } else if (id == LINDEN_CLOSE) {
            reversed = scm_cons(scm_cons(names[LINDEN_BRANCH], scm_reverse_x(reversed, SCM_EOL)),
                                SCM_CAR(outer));
            outer = SCM_CDR(outer);
        } else {
            reversed =
                scm_cons(linden_module_to_scm(id, linden_parameters(id, span.values)), reversed);
            span.values += linden_stored[id];
        }
        limit -= limit && id != LINDEN_CLOSE;
        if (i % (1 << 16) == 0)
            scm_async_tick();
    }
    return scm_reverse_x(reversed, SCM_EOL);
}

void linden_init_values(void)
{
    SCM known = LINDEN_DEFINE_NAMES("%engine-names", LINDEN_NAMES);
    name_numbers = scm_permanent_object(scm_c_make_hash_table(127));
    for (; scm_is_pair(known); known = SCM_CDR(known))
        number_name(SCM_CAR(known));
    memo_symbols = scm_permanent_object(scm_make_variable(SCM_EOL));
    linden_init_kinds((LindenNameTable){count_names, compact_names});
    open_symbol = scm_permanent_object(scm_from_utf8_symbol("<"));
    close_symbol = scm_permanent_object(scm_from_utf8_symbol(">"));
}
