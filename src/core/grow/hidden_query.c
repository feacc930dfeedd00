#include "core/grow/hidden_query.h"

LindenName linden_marked_query(const LindenGrammar *grammar, const LindenWord *word,
                               size_t position)
{
    LindenName letter = linden_kinds[word->ids[position]].name;
    if (!grammar->cpfg.query_mark || !letter || !position ||
        linden_kinds[word->ids[position - 1]].name != grammar->cpfg.query_mark)
        return 0;
    for (LindenName query = 0; query < LINDEN_FIRST_NAME; query++)
        if (grammar->cpfg.query_letters[query] == letter)
            return query;
    return 0;
}

void linden_make_room_for_answers(LindenJob *job, const LindenGrammar *grammar, LindenWord *word)
{
    LindenWord roomy = {0};
    for (size_t i = 0, offset = 0; i < word->length; offset += linden_stored[word->ids[i++]]) {
        bool asks = linden_marked_query(grammar, word, i);
        for (size_t k = 0; k < grammar->sensor_count; k++)
            asks |= linden_is_sensor(&grammar->sensors[k], word->ids[i]);
        LindenId id = asks ? linden_kinds[word->ids[i]].general : word->ids[i];
        linden_word_reserve(job, &roomy, 1, linden_stored[id]);
        roomy.ids[roomy.length++] = id;
        for (size_t k = 0; k < linden_stored[id]; k++)
            roomy.values[roomy.value_count++] =
                linden_parameters(word->ids[i], word->values + offset)[k];
    }
    linden_word_free(word);
    *word = roomy;
    linden_word_count(word);
}
