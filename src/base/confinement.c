#include "base/confinement.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static _Thread_local const char *of_thread;
static const char *of_process;

/* As realpath, but the end of the path may be missing, or may lie inside an archive. That part is
 * kept as it was written. */
static bool find_real_path(const char *path, char real[PATH_MAX])
{
    char head[PATH_MAX];
    if ((size_t)snprintf(head, sizeof head, "%s%s", *path == '/' ? "" : "./", path) >= sizeof head)
        return false;
    const char *end = path + strlen(path);
    size_t missing = 0;
    while (!realpath(*head ? head : "/", real)) {
        char *slash = strrchr(head, '/');
        if (!slash)
            return false;
        missing += strlen(slash);
        *slash = '\0';
    }
    const char *tail = end - MIN(missing, strlen(path));
    tail += strspn(tail, "/");
    const size_t used = strcmp(real, "/") == 0 ? 0 : strlen(real);
    return !*tail || (size_t)snprintf(real + used, PATH_MAX - used, "/%s", tail) < PATH_MAX - used;
}

int confinement_add(char **confinement, const char *path, struct error *error)
{
    char real[PATH_MAX], *longer;
    if (!find_real_path(path, real) || strchr(real, '\n'))
        return error_set(error, -EINVAL, "%s: this cannot be a content folder", path);
    for (size_t length = strlen(real); length > 1 && real[length - 1] == '/';)
        real[--length] = '\0';
    if (asprintf(&longer, "%s%s\n", *confinement ?: "", real) < 0)
        return error_no_memory(error);
    free(*confinement);
    *confinement = longer;
    return 0;
}

/* The test for hidden names also refuses a ".." in the part that could not be followed. */
static bool is_within(const char *real, const char *folder, size_t length)
{
    length -= length == 1; /* the root's slash is the first of the rest */
    if (strncmp(real, folder, length) != 0)
        return false;
    const char *rest = real + length;
    return !*rest || (*rest == '/' && !strstr(rest, "/."));
}

bool confinement_holds(const char *confinement, const char *path)
{
    char real[PATH_MAX];
    if (!confinement)
        return true;
    if (!find_real_path(path, real))
        return false;
    for (const char *folder = confinement, *end; (end = strchr(folder, '\n')); folder = end + 1)
        if (end > folder && is_within(real, folder, (size_t)(end - folder)))
            return true;
    return false;
}

const char *confinement_enter(const char *confinement)
{
    const char *before = of_thread;
    of_thread = confinement;
    return before;
}

void confinement_enter_process(const char *confinement)
{
    of_process = confinement;
}

const char *confinement_current(void)
{
    return of_thread ?: of_process;
}
