#include "import/sandbox.h"

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <seccomp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/macros.h"

/* A name that this architecture does not have is skipped. */
static const char *const harmless_calls[] = {
    "read",
    "readv",
    "pread64",
    "write",
    "writev",
    "close",
    "lseek",
    "_llseek",
    "getdents64",
    "stat",
    "stat64",
    "fstat",
    "fstat64",
    "newfstatat",
    "fstatat64",
    "statx",
    "access",
    "faccessat",
    "faccessat2",
    "readlink",
    "readlinkat",
    "getcwd",
    "brk",
    "mmap",
    "mmap2",
    "mremap",
    "munmap",
    "mprotect",
    "madvise",
    "futex",
    "futex_time64",
    "set_robust_list",
    "rseq",
    "sched_yield",
    "sched_getaffinity",
    "getpid",
    "gettid",
    "getrandom",
    "sysinfo",
    "uname",
    "clock_gettime",
    "clock_gettime64",
    "gettimeofday",
    "time",
    "nanosleep",
    "clock_nanosleep",
    "rt_sigaction",
    "rt_sigprocmask",
    "rt_sigreturn",
    "sigreturn",
    "sigaltstack",
    "restart_syscall",
    "exit",
    "exit_group",
};

/* What is mapped for writing already: little, unless a sanitizer has reserved its terabytes. */
static rlim_t data_in_use(void)
{
    enum { DATA_FIELD = 6 };
    char line[256] = "";
    FILE *file = fopen("/proc/self/statm", "re");
    if (!file)
        return 0;
    char *at = fgets(line, sizeof line, file);
    fclose(file);
    unsigned long long pages = 0;
    for (int field = 0; at && field < DATA_FIELD; field++)
        pages = strtoull(at, &at, 10);
    return (rlim_t)pages * (rlim_t)sysconf(_SC_PAGESIZE);
}

static void lower_limit(int resource, rlim_t value)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max = MIN(limit.rlim_cur, value);
        setrlimit(resource, &limit);
    }
}

/* If the whole machine runs short, the kernel should pick this process and not the daemon. */
static void volunteer_for_killing(void)
{
    FILE *file = fopen("/proc/self/oom_score_adj", "we");
    if (file) {
        fputs("1000", file);
        fclose(file);
    }
}

static int allow_if(scmp_filter_ctx filter, const char *name, unsigned argument, scmp_datum_t mask,
                    scmp_datum_t value)
{
    const int call = seccomp_syscall_resolve_name(name);
    const struct scmp_arg_cmp condition = { argument, SCMP_CMP_MASKED_EQ, mask, value };
    return call < 0 ? 0
                    : seccomp_rule_add_array(filter, SCMP_ACT_ALLOW, call, mask != 0, &condition);
}

static int add_rules(scmp_filter_ctx filter)
{
    const scmp_datum_t changes_files = O_ACCMODE | O_CREAT | O_TRUNC;
    const struct {
        const char *name;
        unsigned argument;
        scmp_datum_t mask, value;
    } conditional[] = {
        { "open", 1, changes_files, O_RDONLY },
        { "openat", 2, changes_files, O_RDONLY },
        { "fcntl", 1, UINT32_MAX, F_GETFL }, /* for fdopen */
        { "fcntl64", 1, UINT32_MAX, F_GETFL },
        { "clone", 0, CLONE_THREAD, CLONE_THREAD },
        { "tgkill", 0, UINT32_MAX, (scmp_datum_t)getpid() }, /* for abort */
        { "prlimit64", 2, UINT64_MAX, 0 },                   /* to read a limit */
    };
    int result = 0;
    for (size_t i = 0; i < COUNT_OF(harmless_calls) && result == 0; i++)
        result = allow_if(filter, harmless_calls[i], 0, 0, 0);
    for (size_t i = 0; i < COUNT_OF(conditional) && result == 0; i++)
        result = allow_if(filter, conditional[i].name, conditional[i].argument, conditional[i].mask,
                          conditional[i].value);
    return result;
}

int sandbox_enter(size_t memory_limit)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    volunteer_for_killing();
    lower_limit(RLIMIT_DATA, data_in_use() + memory_limit);
    lower_limit(RLIMIT_FSIZE, 0);
    lower_limit(RLIMIT_CORE, 0);
    /* The first level loads the filter with prctl. systemd's usual set does not allow seccomp(). */
    seccomp_api_set(1);
    /* With ENOSYS the C library falls back from newer calls, such as clone3, to those above. */
    scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ERRNO(ENOSYS));
    if (!filter)
        return -ENOMEM;
    int result = add_rules(filter);
    if (result == 0)
        result = seccomp_load(filter);
    seccomp_release(filter);
    return result;
}
