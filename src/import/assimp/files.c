/* assimp's view of the file system. It gets the model from memory, under a name that tells it the
 * format; other files are found as leniently as ever, and are never devices or pipes. */
#include "import/assimp/files.h"

#include <assimp/cfileio.h>
#include <assimp/cimport.h>
#include <assimp/config.h>
#include <assimp/postprocess.h>

#include "base/path.h"

struct file_system {
    struct aiFileIO io;
    struct import *import;
    const struct bytes *model;
    char *model_name;
};

struct open_file {
    struct aiFile file;
    struct bytes bytes;
    bool owns_bytes;
    size_t position;
};

static size_t on_read(struct aiFile *handle, char *out, size_t size, size_t count)
{
    struct open_file *file = (struct open_file *)handle;
    count = size > 0 ? MIN(count, (file->bytes.size - file->position) / size) : 0;
    if (count > 0)
        memcpy(out, file->bytes.data + file->position, count * size);
    file->position += count * size;
    return count;
}

static size_t on_tell(struct aiFile *handle)
{
    return ((struct open_file *)handle)->position;
}

static size_t on_size(struct aiFile *handle)
{
    return ((struct open_file *)handle)->bytes.size;
}

/* A step backwards comes as a number that wraps around. */
static enum aiReturn on_seek(struct aiFile *handle, size_t offset, enum aiOrigin origin)
{
    struct open_file *file = (struct open_file *)handle;
    size_t base = origin == aiOrigin_CUR ? file->position : 0;
    if (origin == aiOrigin_END)
        base = file->bytes.size;
    if (base + offset > file->bytes.size)
        return aiReturn_FAILURE;
    file->position = base + offset;
    return aiReturn_SUCCESS;
}

static struct aiFile *on_open(struct aiFileIO *io, const char *name, const char *mode)
{
    const struct file_system *system = (struct file_system *)io;
    struct open_file file = {
        .file = { .ReadProc = on_read,
                  .TellProc = on_tell,
                  .FileSizeProc = on_size,
                  .SeekProc = on_seek },
        .bytes = *system->model,
        .owns_bytes = strcmp(name, system->model_name) != 0,
    };
    if (mode[0] != 'r')
        return NULL;
    if (file.owns_bytes) {
        char *path = import_find_file(system->import, system->import->path, name);
        const bool is_read = path && import_read_file(system->import, &file.bytes, path, NULL) == 0;
        free(path);
        if (!is_read)
            return NULL;
    }
    return memcpy(NEW(struct open_file, 1), &file, sizeof file);
}

static void on_close(struct aiFileIO *io, struct aiFile *handle)
{
    (void)io;
    struct open_file *file = (struct open_file *)handle;
    if (file->owns_bytes)
        bytes_finish(&file->bytes);
    free(file);
}

/* Its log is the only place where assimp tells of what it leaves out. A line reads
 * "Warn,  T0: message". */
static void on_log(const char *line, char *import)
{
    static const char *const signs[] = { "skipping", "not supported", "unsupported" };
    const char *message = strstr(line, ": ");
    if (!message || (strncmp(line, "Warn", 4) != 0 && strncmp(line, "Error", 5) != 0))
        return;
    message += 2;
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (strcasestr(message, signs[i]))
            import_warn((struct import *)(void *)import, "something is left out: %.*s",
                        (int)strcspn(message, "\n"), message);
}

static void explain_failure(struct import *import, const char *reason)
{
    if (strstr(reason, "bad_alloc"))
        out_of_memory();
    if (strstr(reason, "No suitable reader"))
        import_fail(import, "this is not a model in any format that can be read");
    else
        import_fail(import, "the file is damaged, or of a kind that cannot be read: %s", reason);
}

const struct aiScene *assimp_load(struct import *import, const struct bytes *file,
                                  const char *suffix)
{
    const char *name = path_base_name(import->path), *dot = strrchr(name, '.');
    struct file_system system = {
        .io = { on_open, on_close },
        .import = import,
        .model = file,
        .model_name = string_format("%.*s%s%s", (int)(dot ? (size_t)(dot - name) : strlen(name)),
                                    name, *suffix ? "." : "", suffix),
    };
    struct aiPropertyStore *settings = must_have(aiCreatePropertyStore());
    const bool is_collada = !strcmp(suffix, "dae");
    /* It would draw the nodes of a file with only cameras or lights as if they were bones. */
    aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_NO_SKELETON_MESHES, is_collada);
    const struct aiLogStream log = { on_log, (char *)import };
    aiAttachLogStream(&log);
    const struct aiScene *scene = aiImportFileExWithProperties(
        system.model_name, aiProcess_GenUVCoords | (is_collada ? 0 : aiProcess_TransformUVCoords),
        &system.io, settings);
    aiDetachAllLogStreams();
    if (!scene)
        explain_failure(import, aiGetErrorString());
    aiReleasePropertyStore(settings);
    free(system.model_name);
    return scene;
}
