/* Containers and systemd's CPUQuota= ration a process's time, and leave it every CPU. */
#pragma once

/* How many CPUs' worth of time a process's control groups allow it; INFINITY if they set no limit
 * or cannot be read. `process` is its folder in /proc. */
double cgroup_cpu_quota(const char *process);
