#include "import/look/namesake.h"

#include <ctype.h>
#include <strings.h>

#include "base/path.h"
#include "import/uri.h"

/* The formats that can be read, best first, and then those that cannot. */
static const char *const suffixes[] = { "png",  "jpg", "jpeg", "webp", "tga", "tif",
                                        "tiff", "bmp", "exr",  "psd",  "gif", "ppm",
                                        "jfif", "dds", "ktx",  "ktx2", "tx" };
enum { READABLE_SUFFIXES = 13 };

struct namesake_search {
    struct import *import;
    char *stem;
    const char *suffix;
    const char *folder; /* that is being listed */
    char *best;
    size_t best_rank;
};

static size_t rank_of(const char *suffix)
{
    size_t rank = 0;
    while (rank < COUNT_OF(suffixes) && strcasecmp(suffix, suffixes[rank]) != 0)
        rank++;
    return rank;
}

/* In lower case, with underscores for spaces, and with no suffix: "Oak 1.tga.png" is "oak_1". */
static char *stem_of(const char *name)
{
    char *stem = must_have(strdup(name));
    for (char *dot; (dot = strrchr(stem, '.')) && rank_of(dot + 1) < COUNT_OF(suffixes);)
        *dot = '\0';
    for (char *letter = stem; *letter; letter++)
        *letter = (char)(*letter == ' ' ? '_' : tolower((uint8_t)*letter));
    return stem;
}

static void consider_file(void *context, const char *name)
{
    struct namesake_search *search = context;
    const char *suffix = path_suffix(name);
    if (rank_of(suffix) >= READABLE_SUFFIXES)
        return;
    const size_t rank = strcasecmp(suffix, search->suffix) ? 1 + rank_of(suffix) : 0;
    char *stem = stem_of(name), *path = string_format("%s%s", search->folder, name);
    /* Ties go by the path, so that the order of a listing does not matter. */
    if (!strcmp(stem, search->stem) &&
        (!search->best || rank < search->best_rank ||
         (rank == search->best_rank && strcmp(path, search->best) < 0))) {
        free(search->best);
        search->best = must_have(strdup(path));
        search->best_rank = rank;
    }
    free(stem);
    free(path);
}

static void search_below(struct namesake_search *search, const char *name, name_visitor *visit)
{
    const char *outer = search->folder;
    char *folder = string_format("%s%s%s", outer, name, *name ? "/" : "");
    search->folder = folder;
    import_list_folder(search->import, folder, visit, search);
    search->folder = outer;
    free(folder);
}

/* The FBX SDK unpacks a model's textures into a folder NAME.fbm. */
static void consider_folder(void *context, const char *name)
{
    static const char *const usual[] = { "textures", "texture", "images", "maps", "tex" };
    bool holds_textures = !strcasecmp(path_suffix(name), "fbm");
    for (size_t i = 0; i < COUNT_OF(usual); i++)
        holds_textures |= !strcasecmp(name, usual[i]);
    if (holds_textures)
        search_below(context, name, consider_file);
}

static void consider_sibling(void *context, const char *name)
{
    if (!strcasecmp(name, "textures"))
        search_below(context, name, consider_file);
}

/* The nearest place that has one wins. */
static void search_folders(struct namesake_search *search, char *named_folder)
{
    for (char *slash = named_folder; (slash = strchr(slash, '\\'));)
        *slash = '/';
    for (const char *tail = named_folder; !search->best && *tail; tail += strcspn(tail, "/")) {
        tail += strspn(tail, "/");
        search_below(search, tail, consider_file);
    }
    if (!search->best)
        search_below(search, "", consider_file);
    if (!search->best)
        search_below(search, "", consider_folder);
    if (!search->best)
        search_below(search, "..", consider_sibling);
}

char *namesake_find(struct import *import, const char *referrer, const char *name)
{
    if (import->alone)
        return NULL;
    struct bytes plain = uri_unescape(name);
    const char *base = path_base_name(plain.data), *slash = strrchr(referrer, '/');
    char *folder = must_have(strndup(referrer, slash ? (size_t)(slash + 1 - referrer) : 0));
    char *named_folder = must_have(strndup(plain.data, (size_t)MAX(base - plain.data - 1, 0)));
    struct namesake_search search = { import, stem_of(base), path_suffix(base), folder };
    search_folders(&search, named_folder);
    /* Looked up once more, so that the daemon watches it. */
    char *path =
        search.best ? import_find_file(import, referrer, search.best + strlen(folder)) : NULL;
    free(search.best);
    free(search.stem);
    free(named_folder);
    free(folder);
    bytes_finish(&plain);
    return path;
}
