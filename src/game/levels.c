#include "game/levels.h"

LindenLevels *linden_make_levels(const LindenFraming *framing, const LindenBudgets *budgets,
                                 bool carded)
{
    LindenJob *job = framing->figure->job;
    LindenLevels *levels = linden_zeroed(job, 1, sizeof *levels);
    levels->framing = framing;
    levels->count = linden_max(budgets->count, 1);
    levels->carded = carded && (budgets->count || framing->settings->cards);
    LindenFoliage foliage[LINDEN_MOST_BUDGETS] = {0};
    size_t cards = 0;
    for (size_t i = 0; i < levels->count; i++) {
        LindenFit fit = levels->at[i] = linden_fit_budget(framing, budgets->at[i], levels->carded);
        if (!fit.foliage_count)
            continue;
        foliage[i] = linden_gather_foliage(framing, &fit);
        levels->cards[i] = linden_make_cards(job, &foliage[i],
                                             budgets->count ? (budgets->at[i] - fit.triangles) / 2
                                                            : 2 * fit.foliage_count);
        cards += levels->cards[i].cards.count;
    }
    if (cards)
        linden_bake_atlas(framing, &levels->atlas, levels->cards, foliage, levels->count);
    for (size_t i = 0; i < levels->count; i++)
        linden_foliage_free(&foliage[i]);
    return levels;
}

static void leave_to_cards(LindenMeshSink *sink, const LindenPrimitive *primitive,
                           const LindenPartStyle *style)
{
    (void)sink;
    (void)primitive;
    (void)style;
}

void linden_mesh_level(const LindenLevels *levels, size_t level, LindenMeshSink *sink)
{
    sink->take_foliage = levels->carded ? leave_to_cards : NULL;
    linden_mesh_figure(levels->framing->figure, levels->framing->settings,
                       &levels->at[level].fineness, sink);
    sink->take_foliage = NULL;
    linden_mesh_cards(&levels->cards[level], &levels->atlas, sink);
}

void linden_levels_free(LindenLevels *levels)
{
    for (size_t i = 0; i < levels->count; i++)
        linden_cards_free(&levels->cards[i]);
    LINDEN_FREE_EACH((void *)levels->atlas.texels, levels);
}
