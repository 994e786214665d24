/* A process is in one group of each hierarchy. Its `cgroup` file gives the path of the group, and
 * its `mountinfo` where that hierarchy, or a branch of it, can be seen. Every group on the way up
 * may set a quota, and the least holds. */
#include "base/cgroup.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct cgroup_mount {
    const char *branch, *folder;
    bool is_unified; /* version 2 */
};

static FILE *open_in(const char *folder, const char *name)
{
    char path[PATH_MAX];
    return snprintf(path, sizeof path, "%s/%s", folder, name) < PATH_MAX ? fopen(path, "re") : NULL;
}

/* The number at that place in a file's first line; 0 for a word, such as "max". */
static double read_number(const char *folder, const char *name, int place)
{
    char line[64], *at = NULL;
    FILE *file = open_in(folder, name);
    if (file) {
        at = fgets(line, sizeof line, file);
        fclose(file);
    }
    long long number = 0;
    for (int i = 0; at && i <= place; i++)
        number = strtoll(at, &at, 10);
    return (double)number;
}

static double own_quota(const char *folder, bool is_unified)
{
    const double time = read_number(folder, is_unified ? "cpu.max" : "cpu.cfs_quota_us", 0);
    const double period = is_unified ? read_number(folder, "cpu.max", 1)
                                     : read_number(folder, "cpu.cfs_period_us", 0);
    return time > 0 && period > 0 ? time / period : INFINITY;
}

static bool lists_cpu(char *names)
{
    for (const char *name; (name = strsep(&names, ","));)
        if (!strcmp(name, "cpu"))
            return true;
    return false;
}

/* The kernel writes blanks and backslashes as three octal digits. */
static const char *unescape(char *path)
{
    char *out = path;
    for (const char *in = path; *in;) {
        const bool is_escape = *in == '\\' && strspn(in + 1, "01234567") >= 3;
        *out++ = (char)(is_escape ? (in[1] & 7) << 6 | (in[2] & 7) << 3 | (in[3] & 7) : *in);
        in += is_escape ? 4 : 1;
    }
    *out = '\0';
    return path;
}

/* "ID PARENT DEVICE BRANCH FOLDER OPTIONS [TAG...] - TYPE SOURCE CONTROLLERS". False unless it is
 * a hierarchy that can limit CPU time. */
static bool parse_mount(char *line, struct cgroup_mount *mount)
{
    enum { BRANCH = 3, FOLDER, HEAD_FIELDS };
    char *head[HEAD_FIELDS], *tail = strstr(line, " - cgroup");
    for (int i = 0; i < HEAD_FIELDS; i++)
        head[i] = strsep(&line, " ");
    if (!tail || !line || line > tail)
        return false;
    tail[strcspn(tail, "\n")] = '\0';
    *mount = (struct cgroup_mount){ unescape(head[BRANCH]), unescape(head[FOLDER]),
                                    strstr(tail, " - cgroup2 ") != NULL };
    return mount->is_unified || lists_cpu(strrchr(tail, ' ') + 1);
}

/* Lines are "ID:CONTROLLERS:PATH"; version 2 lists no controllers. From malloc, or NULL. */
static char *find_group(const char *process, bool is_unified)
{
    FILE *file = open_in(process, "cgroup");
    if (!file)
        return NULL;
    char *line = NULL, *group = NULL;
    for (size_t size = 0; !group && getline(&line, &size, file) > 0;) {
        char *path = line;
        strsep(&path, ":");
        char *controllers = strsep(&path, ":");
        if (path && (is_unified ? !*controllers : lists_cpu(controllers)))
            group = strndup(path, strcspn(path, "\n"));
    }
    free(line);
    fclose(file);
    return group;
}

/* What follows `branch` in the path of a group; NULL if the group lies outside it. */
static const char *path_below(const char *branch, const char *group)
{
    const size_t length = strcmp(branch, "/") ? strlen(branch) : 0;
    if (strncmp(group, branch, length) != 0 || !strncmp(group + length, "/..", 3))
        return NULL;
    return group[length] == '/' || !group[length] ? group + length : NULL;
}

static double least_quota(const struct cgroup_mount *mount, const char *group)
{
    const char *below = group ? path_below(mount->branch, group) : NULL;
    char folder[PATH_MAX];
    if (!below || snprintf(folder, sizeof folder, "%s%s", mount->folder, below) >= PATH_MAX)
        return INFINITY;
    double quota = own_quota(folder, mount->is_unified);
    for (char *slash; (slash = strrchr(folder + strlen(mount->folder), '/'));) {
        *slash = '\0';
        quota = fmin(quota, own_quota(folder, mount->is_unified));
    }
    return quota;
}

double cgroup_cpu_quota(const char *process)
{
    double quota = INFINITY;
    FILE *file = open_in(process, "mountinfo");
    if (!file)
        return quota;
    char *line = NULL;
    for (size_t size = 0; getline(&line, &size, file) > 0;) {
        struct cgroup_mount mount;
        if (!parse_mount(line, &mount))
            continue;
        char *group = find_group(process, mount.is_unified);
        quota = fmin(quota, least_quota(&mount, group));
        free(group);
    }
    free(line);
    fclose(file);
    return quota;
}
