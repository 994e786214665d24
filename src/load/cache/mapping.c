#include "load/cache/mapping.h"

#include <errno.h>
#include <fcntl.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/file.h"
#include "base/log.h"
#include "base/thread.h"

/* It goes to the guard alone, which waits for it, so no handler is needed. Should one stray, this
 * signal is ignored by default, whereas the usual SIGIO ends the process. */
enum { LEASE_SIGNAL = SIGURG };

struct mapping {
    void *bytes;
    size_t size;
    int fd;
    pthread_t guard;
    sem_t started;
    atomic_bool closing;
    pthread_mutex_t lock; /* held while the copy takes the file's place */
    bool is_leased;
};

static bool take_lease(int fd)
{
    const struct f_owner_ex owner = { F_OWNER_TID, gettid() };
    return fcntl(fd, F_SETOWN_EX, &owner) == 0 && fcntl(fd, F_SETSIG, LEASE_SIGNAL) == 0 &&
           fcntl(fd, F_SETLEASE, F_RDLCK) == 0;
}

/* mremap swaps the pages in one step, as far as other threads can tell. */
static bool replace_with_copy(const struct mapping *mapping)
{
    const size_t size = mapping->size;
    void *copy = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (copy == MAP_FAILED)
        return false;
    if (file_read_at(mapping->fd, copy, size, 0) == 0 &&
        mremap(copy, size, size, MREMAP_MAYMOVE | MREMAP_FIXED, mapping->bytes) != MAP_FAILED)
        return true;
    munmap(copy, size);
    return false;
}

static void yield_to_writer(struct mapping *mapping)
{
    pthread_mutex_lock(&mapping->lock);
    if (replace_with_copy(mapping))
        fcntl(mapping->fd, F_SETLEASE, F_UNLCK);
    else
        log_warning("a file of the cache is about to be changed while in use");
    mapping->is_leased = false;
    pthread_mutex_unlock(&mapping->lock);
}

static void *guard(void *data)
{
    struct mapping *mapping = data;
    const bool is_leased = mapping->is_leased = take_lease(mapping->fd);
    sem_post(&mapping->started);
    sigset_t awaited;
    sigemptyset(&awaited);
    sigaddset(&awaited, LEASE_SIGNAL);
    while (is_leased && !mapping->closing) {
        /* While a writer waits, the kernel reports the lease as it is to become. */
        if (mapping->is_leased && fcntl(mapping->fd, F_GETLEASE) != F_RDLCK)
            yield_to_writer(mapping);
        sigwaitinfo(&awaited, NULL);
    }
    return NULL;
}

static void release(struct mapping *mapping)
{
    if (mapping->bytes != MAP_FAILED)
        munmap(mapping->bytes, mapping->size);
    if (mapping->fd >= 0)
        close(mapping->fd);
    sem_destroy(&mapping->started);
    pthread_mutex_destroy(&mapping->lock);
    free(mapping);
}

struct mapping *mapping_create(int fd, size_t size)
{
    struct mapping *mapping = malloc(sizeof *mapping);
    if (!mapping)
        return NULL;
    *mapping = (struct mapping){
        .bytes = mmap(NULL, size, PROT_READ, MAP_SHARED, fd, 0),
        .size = size,
        .fd = fcntl(fd, F_DUPFD_CLOEXEC, 0),
        .lock = PTHREAD_MUTEX_INITIALIZER,
    };
    sem_init(&mapping->started, 0, 0);
    if (mapping->bytes == MAP_FAILED || mapping->fd < 0 ||
        thread_start(&mapping->guard, guard, mapping) < 0) {
        release(mapping);
        return NULL;
    }
    TEMP_FAILURE_RETRY(sem_wait(&mapping->started));
    if (mapping_is_leased(mapping))
        return mapping;
    mapping_destroy(mapping);
    return NULL;
}

void mapping_destroy(struct mapping *mapping)
{
    if (!mapping)
        return;
    mapping->closing = true;
    pthread_kill(mapping->guard, LEASE_SIGNAL);
    pthread_join(mapping->guard, NULL);
    fcntl(mapping->fd, F_SETLEASE, F_UNLCK);
    release(mapping);
}

const void *mapping_bytes(const struct mapping *mapping)
{
    return mapping->bytes;
}

bool mapping_is_leased(struct mapping *mapping)
{
    pthread_mutex_lock(&mapping->lock);
    const bool is_leased = mapping->is_leased;
    pthread_mutex_unlock(&mapping->lock);
    return is_leased;
}

void mapping_drop_pages(struct mapping *mapping)
{
    pthread_mutex_lock(&mapping->lock);
    /* The pages of a copy would come back as zeros. */
    if (mapping->is_leased)
        madvise(mapping->bytes, mapping->size, MADV_DONTNEED);
    pthread_mutex_unlock(&mapping->lock);
}
