#include "import/module.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Modules lie beside the helper, in a build tree as in an installation. */
static bool locate(char path[PATH_MAX], const char *file)
{
    char self[PATH_MAX];
    if (!realpath("/proc/self/exe", self))
        snprintf(self, sizeof self, "%s/", PKGLIBEXECDIR);
    const int folder_length = (int)(strrchr(self, '/') - self);
    return snprintf(path, PATH_MAX, "%.*s/%s", folder_length, self, file) < PATH_MAX;
}

bool module_exists(const char *file)
{
    char path[PATH_MAX];
    return locate(path, file) && access(path, F_OK) == 0;
}

void *module_find(const char *file, const char *symbol, struct error *error)
{
    char path[PATH_MAX];
    void *module = locate(path, file) ? dlopen(path, RTLD_LAZY | RTLD_LOCAL) : NULL;
    void *address = module ? dlsym(module, symbol) : NULL;
    if (!address)
        error_set(error, 0, "%s", dlerror() ?: "its path is too long");
    return address;
}
