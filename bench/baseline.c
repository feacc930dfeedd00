/* For each workload of models.scm, the loop that one would write for it alone.
   usage: baseline NAME STEPS
   Prints the modules, the seconds taken and 0. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>

/* Letters, and the parameters of those that have any. */
typedef struct {
    char *letters;
    double *values;
    size_t length, count;
} Word;

typedef void Step(const Word *from, Word *to);

/* Pages that are never touched cost nothing, and huge ones are as cheap as Linden's. */
static void *room(void)
{
    enum { BYTES = 1 << 29, HUGE_PAGE = 2 << 20 };
    void *block = aligned_alloc(HUGE_PAGE, BYTES);
    if (!block)
        abort();
    madvise(block, BYTES, MADV_HUGEPAGE);
    return block;
}

static inline void put(Word *word, const char *letters)
{
    size_t size = strlen(letters);
    memcpy(word->letters + word->length, letters, size + 1);
    word->length += size;
}

static inline void put_value(Word *word, double value) { word->values[word->count++] = value; }

static void letters(const Word *from, Word *result)
{
    Word to = *result;
    for (const char *c = from->letters, *end = c + from->length; c < end; c++)
        if (*c == 'X')
            put(&to, "F-[[X]+X]+F[+FX]-X");
        else if (*c == 'F')
            put(&to, "FF");
        else
            to.letters[to.length++] = *c;
    *result = to;
}

static void chance(const Word *from, Word *result)
{
    Word to = *result;
    uint64_t state = from->length;
    for (const char *c = from->letters, *end = c + from->length; c < end; c++) {
        if (*c != 'B') {
            to.letters[to.length++] = *c;
            continue;
        }
        state = state * UINT64_C(6364136223846793005) + 1;
        if (state >> 62 == 0)
            put(&to, "[+FB][-FB]");
        else if (state >> 62 == 1)
            put(&to, "[++FB][--FB]");
        else
            put(&to, "F[+B]-B");
    }
    *result = to;
}

static void parameters(const Word *from, Word *result)
{
    Word to = *result;
    const double *x = from->values;
    for (const char *c = from->letters, *end = c + from->length; c < end; c++) {
        if (*c == 'A') {
            const double next[] = {x[1], x[0], 0.85 * x[0], 0.75 * x[1], 0.7 * x[0], 0.65 * x[1]};
            put(&to, "!F[^/A][&/A]");
            memcpy(to.values + to.count, next, sizeof next);
            to.count += 6;
            x += 2;
            continue;
        }
        to.letters[to.length++] = *c;
        if (*c == '!' || *c == 'F')
            put_value(&to, *x++);
    }
    *result = to;
}

static void conditions(const Word *from, Word *to)
{
    for (const double *x = from->values, *end = x + from->count; x < end; x++) {
        put_value(to, *x < 2 ? 1.3 * *x : 0.45 * *x);
        if (*x >= 2)
            put_value(to, 0.55 * *x);
    }
}

static void row(const Word *from, Word *to)
{
    const double *x = from->values;
    size_t last = from->count - 1;
    to->values[0] = x[0];
    for (size_t i = 1; i < last; i++)
        to->values[i] = 0.6 * x[i] + 0.2 * (x[i - 1] + x[i + 1]);
    to->values[last] = x[last];
    to->count = from->count;
}

static void branching(const Word *from, Word *result)
{
    Word to = *result;
    double below[64] = {from->values[0]};
    size_t depth = 0;
    for (const char *c = from->letters, *end = c + from->length; c < end; c++) {
        to.letters[to.length++] = *c;
        if (*c == '[') {
            below[depth + 1] = below[depth];
            depth++;
        } else if (*c == ']') {
            depth -= depth > 0;
        } else if (*c == 'S') {
            double x = from->values[to.count];
            put_value(&to, 0.5 * (x + below[depth]));
            below[depth] = x;
        }
    }
    *result = to;
}

static void small(const Word *from, Word *to)
{
    for (size_t i = 0; i < from->count; i++)
        put_value(to, from->values[i] + 0.5);
}

static void fork_tree(Word *word, int depth)
{
    for (int side = 0; depth > 0 && side < 2; side++) {
        put(word, side ? "-S" : "[+S");
        put_value(word, 0);
        fork_tree(word, depth - 1);
        put(word, side ? "" : "]");
    }
}

/* A turtle in the plane, whose reach shrinks as it draws.  Stems go to a ring of records. */
static void draw_with_state(const Word *word, double *records)
{
    typedef struct {
        double x, y, dx, dy, reach;
    } Turtle;
    Turtle stack[64] = {0};
    Turtle t = {0, 0, 0, 1, 1};
    const double cosine = cos(25 * atan(1) / 45);
    const double sine = sin(25 * atan(1) / 45);
    for (size_t i = 0, depth = 0, drawn = 0; i < word->length; i++) {
        char c = word->letters[i];
        if (c == 'F') {
            double *record = records + drawn++ % 4096 * 4;
            record[0] = t.x;
            record[1] = t.y;
            record[2] = t.x += t.dx * t.reach;
            record[3] = t.y += t.dy * t.reach;
            t.reach *= 0.999;
        } else if (c == '+' || c == '-') {
            double s = c == '+' ? sine : -sine;
            t = (Turtle){t.x, t.y, t.dx * cosine - t.dy * s, t.dx * s + t.dy * cosine, t.reach};
        } else if (c == '[') {
            stack[depth++] = t;
        } else if (c == ']' && depth > 0) {
            t = stack[--depth];
        }
    }
}

static double now(void)
{
    struct timespec time;
    timespec_get(&time, TIME_UTC);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static const struct {
    const char *name, *axiom;
    Step *step;
    size_t values;
} workloads[] = {{"letters", "X", letters, 0},
                 {"chance", "B", chance, 0},
                 {"parameters", "A", parameters, 2},
                 {"conditions", "", conditions, 1},
                 {"row", "", row, 1 << 17},
                 {"branching", "S", branching, 1},
                 {"small", "", small, 8},
                 {"state", "X", letters, 0}};

int main(int argc, char **argv)
{
    for (size_t w = 0; argc == 3 && w < sizeof workloads / sizeof *workloads; w++) {
        if (strcmp(argv[1], workloads[w].name) != 0)
            continue;
        Word words[2] = {{room(), room(), 0, 0}, {room(), room(), 0, 0}};
        put(&words[0], workloads[w].axiom);
        for (size_t i = 0; i < workloads[w].values; i++)
            put_value(&words[0], 1 + (double)(i % 17));
        if (workloads[w].step == branching)
            fork_tree(&words[0], 16);

        size_t steps = strtoul(argv[2], NULL, 10);
        double start = now();
        for (size_t i = 0; i < steps; i++) {
            words[1 - i % 2].length = words[1 - i % 2].count = 0;
            workloads[w].step(&words[i % 2], &words[1 - i % 2]);
        }
        const Word *last = &words[steps % 2];
        if (strcmp(argv[1], "state") == 0) {
            start = now();
            draw_with_state(last, last->values);
        }
        double seconds = now() - start;

        size_t modules = last->length ? 0 : last->count;
        for (size_t i = 0; i < last->length; i++)
            modules += last->letters[i] != '[' && last->letters[i] != ']';
        printf("%zu %f 0\n", modules, seconds);
        for (size_t i = 0; i < 2; i++) {
            free(words[i].letters);
            free(words[i].values);
        }
        return EXIT_SUCCESS;
    }
    fputs("usage: baseline NAME STEPS\n", stderr);
    return EXIT_FAILURE;
}
