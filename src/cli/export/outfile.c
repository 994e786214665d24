#include "cli/export/outfile.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/path.h"
#include "load/model.h"

static int fail_to_write(const char *name, int code, struct error *error)
{
    return error_set(error, code, "%s: cannot write: %s",
                     strcmp(name, "-") ? name : "standard output", strerror(-code));
}

/* Opens a new file in the target's folder. `old` is the file that it will replace, or NULL. */
static FILE *open_temporary(struct outfile *file, const struct stat *old)
{
    static atomic_uint serial;
    file->target = old ? realpath(file->name, NULL) : strdup(file->name);
    if (!file->target)
        return NULL;
    const char *slash = strrchr(file->target, '/');
    char *temporary;
    if (asprintf(&temporary, "%.*s.vitrine-%d-%u.part", slash ? (int)(slash + 1 - file->target) : 0,
                 file->target, getpid(), serial++) < 0)
        return NULL;
    file->temporary = temporary;
    FILE *stream = fopen(temporary, "wxe");
    if (stream && old)
        fchmod(fileno(stream), old->st_mode & ACCESSPERMS);
    return stream;
}

int outfile_open(struct outfile *file, const char *name, struct error *error)
{
    *file = (struct outfile){ .name = name };
    struct stat old;
    const bool exists = stat(name, &old) == 0;
    if (!strcmp(name, "-") || !strcmp(name, "/dev/stdout"))
        file->stream = stdout;
    else if (exists && !S_ISREG(old.st_mode))
        file->stream = fopen(name, "we");
    else if (!exists || access(name, W_OK) == 0)
        file->stream = open_temporary(file, exists ? &old : NULL);
    if (file->stream)
        return 0;
    const int code = -errno;
    free(file->target);
    free(file->temporary);
    return fail_to_write(name, code, error);
}

int outfile_close(struct outfile *file, int result, struct error *error)
{
    if ((file->stream == stdout ? fflush(stdout) : fclose(file->stream)) && result == 0)
        result = -errno;
    if (file->temporary && result == 0 && rename(file->temporary, file->target) < 0)
        result = -errno;
    if (file->temporary && result < 0)
        unlink(file->temporary);
    free(file->target);
    free(file->temporary);
    return result < 0 ? fail_to_write(file->name, result, error) : 0;
}

bool outfile_names_another_format(const char *name)
{
    static const char *const suffixes[] = { "jpg", "jpeg", "gif", "webp", "bmp",  "tif",  "tiff",
                                            "mp4", "mkv",  "mov", "avi",  "webm", "yaml", "yml" };
    for (size_t i = 0; i < COUNT_OF(suffixes); i++)
        if (!strcasecmp(path_suffix(name), suffixes[i]))
            return true;
    return model_has_known_suffix(name);
}
