#include "load/cache/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "base/array.h"
#include "base/macros.h"

#define ENTRY_SUFFIX ".entry"
#define DRAFT_SUFFIX ".draft"

/* What is left free on the disk: a tenth of it, but no more than this. */
#define MAX_RESERVE_BYTES ((uint64_t)1 << 30)

enum { NAME_DIGITS = 32, BLOCK_BYTES = 4096 };
enum { LOCK_TRIES = 200, LOCK_RETRY_MICROSECONDS = 10000 };
/* No name in the folder may lead elsewhere, or make a reader wait. */
enum { READ_FLAGS = O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC };

struct stored_file {
    struct digest name;
    struct timespec used;
    uint64_t bytes;
};

struct folder_listing {
    ARRAY(struct stored_file) entries;
    uint64_t entry_bytes, draft_bytes;
};

/* What this process has evicted. A playlist that is larger than the store would otherwise write
 * each entry anew on every round, and wear a memory card out within months. */
static struct {
    pthread_mutex_t lock;
    struct digest names[1024];
    size_t count;
} evicted = { .lock = PTHREAD_MUTEX_INITIALIZER };

static void note_eviction(struct digest name)
{
    pthread_mutex_lock(&evicted.lock);
    evicted.names[evicted.count++ % COUNT_OF(evicted.names)] = name;
    pthread_mutex_unlock(&evicted.lock);
}

static bool was_evicted(struct digest name)
{
    bool found = false;
    pthread_mutex_lock(&evicted.lock);
    for (size_t i = 0; i < MIN(evicted.count, COUNT_OF(evicted.names)); i++)
        found |= digests_equal(evicted.names[i], name);
    pthread_mutex_unlock(&evicted.lock);
    return found;
}

static char *format_name(char text[NAME_MAX + 1], struct digest name, const char *suffix)
{
    snprintf(text, NAME_MAX + 1, "%016" PRIx64 "%016" PRIx64 "%s", name.words[0], name.words[1],
             suffix);
    return text;
}

/* The folder may hold other people's files, so only names that format_name makes are touched. */
static bool parse_name(const char *text, const char *suffix, struct digest *name)
{
    static const char digits[] = "0123456789abcdef";
    if (strspn(text, digits) != NAME_DIGITS || strcmp(text + NAME_DIGITS, suffix) != 0)
        return false;
    for (int i = 0; i < NAME_DIGITS; i++)
        name->words[i / 16] =
            name->words[i / 16] << 4 | (uint64_t)(strchr(digits, text[i]) - digits);
    return true;
}

int folder_open_entry(const struct store *store, struct digest name)
{
    char file_name[NAME_MAX + 1], path[sizeof store->folder + sizeof file_name];
    snprintf(path, sizeof path, "%s/%s", store->folder, format_name(file_name, name, ENTRY_SUFFIX));
    const int fd = open(path, READ_FLAGS);
    return fd < 0 ? -errno : fd;
}

static int make_and_open(const char *folder)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s", folder);
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, S_IRWXU);
        *slash = '/';
    }
    if (mkdir(path, S_IRWXU) < 0 && errno != EEXIST)
        return -errno;
    const int fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    return fd < 0 ? -errno : fd;
}

/* It gives up on a holder that has been stopped, and does without where there are no locks. */
static int lock_folder(int folder)
{
    for (int i = 0; i < LOCK_TRIES; i++) {
        if (flock(folder, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK)
            return 0;
        usleep(LOCK_RETRY_MICROSECONDS);
    }
    return -EBUSY;
}

static bool remove_if_abandoned(int folder, const char *draft_name)
{
    const int fd = openat(folder, draft_name, READ_FLAGS);
    const bool is_alive = fd >= 0 && flock(fd, LOCK_SH | LOCK_NB) < 0 && errno == EWOULDBLOCK;
    if (fd >= 0)
        close(fd);
    return !is_alive && unlinkat(folder, draft_name, 0) == 0;
}

static int list_file(struct folder_listing *listing, int folder, const char *file_name)
{
    struct digest name = { 0 };
    struct stat status;
    const bool is_draft = parse_name(file_name, DRAFT_SUFFIX, &name);
    if (is_draft ? remove_if_abandoned(folder, file_name)
                 : !parse_name(file_name, ENTRY_SUFFIX, &name))
        return 0;
    if (fstatat(folder, file_name, &status, AT_SYMLINK_NOFOLLOW) < 0)
        return 0;
    const uint64_t bytes = ROUND_UP((uint64_t)status.st_size, BLOCK_BYTES);
    *(is_draft ? &listing->draft_bytes : &listing->entry_bytes) += bytes;
    if (is_draft)
        return 0;
    struct stored_file *file = ARRAY_APPEND(&listing->entries);
    if (!file)
        return -ENOMEM;
    *file = (struct stored_file){ name, status.st_mtim, bytes };
    return 0;
}

static int compare_use(const void *left, const void *right)
{
    const struct timespec a = ((const struct stored_file *)left)->used;
    const struct timespec b = ((const struct stored_file *)right)->used;
    return a.tv_sec != b.tv_sec ? (a.tv_sec > b.tv_sec) - (a.tv_sec < b.tv_sec)
                                : (a.tv_nsec > b.tv_nsec) - (a.tv_nsec < b.tv_nsec);
}

static int list_folder(struct folder_listing *listing, const char *path)
{
    DIR *stream = opendir(path);
    if (!stream)
        return -errno;
    int result = 0;
    for (const struct dirent *file; result == 0 && (file = readdir(stream));)
        result = list_file(listing, dirfd(stream), file->d_name);
    closedir(stream);
    if (listing->entries.count > 1)
        qsort(listing->entries.items, listing->entries.count, sizeof(struct stored_file),
              compare_use);
    return result;
}

/* The bytes that must be freed before `size` more can be written. */
static uint64_t find_shortfall(const struct store *store, int folder,
                               const struct folder_listing *listing, uint64_t size)
{
    const uint64_t total = listing->entry_bytes + listing->draft_bytes + size;
    const uint64_t over_bound = total - MIN(total, store->max_bytes);
    struct statvfs disk;
    if (fstatvfs(folder, &disk) < 0 || disk.f_blocks == 0)
        return over_bound;
    const uint64_t wanted =
        size + MIN((uint64_t)disk.f_blocks * disk.f_frsize / 10, MAX_RESERVE_BYTES);
    const uint64_t available = (uint64_t)disk.f_bavail * disk.f_frsize;
    return MAX(over_bound, wanted - MIN(wanted, available));
}

/* Nothing is evicted in vain, as far as can be foreseen: an entry that is mapped keeps its blocks.
 */
static int make_room(const struct store_draft *draft, const struct store *store, uint64_t size)
{
    struct folder_listing listing = { 0 };
    int result = list_folder(&listing, store->folder);
    uint64_t shortfall = find_shortfall(store, draft->folder, &listing, size);
    const bool may_evict =
        result == 0 && shortfall <= listing.entry_bytes && !was_evicted(draft->name);
    for (size_t i = 0; may_evict && shortfall > 0 && i < listing.entries.count; i++) {
        const struct stored_file *file = &listing.entries.items[i];
        char file_name[NAME_MAX + 1];
        if (unlinkat(draft->folder, format_name(file_name, file->name, ENTRY_SUFFIX), 0) < 0)
            continue;
        note_eviction(file->name);
        listing.entry_bytes -= file->bytes;
        shortfall = find_shortfall(store, draft->folder, &listing, size);
    }
    ARRAY_FINISH(&listing.entries);
    return result < 0 ? result : shortfall > 0 ? -ENOSPC : 0;
}

/* -EEXIST means that another writer is at work on the same entry. */
static int create_file(struct store_draft *draft, uint64_t size)
{
    draft->fd = openat(draft->folder, draft->file_name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                       S_IRUSR | S_IWUSR);
    if (draft->fd < 0)
        return -errno;
    flock(draft->fd, LOCK_EX | LOCK_NB);
    if (fallocate(draft->fd, 0, 0, (off_t)size) == 0)
        return 0;
    return errno == EOPNOTSUPP && ftruncate(draft->fd, (off_t)size) == 0 ? 0 : -errno;
}

int draft_init(struct store_draft *draft, const struct store *store, struct digest name,
               uint64_t size)
{
    *draft = (struct store_draft){ .folder = -1, .fd = -1, .name = name };
    /* Passing this limit would raise SIGXFSZ. */
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && size > limit.rlim_cur)
        return -EFBIG;
    draft->folder = make_and_open(store->folder);
    int result = draft->folder < 0 ? draft->folder : lock_folder(draft->folder);
    if (result < 0)
        return result;
    /* The old version goes first, so that nothing else has to make way for both. */
    unlinkat(draft->folder, format_name(draft->file_name, name, ENTRY_SUFFIX), 0);
    format_name(draft->file_name, name, DRAFT_SUFFIX);
    result = make_room(draft, store, ROUND_UP(size, BLOCK_BYTES));
    if (result == 0)
        result = create_file(draft, size);
    flock(draft->folder, LOCK_UN);
    return result;
}

int draft_commit(struct store_draft *draft)
{
    /* With the folder's lock, nobody who is adding up sizes can miss it under both names. */
    const int locked = lock_folder(draft->folder);
    if (locked < 0)
        return locked;
    char entry_name[NAME_MAX + 1];
    format_name(entry_name, draft->name, ENTRY_SUFFIX);
    const int result =
        renameat(draft->folder, draft->file_name, draft->folder, entry_name) < 0 ? -errno : 0;
    if (result == 0) {
        close(draft->fd);
        draft->fd = -1;
    }
    flock(draft->folder, LOCK_UN);
    return result;
}

void draft_finish(struct store_draft *draft)
{
    if (draft->fd >= 0) {
        unlinkat(draft->folder, draft->file_name, 0);
        close(draft->fd);
    }
    if (draft->folder >= 0)
        close(draft->folder);
}
