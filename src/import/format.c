/* Which format a file is in. Its content decides; its name only where the content cannot. */
#include <ctype.h>
#include <errno.h>
#include <strings.h>
#include <unistd.h>

#include "base/encoding.h"
#include "base/path.h"
#include "base/suffixes.h"
#include "import/archive/archive.h"
#include "import/cad/cad.h"
#include "import/crop.h"
#include "import/files.h"
#include "import/look/picture.h"
#include "import/look/surface.h"
#include "import/look/textures.h"
#include "import/look/udim.h"
#include "import/polish.h"
#include "import/readers.h"
#include "import/scalar.h"
#include "import/scanner.h"
#include "import/signature.h"
#include "import/unpack.h"
#include "import/unreadable.h"

/* Exactly one of the first four is set, once the format is known. */
struct format {
    model_reader *read;
    input_reader *stream;
    const char *assimp_suffix;
    const char *refusal;
    bool is_text; /* for assimp, which needs it tidied */
};

static bool is_known(const struct format *format)
{
    return format->read || format->stream || format->assimp_suffix || format->refusal;
}

static bool has_magic(const struct bytes *bytes, const char *magic)
{
    return has_signature(bytes->data, bytes->size, 0, magic);
}

static bool is_all_zeros(const struct bytes *head)
{
    return head->size > 0 && !head->data[0] && !memcmp(head->data, head->data + 1, head->size - 1);
}

static bool is_3ds(const struct bytes *head, size_t file_size)
{
    return head->size >= 6 && has_magic(head, "MM") && uint32_read(head->data + 2) == file_size;
}

static bool detect_binary(const struct bytes *head, size_t file_size, struct format *format)
{
    static const struct {
        const char *magic;
        struct format format;
    } known[] = {
        { "glTF", { .read = gltf_read } },
        { "PK\3\4", { .read = threemf_read } },
        { "Kaydara FBX Binary", { .read = fbx_read } },
        { SPZ_SIGNATURE, { .read = spz_read } },
        { "LASF", { .stream = las_read } },
        { "BLENDER", { .assimp_suffix = "blend" } },
    };
    /* This goes first, since an STL header may start with any words. */
    if (stl_size_is_binary(head, file_size)) {
        format->read = stl_read_binary;
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        if (has_magic(head, known[i].magic)) {
            *format = known[i].format;
            return true;
        }
    }
    if (is_3ds(head, file_size))
        format->assimp_suffix = "3ds";
    else if (iges_has_signature(head))
        format->read = iges_read;
    else if (picture_has_signature(head->data, head->size))
        format->refusal = "this is a picture, not a model";
    else if (is_all_zeros(head))
        format->refusal =
            "the file starts with nothing but zeros; it is damaged or still being copied";
    else
        format->refusal = unreadable_by_content(head);
    return is_known(format);
}

/* A stray NUL in a comment does not make a file binary. */
static bool is_binary(const struct bytes *text)
{
    size_t zeros = 0;
    for (size_t i = 0; i < text->size; i++)
        zeros += text->data[i] == '\0';
    return zeros > 1 + text->size / 1000;
}

/* Past where the header of a binary STL file, which may hold any words, would end. */
static bool ends_a_facet(const struct bytes *text)
{
    enum { START = 80 };
    static const char word[] = "endfacet";
    return text->size > START && memmem(text->data + START, text->size - START, word, strlen(word));
}

static bool is_off_keyword(struct word word)
{
    const size_t prefix = strspn(word.text, "STCN4stcn");
    return prefix < word.length && !strncasecmp(word.text + prefix, "OFF", 3) &&
           !isalpha((unsigned char)word.text[prefix + 3]);
}

/* Most lines of an OBJ file start with one of a few keywords, and some give a vertex. */
static bool looks_like_obj(struct scanner scanner)
{
    static const char *const keywords[] = { "vt", "vn", "f", "l",      "p",
                                            "g",  "o",  "s", "usemtl", "mtllib" };
    size_t lines = 0, known = 0, vertices = 0;
    for (; scanner_find_content(&scanner); scanner_next_line(&scanner), lines++) {
        const struct word word = scanner_word(&scanner);
        vertices += word_is(word, "v");
        for (size_t i = 0; i < COUNT_OF(keywords); i++)
            known += word_is(word, keywords[i]);
    }
    return vertices > 0 && 2 * (vertices + known) > lines;
}

static bool looks_like_pcd(struct scanner scanner)
{
    if (word_is(scanner_word(&(struct scanner){ .at = scanner.at }), "version")) {
        scanner_next_line(&scanner);
        scanner_find_content(&scanner);
    }
    const struct word word = scanner_word(&scanner);
    return word_is(word, "fields") || word_is(word, "columns");
}

static struct format detect_text(struct import *import, const struct bytes *text)
{
    struct scanner scanner = scanner_start(import, import->path, text);
    if (has_magic(text, GIT_LFS_SIGNATURE))
        return (struct format){
            .refusal =
                "this is a Git LFS pointer, not the model; fetch the model with 'git lfs pull'"
        };
    if (unreadable_by_content(text) || !scanner_find_content(&scanner))
        return (struct format){ .refusal = unreadable_by_content(text) };
    const struct word first = scanner_word(&scanner);
    scanner.at = first.text;
    if (step_has_signature(first.text))
        return (struct format){ .read = step_read };
    if (word_is(first, "ply"))
        return (struct format){ .read = ply_read };
    if (looks_like_pcd(scanner))
        return (struct format){ .stream = pcd_read };
    /* Its name may be padded with zeros, as that of a binary file is. */
    if (word_is(first, "solid") && ends_a_facet(text))
        return (struct format){ .read = stl_read_text };
    if (is_binary(text))
        return (struct format){ 0 };
    if (first.text[0] == '{')
        return (struct format){ .read = sog_has_signature(first.text) ? sog_read : gltf_read };
    if (first.text[0] == '<' && strstr(first.text, "<COLLADA"))
        return (struct format){ .assimp_suffix = "dae", .is_text = true };
    if (first.text[0] == '<' && strcasestr(first.text, "<html"))
        return (struct format){ .refusal =
                                    "this is a web page, not a model; download the file itself" };
    if (strstr(first.text, "FBXHeaderExtension"))
        return (struct format){ .read = fbx_read };
    if (!strncasecmp(first.text, "solid", 5) || word_is(first, "facet"))
        return (struct format){ .read = stl_read_text };
    if (is_off_keyword(first))
        return (struct format){ .read = off_read };
    return (struct format){ .read = looks_like_obj(scanner) ? obj_read : NULL };
}

static struct format detect_by_name(const char *path, const struct bytes *text)
{
    const bool is_text = !is_binary(text);
    if (suffix_is(path, "stl") || (!is_text && !strncasecmp(text->data, "solid", 5)))
        return (struct format){ .read = is_text ? stl_read_text : stl_read_binary };
    if (suffix_is(path, "obj") && is_text)
        return (struct format){ .read = obj_read };
    if (suffix_is(path, "off") && is_text)
        return (struct format){ .read = off_read };
    /* Something stands before the JSON, and its reader can say what and where. */
    if (suffix_is(path, "gltf") && is_text && strstr(text->data, "\":"))
        return (struct format){ .read = gltf_read };
    static const char *const ours[] = { "glb", "gltf", "obj", "off", "ply", "3mf" };
    for (size_t i = 0; i < COUNT_OF(ours); i++)
        if (suffix_is(path, ours[i]))
            return (struct format){ .assimp_suffix = "" };
    if (unreadable_by_name(path))
        return (struct format){ .refusal = unreadable_by_name(path) };
    if (suffix_is_archive(path))
        return (struct format){ .refusal = "this is not an archive, or its start is damaged" };
    if (suffix_is(path, "pcd") && is_text)
        return (struct format){ .stream = pcd_read };
    if (is_text && (suffix_is(path, "xyz") || suffix_is(path, "pts") || suffix_is(path, "csv") ||
                    (xyz_is_likely(text->data) && !assimp_knows_suffix(path_suffix(path)))))
        return (struct format){ .stream = xyz_read };
    static const char *const scans[] = { "las", "laz", "pcd", "sog", "spz" };
    for (size_t i = 0; i < COUNT_OF(scans); i++)
        if (suffix_is(path, scans[i]))
            return (struct format){ .refusal =
                                        "its start is not that of such a file; it may be damaged" };
    return (struct format){ .assimp_suffix = path_suffix(path) };
}

/* They have no signature, and by chance may start with one of the short ones. */
static bool holds_bare_splats(const char *path, const struct bytes *head)
{
    static const char *const others[] = { "ply\n",     "ply\r",       "glTF",
                                          "PK\3\4",    SPZ_SIGNATURE, GIT_LFS_SIGNATURE,
                                          "<!DOCTYPE", "<!doctype",   "<html" };
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (has_magic(head, others[i]))
            return false;
    return suffix_is(path, "splat") && head->size > 0 && !is_all_zeros(head);
}

static struct format detect(struct import *import, const struct bytes *head, size_t file_size)
{
    struct format format = { 0 };
    if (holds_bare_splats(import->path, head))
        return (struct format){ .stream = bare_splats_read };
    if (detect_binary(head, file_size, &format))
        return format;
    struct bytes text;
    must(bytes_init_copy(&text, head->data, head->size));
    must(encoding_normalize(&text, NULL));
    if (head->size == file_size && strspn(text.data, " \t\n") == text.size)
        format.refusal = "the file is empty";
    else
        format = detect_text(import, &text);
    if (!is_known(&format))
        format = detect_by_name(import->path, &text);
    bytes_finish(&text);
    if (format.read == ply_read && ply_is_scan(import, head, file_size))
        return (struct format){ .stream = ply_read_scan };
    return format;
}

/* Wide text must be converted whole. */
static bool needs_converting(const struct format *format, const struct bytes *head)
{
    return (format->stream == xyz_read || format->stream == pcd_read) &&
           encoding_detect(head->data, head->size) != ENCODING_UTF8;
}

static int complete_model(struct import *import)
{
    const int result = crop_apply(import) ?: udim_split(import);
    if (result < 0)
        return result;
    if (!import->is_gltf && (import->scene_name || import->variant))
        import_warn(import, "only glTF 2 files have scenes and variants to choose from");
    textures_decode(import);
    surfaces_bake(import);
    textures_drop_unused(import);
    return meshes_polish(import);
}

int import_model_from(struct import *import, struct bytes *file)
{
    const struct bytes head = { file->data, MIN(file->size, HEAD_BYTES) };
    const struct format format = detect(import, &head, file->size);
    if (format.refusal)
        return import_fail(import, "%s", format.refusal);
    if (format.is_text || needs_converting(&format, &head))
        must(encoding_normalize(file, NULL));
    if (format.is_text && !strcmp(format.assimp_suffix, "dae"))
        collada_tidy(import, file);
    const struct input_file input = input_of(file->data, file->size);
    const int result = format.read     ? format.read(import, file)
                       : format.stream ? format.stream(import, &input)
                                       : assimp_read(import, file, format.assimp_suffix);
    bytes_finish(file);
    return result < 0 ? result : complete_model(import);
}

/* Spares reading gigabytes of what is plainly no model, or too large a one, or need not be in
 * memory. For the last, `stream` gets its reader. */
static int check_head(struct import *import, input_reader **stream)
{
    struct bytes head;
    size_t size;
    int result = import_read_head(import, &head, &size, import->path, &import->error);
    const bool is_long = result == 0 && head.size == HEAD_BYTES && size != HEAD_BYTES;
    const struct format format = is_long ? detect(import, &head, size) : (struct format){ 0 };
    if (format.refusal)
        result = import_fail(import, "%s", format.refusal);
    else if (format.read == stl_read_binary && size > 0)
        result = stl_check_size(import, &head, size);
    else if (format.read == ply_read)
        result = ply_check_size(import, &head);
    else if (format.stream && size > 0 && !import->archive && !needs_converting(&format, &head))
        *stream = format.stream;
    bytes_finish(&head);
    return result;
}

static int stream_model(struct import *import, input_reader *stream)
{
    struct input_file input = { 0 };
    input.fd = import_open_scan(import, &input.size);
    if (input.fd < 0)
        return input.fd;
    const int result = stream(import, &input);
    close(input.fd);
    return result < 0 ? result : complete_model(import);
}

int import_model(struct import *import)
{
    input_reader *stream = NULL;
    int result = unpack_model(import) ?: check_head(import, &stream);
    if (result < 0 || stream)
        return result ?: stream_model(import, stream);
    struct bytes file = { 0 };
    result = import_read_file(import, &file, import->path, &import->error)
                 ?: import_model_from(import, &file);
    bytes_finish(&file);
    return result;
}

void import_finish(struct import *import)
{
    textures_finish(import);
    ARRAY_FINISH(&import->surfaces);
    dictionary_finish(&import->announced_files);
    dictionary_finish(&import->tried_archives);
    archive_destroy(import->archive);
    free(import->member_path);
    scene_destroy(import->scene);
}
