#include "check.h"
#include "core/base/random.h"
#include "io/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *printed(LindenJob *job, const char *format, double number)
{
    LindenBytes bytes = {0};
    LindenOutput output = {0};
    linden_output_memory(job, &output, &bytes);
    linden_print(&output, format, number);
    linden_put(&output, "", 1);
    linden_output_commit(&output);
    return bytes.at;
}

/* Whether numbers of every size read back to within half a unit of their last digit. */
static bool reads_back(LindenJob *job)
{
    for (uint64_t i = 0; i < 20000; i++) {
        double number = (linden_draw(7, i) - 0.5) * pow(10, (double)(i % 48) - 30);
        if (fabs(strtod(printed(job, "%7g", number), NULL) - number) > 5.0001e-7 * fabs(number) ||
            fabs(strtod(printed(job, "%3f", number), NULL) - number) >
                5.0001e-4 + 1e-15 * fabs(number))
            return false;
    }
    return true;
}

void test_numbers(LindenJob *job)
{
    static const struct {
        const char *format;
        double number;
        const char *text;
    } cases[] = {{"%3f", 1.5, "1.5"},
                 {"%3f", 100, "100"},
                 {"%2f", 0.996, "1"},
                 {"%2f", -0.004, "0"},
                 {"%2f", -12.346, "-12.35"},
                 {"%3f", 0.05, "0.05"},
                 {"%0f", 140737488355327.0, "140737488355327"},
                 {"%7g", 1.0 / 3, "0.3333333"},
                 {"%7g", 9999999.9, "10000000"},
                 {"%7g", 0, "0"},
                 {"%10g", -2.5, "-2.5"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char name[100];
        snprintf(name, sizeof name, "%s prints %.15g as %s", cases[i].format, cases[i].number,
                 cases[i].text);
        check(name, strcmp(printed(job, cases[i].format, cases[i].number), cases[i].text) == 0);
    }
    check("printed numbers read back", reads_back(job));
}
