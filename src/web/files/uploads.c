#include "web/files/uploads.h"

#include <stdio.h>

#include "base/json.h"
#include "base/suffixes.h"
#include "load/folder.h"
#include "web/files/draft.h"
#include "web/protocol.h"

enum { MAX_NAME_BYTES = 200 };

/* What models and scenes name. Nothing else may be written, since a content folder may also hold
 * scripts and settings. */
static bool is_companion(const char *name)
{
    static const char *const suffixes[] = { "mtl", "bin", "png",  "jpg", "jpeg", "webp", "hdr",
                                            "exr", "tif", "tiff", "tga", "bmp",  "gif",  "svg" };
    for (size_t i = 0; i < COUNT_OF(suffixes); i++)
        if (suffix_is(name, suffixes[i]))
            return true;
    return false;
}

static bool is_plain_name(const char *name)
{
    char printable[MAX_NAME_BYTES + 1];
    text_copy_printable(printable, sizeof printable, name);
    return *name && *name != '.' && !strpbrk(name, "/\\") && strcmp(name, printable) == 0;
}

static void confirm(struct exchange *exchange, const char *path)
{
    exchange_reply_json(exchange, 200, json_pack("{sb so}", "ok", true, "file", json_text(path)));
}

static void show(struct exchange *exchange, const char *path)
{
    json_t *request = json_pack("{ss so}", "command", "load", "file", json_text(path));
    char *line = json_dumps(request, JSON_COMPACT);
    if (line)
        protocol_ask(exchange, line);
    else
        confirm(exchange, path);
    free(line);
    json_decref(request);
}

void upload_put(struct exchange *exchange, const struct http_request *request)
{
    const char *folders = exchange->site->options.confinement;
    const char *name = http_argument(request, "name") ?: "";
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%.*s/%s", (int)strcspn(folders, "\n"), folders, name);
    const bool is_loadable = folder_takes_name(name) || suffix_may_be_model(name);
    if (!*folders)
        exchange_refuse(exchange, 403, "there is no content folder; start vitrine with a folder");
    else if (!is_plain_name(name))
        exchange_refuse(exchange, 400,
                        "\"name\" must be a file's name of up to %d bytes, with no "
                        "folder and no dot in front",
                        MAX_NAME_BYTES);
    else if (!is_loadable && !is_companion(name))
        exchange_refuse(exchange, 415,
                        "%s: this is not named as a model, a scene, an archive or "
                        "a picture is",
                        name);
    else
        draft_begin(exchange,
                    &(struct draft_plan){ .path = path,
                                          .rule = http_argument(request, "replace") ? DRAFT_REPLACES
                                                                                    : DRAFT_CREATES,
                                          .size = (uint64_t)request->length,
                                          .is_loadable = is_loadable,
                                          .placed = is_loadable ? show : confirm });
}
