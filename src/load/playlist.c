#include "load/playlist.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>

#include "base/encoding.h"
#include "base/file.h"
#include "load/exhibit.h"
#include "load/model.h"
#include "load/scene_file.h"

enum { MAX_PLAYLIST_BYTES = 4 << 20, MAX_NESTING = 8 };

struct expansion {
    struct playlist *playlist;
    const struct load_monitor *monitor;
    struct error *error;
    int result; /* of the first failure */
    size_t steps;
    struct stat open[MAX_NESTING]; /* the folders and lists that are being read */
    int depth;
};

static void expand(struct expansion *expansion, const char *path, double seconds);

bool playlist_takes_name(const char *name)
{
    return name[0] != '.' && (scene_file_has_suffix(name) || model_has_known_suffix(name));
}

static void fail(struct expansion *expansion, int code, const char *path, const char *cause)
{
    if (expansion->result == 0)
        expansion->result = error_set(expansion->error, code, "%s: %s", path, cause);
}

static void add_file(struct expansion *expansion, const char *path, double seconds)
{
    if (playlist_add(expansion->playlist, path, seconds) < 0)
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

/* Gives 1 for a list, and 0 for a scene or for what cannot be read: loading that will say why. */
static int read_list(const char *path, struct scene *holder, struct error *error)
{
    struct bytes text = { 0 };
    if (file_read(&text, path, MAX_PLAYLIST_BYTES, NULL) < 0 ||
        encoding_normalize(&text, NULL) < 0 || !strcasestr(text.data, "playlist")) {
        bytes_finish(&text);
        return 0;
    }
    struct document document;
    document_init(&document, path, error);
    int result = document_parse(&document, text.data, text.size);
    if (result == 0 && value_get(&document.root, "playlist"))
        result = playlist_read(holder, &document) ?: 1;
    else if (strstr(text.data, "playlist:") != text.data && !strstr(text.data, "\nplaylist:"))
        result = 0; /* otherwise it is a list that an edit has broken */
    document_finish(&document);
    bytes_finish(&text);
    return result;
}

static bool expand_list(struct expansion *expansion, const char *path, double seconds)
{
    struct error error;
    struct scene holder = { 0 };
    const int result = read_list(path, &holder, &error);
    if (result < 0 && expansion->result == 0)
        expansion->result = error_set(expansion->error, result, "%s", error.message);
    if (result > 0 && holder.exhibit) {
        const struct playlist *list = &holder.exhibit->playlist;
        if (expansion->playlist->fade_seconds < 0)
            expansion->playlist->fade_seconds = list->fade_seconds;
        for (size_t i = 0; i < list->entries.count; i++) {
            const struct playlist_entry *entry = &list->entries.items[i];
            expand(expansion, entry->path, entry->seconds < 0 ? seconds : entry->seconds);
        }
    }
    exhibit_destroy(holder.exhibit);
    return result != 0;
}

static int takes_entry(const struct dirent *entry)
{
    return entry->d_type != DT_DIR && playlist_takes_name(entry->d_name);
}

static void expand_folder(struct expansion *expansion, const char *path, double seconds)
{
    struct dirent **entries;
    const int count = scandir(path, &entries, takes_entry, versionsort);
    if (count < 0) {
        fail(expansion, -errno, path, strerror(errno));
        return;
    }
    const char *slash = path[strlen(path) - 1] == '/' ? "" : "/";
    for (int i = 0; i < count; i++) {
        char *file;
        if (asprintf(&file, "%s%s%s", path, slash, entries[i]->d_name) < 0) {
            fail(expansion, -ENOMEM, path, "out of memory");
        } else {
            expand(expansion, file, seconds);
            free(file);
        }
        free(entries[i]);
    }
    free(entries);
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
    const bool exists = stat(path, &status) == 0;
    const bool in_folder =
        expansion->depth > 0 && S_ISDIR(expansion->open[expansion->depth - 1].st_mode);
    /* What is missing may turn out to be a folder, and a scene may be edited into a list. */
    if (*path && !in_folder && (!exists || S_ISDIR(status.st_mode) || scene_file_has_suffix(path)))
        note_source(expansion, path);
    if (!exists) {
        add_file(expansion, path, seconds);
    } else if (!is_open(expansion, &status)) { /* a list may well name the folder that it is in */
        expansion->open[expansion->depth++] = status;
        if (S_ISDIR(status.st_mode))
            expand_folder(expansion, path, seconds);
        else if (!scene_file_has_suffix(path) || !expand_list(expansion, path, seconds))
            add_file(expansion, path, seconds);
        expansion->depth--;
    }
}

int playlist_expand(struct playlist *playlist, const char *path, double seconds,
                    const struct load_monitor *monitor, struct error *error)
{
    struct expansion expansion = { playlist, monitor, error };
    const size_t earlier = playlist->entries.count;
    expand(&expansion, path, seconds);
    if (expansion.result == 0 && playlist->entries.count == earlier)
        fail(&expansion, -ENOENT, path, "there is no scene or model in it");
    return expansion.result;
}
