#include "cli/output.h"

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
static FILE *open_temporary(struct output *output, const struct stat *old)
{
    static atomic_uint serial;
    output->target = old ? realpath(output->name, NULL) : strdup(output->name);
    if (!output->target)
        return NULL;
    const char *slash = strrchr(output->target, '/');
    char *temporary;
    if (asprintf(&temporary, "%.*s.vitrine-%d-%u.part",
                 slash ? (int)(slash + 1 - output->target) : 0, output->target, getpid(),
                 serial++) < 0)
        return NULL;
    output->temporary = temporary;
    FILE *stream = fopen(temporary, "wxe");
    if (stream && old)
        fchmod(fileno(stream), old->st_mode & ACCESSPERMS);
    return stream;
}

int output_open(struct output *output, const char *name, struct error *error)
{
    *output = (struct output){ .name = name };
    struct stat old;
    const bool exists = stat(name, &old) == 0;
    if (!strcmp(name, "-") || !strcmp(name, "/dev/stdout"))
        output->stream = stdout;
    else if (exists && !S_ISREG(old.st_mode))
        output->stream = fopen(name, "we");
    else if (!exists || access(name, W_OK) == 0)
        output->stream = open_temporary(output, exists ? &old : NULL);
    if (output->stream)
        return 0;
    const int code = -errno;
    free(output->target);
    free(output->temporary);
    return fail_to_write(name, code, error);
}

int output_close(struct output *output, int result, struct error *error)
{
    if ((output->stream == stdout ? fflush(stdout) : fclose(output->stream)) && result == 0)
        result = -errno;
    if (output->temporary && result == 0 && rename(output->temporary, output->target) < 0)
        result = -errno;
    if (output->temporary && result < 0)
        unlink(output->temporary);
    free(output->target);
    free(output->temporary);
    return result < 0 ? fail_to_write(output->name, result, error) : 0;
}

bool output_names_another_format(const char *name)
{
    static const char *const suffixes[] = { "jpg", "jpeg", "gif", "webp", "bmp",  "tif",  "tiff",
                                            "mp4", "mkv",  "mov", "avi",  "webm", "yaml", "yml" };
    for (size_t i = 0; i < COUNT_OF(suffixes); i++)
        if (!strcasecmp(path_suffix(name), suffixes[i]))
            return true;
    return model_has_known_suffix(name);
}
