/* What a helper can do to its surroundings, and what its failure can do to the daemon. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "import/glb.h"
#include "import/sandbox.h"
#include "load/helper.h"
#include "load/reply.h"

static bool can_map(size_t size)
{
    return mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) !=
           MAP_FAILED;
}

/* The number of the first thing that went otherwise than it should, or 0. */
static int probe_sandbox(void)
{
    enum { LIMIT = 256 << 20 };
    const bool expectations[] = {
        sandbox_enter(LIMIT) == 0,
        open("a", O_RDONLY) >= 0,
        open("a", O_WRONLY) < 0,
        open("a", O_RDONLY | O_TRUNC) < 0,
        open("b", O_RDONLY | O_CREAT, S_IRWXU) < 0,
        mkdir("c", S_IRWXU) < 0,
        chmod("a", 0) < 0,
        unlink("a") < 0,
        socket(AF_INET, SOCK_STREAM, 0) < 0,
        socket(AF_UNIX, SOCK_STREAM, 0) < 0,
        execl("/bin/false", "false", NULL) < 0,
        can_map(LIMIT / 8),
        !can_map((size_t)2 * LIMIT),
    };
    for (size_t i = 0; i < COUNT_OF(expectations); i++)
        if (!expectations[i])
            return (int)i + 1;
    return 0;
}

TEST(the_sandbox_allows_reading_and_little_else)
{
    put("a", "text");
    const pid_t child = fork();
    if (child == 0)
        _exit(probe_sandbox());
    int status = 0;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert_msg(status == 0, "expectation %d failed (status %#x)", WEXITSTATUS(status), status);
}

static int run_stand_in(const char *script, double seconds, const struct load_monitor *monitor,
                        struct error *error)
{
    struct helper helper;
    ck_assert_int_eq(helper_init(&helper, (const char *[]){ "/bin/sh", "-c", script, NULL },
                                 seconds, monitor, error),
                     0);
    reply_await_result(&helper.wire, &(struct load_monitor){ 0 }, error);
    const int result = helper_finish(&helper, "a.obj", error);
    ck_assert_int_lt(waitpid(helper.pid, NULL, WNOHANG), 0);
    ck_assert_int_eq(errno, ECHILD);
    ck_assert_int_lt(fcntl(helper.fd, F_GETFD), 0);
    return result;
}

static const struct {
    const char *script;
    double seconds;
    const char *message;
} mishaps[] = {
    { "ulimit -c 0; kill -SEGV $$", 200, "a.obj: the import helper crashed (Segmentation fault)" },
    { "exit 3", 200, "a.obj: out of memory" },
    { "exit 0", 200, "a.obj: the import helper stopped with status 0 and no answer" },
    { "echo nonsense >&3; exec sleep 1000", 200, "a.obj: the import helper's answer is not valid" },
    { "exec sleep 1000", 0.05, "a.obj: reading took longer than its limit" },
    /* Descriptors of ours stay behind, even those that would survive an exec. */
    { "test -e /proc/self/fd/50; exit $(($? + 10))", 200, "status 11" },
};

LOOP_TEST(a_failing_helper_costs_one_message, COUNT_OF(mishaps))
{
    struct error error;
    ck_assert_int_eq(dup2(STDERR_FILENO, 50), 50);
    ck_assert_int_lt(run_stand_in(mishaps[_i].script, mishaps[_i].seconds, NULL, &error), 0);
    ASSERT_HOLDS(error.message, mishaps[_i].message);
}

/* A sanitizer cannot even start under such a limit. */
#if !defined __SANITIZE_ADDRESS__ && !defined __SANITIZE_THREAD__
TEST(a_model_past_the_memory_cap_costs_one_message)
{
    /* An accessor without a view is all zeros, and these take 1.2 GB. */
    put_glb("'accessors': [{'type': 'VEC3', 'componentType': 5126, 'count': 1e8}], " TRIANGLE_MESH);
    struct rlimit usual;
    getrlimit(RLIMIT_DATA, &usual);
    ck_assert_int_eq(setrlimit(RLIMIT_DATA, &(struct rlimit){ 256 << 20, usual.rlim_max }), 0);
    const char *message = refusal("a.glb");
    setrlimit(RLIMIT_DATA, &usual);
    ck_assert_str_eq(message, "a.glb: out of memory: reading a file may take at most 256 MiB");
}
#endif

TEST(a_load_can_be_cancelled)
{
    const atomic_bool cancelled = true;
    ck_assert_int_eq(run_stand_in("exec sleep 1000", 2000,
                                  &(struct load_monitor){ .cancelled = &cancelled }, NULL),
                     -ECANCELED);
}

TEST(a_pipe_is_never_waited_on)
{
    put("a.mtl", "newmtl paint\nmap_Kd pipe\n");
    ck_assert_int_eq(mkfifo("pipe", S_IRWXU), 0);
    ASSERT_HOLDS(refusal("pipe"), "not a regular file");
    const struct scene *scene =
        load_text("a.obj", "mtllib pipe\nmtllib a.mtl\n" BOX_VERTICES BOX_FACES);
    ck_assert_uint_eq(scene->warnings.count, 2);
    ASSERT_HOLDS(scene->warnings.items[1], "pipe: this is a device, pipe or socket");
}

TEST(a_huge_file_is_refused_unread)
{
    put("a.glb", "glTF");
    ck_assert_int_eq(truncate("a.glb", ((off_t)4 << 30) + 1), 0);
    ASSERT_HOLDS(refusal("a.glb"), "too large");
    put("a.stl", "");
    ck_assert_int_eq(truncate("a.stl", (off_t)1 << 30), 0);
    ASSERT_HOLDS(refusal("a.stl"), "zeros");
}

static void note_path(void *stream, const char *path)
{
    fprintf(stream, "%s;", path);
}

TEST(a_load_that_fails_still_tells_what_it_looked_for)
{
    char paths[100] = "";
    put("a.obj", "mtllib a.mtl\nv x\n");
    struct scene *scene = scene_create();
    const struct load_monitor monitor = { .file = note_path,
                                          .data = fmemopen(paths, sizeof paths, "w") };
    ck_assert(!model_load(scene, "a.obj", &DEFAULT_REQUEST.options, &monitor, NULL));
    fclose(monitor.data);
    ck_assert_str_eq(paths, "a.obj;a.mtl;");
    scene_destroy(scene);
}
