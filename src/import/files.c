/* The readers' only way to files. */
#include <errno.h>

#include "import/import.h"
#include "import/uri.h"

/* The daemon's cache makes each search again, to see whether it still has the same answer. */
static void announce_search(struct import *import, const char *place, const char *name)
{
    const char *const kind = name ? "search" : "listing";
    if (!import->notify ||
        dictionary_find(&import->announced_files, "\n%s\n%s\n%s", kind, place, name ?: "") != NONE)
        return;
    dictionary_add(&import->announced_files, 0, "\n%s\n%s\n%s", kind, place, name ?: "");
    struct reply_message message = { REPLY_SEARCH, .text = (char *)place, .name = (char *)name };
    import->notify(import->notify_data, &message);
}

static char *find_and_announce(struct import *import, const char *referrer, const char *name)
{
    bool found;
    announce_search(import, referrer ?: "", name);
    char *path = must_have(path_resolve(referrer, name, &found));
    if (import->notify && dictionary_find(&import->announced_files, "%s", path) == NONE) {
        dictionary_add(&import->announced_files, 0, "%s", path);
        import->notify(import->notify_data,
                       &(struct reply_message){ .kind = REPLY_FILE, .text = path });
    }
    if (found)
        return path;
    free(path);
    return NULL;
}

/* Converters from formats that use URIs carry their escapes over. */
char *import_find_file(struct import *import, const char *referrer, const char *name)
{
    if (import->alone || !*name)
        return NULL;
    char *path = find_and_announce(import, referrer, name);
    struct bytes unescaped = uri_unescape(name);
    if (!path && *unescaped.data && strcmp(unescaped.data, name) != 0)
        path = find_and_announce(import, referrer, unescaped.data);
    bytes_finish(&unescaped);
    return path;
}

int import_read_file(struct import *import, struct bytes *bytes, const char *path,
                     struct error *error)
{
    import_progress(import, STEP_READING, -1);
    const int result = file_read(bytes, path, IMPORT_MAX_FILE_BYTES, error);
    if (result == -ENOMEM)
        out_of_memory();
    return result;
}

void import_list_folder(struct import *import, const char *folder, name_visitor *visit,
                        void *context)
{
    if (import->alone)
        return;
    announce_search(import, folder, NULL);
    disk_tree.list(disk_tree.data, folder, visit, context);
}
