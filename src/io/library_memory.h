/* Allocators that give libpng and zlib a job's memory, so that a failure leaks nothing. */
#ifndef LINDEN_LIBRARY_MEMORY_H
#define LINDEN_LIBRARY_MEMORY_H

#include "core/base/memory.h"

#include <png.h>
#include <zlib.h>

static inline png_voidp linden_png_allocate(png_structp png, png_alloc_size_t size)
{
    return linden_allocate(png_get_mem_ptr(png), size, 1);
}

static inline void linden_png_free(png_structp png, png_voidp block)
{
    (void)png;
    linden_free(block);
}

static inline void *linden_zlib_allocate(void *job, uInt count, uInt size)
{
    return linden_allocate(job, count, size);
}

static inline void linden_zlib_free(void *job, void *block)
{
    (void)job;
    linden_free(block);
}

#endif
