#include "load/helper.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <link.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/confinement.h"
#include "scene/transfer.h"

#define PROGRAM_NAME "vitrine-import"
#define SECONDS_PER_BYTE (2.0 / (1 << 20))
#define CAD_SLOWNESS 5
#define MAX_SECONDS 1800.0

enum { CANCEL_CHECK_MS = 20, PIPE_BYTES = 1 << 20 };

/* The file that holds this code. A program that only links the library may lie anywhere, even in a
 * folder that others can write to, so nothing beside that is ever run. */
static bool find_own_file(char path[PATH_MAX])
{
    static const char landmark = 0;
    Dl_info symbol;
    struct link_map *object = NULL;
    const bool is_library =
        dladdr1(&landmark, &symbol, (void **)&object, RTLD_DL_LINKMAP) && *object->l_name;
    return realpath(is_library ? object->l_name : "/proc/self/exe", path);
}

void helper_find_program(char path[PATH_MAX])
{
    /* The second is for libtool, which keeps what it builds in .libs until that is installed. */
    static const char *const nearby[] = { "", "../", "../libexec/vitrine/" };
    char self[PATH_MAX];
    const char *slash = find_own_file(self) ? strrchr(self, '/') : NULL;
    for (size_t i = 0; slash && i < COUNT_OF(nearby); i++) {
        if (!strcmp(nearby[i], "../") && !strstr(self, "/.libs/"))
            continue;
        const int length =
            snprintf(path, PATH_MAX, "%.*s/%s" PROGRAM_NAME, (int)(slash - self), self, nearby[i]);
        if (length < PATH_MAX && access(path, X_OK) == 0)
            return;
    }
    snprintf(path, PATH_MAX, "%s", PKGLIBEXECDIR "/" PROGRAM_NAME);
}

static int wait_for_bytes(struct helper *helper)
{
    const atomic_bool *cancelled = helper->monitor ? helper->monitor->cancelled : NULL;
    for (;;) {
        if (cancelled && atomic_load(cancelled))
            return -ECANCELED;
        if (helper->seconds_used > helper->seconds_allowed)
            return -ETIMEDOUT;
        struct pollfd input = { .fd = helper->fd, .events = POLLIN };
        const double start = clock_seconds();
        const int ready = poll(&input, 1, CANCEL_CHECK_MS);
        if (ready < 0 && errno != EINTR)
            return -errno;
        /* A wait that overran by far was spent stopped or frozen, most likely with the helper. */
        helper->seconds_used += fmin(clock_seconds() - start, 1);
        if (ready > 0)
            return 0;
    }
}

static ssize_t read_some(struct helper *helper, void *bytes, size_t size)
{
    const int result = wait_for_bytes(helper);
    if (result < 0)
        return result;
    const ssize_t count = TEMP_FAILURE_RETRY(read(helper->fd, bytes, size));
    return count > 0 ? count : -EPIPE;
}

static int receive(void *data, void *bytes, size_t size)
{
    struct helper *helper = data;
    for (char *out = bytes, *end = out + size; out < end;) {
        const size_t wanted = (size_t)(end - out);
        const size_t held = MIN(helper->buffer_end - helper->buffer_start, wanted);
        if (held > 0) {
            out = mempcpy(out, helper->buffer + helper->buffer_start, held);
            helper->buffer_start += held;
            continue;
        }
        /* Large arrays go straight to their place. */
        const bool direct = wanted >= sizeof helper->buffer;
        const ssize_t count = direct ? read_some(helper, out, wanted)
                                     : read_some(helper, helper->buffer, sizeof helper->buffer);
        if (count < 0)
            return (int)count;
        out += direct ? count : 0;
        helper->buffer_start = 0;
        helper->buffer_end = direct ? 0 : (size_t)count;
    }
    return 0;
}

/* The helper gets the pipe and nothing else of ours: no card, terminal or socket. */
static int arrange_descriptors(posix_spawn_file_actions_t *actions, int reply_fd)
{
    int code = posix_spawn_file_actions_adddup2(actions, reply_fd, REPLY_FD);
    for (int fd = 0; fd < REPLY_FD && code == 0; fd++)
        code = posix_spawn_file_actions_addopen(actions, fd, "/dev/null", O_RDWR, 0);
    return code ? code : posix_spawn_file_actions_addclosefrom_np(actions, REPLY_FD + 1);
}

/* Ours, and a request to the C library for huge pages: the helper touches each page that it gets
 * about once, so faults are much of its time. `first`, which may be NULL, comes before them all.
 * From malloc; the strings are borrowed. */
static char **make_environment(char *first)
{
    static char huge_pages[] = "GLIBC_TUNABLES=glibc.malloc.hugetlb=1";
    size_t count = 0;
    while (environ && environ[count])
        count++;
    char **environment = calloc(count + 3, sizeof *environment), **end = environment;
    if (environment && first)
        *end++ = first;
    for (size_t i = 0; environment && i <= count; i++)
        *end++ = i == 0 ? huge_pages : environ[i - 1];
    return environment;
}

/* Returns a positive errno, as posix_spawn does. */
static int spawn(pid_t *pid, const char *const *arguments, int reply_fd)
{
    const char *folders = confinement_current();
    char *confinement = NULL;
    if (folders && asprintf(&confinement, CONFINEMENT_VARIABLE "=%s", folders) < 0)
        return ENOMEM;
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t none, all;
    sigemptyset(&none);
    sigfillset(&all);
    posix_spawn_file_actions_init(&actions);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setflags(&attributes,
                             POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSID);
    char **environment = make_environment(confinement);
    int code = environment ? arrange_descriptors(&actions, reply_fd) : ENOMEM;
    if (code == 0)
        code = posix_spawn(pid, arguments[0], &actions, &attributes, (char *const *)arguments,
                           environment);
    free(environment);
    free(confinement);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return code;
}

int helper_init(struct helper *helper, const char *const *arguments, double seconds_allowed,
                const struct load_monitor *monitor, struct error *error)
{
    *helper = (struct helper){
        .wire = { .reading = true,
                  .move = receive,
                  .data = helper,
                  .budget = transfer_memory_limit() },
        .monitor = monitor,
        .seconds_allowed = seconds_allowed,
    };
    int fds[2];
    int code = pipe2(fds, O_CLOEXEC) < 0 ? errno : 0;
    if (code == 0) {
        /* Only for speed, so a refusal does not matter. */
        fcntl(fds[0], F_SETPIPE_SZ, PIPE_BYTES);
        code = spawn(&helper->pid, arguments, fds[1]);
        close(fds[1]);
        helper->fd = fds[0];
        if (code)
            close(fds[0]);
    }
    if (code)
        return error_set(error, -code, "cannot start the import helper %s: %s", arguments[0],
                         strerror(code));
    return 0;
}

void helper_allow_time_for(struct helper *helper, const char *path)
{
    struct stat status;
    const double rate = SECONDS_PER_BYTE * (helper->reads_cad ? CAD_SLOWNESS : 1);
    if (stat(path, &status) == 0)
        helper->seconds_allowed =
            fmin(helper->seconds_allowed + (double)status.st_size * rate, MAX_SECONDS);
}

void helper_allow_time_for_cad(struct helper *helper)
{
    if (!helper->reads_cad)
        helper->seconds_allowed = fmin(helper->seconds_allowed * CAD_SLOWNESS, MAX_SECONDS);
    helper->reads_cad = true;
}

static int report_no_memory(const char *path, struct error *error)
{
    return error_set(error, -ENOMEM, "%s: out of memory: reading a file may take at most %zu MiB",
                     path, transfer_memory_limit() >> 20);
}

static int report_death(int status, const char *path, struct error *error)
{
    if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_NO_MEMORY)
        return report_no_memory(path, error);
    if (WIFEXITED(status))
        return error_set(error, -EIO, "%s: the import helper stopped with status %d and no answer",
                         path, WEXITSTATUS(status));
    if (WTERMSIG(status) == SIGKILL)
        return error_set(error, -EIO,
                         "%s: the import helper was killed, perhaps for want of memory", path);
    return error_set(error, -EIO, "%s: the import helper crashed (%s); the file may be damaged",
                     path, strsignal(WTERMSIG(status)));
}

int helper_finish(struct helper *helper, const char *path, struct error *error)
{
    /* A process that is already on its way out keeps the status that it had. */
    int status = 0;
    kill(helper->pid, SIGKILL);
    TEMP_FAILURE_RETRY(waitpid(helper->pid, &status, 0));
    close(helper->fd);
    const int code = helper->wire.status;
    switch (code) {
    case 0:
        return 0;
    case -EPIPE:
        return report_death(status, path, error);
    case -ENOMEM:
        return report_no_memory(path, error);
    case -ETIMEDOUT:
        return error_set(error, code, "%s: reading took longer than its limit of %.0f seconds",
                         path, helper->seconds_allowed);
    case -EPROTO:
        return error_set(error, code, "%s: the import helper's answer is not valid", path);
    default:
        return error_set(error, code, "%s: %s", path, strerror(-code));
    }
}
