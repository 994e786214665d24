#include "fuzz/exercise.h"

#include <assimp/cimport.h>
#include <errno.h>
#include <stdio.h>

#include "fuzz/archive.h"
#include "import/archive/archive.h"
#include "import/archive/gzip.h"
#include "import/draco/draco.h"
#include "import/obj/mtl.h"
#include "import/readers.h"
#include "import/unpack.h"
#include "load/model_private.h"
#include "load/reply.h"

/* This stands in for assimp's own, which is not ours to mend and runs only in the sandbox. */
const struct aiScene *aiImportFileExWithProperties(const char *name, unsigned flags,
                                                   struct aiFileIO *files,
                                                   const struct aiPropertyStore *settings)
{
    (void)name;
    (void)flags;
    (void)files;
    (void)settings;
    return NULL;
}

void insist(bool condition, const char *rule)
{
    if (!condition) {
        fprintf(stderr, "broken rule: %s\n", rule);
        abort();
    }
}

static int write_stream(void *stream, void *bytes, size_t size)
{
    return fwrite(bytes, 1, size, stream) == size ? 0 : -EPIPE;
}

static int read_stream(void *stream, void *bytes, size_t size)
{
    return fread(bytes, 1, size, stream) == size ? 0 : -EPIPE;
}

static void stage(struct scene *decoded)
{
    struct scene *scene = must_have(scene_create());
    struct model *model = must_have(model_create(scene, decoded, "input", NULL));
    const struct model_placement placement = { .parent = NONE, .lights = true, .cameras = true };
    must(model_place(model, scene, &placement, NULL));
    must(model_place(model, scene, &placement, NULL));
    model_destroy(model);
    if (scene_prepare(scene, NULL, NULL) == 0) {
        scene_pose(scene, 0.7, NULL);
        scene_take_census(scene);
        camera_view(scene, &scene->cameras.items[0], 0, 1);
    }
    scene_destroy(scene);
}

bool exercise_reply(const void *data, size_t size, struct bytes *reply)
{
    enum { BUDGET = 1 << 24 };
    (void)reply;
    FILE *stream = size > 0 ? fmemopen((void *)data, size, "r") : NULL;
    if (!stream)
        return false;
    struct wire wire = { .reading = true, .move = read_stream, .data = stream, .budget = BUDGET };
    struct scene *decoded = must_have(scene_create());
    struct error error;
    const bool has_result = reply_await_result(&wire, &(struct load_monitor){ 0 }, &error) == 0;
    if (has_result)
        transfer_model(&wire, decoded);
    fclose(stream);
    const bool is_valid = has_result && wire.status == 0;
    if (is_valid)
        stage(decoded);
    else
        scene_destroy(decoded);
    return is_valid;
}

static void hand_over(struct scene *scene, struct bytes *reply)
{
    struct bytes written = { 0 };
    FILE *stream = must_have(open_memstream(&written.data, &written.size));
    struct wire wire = { .move = write_stream, .data = stream };
    wire_number(&wire, REPLY_VERSION, UINT32_MAX);
    transfer_message(&wire, &(struct reply_message){ .kind = REPLY_PROGRESS, .share = 0.5f });
    transfer_message(&wire,
                     &(struct reply_message){ .kind = REPLY_FILE, .text = (char[]){ "a.mtl" } });
    transfer_message(&wire, &(struct reply_message){ .kind = REPLY_RESULT });
    transfer_model(&wire, scene);
    fclose(stream);
    insist(wire.status == 0 && exercise_reply(written.data, written.size, NULL),
           "the daemon accepts whatever a reader does");
    if (reply)
        *reply = written;
    else
        bytes_finish(&written);
}

/* Low limits keep each run short, and let small inputs reach them. */
static void start(struct import *import, const char *path)
{
    import_init(import, path);
    import->alone = true;
    import->limits[RESOURCE_PRIMITIVES] = import->limits[RESOURCE_VERTICES] = 4000;
    import->limits[RESOURCE_POINTS] = 4000;
    import->limits[RESOURCE_NODES] = import->limits[RESOURCE_ITEMS] = 200;
    import->limits[RESOURCE_TEXELS] = 1 << 14;
    import->limits[RESOURCE_BYTES] = import->unpacking.limit = 1 << 20;
}

static bool exercise_model(const char *path, const void *data, size_t size, struct bytes *reply)
{
    struct import import;
    struct bytes file;
    start(&import, path);
    must(bytes_init_copy(&file, data, size));
    const bool is_accepted = import_model_from(&import, &file) == 0;
    if (is_accepted)
        hand_over(import.scene, reply);
    else
        insist(!strncmp(import.error.message, path, strlen(path)), "a refusal names the file");
    bytes_finish(&file);
    import_finish(&import);
    return is_accepted;
}

#define EXERCISE(format)                                                       \
    bool exercise_##format(const void *data, size_t size, struct bytes *reply) \
    {                                                                          \
        return exercise_model("input." #format, data, size, reply);            \
    }

EXERCISE(fbx)
EXERCISE(gltf)
EXERCISE(las)
EXERCISE(obj)
EXERCISE(off)
EXERCISE(pcd)
EXERCISE(ply)
EXERCISE(splat)
EXERCISE(spz)
EXERCISE(stl)
EXERCISE(xyz)

bool exercise_3mf(const void *data, size_t size, struct bytes *reply)
{
    struct bytes archive = archive_from_text(data, size);
    const bool is_accepted = exercise_model("input.3mf", archive.data, archive.size, reply);
    bytes_finish(&archive);
    return is_accepted;
}

bool exercise_draco(const void *data, size_t size, struct bytes *reply)
{
    (void)reply;
    struct draco_budget budget = { 4000, 4000, 1 << 20 };
    struct draco_mesh mesh;
    struct error error;
    if (draco_mesh_init(&mesh, data, size, &budget, &error) < 0) {
        insist(!strncmp(error.message, "byte ", 5), "a refusal names the place");
        return false;
    }
    for (uint32_t i = 0; i < mesh.index_count; i++)
        insist(mesh.indices[i] < mesh.vertex_count, "indices are in range");
    for (uint32_t i = 0; i < mesh.attribute_count; i++)
        insist(mesh.attributes[i].data, "every attribute has values");
    draco_mesh_finish(&mesh);
    return true;
}

static void hand_over_index(struct archive_index *index)
{
    struct bytes written = { 0 };
    FILE *stream = must_have(open_memstream(&written.data, &written.size));
    archive_index_transfer(&(struct wire){ .move = write_stream, .data = stream }, index);
    fclose(stream);
    struct archive_index copy;
    must(archive_index_init(&copy, "input", strlen("input")));
    stream = must_have(fmemopen(written.data, written.size, "r"));
    struct wire wire = { .reading = true, .move = read_stream, .data = stream, .budget = 1 << 24 };
    archive_index_transfer(&wire, &copy);
    insist(wire.status < 0 || copy.members.count == index->members.count, "no member is lost");
    fclose(stream);
    archive_index_finish(&copy);
    bytes_finish(&written);
}

bool exercise_archive(const void *data, size_t size, struct bytes *reply)
{
    struct import import;
    struct bytes file;
    start(&import, "input");
    must(bytes_init_copy(&file, data, size));
    if (gzip_has_signature(&file))
        gzip_unpack(&file, &import.unpacking, NULL);
    if (!archive_has_signature(&file)) {
        bytes_finish(&file);
        file = archive_from_text(data, size);
    }
    import.archive = archive_create(import.path);
    const bool is_accepted = archive_add_bytes(import.archive, "", &file, NULL) == 0 &&
                             unpack_choose_model(&import) == 0 && import.member_path &&
                             import_read_file(&import, &file, import.path, NULL) == 0 &&
                             import_model_from(&import, &file) == 0;
    if (is_accepted)
        hand_over(import.scene, reply);
    hand_over_index(&import.archive->index);
    bytes_finish(&file);
    import_finish(&import);
    return is_accepted;
}

bool exercise_mtl(const void *data, size_t size, struct bytes *reply)
{
    (void)reply;
    struct import import;
    struct bytes text;
    start(&import, "input.obj");
    must(bytes_init_copy(&text, data, size));
    struct mtl_library library = { .import = &import };
    int32_t first = NONE, second = NONE;
    if (mtl_library_add(&library, "input.mtl", &text) == 0 &&
        mtl_library_use(&library, "a", &first) == 0)
        mtl_library_use(&library, "B b", &second);
    mtl_library_finish(&library);
    import_finish(&import);
    return first != NONE;
}
