#include "web/files/draft.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "base/confinement.h"
#include "base/hash.h"
#include "base/suffixes.h"
#include "kiosk/content/task.h"
#include "load/playlist.h"

/* The draft keeps its name's ending, by which formats are told apart. */
#define HIDING_PREFIX ".vitrine-draft-"

enum { SPARE_DISK_BYTES = 16 << 20, NEW_FILE_MODE = 0664 };

struct draft {
    struct site *site;
    struct exchange *exchange; /* NULL once it has ended */
    struct draft_plan plan;    /* which points to the next two */
    char path[PATH_MAX], version[VERSION_SIZE];
    char folder[PATH_MAX], hidden[2 * PATH_MAX];
    int fd;

    struct task *task;
    atomic_bool cancelled;
    int result;
    struct error error;
};

void text_version(const struct bytes *text, char version[VERSION_SIZE])
{
    snprintf(version, VERSION_SIZE, "%016" PRIx64, hash_bytes(text->size, text->data, text->size));
}

static int report_errno(struct draft *draft)
{
    const int code = errno;
    const bool is_barred = code == EROFS || code == EACCES;
    return error_set(&draft->error, -code, "%s: cannot be saved: %s%s", draft->path, strerror(code),
                     is_barred ? "; vitrine must be allowed to write in this folder" : "");
}

static int check_rule(struct draft *draft)
{
    struct stat status;
    if (draft->plan.rule == DRAFT_CREATES && lstat(draft->path, &status) == 0)
        return error_set(&draft->error, -EEXIST, "%s: there is a file of this name already",
                         draft->path);
    if (draft->plan.rule != DRAFT_UPDATES)
        return 0;
    struct bytes text;
    char version[VERSION_SIZE] = "";
    if (file_read(&text, draft->path, SCENE_MAX_BYTES, NULL) == 0)
        text_version(&text, version);
    bytes_finish(&text);
    if (*version && strcmp(version, draft->version) == 0)
        return 0;
    return error_set(&draft->error, -ESTALE, "%s: the file has changed since it was opened",
                     draft->path);
}

/* A playlist is tried by its first file. */
static int try_loading(struct draft *draft)
{
    char *confinement = strdup(draft->site->options.confinement);
    int result = confinement ? confinement_add(&confinement, draft->hidden, &draft->error)
                             : error_no_memory(&draft->error);
    struct load_options options = { .monitor.cancelled = &draft->cancelled };
    /* Entries for a model under its hidden name would never be used again. */
    if (suffix_is_scene(draft->path))
        options.cache = draft->site->options.cache;
    struct playlist files = { .fade_seconds = -1 };
    confinement_enter(confinement);
    result = result ?: playlist_expand(&files, draft->hidden, -1, &options.monitor, &draft->error);
    struct scene *scene =
        result ? NULL : load_scene(files.entries.items[0].path, &options, &draft->error);
    confinement_enter(NULL);
    result = scene ? 0 : -EINVAL;
    scene_destroy(scene);
    playlist_finish(&files);
    free(confinement);
    return result;
}

static int put_in_place(struct draft *draft)
{
    if (draft->cancelled)
        return -ECANCELED;
    if (rename(draft->hidden, draft->path) < 0)
        return report_errno(draft);
    *draft->hidden = '\0';
    /* Kiosks are switched off at the wall. */
    const int folder = open(draft->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
    return 0;
}

static void examine(void *data)
{
    struct draft *draft = data;
    int result = fsync(draft->fd) < 0 ? report_errno(draft) : 0;
    if (result == 0 && draft->plan.is_loadable)
        result = try_loading(draft);
    draft->result = result ?: check_rule(draft) ?: put_in_place(draft);
}

void draft_destroy(struct draft *draft)
{
    if (!draft)
        return;
    draft->cancelled = true;
    task_destroy(draft->task);
    if (draft->fd >= 0) {
        close(draft->fd);
        unlink(draft->hidden);
    }
    draft->site->draft = NULL;
    free(draft);
}

static void release(struct exchange *exchange)
{
    struct draft *draft = exchange->state;
    draft->exchange = NULL;
    draft->cancelled = true;
    if (!draft->task)
        draft_destroy(draft);
}

/* Messages should name the file as its author knows it. */
static void refuse(struct draft *draft, int code)
{
    struct exchange *exchange = draft->exchange;
    const size_t length = strlen(HIDING_PREFIX);
    for (char *prefix; (prefix = strstr(draft->error.message, HIDING_PREFIX));)
        memmove(prefix, prefix + length, strlen(prefix + length) + 1);
    exchange_fail(exchange, code, &draft->error);
    exchange_hand_over(exchange);
}

static void conclude(void *data, struct task *task)
{
    struct draft *draft = data;
    struct exchange *exchange = draft->exchange;
    task_destroy(task);
    draft->task = NULL;
    if (!exchange) {
        draft_destroy(draft);
    } else if (draft->result < 0) {
        refuse(draft, draft->result);
    } else {
        exchange->release = NULL;
        draft->plan.placed(exchange, draft->path);
        draft_destroy(draft);
    }
}

static void write_piece(struct exchange *exchange, const void *bytes, size_t size)
{
    struct draft *draft = exchange->state;
    for (size_t done = 0; done < size;) {
        const ssize_t count = write(draft->fd, (const char *)bytes + done, size - done);
        if (count < 0) {
            refuse(draft, report_errno(draft));
            return;
        }
        done += (size_t)count;
    }
}

static void complete(struct exchange *exchange)
{
    struct draft *draft = exchange->state;
    exchange->complete = NULL;
    draft->task = task_create(draft->site->loop, examine, draft, true, conclude, draft);
    if (!draft->task)
        refuse(draft, error_no_memory(&draft->error));
}

/* A link is followed, so that it stays a link; the confinement has judged where it leads. */
static int find_place(struct draft *draft, const char *path)
{
    if (!confinement_holds(draft->site->options.confinement, path))
        return error_set(&draft->error, -EACCES, "%s: " CONFINEMENT_REFUSAL, path);
    struct stat status;
    if (lstat(path, &status) < 0 || !S_ISLNK(status.st_mode) || !realpath(path, draft->path))
        snprintf(draft->path, sizeof draft->path, "%s", path);
    const char *slash = strrchr(draft->path, '/'), *name = slash ? slash + 1 : draft->path;
    const int length = (int)(name - draft->path);
    snprintf(draft->folder, sizeof draft->folder, "%.*s.", length, draft->path);
    snprintf(draft->hidden, sizeof draft->hidden, "%.*s" HIDING_PREFIX "%s", length, draft->path,
             name);
    return 0;
}

/* A draft of the same name can only be one that a power cut has left. */
static int open_hidden(struct draft *draft)
{
    struct statvfs disk;
    if (statvfs(draft->folder, &disk) == 0 && disk.f_blocks > 0 &&
        (uint64_t)disk.f_bavail * disk.f_frsize < draft->plan.size + SPARE_DISK_BYTES)
        return error_set(&draft->error, -ENOSPC, "%s: the disk has no room for it", draft->path);
    unlink(draft->hidden);
    draft->fd = open(draft->hidden, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, NEW_FILE_MODE);
    if (draft->fd < 0)
        return report_errno(draft);
    struct stat old;
    if (stat(draft->path, &old) == 0) {
        /* Only root may give a file away, but anyone may keep a group of their own. */
        if (fchown(draft->fd, old.st_uid, old.st_gid) < 0 &&
            fchown(draft->fd, (uid_t)-1, old.st_gid) < 0)
            old.st_mode |= S_IRUSR | S_IWUSR;
        fchmod(draft->fd, old.st_mode & ACCESSPERMS);
    }
    return 0;
}

bool draft_begin(struct exchange *exchange, const struct draft_plan *plan)
{
    struct site *site = exchange->site;
    struct draft *draft = site->draft ? NULL : calloc(1, sizeof *draft);
    if (!draft) {
        exchange_refuse(exchange, 503, "another file is being saved; try again in a moment");
        return false;
    }
    site->draft = draft;
    *draft = (struct draft){ site, exchange, *plan, .fd = -1 };
    snprintf(draft->version, sizeof draft->version, "%s", plan->version ?: "");
    draft->plan.path = draft->path;
    draft->plan.version = draft->version;
    exchange->state = draft;
    exchange->receive = write_piece;
    exchange->complete = complete;
    exchange->release = release;
    const int result = find_place(draft, plan->path) ?: check_rule(draft) ?: open_hidden(draft);
    if (result < 0)
        refuse(draft, result);
    return result == 0;
}
