#include "guile/figure.h"

#include "core/figure/identity.h"
#include "core/turtle/contour.h"
#include "formats/formats.h"
#include "guile/measure.h"
#include "guile/model/process.h"
#include "guile/model/system.h"
#include "guile/settings.h"
#include "mesh/budget.h"
#include "organ/texture.h"
#include "ray/hit.h"
#include "wind/sway.h"

/* Below this many modules, drawing every stem is about as quick as sharing. */
static const double worth_sharing = 1 << 20;

/* Up to this many, the primitives of a picture are kept, and not made for each pass. */
static const uint64_t worth_holding = 1 << 20;

enum { STREAM, FILL, EVEN_ODD, CORNER, DASHES, DASH_PHASE, CLIPS, BETWEEN };

/* Each clip is the records of a drawing, whose polygons together are one region. */
static LindenFinish finish_from_scm(LindenCallFrame *call, SCM part)
{
    LindenPrimitives regions = {0};
    for (SCM rest = scm_c_vector_ref(part, CLIPS); scm_is_pair(rest); rest = SCM_CDR(rest)) {
        LindenPart drawing = linden_part_from_scm(call, SCM_CAR(rest));
        LindenContours region = linden_begin_contours(&call->job, &regions, (LindenPrimitive){0});
        for (const LindenPrimitive *p = drawing.records; p < drawing.records + drawing.record_count;
             p += linden_records(p)) {
            if (p->shape != LINDEN_POLYGON)
                continue;
            regions.at[region.header].even_odd |= p->even_odd;
            LINDEN_EACH_EDGE (at, p) {
                linden_add_corner(&region, *at);
                if (linden_is_gap(at[2]))
                    linden_end_contour(&region);
            }
        }
        linden_end_contours(&region);
        regions.count = linden_max(regions.count, region.header + 1);
    }
    SCM dashes = scm_c_vector_ref(part, DASHES);
    return (LindenFinish){scm_is_true(scm_c_vector_ref(part, EVEN_ODD)),
                          scm_to_double(scm_c_vector_ref(part, CORNER)),
                          (const double *)SCM_BYTEVECTOR_CONTENTS(dashes),
                          SCM_BYTEVECTOR_LENGTH(dashes) / sizeof(double),
                          scm_to_double(scm_c_vector_ref(part, DASH_PHASE)),
                          regions.at,
                          regions.count};
}

LindenPart linden_part_from_scm(LindenCallFrame *call, SCM part)
{
    linden_keep_object(call, part);
    if (scm_is_pair(part))
        return (LindenPart){
            .records = (const LindenPrimitive *)SCM_BYTEVECTOR_CONTENTS(SCM_CAR(part)),
            .record_count = SCM_BYTEVECTOR_LENGTH(SCM_CAR(part)) / sizeof(LindenPrimitive),
            .as_drawn = true};
    LindenPart result = {.fill = scm_to_uint32(scm_c_vector_ref(part, FILL)),
                         .finish = finish_from_scm(call, part)};
    linden_stream_from_scm(call, scm_c_vector_ref(part, STREAM), &result.stream);
    SCM between = scm_c_vector_ref(part, BETWEEN);
    if (scm_is_true(between)) {
        linden_stream_from_scm(call, scm_car(between), &result.earlier);
        result.trace = linden_trace_from_scm(scm_cadr(between));
        result.time = scm_to_double(scm_caddr(between));
        result.tween = linden_zeroed(&call->job, 1, sizeof *result.tween);
    }
    return result;
}

LindenFigure linden_figure_from_scm(LindenCallFrame *call, SCM parts, bool exact,
                                    LindenStemStyle stems)
{
    LindenFigure figure = {
        .job = &call->job,
        .parts = linden_allocate(&call->job, scm_to_size_t(scm_length(parts)), sizeof(LindenPart)),
        .stems = stems};
    for (; scm_is_pair(parts); parts = SCM_CDR(parts))
        figure.parts[figure.count++] = linden_part_from_scm(call, SCM_CAR(parts));
    linden_figure_prepare(&figure, exact ? INFINITY : worth_sharing);
    return figure;
}

typedef struct {
    const char *name;
    void (*write)(const LindenExport *export);
    unsigned traits;
} Format;

static const Format formats[] = {
#define LIST(name, traits) {#name, linden_write_##name, (traits)},
    LINDEN_FORMATS(LIST)
#undef LIST
};

/* Defines %formats, which lists each format's name and then the names of its traits. */
static void define_formats(void)
{
    SCM names = LINDEN_DEFINE_NAMES("%format-traits", LINDEN_FORMAT_TRAITS);
    SCM rows = SCM_EOL;
    for (size_t i = sizeof formats / sizeof *formats; i-- > 0;) {
        SCM row = SCM_EOL;
        unsigned bit = 1;
        for (SCM rest = names; scm_is_pair(rest); rest = SCM_CDR(rest), bit <<= 1)
            if (formats[i].traits & bit)
                row = scm_cons(SCM_CAR(rest), row);
        rows = scm_acons(scm_from_utf8_symbol(formats[i].name), row, rows);
    }
    scm_c_define("%formats", rows);
}

static const Format *find_format(SCM name)
{
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (scm_is_eq(name, scm_from_utf8_symbol(formats[i].name)))
            return &formats[i];
    linden_raise("there is no format ~s", scm_list_1(name));
}

/* TARGET is a file's name or a port. */
static LindenOutput *open_target(LindenCallFrame *call, SCM target)
{
    LindenOutput *output = &call->output;
    if (scm_is_string(target))
        linden_output_open(&call->job, output, linden_file_name(target));
    else
        linden_output_to_port(&call->job, output, target);
    return output;
}

/* OUTPUT is a list of a format, a target, a companion's name or #f, and a framing's index or #f for
 * all. */
static void write_output(LindenCallFrame *call, const LindenFraming *framings, size_t count,
                         SCM output, LindenReport *report)
{
    SCM companion = scm_caddr(output);
    SCM index = scm_cadddr(output);
    LindenExport export = {scm_is_true(index) ? framings + scm_to_size_t(index) : framings,
                           scm_is_true(index) ? 1 : count,
                           open_target(call, scm_cadr(output)),
                           scm_is_true(companion) ? linden_file_name(companion) : NULL,
                           &call->child,
                           report};
    find_format(scm_car(output))->write(&export);
    linden_output_commit(export.output);
}

/* Frames are drawn in turn, so each part needs only one tween at a time. */
static void share_tweens(LindenCallFrame *call, const LindenFigure *figures, size_t count)
{
    LindenTween *tweens = linden_zeroed(&call->job, figures->count, sizeof *tweens);
    for (const LindenFigure *figure = figures; figure < figures + count; figure++)
        for (size_t i = 0; i < figure->count; i++)
            figure->parts[i].tween = figure->parts[i].tween ? &tweens[i] : NULL;
}

/* A film's wind makes a whole number of loops, so that the film can loop too. */
static void set_phases(LindenFraming *framings, size_t count)
{
    double seconds = (double)count / framings->settings->frame_rate;
    double loops = fmax(round(seconds / LINDEN_SWAY_SECONDS), 1);
    for (size_t i = 0; i < count; i++) {
        framings[i].sways = true;
        framings[i].phase = loops * (double)i / (double)count;
    }
}

/* Frames the COUNT FRAMINGS of FIGURE_COUNT figures.  Returns false if nothing is drawn. */
static bool frame(LindenFraming *framings, size_t count, size_t figure_count, bool turning)
{
    bool drawn = linden_frame_alike(framings, turning ? count : figure_count, turning);
    for (size_t i = figure_count; i < count && !turning; i++)
        framings[i] = *framings;
    if (framings->settings->wind && count > 1)
        set_phases(framings, count);
    return drawn;
}

static SCM report_to_scm(const LindenExtent *extent, const LindenReport *report)
{
    return scm_list_5(scm_from_double(linden_length(linden_box_center(&extent->ink))),
                      scm_from_double(linden_box_size(&extent->lines)),
                      scm_from_double(linden_box_size(&extent->ink)),
                      scm_from_size_t(report->pieces),
                      report->lost_part ? scm_from_utf8_string(report->lost_part) : SCM_BOOL_F);
}

/* FIGURES is a list of lists of parts.  If FRAMES is a number, so many framings show the one
   figure. FORETELL is #f, or is called with about how many triangles a mesh has before any is
   written. Returns #f, having written nothing, if a picture or mesh would be empty, and #t for an
   empty table; otherwise the figure's distance from the origin, its size without and with its
   stems' thickness, or zeros if not measured, the number of pieces that a solid has, and the name
   of a part that a budget has lost, or #f. */
static SCM save(SCM figures, SCM alist, SCM frames, SCM outputs, SCM foretell)
{
    LindenCallFrame *call = linden_begin_call();
    LindenSettings settings = linden_settings_from_scm(alist);
    linden_keep_object(call, alist);
    unsigned traits = 0; /* that any of the formats has */
    bool framed = settings.plotter || settings.look == LINDEN_INK;
    for (SCM rest = outputs; scm_is_pair(rest); rest = SCM_CDR(rest)) {
        traits |= find_format(scm_caar(rest))->traits;
        framed |= !(find_format(scm_caar(rest))->traits & LINDEN_TRAIT(UNFRAMED));
    }
    size_t figure_count = scm_to_size_t(scm_length(figures));
    size_t count = scm_is_true(frames) ? scm_to_size_t(frames) : figure_count;
    LindenFigure *prepared = linden_allocate(&call->job, figure_count, sizeof *prepared);
    /* From the last, so that its closures draw from *random-state* what a still picture's do. */
    figures = scm_reverse(figures);
    for (size_t i = figure_count; i-- > 0; figures = SCM_CDR(figures))
        prepared[i] = linden_figure_from_scm(call, SCM_CAR(figures),
                                             settings.lens.given || settings.exact, settings.stems);
    share_tweens(call, prepared, figure_count);
    prepared->keeps_stems = settings.wind;
    if (traits & LINDEN_TRAIT(PIXELS) && figure_count == 1)
        linden_figure_hold(prepared, worth_holding);
    LindenFraming *framings = linden_allocate(&call->job, count, sizeof *framings);
    for (size_t i = 0; i < count; i++)
        framings[i] = (LindenFraming){.figure = &prepared[scm_is_true(frames) ? 0 : i],
                                      .settings = &settings};

    bool turning = scm_is_true(frames) && scm_is_true(linden_setting(alist, "turntable"));
    bool drawn = !framed || frame(framings, count, figure_count, turning);
    for (size_t i = 0; framed && drawn && i < figure_count; i++)
        prepared[i].pixel = settings.line_width / framings[i].camera.scale;
    if (drawn && scm_is_true(foretell))
        scm_call_1(foretell, scm_from_double(linden_estimate_triangles(&framings[count - 1])));
    if (framings->extent.textured &&
        traits & (LINDEN_TRAIT(MESH) | (framings->shaded ? LINDEN_TRAIT(PIXELS) : 0)))
        for (size_t i = 0; i < figure_count; i++)
            linden_bake_textures(&prepared[i]);
    LindenReport report = {0};
    for (; drawn && scm_is_pair(outputs); outputs = SCM_CDR(outputs))
        write_output(call, framings, count, SCM_CAR(outputs), &report);
    SCM sizes = report_to_scm(&framings->extent, &report);
    linden_end_call();
    return drawn ? (report.blank ? SCM_BOOL_T : sizes) : SCM_BOOL_F;
}

/* Returns the identities of the modules of the stream DESCRIPTION: its own if LATER is #f, and
   otherwise those of their heirs in that stream. */
static SCM identities(SCM description, SCM later, SCM starts, SCM salt)
{
    LindenCallFrame *call = linden_begin_call();
    LindenStream stream;
    linden_stream_from_scm(call, description, &stream);
    LindenIdentity *found = linden_allocate(&call->job, stream.axiom.length, sizeof *found);
    if (scm_is_true(later)) {
        LindenStream heirs;
        linden_stream_from_scm(call, later, &heirs);
        LindenTrace trace = linden_trace_from_scm(starts);
        linden_inherit_identities(stream.axiom, &heirs, &trace, scm_to_uint64(salt), found);
        scm_remember_upto_here_1(starts);
    } else {
        linden_own_identities(&call->job, &stream, found);
    }
    SCM result = linden_to_bytevector(found, stream.axiom.length * sizeof *found);
    linden_end_call();
    return result;
}

static SCM put_bytes(SCM output, SCM bytes, SCM start, SCM count)
{
    linden_put(scm_to_pointer(output), LINDEN_CONTENTS(char, bytes) + scm_to_size_t(start),
               scm_to_size_t(count));
    return count;
}

/* Calls WRITER with what %put-bytes takes.  The file NAME appears if that returns. */
static SCM write_whole(SCM name, SCM writer)
{
    LindenOutput *output = open_target(linden_begin_call(), name);
    scm_call_1(writer, scm_from_pointer(output, NULL));
    linden_output_commit(output);
    linden_end_call();
    return SCM_UNSPECIFIED;
}

static SCM check_writable(SCM name)
{
    open_target(linden_begin_call(), name);
    linden_end_call();
    return SCM_UNSPECIFIED;
}

static SCM box_to_scm(LindenBox box)
{
    return scm_list_2(linden_vector_to_scm(box.low), linden_vector_to_scm(box.high));
}

/* Returns two boxes, without and with the stems' thickness; or #f if nothing is drawn.  If
   TOTALLED, the figure's totals come after them. */
static SCM bounds(SCM parts, SCM totalled)
{
    LindenCallFrame *call = linden_begin_call();
    LindenFigure figure = linden_figure_from_scm(call, parts, false, LINDEN_ROUNDED);
    LindenExtent extent = linden_no_extent();
    linden_measure(&figure, NULL, 1e-12, &extent);
    SCM totals = extent.drawn && scm_is_true(totalled) ? linden_totals_to_scm(&figure) : SCM_BOOL_F;
    linden_end_call();
    return extent.drawn ? scm_list_3(box_to_scm(extent.lines), box_to_scm(extent.ink), totals)
                        : SCM_BOOL_F;
}

static SCM rays_cast(void) { return scm_from_uint64(linden_count_rays()); }

void linden_init_figures(void)
{
    LINDEN_DEFINE("%rays-cast", 0, 0, rays_cast);
    define_formats();
    scm_c_define("%sway-seconds", scm_from_int(LINDEN_SWAY_SECONDS));
    LINDEN_DEFINE("%save", 5, 0, save);
    LINDEN_DEFINE("%put-bytes", 4, 0, put_bytes);
    LINDEN_DEFINE("%write-whole", 2, 0, write_whole);
    LINDEN_DEFINE("%check-writable", 1, 0, check_writable);
    LINDEN_DEFINE("%identities", 4, 0, identities);
    LINDEN_DEFINE("%bounds", 2, 0, bounds);
}
