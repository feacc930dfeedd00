/* A file that appears whole or not at all, or a stream. */
#ifndef LINDEN_OUTPUT_H
#define LINDEN_OUTPUT_H

#include "core/turtle/primitive.h"

typedef struct LindenOutput LindenOutput;
struct LindenOutput {
    LindenJob *job;
    /* Takes the bytes in place of a file, if set. */
    void (*write)(LindenOutput *output, const char *bytes, size_t count);
    void *data;
    const char *name; /* as the user gave it */
    char *path;       /* to replace; null for a device or a pipe, which is written directly */
    char *temporary;
    bool open, linked; /* LINKED if the temporary name exists */
    int descriptor;
    char *buffer;
    size_t used;
    uint64_t written;        /* bytes so far, including the buffer's */
    LindenOutput *companion; /* the next of the files that appear with this one, or null */
};

/* OUTPUT must be abandoned if the job fails, even in here. */
void linden_output_open(LindenJob *job, LindenOutput *output, const char *name);
void linden_output_stream(LindenJob *job, LindenOutput *output,
                          void (*write)(LindenOutput *, const char *, size_t), void *data);

typedef LINDEN_ARRAY(char) LindenBytes;

/* Appends to BYTES. */
void linden_output_memory(LindenJob *job, LindenOutput *output, LindenBytes *bytes);

void linden_output_flush(LindenOutput *output);
/* Opens another file, which is committed or abandoned with OUTPUT.  NAME is copied. */
LindenOutput *linden_output_companion(LindenOutput *output, const char *name);

/* Puts all of OUTPUT on the disk and closes it, but does not yet replace anything. */
void linden_output_finish(LindenOutput *output);

/* Replaces no file until OUTPUT and all of its companions are finished. */
void linden_output_commit(LindenOutput *output);

/* Harmless on an output that is all zeros or has been committed. */
void linden_output_abandon(LindenOutput *output);

void linden_put(LindenOutput *output, const void *bytes, size_t count);

/* Puts COUNT numbers of SIZE bytes, the low byte first. */
static inline void linden_put_words(LindenOutput *output, const void *words, size_t count,
                                    size_t size)
{
    if (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)
        linden_put(output, words, count * size);
    else
        for (size_t i = 0; i < count * size; i++)
            linden_put(output, (const char *)words + (i ^ (size - 1)), 1);
}

static inline void linden_put_word(LindenOutput *output, uint32_t word)
{
    linden_put_words(output, &word, 1, sizeof word);
}

#endif
