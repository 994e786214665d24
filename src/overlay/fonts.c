#include "overlay/fonts.h"

#include <fontconfig/fontconfig.h>
#include <hb-ft.h>
#include <pthread.h>
#include <strings.h>

#include "base/hash.h"
#include "base/log.h"

enum { CACHED_FAMILIES = 16 };

struct font_face {
    struct font_face *next;
    uint64_t key;
    FT_Face outlines; /* NULL if the file cannot be used */
    hb_font_t *shaper;
    float size;
};

struct font_family {
    uint64_t key;
    FcFontSet *matches;
};

struct fonts {
    pthread_mutex_t lock;
    bool started, warned;
    FcConfig *config;
    FT_Library library;
    struct font_face *faces;
    struct font_family families[CACHED_FAMILIES];
    uint32_t families_seen;
};

struct fonts *fonts_create(void)
{
    struct fonts *fonts = calloc(1, sizeof *fonts);
    if (fonts)
        pthread_mutex_init(&fonts->lock, NULL);
    return fonts;
}

static void family_finish(struct font_family *family)
{
    if (family->matches)
        FcFontSetDestroy(family->matches);
    *family = (struct font_family){ 0 };
}

void fonts_destroy(struct fonts *fonts)
{
    if (!fonts)
        return;
    while (fonts->faces) {
        struct font_face *face = fonts->faces;
        fonts->faces = face->next;
        hb_font_destroy(face->shaper);
        if (face->outlines)
            FT_Done_Face(face->outlines);
        free(face);
    }
    for (size_t i = 0; i < CACHED_FAMILIES; i++)
        family_finish(&fonts->families[i]);
    if (fonts->library)
        FT_Done_FreeType(fonts->library);
    if (fonts->config)
        FcConfigDestroy(fonts->config);
    pthread_mutex_destroy(&fonts->lock);
    free(fonts);
}

void fonts_lock(struct fonts *fonts)
{
    pthread_mutex_lock(&fonts->lock);
}

void fonts_unlock(struct fonts *fonts)
{
    pthread_mutex_unlock(&fonts->lock);
}

static FcFontSet *find_matches(FcConfig *config, const char *name, bool bold)
{
    FcPattern *pattern = FcPatternBuild(NULL, FC_FAMILY, FcTypeString, name, FC_WEIGHT,
                                        FcTypeInteger, bold ? FC_WEIGHT_BOLD : FC_WEIGHT_REGULAR,
                                        FC_OUTLINE, FcTypeBool, FcTrue, NULL);
    if (!pattern)
        return NULL;
    FcConfigSubstitute(config, pattern, FcMatchPattern);
    FcDefaultSubstitute(pattern);
    FcResult result;
    FcFontSet *matches = FcFontSort(config, pattern, FcTrue, NULL, &result);
    FcPatternDestroy(pattern);
    return matches;
}

struct font_family *fonts_find_family(struct fonts *fonts, const char *name, bool bold)
{
    if (!fonts->started && FT_Init_FreeType(&fonts->library) == 0)
        fonts->config = FcInitLoadConfigAndFonts();
    fonts->started = true;
    if (!fonts->config)
        return NULL;

    name = name ?: "sans-serif";
    const uint64_t key = hash_bytes(bold, name, strlen(name) + 1);
    for (size_t i = 0; i < CACHED_FAMILIES; i++)
        if (fonts->families[i].matches && fonts->families[i].key == key)
            return &fonts->families[i];
    struct font_family *family = &fonts->families[fonts->families_seen++ % CACHED_FAMILIES];
    family_finish(family);
    *family = (struct font_family){ key, find_matches(fonts->config, name, bold) };
    return family->matches ? family : NULL;
}

static struct font_face *open_face(struct fonts *fonts, const FcPattern *match)
{
    FcChar8 *file;
    int index = 0;
    if (FcPatternGetString(match, FC_FILE, 0, &file) != FcResultMatch)
        return NULL;
    FcPatternGetInteger(match, FC_INDEX, 0, &index);
    const char *path = (const char *)file;
    const uint64_t key = hash_bytes((uint64_t)index, path, strlen(path));
    struct font_face *face = fonts->faces;
    while (face && face->key != key)
        face = face->next;
    if (!face) {
        face = calloc(1, sizeof *face);
        if (!face)
            return NULL;
        *face = (struct font_face){ .next = fonts->faces, .key = key };
        fonts->faces = face;
        if (FT_New_Face(fonts->library, path, index, &face->outlines) == 0 &&
            FT_IS_SCALABLE(face->outlines))
            face->shaper = hb_ft_font_create(face->outlines, NULL);
    }
    return face->shaper ? face : NULL;
}

static bool match_has(const FcPattern *match, uint32_t code_point)
{
    FcCharSet *characters;
    return FcPatternGetCharSet(match, FC_CHARSET, 0, &characters) == FcResultMatch &&
           FcCharSetHasChar(characters, code_point);
}

bool family_has(const struct font_family *family, uint32_t code_point)
{
    for (int i = 0; family && i < family->matches->nfont; i++)
        if (match_has(family->matches->fonts[i], code_point))
            return true;
    return false;
}

/* As fontconfig compares them: without blanks or letter case. */
static bool are_same_family(const char *a, const char *b)
{
    for (;; a++, b++) {
        a += strspn(a, " ");
        b += strspn(b, " ");
        if (!*a || strncasecmp(a, b, 1) != 0)
            return *a == *b;
    }
}

const char *family_substitute(const struct font_family *family, const char *name)
{
    static const char *const generic[] = { "sans-serif", "sans serif", "sans",
                                           "serif",      "monospace",  "mono",
                                           "cursive",    "fantasy",    "system-ui" };
    for (size_t i = 0; i < COUNT_OF(generic); i++)
        if (are_same_family(name, generic[i]))
            return NULL;
    const FcPattern *best = family->matches->nfont > 0 ? family->matches->fonts[0] : NULL;
    const char *first = NULL;
    FcChar8 *own;
    for (int i = 0; best && FcPatternGetString(best, FC_FAMILY, i, &own) == FcResultMatch; i++) {
        if (are_same_family(name, (const char *)own))
            return NULL;
        first = first ?: (const char *)own;
    }
    return first;
}

bool character_is_invisible(uint32_t code_point)
{
    const bool selects_variant = code_point >= 0xfe00 && code_point <= 0xfe0f;
    return selects_variant ||
           hb_unicode_general_category(hb_unicode_funcs_get_default(), code_point) ==
               HB_UNICODE_GENERAL_CATEGORY_FORMAT;
}

struct font_face *fonts_find_face(struct fonts *fonts, struct font_family *family,
                                  uint32_t code_point)
{
    const int count = family ? family->matches->nfont : 0;
    struct font_face *face = NULL;
    for (int i = 0; i < count && !face; i++) {
        const FcPattern *match = family->matches->fonts[i];
        if (match_has(match, code_point))
            face = open_face(fonts, match);
    }
    if (!face && !fonts->warned) {
        log_warning("no installed font has the character U+%04X; the Noto fonts have most",
                    code_point);
        fonts->warned = true;
    }
    for (int i = 0; i < count && !face; i++)
        face = open_face(fonts, family->matches->fonts[i]);
    return face;
}

bool face_has(const struct font_face *face, uint32_t code_point)
{
    return FT_Get_Char_Index(face->outlines, code_point) != 0;
}

hb_font_t *face_set_size(struct font_face *face, float size)
{
    if (face->size != size) {
        FT_Set_Char_Size(face->outlines, 0, lroundf(size * 64), 0, 0);
        hb_ft_font_changed(face->shaper);
        face->size = size;
    }
    return face->shaper;
}

void face_draw_glyph(struct font_face *face, uint32_t glyph, struct point2 origin, uint32_t color,
                     struct bitmap *bitmap)
{
    /* Light hinting sharpens only vertically, so glyphs can still sit between pixels. */
    const float left = floorf(origin.x);
    FT_Vector shift = { lroundf((origin.x - left) * 64), 0 };
    FT_Set_Transform(face->outlines, NULL, &shift);
    const FT_Error failed = FT_Load_Glyph(
        face->outlines, glyph, FT_LOAD_RENDER | FT_LOAD_NO_BITMAP | FT_LOAD_TARGET_LIGHT);
    FT_Set_Transform(face->outlines, NULL, NULL);

    const FT_GlyphSlotRec *slot = face->outlines->glyph;
    if (failed || slot->bitmap.pixel_mode != FT_PIXEL_MODE_GRAY || !slot->bitmap.buffer)
        return;
    const int32_t x = (int32_t)left + slot->bitmap_left;
    const int32_t y = (int32_t)lroundf(origin.y) - slot->bitmap_top;
    for (int32_t row = 0; row < (int32_t)slot->bitmap.rows; row++)
        bitmap_blend_row(bitmap, x, y + row,
                         slot->bitmap.buffer + (ptrdiff_t)row * slot->bitmap.pitch,
                         (int32_t)slot->bitmap.width, color);
}
