/* Memory that is zeroed and aligned, and resident only where it gets used. */
#pragma once

#include <stddef.h>
#include <sys/mman.h>

/* NULL when memory runs out. */
static inline void *map_pages(size_t size)
{
    void *pages = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return pages == MAP_FAILED ? NULL : pages;
}

static inline void unmap_pages(void *pages, size_t size)
{
    if (pages)
        munmap(pages, size);
}
