#include "guile/model/stream.h"

#include "core/figure/module_graph.h"
#include "core/grow/forecast.h"
#include "guile/model/kinds.h"
#include "guile/model/system.h"
#include "guile/model/values.h"
#include "io/text.h"

typedef struct {
    LindenReader reader;
    uint64_t *counts; /* by kind, in a few banks so that a run of one kind does not stall */
} Counter;

enum { BANKS = 4 };

static void count_span(LindenReader *reader, LindenSpan span)
{
    uint64_t *counts = ((Counter *)reader)->counts;
    for (size_t i = 0; i < span.length; i++)
        counts[(size_t)span.ids[i] * BANKS + i % BANKS]++;
}

/* A node occurs as often as all its parents together. */
static SCM count_graph(LindenJob *job, const LindenGraph *graph)
{
    SCM times = scm_c_make_vector(graph->nodes.count, scm_from_int(0));
    scm_c_vector_set_x(times, 0, scm_from_int(1));
    SCM counts = SCM_EOL;
    for (size_t i = 0; i < graph->nodes.count; i++) {
        const LindenNode *node = &graph->nodes.at[graph->order[i]];
        SCM own = scm_c_vector_ref(times, graph->order[i]);
        scm_c_vector_set_x(times, graph->order[i], SCM_BOOL_F);
        for (size_t c = 0; c < node->child_count; c++) {
            size_t child = graph->children.at[node->first_child + c];
            scm_c_vector_set_x(times, child, scm_sum(scm_c_vector_ref(times, child), own));
        }
        if (node->leaf && node->id >= LINDEN_FIRST_KIND)
            counts = scm_acons(linden_name_to_scm(linden_kinds[node->id].name), own, counts);
        if (i % 1024 == 0)
            job->poll(job);
    }
    return counts;
}

/* Returns pairs of a name and a count, in which a name may recur. */
static SCM count(SCM description)
{
    LindenCallFrame *call = linden_begin_call();
    LindenStream stream;
    linden_stream_from_scm(call, description, &stream);
    LindenGraph graph;
    SCM counts = SCM_EOL;
    if (linden_graph_build(&call->job, &stream, false, &graph)) {
        counts = count_graph(&call->job, &graph);
    } else {
        Counter counter = {{count_span},
                           linden_zeroed(&call->job, LINDEN_MAX_KINDS, BANKS * sizeof(uint64_t))};
        linden_check_forecast(&call->job, &stream);
        linden_read_stream(&call->job, &stream, false, &counter.reader);
        for (size_t i = (size_t)LINDEN_FIRST_KIND * BANKS; i < linden_kind_count() * BANKS; i++)
            if (counter.counts[i])
                counts = scm_acons(linden_name_to_scm(linden_kinds[i / BANKS].name),
                                   scm_from_uint64(counter.counts[i]), counts);
    }
    linden_end_call();
    return counts;
}

typedef struct {
    LindenReader reader;
    SCM procedures[3]; /* for LINDEN_OPEN, LINDEN_CLOSE and modules */
    SCM result;
} Folder;

static void fold_span(LindenReader *reader, LindenSpan span)
{
    Folder *folder = (Folder *)reader;
    for (size_t i = 0; i < span.length; span.values += linden_stored[span.ids[i++]]) {
        LindenId id = span.ids[i];
        if (id >= LINDEN_FIRST_KIND)
            folder->result = scm_call_2(
                folder->procedures[2], linden_module_to_scm(id, linden_parameters(id, span.values)),
                folder->result);
        else if (scm_is_true(folder->procedures[id]))
            folder->result = scm_call_1(folder->procedures[id], folder->result);
    }
}

static SCM fold(SCM system, SCM procedure, SCM open, SCM close, SCM initial)
{
    Folder folder = {{fold_span}, {open, close, procedure}, initial};
    scm_dynwind_begin(SCM_F_DYNWIND_REWINDABLE);
    linden_pin_kinds();
    fold_span(&folder.reader, linden_system_span(system));
    scm_dynwind_end();
    scm_remember_upto_here_1(system);
    return folder.result;
}

typedef struct {
    bool known;
    char *text; /* the name, or all of a module that has no stored values */
    size_t length;
    size_t hidden; /* leading parameters that are not printed */
} Spelling;

typedef struct {
    LindenReader reader;
    LindenJob *job;
    LindenOutput output;
    const char *real_format;
    SCM spell; /* #f for Scheme's notation */
    Spelling *spellings;
} Printer;

static char *to_text(LindenJob *job, SCM string, size_t *length)
{
    SCM bytes = scm_string_to_utf8(string);
    *length = SCM_BYTEVECTOR_LENGTH(bytes);
    return memcpy(linden_allocate(job, *length, 1), SCM_BYTEVECTOR_CONTENTS(bytes), *length);
}

static const Spelling *spelling_of(Printer *printer, LindenId id)
{
    Spelling *spelling = &printer->spellings[id];
    if (spelling->known)
        return spelling;
    const LindenKind *kind = &linden_kinds[id];
    SCM name = linden_name_to_scm(kind->name);
    SCM text = SCM_BOOL_F;
    if (scm_is_true(printer->spell)) {
        SCM answer = scm_call_2(printer->spell, name, scm_from_uint32(kind->arity));
        text = scm_car(answer);
        spelling->hidden = scm_to_size_t(scm_cdr(answer));
    } else {
        text = scm_object_to_string(
            linden_stored[id] ? name : linden_module_to_scm(id, kind->constants), SCM_UNDEFINED);
    }
    spelling->text = to_text(printer->job, text, &spelling->length);
    spelling->known = true;
    return spelling;
}

static void print_value(Printer *printer, LindenValue value)
{
    if (linden_is_integer(value) || (scm_is_true(printer->spell) && linden_is_number(value))) {
        linden_print(&printer->output, linden_is_integer(value) ? "%0f" : printer->real_format,
                     linden_number(value));
        return;
    }
    size_t length = 0;
    SCM object = linden_to_scm(value);
    char *text = to_text(printer->job,
                         linden_is_number(value) ? scm_number_to_string(object, SCM_UNDEFINED)
                                                 : scm_object_to_string(object, SCM_UNDEFINED),
                         &length);
    linden_put(&printer->output, text, length);
    linden_free(text);
}

static void print_module(Printer *printer, LindenId id, const LindenValue *values)
{
    LindenOutput *output = &printer->output;
    bool letters = scm_is_true(printer->spell);
    const Spelling *spelling = spelling_of(printer, id);
    size_t arity = letters ? linden_kinds[id].arity : linden_stored[id];
    if (!letters)
        linden_put(output, " (", arity ? 2 : 1);
    linden_put(output, spelling->text, spelling->length);
    for (size_t k = spelling->hidden; k < arity; k++) {
        linden_put(output, !letters ? " " : k == spelling->hidden ? "(" : ",", 1);
        print_value(printer, linden_parameters(id, values)[k]);
    }
    if (spelling->hidden < arity)
        linden_put(output, ")", 1);
}

static void print_span(LindenReader *reader, LindenSpan span)
{
    static const char *const brackets[2][2] = {{" (branch", ")"}, {"[", "]"}};
    Printer *printer = (Printer *)reader;
    for (size_t i = 0; i < span.length; span.values += linden_stored[span.ids[i++]]) {
        if (span.ids[i] >= LINDEN_FIRST_KIND) {
            print_module(printer, span.ids[i], span.values);
        } else {
            const char *bracket = brackets[scm_is_true(printer->spell)][span.ids[i]];
            linden_put(&printer->output, bracket, strlen(bracket));
        }
    }
}

/* Prints a stream's word, or what that is INTERPRETED as, and returns the number of bytes.  SPELL
   takes a name and a number of parameters, and returns the module's letters and how many parameters
   to hide.  A notation's reals have 10 significant digits, or 7 if they are SINGLE floats. */
static SCM print(SCM description, SCM port, SCM spell, SCM single, SCM interpreted)
{
    LindenCallFrame *call = linden_begin_call();
    LindenStream stream;
    linden_stream_from_scm(call, description, &stream);
    linden_check_forecast(&call->job, &stream);
    Printer printer = {.reader = {print_span},
                       .job = &call->job,
                       .spell = spell,
                       .real_format = scm_is_true(single) ? "%7g" : "%10g",
                       .spellings = linden_zeroed(&call->job, LINDEN_MAX_KINDS, sizeof(Spelling))};
    linden_output_to_port(&call->job, &printer.output, port);
    linden_read_stream(&call->job, &stream, scm_is_true(interpreted), &printer.reader);
    SCM bytes = scm_from_uint64(printer.output.written);
    linden_output_commit(&printer.output);
    linden_end_call();
    return bytes;
}

static SCM check_forecast(SCM description)
{
    LindenCallFrame *call = linden_begin_call();
    LindenStream stream;
    linden_stream_from_scm(call, description, &stream);
    linden_check_forecast(&call->job, &stream);
    linden_end_call();
    return SCM_UNSPECIFIED;
}

void linden_init_streams(void)
{
    LINDEN_DEFINE("%check-forecast", 1, 0, check_forecast);
    LINDEN_DEFINE("%count", 1, 0, count);
    LINDEN_DEFINE("%fold", 5, 0, fold);
    LINDEN_DEFINE("%print", 5, 0, print);
}
