#include "base/array.h"

#include <stdint.h>
#include <sys/mman.h>

#include "base/macros.h"

enum { HUGE_PAGE_BYTES = 2 << 20 };

bool array_reserve(void *items_pointer, size_t *capacity, size_t wanted, size_t item_size)
{
    if (wanted <= *capacity)
        return true;
    const size_t grown = MAX(wanted, *capacity + *capacity / 2 + 4);
    void *items;
    memcpy(&items, items_pointer, sizeof items);
    items = reallocarray(items, grown, item_size);
    if (!items)
        return false;
    memcpy(items_pointer, &items, sizeof items);
    *capacity = grown;
    return true;
}

void *array_append(void *items_pointer, size_t *count, size_t *capacity, size_t item_size)
{
    if (!array_reserve(items_pointer, capacity, *count + 1, item_size))
        return NULL;
    char *items;
    memcpy(&items, items_pointer, sizeof items);
    return memset(items + (*count)++ * item_size, 0, item_size);
}

void ask_for_huge_pages(void *memory, size_t size)
{
    const size_t skipped = -(uintptr_t)memory % HUGE_PAGE_BYTES;
    if (size >= skipped + HUGE_PAGE_BYTES)
        madvise((char *)memory + skipped, (size - skipped) / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES,
                MADV_HUGEPAGE);
}

void *allocate_uncleared(size_t count, size_t item_size)
{
    size_t bytes;
    if (__builtin_mul_overflow(count, item_size, &bytes))
        return NULL;
    const bool huge = bytes >= HUGE_PAGE_BYTES;
    void *memory;
    if (posix_memalign(&memory, huge ? HUGE_PAGE_BYTES : CACHE_LINE_BYTES, MAX(bytes, 1)))
        return NULL;
    /* Textures and big meshes are read all over: small pages would miss the TLB at every step. */
    ask_for_huge_pages(memory, bytes);
    return memory;
}

void *allocate_aligned(size_t count, size_t item_size)
{
    void *memory = allocate_uncleared(count, item_size);
    return memory ? memset(memory, 0, count * item_size) : NULL;
}
