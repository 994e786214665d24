#include "import/obj/mtl.h"

#include <ctype.h>
#include <strings.h>

#include "base/encoding.h"
#include "base/path.h"
#include "import/look/surface.h"
#include "import/look/textures.h"
#include "import/obj/map_options.h"

struct mtl_file {
    char *path;
    struct bytes text;
};

struct mtl_entry {
    struct scanner scanner; /* at the name that follows `newmtl` */
    int32_t material;       /* NONE until it is used */
};

/* One material while it is read. */
struct mtl_draft {
    struct scanner scanner;
    struct surface surface;
    float dissolve, transparency; /* NAN unless given */
};

void mtl_library_finish(struct mtl_library *library)
{
    for (size_t i = 0; i < library->files.count; i++) {
        free(library->files.items[i].path);
        bytes_finish(&library->files.items[i].text);
    }
    ARRAY_FINISH(&library->files);
    ARRAY_FINISH(&library->entries);
    dictionary_finish(&library->opened);
    dictionary_finish(&library->exact_names);
    dictionary_finish(&library->loose_names);
}

/* Not so in "paint #2.png", where the suffix is yet to come. */
static bool starts_comment(const char *text, const char *at)
{
    return at > text &&
           (isblank((uint8_t)at[1]) || memchr(text, '.', (size_t)(at - text)) || !strchr(at, '.'));
}

/* Takes off a comment and quotes, in place. Both may also be part of a name, so try that first. */
static char *strip(char *text)
{
    const char *closing = text[0] == '"' || text[0] == '\'' ? strchr(text + 1, text[0]) : NULL;
    if (closing) {
        text[closing - text] = '\0';
        return text + 1;
    }
    size_t length = strcspn(text, "#");
    if (text[length] && !starts_comment(text, text + length))
        length += 1 + strcspn(text + length + 1, "#");
    while (length > 0 && isblank((uint8_t)text[length - 1]))
        length--;
    text[length] = '\0';
    return text;
}

static char *lower(char *name)
{
    for (char *letter = name; *letter; letter++)
        *letter = (char)tolower((uint8_t)*letter);
    return name;
}

int mtl_library_add(struct mtl_library *library, const char *path, struct bytes *text)
{
    must(encoding_normalize(text, NULL));
    const struct mtl_file file = { must_have(strdup(path)), *text };
    PUSH(&library->files, file);
    struct scanner scanner = scanner_start(library->import, file.path, text);
    for (; scanner_find_content(&scanner); scanner_next_line(&scanner)) {
        if (!word_is(scanner_word(&scanner), "newmtl"))
            continue;
        const int result = import_spend(library->import, RESOURCE_ITEMS, 1);
        if (result < 0)
            return result;
        const int32_t index = (int32_t)library->entries.count;
        PUSH(&library->entries, (struct mtl_entry){ scanner, NONE });
        char *name = scanner_rest(&scanner);
        dictionary_add(&library->exact_names, index, "%s", name);
        dictionary_add(&library->loose_names, index, "%s", lower(name));
        dictionary_add(&library->loose_names, index, "%s", strip(name));
        free(name);
    }
    return 0;
}

/* Gives 1 if the file exists, whether or not it can be read. */
static int try_file(struct mtl_library *library, const char *name)
{
    struct import *import = library->import;
    char *path = import_find_file(import, import->path, name);
    if (!path)
        return 0;
    int result = 0;
    if (dictionary_find(&library->opened, "%s", path) == NONE) {
        dictionary_add(&library->opened, 0, "%s", path);
        struct bytes text;
        struct error error;
        if (import_read_file(import, &text, path, &error) == 0) {
            result = mtl_library_add(library, path, &text);
        } else {
            import_add_warning(import, error.message);
            library->is_incomplete = true;
        }
    }
    free(path);
    return result < 0 ? result : 1;
}

static int try_each_word(struct mtl_library *library, struct scanner line)
{
    int found = 0;
    for (struct word word; found >= 0 && (word = scanner_word(&line)).length > 0;) {
        char *name = must_have(strndup(word.text, word.length));
        const int result = try_file(library, strip(name));
        found = result < 0 ? result : found | result;
        free(name);
    }
    return found;
}

/* For a pair of files that were renamed together. */
static int try_namesake(struct mtl_library *library)
{
    const char *model = path_base_name(library->import->path), *dot = strrchr(model, '.');
    char *name =
        string_format("%.*s.mtl", (int)(dot ? (size_t)(dot - model) : strlen(model)), model);
    const int found = try_file(library, name);
    free(name);
    return found;
}

/* The next name of a list: it may hold blanks, so it ends only with its quote or its suffix. */
static char *next_library_name(struct scanner *line)
{
    const char *start = line->at;
    const bool is_quoted = *start == '"' || *start == '\'';
    for (struct word word; (word = scanner_word(line)).length > 0;) {
        const size_t length = (size_t)(line->at - start);
        if (is_quoted ? length > 1 && line->at[-1] == *start
                      : word.length >= 4 && !strncasecmp(line->at - 4, ".mtl", 4))
            return must_have(strndup(start, length));
    }
    line->at = start;
    return scanner_rest(line);
}

static int open_one(struct mtl_library *library, char *text)
{
    const char *name = text;
    int found = try_file(library, name);
    if (found == 0) {
        name = strip(text);
        found = try_file(library, name);
    }
    if (found == 0) {
        const struct bytes words = { (char *)name, strlen(name) };
        found = try_each_word(library, scanner_start(library->import, NULL, &words));
    }
    if (found == 0) {
        found = try_namesake(library);
        library->is_incomplete = true;
        import_warn(library->import, "cannot find the material library '%s'%s", name,
                    found ? "; using the one named as the model" : "");
    }
    return MIN(found, 0);
}

int mtl_library_open(struct mtl_library *library, struct scanner *line)
{
    int result = 0;
    scanner_has_more(line);
    do {
        char *name = next_library_name(line);
        result = open_one(library, name);
        free(name);
    } while (result == 0 && scanner_has_more(line));
    return result;
}

static void read_color(struct scanner *scanner, struct color *color)
{
    double rgb[3];
    const size_t count = scanner_numbers(scanner, rgb, 3);
    if (count == 0)
        return;
    if (count < 3)
        rgb[1] = rgb[2] = rgb[0];
    /* A few writers give bytes, and those are sRGB. */
    if (fmax(fmax(rgb[0], rgb[1]), rgb[2]) > 16)
        for (int i = 0; i < 3; i++)
            rgb[i] = srgb_to_linear((float)(rgb[i] / UINT8_MAX));
    *color = (struct color){ (float)rgb[0], (float)rgb[1], (float)rgb[2] };
}

static void read_map(struct mtl_draft *draft, struct map *map)
{
    struct scanner *scanner = &draft->scanner;
    struct surface *surface = &draft->surface;
    float strength = 1;
    *map = MAP_BLANK;
    const char *end = map_options_read(scanner, map, &strength);
    map_flip_vertically(map);
    if (map == &surface->material.maps[MAP_NORMAL] || map == &surface->extras[EXTRA_BUMP])
        surface->material.normal_scale = strength;
    char *name =
        end ? must_have(strndup(scanner->at, (size_t)(end - scanner->at))) : scanner_rest(scanner);
    char *copy = must_have(strdup(name));
    if (*name)
        map->image = textures_add_file(scanner->import, scanner->path, name, strip(copy));
    surface->needs_map.emissive |= *name && map == &surface->material.maps[MAP_EMISSIVE];
    free(copy);
    free(name);
}

static struct map *map_for(struct surface *surface, struct word keyword)
{
    struct map *maps = surface->material.maps;
    const struct {
        const char *keyword;
        struct map *map;
    } known[] = {
        { "map_kd", &maps[MAP_COLOR] },
        { "map_ke", &maps[MAP_EMISSIVE] },
        { "norm", &maps[MAP_NORMAL] },
        { "map_kn", &maps[MAP_NORMAL] },
        { "map_bump", &surface->extras[EXTRA_BUMP] },
        { "bump", &surface->extras[EXTRA_BUMP] },
        { "map_d", &surface->extras[EXTRA_OPACITY] },
        { "map_pr", &surface->extras[EXTRA_ROUGHNESS] },
        { "map_pm", &surface->extras[EXTRA_METALLIC] },
    };
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (word_is(keyword, known[i].keyword))
            return known[i].map;
    return NULL;
}

/* Ambient maps only repeat the colour map. */
static void warn_of_unread(struct scanner *scanner, struct word keyword)
{
    const bool is_map = !strncasecmp(keyword.text, "map_", 4) || word_is(keyword, "disp") ||
                        word_is(keyword, "decal") || word_is(keyword, "refl");
    if (is_map && !word_is(keyword, "map_ka") && scanner_has_more(scanner))
        import_warn(scanner->import, "maps of the kind '%.*s' are left out",
                    (int)MIN(keyword.length, 40), keyword.text);
}

static void read_statement(struct mtl_draft *draft, struct word keyword)
{
    struct material *material = &draft->surface.material;
    const struct {
        const char *keyword;
        float *number;
        struct color *color;
    } known[] = {
        { "kd", .color = &material->color },
        { "ks", .color = &material->specular },
        { "ke", .color = &material->emissive },
        { "ns", .number = &material->shininess },
        { "d", .number = &draft->dissolve },
        { "tr", .number = &draft->transparency },
        { "pr", .number = &material->roughness },
        { "pm", .number = &material->metallic },
        { "pc", .number = &material->clearcoat },
        { "pcr", .number = &material->clearcoat_roughness },
    };
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        double value;
        if (!word_is(keyword, known[i].keyword))
            continue;
        if (known[i].color)
            read_color(&draft->scanner, known[i].color);
        else if (scanner_number(&draft->scanner, &value))
            *known[i].number = (float)value;
    }
    if (word_is(keyword, "pr") || word_is(keyword, "pm"))
        material->model = MATERIAL_PBR;
    struct map *map = map_for(&draft->surface, keyword);
    if (map)
        read_map(draft, map);
    else
        warn_of_unread(&draft->scanner, keyword);
}

static int use_entry(struct import *import, struct mtl_entry *entry, int32_t *material)
{
    if (entry->material == NONE) {
        struct mtl_draft draft = { .scanner = entry->scanner,
                                   .dissolve = NAN,
                                   .transparency = NAN };
        char *name = scanner_rest(&draft.scanner);
        surface_init(&draft.surface, name);
        free(name);
        draft.surface.color_tints_map = true;
        for (; scanner_find_content(&draft.scanner); scanner_next_line(&draft.scanner)) {
            const struct word keyword = scanner_word(&draft.scanner);
            if (word_is(keyword, "newmtl"))
                break;
            read_statement(&draft, keyword);
        }
        /* Writers disagree on which way round Tr is, but never on d. */
        if (!isnan(draft.dissolve))
            draft.surface.material.opacity = draft.dissolve;
        else if (!isnan(draft.transparency))
            draft.surface.material.opacity = 1 - draft.transparency;
        const int32_t added = surface_add(import, &draft.surface);
        if (added < 0)
            return added;
        entry->material = added;
    }
    *material = entry->material;
    return 0;
}

int mtl_library_use(struct mtl_library *library, const char *name, int32_t *material)
{
    *material = NONE;
    if (library->files.count == 0 && !library->is_incomplete) {
        library->is_incomplete = true;
        const int result = try_namesake(library);
        if (result < 0)
            return result;
    }
    int32_t index = dictionary_find(&library->exact_names, "%s", name);
    char *copy = lower(must_have(strdup(name)));
    if (index == NONE)
        index = dictionary_find(&library->loose_names, "%s", copy);
    if (index == NONE)
        index = dictionary_find(&library->loose_names, "%s", strip(copy));
    free(copy);
    if (index != NONE)
        return use_entry(library->import, &library->entries.items[index], material);
    /* Blender writes "(null)" or "None" for faces without a material. */
    if (library->is_incomplete || !*name || !strcmp(name, "(null)") || !strcmp(name, "None"))
        return 0;
    import_warn(library->import, "the material '%s' is not in the material library%s", name,
                library->entries.count == 1 ? "; using the only one that is" : "");
    return mtl_library_use_sole(library, material);
}

int mtl_library_use_sole(struct mtl_library *library, int32_t *material)
{
    *material = NONE;
    return library->entries.count == 1
               ? use_entry(library->import, library->entries.items, material)
               : 0;
}
