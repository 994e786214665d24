/* Linked into a copy of the program, this answers each byte from the socket on its standard input
 * with the bytes of the heap that are in use, and with 1 if a sanitizer keeps that heap. */
#include <malloc.h>
#include <stdio.h>
#include <unistd.h>

#include "base/thread.h"

/* A sanitizer replaces malloc, and mallinfo2 then sees nothing. */
size_t __sanitizer_get_current_allocated_bytes(void) __attribute__((weak));

static size_t heap_in_use(void)
{
    if (__sanitizer_get_current_allocated_bytes)
        return __sanitizer_get_current_allocated_bytes();
    const struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

static void *answer(void *unused)
{
    for (char question; read(STDIN_FILENO, &question, 1) == 1;)
        dprintf(STDIN_FILENO, "%zu %d\n", heap_in_use(),
                __sanitizer_get_current_allocated_bytes != NULL);
    return unused;
}

__attribute__((constructor)) static void start_gauge(void)
{
    pthread_t thread;
    if (!thread_start(&thread, answer, NULL))
        pthread_detach(thread);
}
