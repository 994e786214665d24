#include "import/unpack.h"

#include <errno.h>

#include "base/suffixes.h"
#include "import/archive/archive.h"
#include "import/archive/choose.h"
#include "import/files.h"
#include "import/unreadable.h"
#include "import/uri.h"

enum { MAX_SCENE_BYTES = 64 << 20 }; /* of all the scene files in an archive */

static int open_step(struct import *import, size_t length)
{
    char *path = must_have(strndup(import->path, length));
    const struct archive_index *index = import->archive ? &import->archive->index : NULL;
    int result = 1;
    if (!index)
        import_announce_file(import, path);
    if (!index || archive_index_find(index, archive_index_name_of(index, path)))
        result = import_open_archive(import, path, &import->error);
    if (result == 0)
        result = error_set(&import->error, -ENOTDIR, "%s: %s", import->path, strerror(ENOTDIR));
    free(path);
    return MIN(result, 0);
}

int unpack_path(struct import *import)
{
    const size_t length = archive_path_length(import->path);
    int result = 0;
    for (const char *slash = import->path + length; length > 0 && slash && result == 0;
         slash = strchr(slash + 1, '/'))
        result = open_step(import, (size_t)(slash - import->path));
    return result;
}

/* The path, from malloc, of the Collada file that a ZAE archive's manifest names; or NULL. */
static char *find_collada_root(struct import *import, const char *folder)
{
    static const char tag[] = "<dae_root>";
    const struct archive_index *index = &import->archive->index;
    char *manifest = string_format("%s/%s%smanifest.xml", index->path, folder, *folder ? "/" : "");
    struct bytes text = { 0 };
    char *name = NULL, *path = NULL;
    if (archive_index_find(index, archive_index_name_of(index, manifest)) &&
        import_read_file(import, &text, manifest, NULL) == 0 && (name = strstr(text.data, tag))) {
        name += strlen(tag);
        name[strcspn(name, "<#")] = '\0';
        struct bytes file_name = uri_file_name(name);
        path = import_find_file(import, manifest, file_name.data);
        bytes_finish(&file_name);
    }
    if (path && !suffix_is(path, "dae")) {
        free(path);
        path = NULL;
    }
    bytes_finish(&text);
    free(manifest);
    return path;
}

static int move_on(struct import *import, char *path)
{
    free(import->member_path);
    import->path = import->member_path = path;
    return 1;
}

/* Gives 1 if the path has moved on, and 0 if it is that of a package, which has its own reader. */
static int choose_member(struct import *import)
{
    const struct archive_index *index = &import->archive->index;
    const char *folder = archive_index_name_of(index, import->path);
    if (archive_is_package(index, folder) && (!*folder || archive_index_find(index, folder)))
        return 0;
    char *root = find_collada_root(import, folder);
    if (root)
        return move_on(import, root);
    struct error remark;
    const int inner = import_open_inner_archives(import, &import->error);
    const struct archive_member *model = archive_choose_model(index, folder, &remark);
    if (inner < 0 && (!model || suffix_model_weight(model->name) == 0))
        return inner;
    if (!model)
        return import_fail(import, "%s", unreadable_by_name(import->path) ?: remark.message);
    if (inner < 0)
        import_add_warning(import, import->error.message);
    if (remark.message[0])
        import_warn(import, "%s", remark.message);
    return move_on(import, string_format("%s/%s", index->path, model->name));
}

int unpack_choose_model(struct import *import)
{
    int result = choose_member(import);
    while (result > 0 && (result = import_open_archive(import, import->path, &import->error)) > 0)
        result = choose_member(import);
    return result;
}

static bool is_folder(const struct import *import)
{
    size_t count = 0;
    const struct archive_index *index = import->archive ? &import->archive->index : NULL;
    if (index)
        archive_index_below(index, archive_index_name_of(index, import->path), &count);
    return count > 0;
}

/* Of folders on the disk, only SOG's are models. */
static int enter_folder(struct import *import)
{
    char *contents = string_format("%s/" SOG_CONTENTS, import->path);
    char *path = import_find_file(import, contents, SOG_CONTENTS);
    free(contents);
    if (!path)
        return -EISDIR;
    move_on(import, path);
    return 0;
}

int unpack_model(struct import *import)
{
    int result = unpack_path(import);
    if (result == 0)
        result = is_folder(import) ? 1 : import_open_archive(import, import->path, &import->error);
    if (result == -EISDIR && !import->archive)
        return enter_folder(import);
    return result > 0 ? unpack_choose_model(import) : result;
}

/* Gives their number. */
static int read_scenes(struct import *import)
{
    const struct archive_index *index = &import->archive->index;
    uint64_t room = MAX_SCENE_BYTES;
    int count = 0;
    for (size_t i = 0; i < index->members.count; i++) {
        struct archive_member *member = &index->members.items[i];
        if (!suffix_is_scene(member->name) || member->size > room)
            continue;
        const int result = archive_read(import->archive, member, (size_t)room, &import->unpacking,
                                        &member->text, &import->error);
        if (result < 0)
            return error_prefix(&import->error, result, "%s/%s", index->path, member->name);
        room -= member->size;
        count++;
    }
    return count;
}

int unpack_scenes(struct import *import)
{
    int result = import_open_archive(import, import->path, &import->error);
    if (result == 0)
        import->archive = archive_create(import->path);
    if (result <= 0 || (result = read_scenes(import)) != 0)
        return MIN(result, 0);
    /* If this fails, loading the archive as a model will say why. */
    import_open_inner_archives(import, NULL);
    result = read_scenes(import);
    return MIN(result, 0);
}
