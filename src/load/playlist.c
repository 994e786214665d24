#include "load/playlist.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>

#include "base/confinement.h"
#include "base/encoding.h"
#include "base/file.h"
#include "base/hash.h"

#include "base/suffixes.h"
#include "load/archive.h"
#include "load/exhibit.h"
#include "load/folder.h"
#include "load/scene_file.h"

enum { MAX_PLAYLIST_BYTES = 4 << 20, MAX_NESTING = 8 };

struct expansion {
    struct playlist *playlist;
    const struct load_monitor *monitor;
    struct error *error;
    enum folder_rule rule;
    int result; /* of the first failure */
    size_t steps;
    struct stat open[MAX_NESTING]; /* the folders and lists that are being read */
    int depth;
    size_t hours; /* that what is being expanded is limited to, as in an entry */
    const struct archive_index *archive; /* while its playlist is being read, or NULL */
};

static void expand(struct expansion *expansion, const char *path, double seconds);

static void fail(struct expansion *expansion, int code, const char *path, const char *cause)
{
    if (expansion->result == 0)
        expansion->result = error_set(expansion->error, code, "%s: %s", path, cause);
}

static void add_file(struct expansion *expansion, const char *path, double seconds)
{
    if (playlist_add(expansion->playlist, path, seconds, expansion->hours) < 0)
        fail(expansion, -ENOMEM, path, "out of memory");
}

static void note_source(const struct expansion *expansion, const char *path)
{
    if (expansion->monitor && expansion->monitor->file)
        expansion->monitor->file(expansion->monitor->data, path);
}

int playlist_read(struct scene *holder, struct document *document)
{
    return document_check(document, &document->root, &scene_file_type)
               ?: exhibit_read(holder, document, NULL);
}

static const struct archive_member *member_at(const struct archive_index *archive, const char *path)
{
    return archive_index_find(archive, archive_index_name_of(archive, path));
}

static bool read_text(const struct archive_index *archive, const char *path, struct bytes *text)
{
    if (!archive)
        return file_read(text, path, MAX_PLAYLIST_BYTES, NULL) == 0;
    const struct bytes *stored = &member_at(archive, path)->text;
    return stored->size <= MAX_PLAYLIST_BYTES &&
           bytes_init_copy(text, stored->data, stored->size) == 0;
}

/* Gives 1 for a list, and 0 for a scene or for what cannot be read: loading that will say why. */
static int read_list(const struct archive_index *archive, const char *path, struct scene *holder,
                     struct error *error)
{
    struct bytes text = { 0 };
    if (!read_text(archive, path, &text) || encoding_normalize(&text, NULL) < 0 ||
        !strcasestr(text.data, "playlist")) {
        bytes_finish(&text);
        return 0;
    }
    struct document document;
    document_init(&document, path, error);
    document.archive = archive;
    int result = document_parse(&document, text.data, text.size);
    if (result == 0 && value_get(&document.root, "playlist"))
        result = playlist_read(holder, &document) ?: 1;
    else if (strstr(text.data, "playlist:") != text.data && !strstr(text.data, "\nplaylist:"))
        result = 0; /* otherwise it is a list that an edit has broken */
    document_finish(&document);
    bytes_finish(&text);
    return result;
}

/* Takes over the list's hours. */
static void expand_entries(struct expansion *expansion, const char *path, struct playlist *list,
                           double seconds)
{
    struct playlist *all = expansion->playlist;
    const size_t outer = expansion->hours, earlier = all->hours.count;
    if (!ARRAY_RESERVE(&all->hours, earlier + list->hours.count)) {
        fail(expansion, -ENOMEM, path, "out of memory");
        return;
    }
    for (size_t i = 0; i < list->hours.count; i++) {
        struct playlist_hours moved = list->hours.items[i];
        moved.outer = moved.outer ? earlier + moved.outer : outer;
        all->hours.items[all->hours.count++] = moved;
    }
    list->hours.count = 0;
    if (all->fade_seconds < 0)
        all->fade_seconds = list->fade_seconds;
    for (size_t i = 0; i < list->entries.count; i++) {
        const struct playlist_entry *entry = &list->entries.items[i];
        expansion->hours = entry->hours ? earlier + entry->hours : outer;
        expand(expansion, entry->path, entry->seconds < 0 ? seconds : entry->seconds);
    }
    expansion->hours = outer;
}

static bool expand_list(struct expansion *expansion, const char *path, double seconds)
{
    struct error error;
    struct scene holder = { 0 };
    const int result = read_list(expansion->archive, path, &holder, &error);
    if (result < 0 && expansion->result == 0)
        expansion->result = error_set(expansion->error, result, "%s", error.message);
    if (result > 0 && holder.exhibit)
        expand_entries(expansion, path, &holder.exhibit->playlist, seconds);
    exhibit_destroy(holder.exhibit);
    return result != 0;
}

static int takes_entry(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

/* False if the path is too long to name a file. */
static bool join(char file[PATH_MAX], const char *folder, const struct dirent *entry)
{
    const char *slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
    return snprintf(file, PATH_MAX, "%s%s%s", folder, slash, entry->d_name) < PATH_MAX;
}

/* One that is known only by its content is noted, since nothing would tell that it had gone. */
static bool takes_file(const struct expansion *expansion, const char *file,
                       const struct dirent *entry)
{
    if (entry->d_type != DT_DIR && folder_takes_name(entry->d_name))
        return true;
    if (!folder_takes_content(file))
        return false;
    note_source(expansion, file);
    return true;
}

static void expand_folder(struct expansion *expansion, const char *path, double seconds)
{
    struct dirent **entries;
    const int count = scandir(path, &entries, takes_entry, versionsort);
    if (count < 0) {
        fail(expansion, -errno, path, strerror(errno));
        return;
    }
    char file[PATH_MAX];
    struct used_models used = { 0 };
    for (int i = 0; i < count && expansion->rule == FOLDER_SKIPS_USED; i++)
        if (join(file, path, entries[i]) && used_models_add(&used, file) < 0)
            fail(expansion, -ENOMEM, path, "out of memory");
    for (int i = 0; i < count; i++) {
        if (join(file, path, entries[i]) && takes_file(expansion, file, entries[i]) &&
            !used_models_have(&used, file))
            expand(expansion, file, seconds);
        free(entries[i]);
    }
    used_models_finish(&used);
    free(entries);
}

static int compare_versions(const void *a, const void *b)
{
    return strverscmp(*(const char *const *)a, *(const char *const *)b);
}

static void expand_archived_folder(struct expansion *expansion, const char *path, double seconds)
{
    const struct archive_index *archive = expansion->archive;
    const char *folder = archive_index_name_of(archive, path);
    size_t below, count = 0;
    const struct archive_member *members = archive_index_below(archive, folder, &below);
    const char **names = calloc(below + 1, sizeof *names);
    for (size_t i = 0; names && i < below; i++) {
        const char *name = path_base_name(members[i].name);
        const bool is_child = (size_t)(name - members[i].name) <= strlen(folder) + 1;
        if (is_child && folder_takes_name(name))
            names[count++] = members[i].name;
    }
    if (names)
        qsort(names, count, sizeof *names, compare_versions);
    else
        fail(expansion, -ENOMEM, path, "out of memory");
    for (size_t i = 0; i < count; i++) {
        char file[2 * PATH_MAX];
        snprintf(file, sizeof file, "%s/%s", archive->path, names[i]);
        expand(expansion, file, seconds);
    }
    free(names);
}

/* As stat. In an archive, the hash of a path stands in for its inode. */
static bool look_up(const struct expansion *expansion, const char *path, struct stat *status)
{
    const struct archive_index *archive = expansion->archive;
    if (!archive)
        return confinement_allows(path) && stat(path, status) == 0;
    size_t below;
    archive_index_below(archive, archive_index_name_of(archive, path), &below);
    const bool is_file = member_at(archive, path);
    *status = (struct stat){ .st_ino = hash_bytes(0, path, strlen(path)),
                             .st_mode = is_file ? S_IFREG : S_IFDIR };
    return is_file || below > 0;
}

static bool has_playlist(const struct archive_index *archive, const char *path)
{
    struct scene holder = { 0 };
    const bool is_list = read_list(archive, path, &holder, &(struct error){ "" }) != 0;
    exhibit_destroy(holder.exhibit);
    return is_list;
}

/* An archive stands for its playlist if it opens with one, and otherwise for itself. In a folder,
 * one that holds nothing to show is passed over like any other file. */
static void expand_archive(struct expansion *expansion, const char *path, size_t root_length,
                           double seconds, bool in_folder)
{
    struct archive_index archive;
    const bool is_read =
        archive_load_index(&archive, path, root_length, expansion->monitor, NULL) == 0;
    const char *name = is_read ? archive_index_name_of(&archive, path) : "";
    const struct archive_member *scene =
        is_read && !*name ? archive_main_scene(&archive, NULL) : NULL;
    char start[2 * PATH_MAX];
    snprintf(start, sizeof start, "%.*s/%s", (int)root_length, path, scene ? scene->name : name);
    for (char *end = start + strlen(start); end[-1] == '/'; end--)
        end[-1] = '\0';
    expansion->archive = &archive;
    if (*name || (scene && has_playlist(&archive, start)))
        expand(expansion, start, seconds);
    else if (!is_read || !in_folder || scene || archive_has_model(&archive))
        add_file(expansion, path, seconds);
    expansion->archive = NULL;
    archive_index_finish(&archive);
}

static bool is_open(const struct expansion *expansion, const struct stat *status)
{
    for (int i = 0; i < expansion->depth; i++)
        if (expansion->open[i].st_dev == status->st_dev &&
            expansion->open[i].st_ino == status->st_ino)
            return true;
    return false;
}

static void expand(struct expansion *expansion, const char *path, double seconds)
{
    struct stat status;
    if (expansion->steps++ > PLAYLIST_MAX_ENTRIES || expansion->depth == MAX_NESTING) {
        fail(expansion, -E2BIG, path, "a playlist may have 10000 files, and nest 8 deep");
        return;
    }
    const bool in_folder =
        expansion->depth > 0 && S_ISDIR(expansion->open[expansion->depth - 1].st_mode);
    const size_t root_length = expansion->archive ? 0 : archive_root_length(path);
    if (root_length > 0) {
        expand_archive(expansion, path, root_length, seconds, in_folder);
        return;
    }
    const bool exists = look_up(expansion, path, &status);
    /* What is missing may turn out to be a folder, and a scene may be edited into a list. */
    if (*path && !in_folder && !expansion->archive &&
        (!exists || S_ISDIR(status.st_mode) || suffix_is_scene(path)))
        note_source(expansion, path);
    if (!exists || (in_folder && !expansion->archive && folder_is_capture(path))) {
        add_file(expansion, path, seconds);
    } else if (!is_open(expansion, &status)) { /* a list may well name the folder that it is in */
        expansion->open[expansion->depth++] = status;
        if (S_ISDIR(status.st_mode))
            (expansion->archive ? expand_archived_folder : expand_folder)(expansion, path, seconds);
        else if (!suffix_is_scene(path) || !expand_list(expansion, path, seconds))
            add_file(expansion, path, seconds);
        expansion->depth--;
    }
}

static int expand_root(struct expansion expansion, const char *path, double seconds)
{
    const size_t earlier = expansion.playlist->entries.count;
    expand(&expansion, path, seconds);
    if (expansion.result == 0 && expansion.playlist->entries.count == earlier)
        fail(&expansion, -ENOENT, path, "there is no scene or model in it");
    return expansion.result;
}

int playlist_expand(struct playlist *playlist, const char *path, double seconds,
                    const struct load_monitor *monitor, struct error *error)
{
    return expand_root((struct expansion){ playlist, monitor, error }, path, seconds);
}

int playlist_expand_by(struct playlist *playlist, const char *path, enum folder_rule rule,
                       const struct load_monitor *monitor, struct error *error)
{
    return expand_root((struct expansion){ playlist, monitor, error, rule }, path, -1);
}
