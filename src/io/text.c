#include "io/text.h"

#include "core/base/threads.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_ITEMS = 24, PAGE_ITEMS = 4096, PAGES = 32 };

/* A call is kept as its format followed by its arguments. */
typedef union {
    const char *text;
    double real;
    uint64_t whole;
} Item;

struct LindenPage {
    LindenOutput output;
    LindenBytes bytes;
    size_t count;
    Item items[PAGE_ITEMS + MAX_ITEMS];
};

/* Writes DIGITS over ten to the power DECIMALS, without trailing zeros. */
static void put_decimal(LindenOutput *output, bool negative, uint64_t digits, int decimals)
{
    char text[48];
    char *start = text + sizeof text;
    negative = negative && digits;
    for (; decimals > 0 && digits % 10 == 0; decimals--)
        digits /= 10;
    for (int place = 0; digits || place <= decimals; place++, digits /= 10) {
        if (place == decimals && place > 0)
            *--start = '.';
        *--start = (char)('0' + digits % 10);
    }
    if (negative)
        *--start = '-';
    linden_put(output, start, (size_t)(text + sizeof text - start));
}

static void put_fixed(LindenOutput *output, double x, int decimals)
{
    static const double powers[] = {1,    1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9, 1e10,
                                    1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20};
    const double most_digits = 1e18;
    decimals = (int)linden_min((size_t)decimals, sizeof powers / sizeof *powers - 1);
    while (decimals > 0 && fabs(x) * powers[decimals] > most_digits)
        decimals--;
    put_decimal(output, x < 0,
                (uint64_t)linden_lesser(fabs(x) * powers[decimals] + 0.5, most_digits), decimals);
}

static void put_significant(LindenOutput *output, double x, int digits)
{
    if (!isfinite(x)) {
        linden_put(output, isnan(x) ? "nan" : x < 0 ? "-inf" : "inf", x < 0 ? 4 : 3);
        return;
    }
    int exponent = fabs(x) < 1e-300 ? 0 : (int)floor(log10(fabs(x)));
    if (exponent >= -5 && exponent < 15) {
        put_fixed(output, x, exponent < digits ? digits - 1 - exponent : 0);
        return;
    }
    put_fixed(output, x / pow(10, exponent), digits - 1);
    linden_put(output, "e", 1);
    put_decimal(output, exponent < 0, (uint64_t)abs(exponent), 0);
}

static void put_color(LindenOutput *output, LindenColor color)
{
    char text[7] = "#";
    for (unsigned i = 0; i < 6; i++)
        text[1 + i] = "0123456789abcdef"[color >> (28 - 4 * i) & 15];
    linden_put(output, text, sizeof text);
}

/* Returns the end of the call's items. */
static Item *gather(Item *item, const char *format, va_list arguments)
{
    item++->text = format;
    for (const char *at = format; *at; at++) {
        if (*at != '%')
            continue;
        while (*++at >= '0' && *at <= '9')
            continue;
        if (*at == 'f' || *at == 'g')
            item++->real = va_arg(arguments, double);
        else if (*at == 'u')
            item++->whole = va_arg(arguments, uint64_t);
        else if (*at == 'c')
            item++->whole = va_arg(arguments, LindenColor);
        else
            item++->text = *at == 's' ? va_arg(arguments, const char *) : "%";
    }
    return item;
}

/* Returns the end of the call's items. */
static const Item *put_call(LindenOutput *output, const Item *item)
{
    for (const char *format = item++->text;; item++) {
        const char *mark = format + strcspn(format, "%");
        linden_put(output, format, (size_t)(mark - format));
        if (!*mark++)
            return item;
        int precision = 0;
        for (; *mark >= '0' && *mark <= '9'; mark++)
            precision = 10 * precision + (*mark - '0');
        if (*mark == 'f')
            put_fixed(output, item->real, precision);
        else if (*mark == 'g')
            put_significant(output, item->real, precision);
        else if (*mark == 'u')
            put_decimal(output, false, item->whole, 0);
        else if (*mark == 'c')
            put_color(output, (LindenColor)item->whole);
        else
            linden_put(output, item->text, strlen(item->text));
        format = mark + 1;
    }
}

void linden_print(LindenOutput *output, const char *format, ...)
{
    Item items[MAX_ITEMS] = {0};
    va_list arguments;
    va_start(arguments, format);
    gather(items, format, arguments);
    va_end(arguments);
    put_call(output, items);
}

static void set_page(void *data, size_t index, unsigned worker)
{
    (void)worker;
    LindenPage *page = ((LindenPage **)data)[index];
    for (const Item *item = page->items; item < page->items + page->count;)
        item = put_call(&page->output, item);
    linden_output_flush(&page->output);
}

static void put_pages(LindenText *text)
{
    linden_parallel(text->output->job, text->used, set_page, text->pages.at);
    for (size_t i = 0; i < text->used; i++) {
        LindenPage *page = text->pages.at[i];
        linden_put(text->output, page->bytes.at, page->bytes.count);
        page->count = page->bytes.count = 0;
    }
    text->used = 0;
}

static void turn_page(LindenText *text)
{
    LindenJob *job = text->output->job;
    if (text->used == PAGES)
        put_pages(text);
    if (text->used++ < text->pages.count)
        return;
    LindenPage *page = linden_zeroed(job, 1, sizeof *page);
    linden_output_memory(job, &page->output, &page->bytes);
    LINDEN_PUSH(job, text->pages, page);
}

void linden_queue(LindenText *text, const char *format, ...)
{
    if (!text->used || text->pages.at[text->used - 1]->count >= PAGE_ITEMS)
        turn_page(text);
    LindenPage *page = text->pages.at[text->used - 1];
    va_list arguments;
    va_start(arguments, format);
    page->count = (size_t)(gather(page->items + page->count, format, arguments) - page->items);
    va_end(arguments);
}

void linden_text_end(LindenText *text)
{
    put_pages(text);
    for (size_t i = 0; i < text->pages.count; i++) {
        linden_output_commit(&text->pages.at[i]->output);
        linden_free(text->pages.at[i]->bytes.at);
        linden_free(text->pages.at[i]);
    }
    linden_free(text->pages.at);
    *text = (LindenText){.output = text->output};
}

void linden_put_json_string(LindenOutput *output, const char *text)
{
    linden_put(output, "\"", 1);
    for (const char *at = text; *at; at++) {
        unsigned char c = (unsigned char)*at;
        if (c < ' ' || c == '"' || c == '\\')
            linden_put(output,
                       (const char[]){'\\', 'u', '0', '0', (char)('0' + c / 16),
                                      "0123456789abcdef"[c % 16]},
                       6);
        else
            linden_put(output, at, 1);
    }
    linden_put(output, "\"", 1);
}
