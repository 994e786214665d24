/* The scratch folder stands in for both /proc/self and /sys/fs/cgroup. */
#include <math.h>
#include <sys/stat.h>

#include "base/cgroup.h"
#include "base/macros.h"
#include "harness.h"
#include "scratch.h"

#define MOUNT(branch, kind) "31 23 0:26 " branch " ./c\\040g rw shared:9 - " kind "\n"
#define UNIFIED(branch) MOUNT(branch, "cgroup2 cgroup2 rw,nsdelegate")
#define LEGACY(branch) MOUNT(branch, "cgroup cgroup rw,cpu,cpuacct")
#define OTHER_MOUNTS "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n\n - cgroup\n"

static const struct {
    const char *mounts, *groups;
    const char *files[4][2];
    double quota;
} machines[] = {
    /* A container with a namespace of its own. */
    { OTHER_MOUNTS UNIFIED("/"), "0::/\n", { { "c g/cpu.max", "150000 100000\n" } }, 1.5 },
    { UNIFIED("/"), "0::/\n", { { "c g/cpu.max", "max 100000\n" } }, INFINITY },
    /* A service in a slice, either of which may be the tighter. */
    { UNIFIED("/"),
      "0::/a/b\n",
      { { "c g/a/cpu.max", "200000 100000\n" }, { "c g/a/b/cpu.max", "max 100000\n" } },
      2 },
    { UNIFIED("/"),
      "0::/a/b\n",
      { { "c g/a/cpu.max", "200000 100000\n" }, { "c g/a/b/cpu.max", "5000 10000\n" } },
      0.5 },
    /* A container that sees only its own branch, and processes that are not in that. */
    { UNIFIED("/x\\134x2d"), "0::/x\\x2d/a\n", { { "c g/a/cpu.max", "3000 1000\n" } }, 3 },
    { UNIFIED("/x"), "0::/xy\n", { { "c g/cpu.max", "3000 1000\n" } }, INFINITY },
    { UNIFIED("/"), "0::/../y\n", { { "c g/cpu.max", "3000 1000\n" } }, INFINITY },
    /* Version 1, where no limit is -1. */
    { LEGACY("/docker/1"),
      "4:cpuset:/\n3:cpu,cpuacct:/docker/1/a\n0::/\n",
      { { "c g/cpu.cfs_quota_us", "400000\n" },
        { "c g/cpu.cfs_period_us", "100000\n" },
        { "c g/a/cpu.cfs_quota_us", "-1\n" },
        { "c g/a/cpu.cfs_period_us", "100000\n" } },
      4 },
    { OTHER_MOUNTS, "", { { NULL } }, INFINITY },
};

LOOP_TEST(the_tightest_quota_above_a_process_holds, COUNT_OF(machines))
{
    scratch_write_text("mountinfo", machines[_i].mounts);
    scratch_write_text("cgroup", machines[_i].groups);
    mkdir("c g", 0700);
    mkdir("c g/a", 0700);
    mkdir("c g/a/b", 0700);
    for (size_t i = 0; i < COUNT_OF(machines[_i].files) && machines[_i].files[i][0]; i++)
        scratch_write_text(machines[_i].files[i][0], machines[_i].files[i][1]);
    ck_assert_double_eq(cgroup_cpu_quota("."), machines[_i].quota);
}

TEST(there_is_no_quota_without_proc)
{
    ck_assert_double_infinite(cgroup_cpu_quota(scratch_enter()));
}
