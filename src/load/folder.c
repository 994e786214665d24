#include "load/folder.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/encoding.h"
#include "base/path.h"
#include "base/suffixes.h"
#include "import/signature.h"
#include "load/archive.h"
#include "load/model.h"
#include "load/scene_file.h"

enum { HEAD_BYTES = 16384 };
/* A binary STL file is a header that ends in a count, and that many triangles. */
enum { STL_HEADER_BYTES = 84, STL_TRIANGLE_BYTES = 50 };

struct file_identity {
    dev_t device;
    ino_t inode;
};

enum file_kind { FILE_OTHER, FILE_SCENE, FILE_MODEL };

bool folder_takes_name(const char *name)
{
    return name[0] != '.' &&
           (suffix_is_scene(name) || model_has_known_suffix(name) || suffix_is_archive(name));
}

/* What follows the dot in "Vase 1.2" or "St. George" is no suffix. */
static bool is_vague(const char *name)
{
    static const char *const vague[] = { "", "txt", "dat", "bin", "json", "xml", "csv", "asc" };
    const char *suffix = path_suffix(name);
    if (name[0] == '.' || name[0] == '#' || name[strlen(name) - 1] == '~')
        return false;
    for (size_t i = 0; i < COUNT_OF(vague); i++)
        if (words_match(suffix, vague[i]))
            return true;
    return strchr(suffix, ' ') || !suffix[strspn(suffix, "0123456789")];
}

static bool is_binary_model(const char *head, size_t length, size_t file_size)
{
    static const char *const signatures[] = { "glTF",    "Kaydara FBX Binary",
                                              "ply\n",   "ply\r",
                                              "BLENDER", "ISO-10303-21;",
                                              "PK\3\4",  "LASF",
                                              "NGSP",    "# .PCD" };
    for (size_t i = 0; i < COUNT_OF(signatures); i++)
        if (has_signature(head, length, 0, signatures[i]))
            return true;
    if (length <= STL_HEADER_BYTES)
        return false;
    const uint8_t *count = (const uint8_t *)head + STL_HEADER_BYTES - 4;
    const uint64_t triangles = count[0] | count[1] << 8 | count[2] << 16 | (uint64_t)count[3] << 24;
    return file_size == STL_HEADER_BYTES + STL_TRIANGLE_BYTES * triangles;
}

static bool has_obj_vertex(const char *text)
{
    for (const char *line = text; line; line = strchr(line, '\n')) {
        line += *line == '\n';
        if (line[0] != 'v' || !isblank((uint8_t)line[1]))
            continue;
        const char *number = line + 1 + strspn(line + 1, " \t-.");
        if (isdigit((uint8_t)*number))
            return true;
    }
    return false;
}

/* A first line that names the columns x, y and z, with any marks and separators. */
static bool has_point_columns(const char *text)
{
    static const char marks[] = " \t,;|\"#/";
    const char *wanted = "xyz";
    for (text += strspn(text, marks); *text && *text != '\n' && *wanted;
         text += strspn(text, marks)) {
        wanted += tolower((uint8_t)text[0]) == *wanted && !isalnum((uint8_t)text[1]);
        text += strcspn(text, " \t,;|\n");
    }
    return !*wanted && *text && strpbrk(text, "0123456789");
}

/* Stricter than the readers are, since notes and logs must not pass for models. */
static bool is_text_model(const char *text)
{
    static const struct {
        const char *start, *mark;
    } kinds[] = {
        { "{", "\"asset\"" },          { "{", "\"accessors\"" }, { "solid", "facet normal" },
        { "<", "<COLLADA" },           { "<", "<X3D" },          { "<", "<amf" },
        { ";", "FBXHeaderExtension" }, { "OFF\n", "" },          { "COFF\n", "" },
        { "{", "\"means_l.webp\"" },
    };
    text += strspn(text, " \t\n");
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (!strncmp(text, kinds[i].start, strlen(kinds[i].start)) && strstr(text, kinds[i].mark))
            return true;
    return has_obj_vertex(text) || has_point_columns(text);
}

/* A note may well begin with "Background:", so a scene must also have something in it. */
static bool is_scene(char *text)
{
    return (strstr(text, "nodes:") || strstr(text, "\"nodes\"") || strstr(text, "overlay:")) &&
           scene_file_recognize(text);
}

static enum file_kind sniff(const char *path)
{
    size_t size;
    const int fd = is_vague(path_base_name(path)) ? file_open(path, SSIZE_MAX, &size, NULL) : -1;
    if (fd < 0)
        return FILE_OTHER;
    char head[HEAD_BYTES];
    const ssize_t length = read(fd, head, sizeof head);
    close(fd);
    if (length <= 0)
        return FILE_OTHER;
    if (is_binary_model(head, (size_t)length, size))
        return FILE_MODEL;
    struct bytes text = { 0 };
    enum file_kind kind = FILE_OTHER;
    if (bytes_init_copy(&text, head, (size_t)length) == 0 && encoding_normalize(&text, NULL) == 0)
        kind = is_text_model(text.data) ? FILE_MODEL : is_scene(text.data) ? FILE_SCENE : kind;
    bytes_finish(&text);
    return kind;
}

bool folder_is_capture(const char *path)
{
    char contents[PATH_MAX];
    return snprintf(contents, sizeof contents, "%s/" SOG_CONTENTS, path) < PATH_MAX &&
           sniff(contents) == FILE_MODEL;
}

bool folder_takes_content(const char *path)
{
    return sniff(path) != FILE_OTHER || folder_is_capture(path);
}

/* A model inside an archive stands for the archive. */
static bool identify(const char *path, struct file_identity *identity)
{
    char file[PATH_MAX];
    struct stat status;
    snprintf(file, sizeof file, "%.*s", (int)(archive_root_length(path) ?: strlen(path)), path);
    if (stat(file, &status) < 0)
        return false;
    *identity = (struct file_identity){ status.st_dev, status.st_ino };
    return true;
}

static int add_model(struct used_models *used, struct document *document, const struct value *name)
{
    const char *path = document_resolve_path(document, name);
    struct file_identity identity;
    if (!path)
        return -ENOMEM;
    if (suffix_is_scene(path) || !identify(path, &identity))
        return 0;
    struct file_identity *slot = ARRAY_APPEND(&used->files);
    if (slot)
        *slot = identity;
    return slot ? 0 : -ENOMEM;
}

/* Nodes have a `model`, and what can be tapped may `load` one. */
static int add_all(struct used_models *used, struct document *document, const struct value *value)
{
    int result = 0;
    for (uint32_t i = 0; value->kind == VALUE_LIST && i < value->count && !result; i++)
        result = add_all(used, document, &value->items[i]);
    for (uint32_t i = 0; value->kind == VALUE_MAP && i < value->count && !result; i++) {
        const char *key = value->pairs[i].key.text;
        const struct value *item = &value->pairs[i].value;
        if (item->kind == VALUE_SCALAR && (words_match(key, "model") || words_match(key, "load")))
            result = add_model(used, document, item);
        else
            result = add_all(used, document, item);
    }
    return result;
}

int used_models_add(struct used_models *used, const char *path)
{
    if (!suffix_is_scene(path) && sniff(path) != FILE_SCENE)
        return 0;
    struct error ignored;
    struct document document;
    document_init(&document, path, &ignored);
    const int result =
        document_read_file(&document) == 0 ? add_all(used, &document, &document.root) : 0;
    document_finish(&document);
    return result;
}

bool used_models_have(const struct used_models *used, const char *path)
{
    struct file_identity file;
    if (!used->files.count || !identify(path, &file))
        return false;
    for (size_t i = 0; i < used->files.count; i++)
        if (used->files.items[i].device == file.device && used->files.items[i].inode == file.inode)
            return true;
    return false;
}

void used_models_finish(struct used_models *used)
{
    ARRAY_FINISH(&used->files);
}
