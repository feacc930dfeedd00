#include "guile/settings.h"

#include "guile/asset.h"

#include "guile/model/call.h"

/* A reader for each type in LINDEN_SETTINGS.  A setting that is not given is #f. */

static double read_double(SCM value) { return scm_is_true(value) ? scm_to_double(value) : 0; }
static bool read_bool(SCM value) { return scm_is_true(value); }
static unsigned read_unsigned(SCM value) { return scm_to_uint(value); }
static LindenColor read_LindenColor(SCM value) { return scm_to_uint32(value); }
static LindenLook read_LindenLook(SCM value) { return (LindenLook)scm_to_uint(value); }
static LindenShading read_LindenShading(SCM value) { return (LindenShading)scm_to_uint(value); }
static LindenStemStyle read_LindenStemStyle(SCM value)
{
    return (LindenStemStyle)scm_to_uint(value);
}
static LindenProjection read_LindenProjection(SCM value)
{
    return (LindenProjection)scm_to_uint(value);
}

static LindenNumbers read_LindenNumbers(SCM value)
{
    LindenNumbers numbers = {.given = scm_is_true(value)};
    SCM rest = scm_is_real(value) ? scm_list_1(value) : value;
    for (size_t i = 0; scm_is_pair(rest); rest = SCM_CDR(rest))
        numbers.at[i++] = scm_to_double(SCM_CAR(rest));
    return numbers;
}

static LindenBudgets read_LindenBudgets(SCM list)
{
    LindenBudgets budgets = {.count = 0};
    for (; scm_is_pair(list) && budgets.count < LINDEN_MOST_BUDGETS; list = SCM_CDR(list))
        budgets.at[budgets.count++] = scm_to_uint64(SCM_CAR(list));
    return budgets;
}

static LindenSize read_LindenSize(SCM value)
{
    LindenNumbers numbers = read_LindenNumbers(value);
    return (LindenSize){numbers.at[0], numbers.at[1], numbers.at[2]};
}

/* This is a material, or a symbol for grass. */
static LindenGroundTexture read_LindenGroundTexture(SCM value)
{
    return (LindenGroundTexture){
        scm_is_symbol(value),
        scm_is_symbol(value) ? NULL : (const LindenMaterial *)linden_asset_of(value)};
}

LindenSettings linden_settings_from_scm(SCM alist)
{
#define READ(type, field, name) .field = read_##type(linden_setting(alist, name)),
    return (LindenSettings){LINDEN_SETTINGS(READ)};
#undef READ
}

void linden_init_settings(void)
{
    scm_c_define("%most-budgets", scm_from_int(LINDEN_MOST_BUDGETS));
    LINDEN_DEFINE_NAMES("%looks", LINDEN_LOOKS);
    LINDEN_DEFINE_NAMES("%shadings", LINDEN_SHADINGS);
    LINDEN_DEFINE_NAMES("%projections", LINDEN_PROJECTIONS);
    LINDEN_DEFINE_NAMES("%stem-styles", LINDEN_STEM_STYLES);
}
