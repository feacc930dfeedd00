#include "guile/model/turtle.h"

#include "guile/model/application.h"
#include "guile/model/values.h"

#include <cglm/affine.h>
#include <cglm/mat4.h>

/* The default state is an immutable pair: a bytevector of a pose and its extras,
   and the objects among those.  It is replaced whole, under the lock. */
static SCM defaults;
static SCM defaults_lock;

static void load_defaults(LindenCallFrame *call, LindenTurtle *turtle)
{
    linden_turtle_begin(&call->job, turtle);
    SCM state = scm_variable_ref(defaults);
    if (scm_is_false(state))
        return;
    linden_keep_object(call, state);
    call->has_objects |= scm_is_pair(SCM_CDR(state));
    const signed char *bytes = SCM_BYTEVECTOR_CONTENTS(SCM_CAR(state));
    size_t extra_bytes = SCM_BYTEVECTOR_LENGTH(SCM_CAR(state)) - sizeof(LindenPose);
    linden_turtle_declare(turtle, extra_bytes / sizeof(LindenValue) - LINDEN_VARIABLE_SLOT);
    memcpy(&turtle->pose, bytes, sizeof(LindenPose));
    memcpy(turtle->extras, bytes + sizeof(LindenPose), extra_bytes);
}

static void store_defaults(const LindenTurtle *turtle)
{
    size_t extra_bytes = turtle->row_size * sizeof(LindenValue);
    SCM bytes = scm_c_make_bytevector(sizeof(LindenPose) + extra_bytes);
    memcpy(SCM_BYTEVECTOR_CONTENTS(bytes), &turtle->pose, sizeof(LindenPose));
    memcpy(SCM_BYTEVECTOR_CONTENTS(bytes) + sizeof(LindenPose), turtle->extras, extra_bytes);
    scm_variable_set_x(defaults,
                       scm_cons(bytes, linden_objects_among(turtle->extras, turtle->row_size)));
}

/* Returns the command's value, or #f with the turtle's PROBLEM set. */
static SCM give(LindenTurtle *turtle, SCM number, SCM arguments)
{
    LindenCommand command = (LindenCommand)scm_to_uint(number);
    LindenValue values[LINDEN_MAX_ARGUMENTS] = {0};
    size_t count = 0;
    for (; scm_is_pair(arguments) && count < LINDEN_MAX_ARGUMENTS; arguments = SCM_CDR(arguments)) {
        SCM argument = SCM_CAR(arguments);
        values[count] = linden_from_scm(linden_call_of(turtle->job), argument);
        if (command != LINDEN_SET && linden_is_object(values[count]) && scm_is_real(argument))
            values[count] = linden_real(scm_to_double(argument));
        count++;
    }
    turtle->problem = NULL;
    LindenValue result = linden_command(turtle, command, values, count);
    return result == LINDEN_BEYOND ? SCM_BOOL_F : linden_to_scm(result);
}

void linden_start_turtle(LindenCallFrame *call, LindenTurtle *turtle, SCM commands)
{
    load_defaults(call, turtle);
    for (; scm_is_pair(commands); commands = SCM_CDR(commands)) {
        give(turtle, scm_caar(commands), scm_cdar(commands));
        if (turtle->problem)
            linden_fail(&call->job, "in the class's options: %s", turtle->problem);
    }
}

/* The turtle of the rule that is running; or else SPARE, in the default state, until put_turtle. */
static LindenTurtle *get_turtle(LindenTurtle *spare)
{
    const LindenMachine *machine = linden_application;
    if (machine && !machine->turtle)
        linden_raise("decomposition and interpretation rules have no turtle or state", SCM_EOL);
    if (machine)
        return machine->turtle;
    LindenCallFrame *call = linden_begin_call();
    scm_dynwind_block_asyncs();
    scm_dynwind_lock_mutex(defaults_lock);
    load_defaults(call, spare);
    return spare;
}

static void put_turtle(const LindenTurtle *turtle, const LindenTurtle *spare)
{
    if (turtle == spare) {
        store_defaults(turtle);
        linden_end_call();
    }
}

static SCM command(SCM name, SCM number, SCM arguments)
{
    LindenMachine *machine = linden_application;
    if (machine && machine->phase == LINDEN_GROWTH)
        linden_note(machine, "command", scm_cons(name, arguments));
    if (!machine && linden_command_traits[scm_to_uint(number)] & LINDEN_HISTORY)
        linden_raise("~a works only inside a rule", scm_list_1(name));
    LindenTurtle spare;
    LindenTurtle *turtle = get_turtle(&spare);
    SCM result = give(turtle, number, arguments);
    const char *problem = turtle->problem;
    put_turtle(turtle, &spare);
    if (problem)
        scm_call_2(linden_hooks[LINDEN_HOOK_REFUSE], scm_cons(name, arguments),
                   scm_from_utf8_string(problem));
    return result;
}

/* Inside a rule too, this sets the default. */
static SCM declare(SCM number, SCM value)
{
    LindenCallFrame *call = linden_begin_call();
    LindenTurtle spare;
    LindenTurtle *turtle = get_turtle(&spare);
    linden_turtle_declare(turtle, scm_to_size_t(number) + 1);
    turtle->extras[LINDEN_VARIABLE_SLOT + scm_to_size_t(number)] = linden_from_scm(call, value);
    put_turtle(turtle, &spare);
    linden_end_call();
    return SCM_UNSPECIFIED;
}

static void store_column(vec4 column, LindenVector v)
{
    glm_vec3_copy((vec3){(float)v.x, (float)v.y, (float)v.z}, column);
}

static SCM matrix(SCM placed)
{
    if (linden_application && linden_application->phase == LINDEN_GROWTH)
        linden_note(linden_application, "command",
                    scm_list_1(scm_from_utf8_symbol("transform-matrix")));
    LindenTurtle spare;
    const LindenTurtle *turtle = get_turtle(&spare);
    LindenPose pose = turtle->pose;
    put_turtle(turtle, &spare);
    mat4 m = GLM_MAT4_IDENTITY_INIT;
    store_column(m[0], pose.frame.x);
    store_column(m[1], pose.frame.y);
    store_column(m[2], pose.frame.z);
    if (scm_is_true(placed)) {
        glm_scale_uni(m, (float)pose.style.scale);
        store_column(m[3], pose.position);
    }
    SCM vector = scm_make_f32vector(scm_from_int(16), SCM_UNDEFINED);
    memcpy(SCM_BYTEVECTOR_CONTENTS(vector), m, sizeof m);
    return vector;
}

/* VECTOR is an f32vector of 16 elements. */
static SCM set_matrix(SCM placed, SCM vector)
{
    mat4 m;
    memcpy(m, SCM_BYTEVECTOR_CONTENTS(vector), sizeof m);
    LindenVector columns[4];
    for (size_t i = 0; i < 4; i++)
        columns[i] = (LindenVector){m[i][0], m[i][1], m[i][2]};
    LindenTurtle spare;
    LindenTurtle *turtle = get_turtle(&spare);
    turtle->pose.frame = (LindenFrame){columns[0], columns[1], columns[2]};
    turtle->pose.style.flags |= LINDEN_STRETCHED;
    if (scm_is_true(placed)) {
        turtle->pose.position = columns[3];
        turtle->pose.style.scale = 1;
    }
    put_turtle(turtle, &spare);
    return SCM_UNSPECIFIED;
}

void linden_init_turtle(void)
{
    defaults = scm_permanent_object(scm_make_variable(SCM_BOOL_F));
    defaults_lock = scm_permanent_object(scm_make_recursive_mutex());
    LINDEN_DEFINE("%command", 3, 0, command);
    LINDEN_DEFINE("%declare-state!", 2, 0, declare);
    LINDEN_DEFINE("%matrix", 1, 0, matrix);
    LINDEN_DEFINE("%set-matrix!", 2, 0, set_matrix);
}
