/* Text is cut into runs of one direction, script and face. They are shaped once to learn each
 * letter's width, which decides where lines break, and again for each line, since what a letter
 * looks like and where its run goes both depend on the line's ends. */
#include "overlay/paragraph.h"

#include <errno.h>
#include <fribidi.h>
#include <linebreak.h>

#include "base/text.h"
#include "overlay/stroke_font.h"

struct letter {
    struct font_face *face;
    hb_script_t script;
    int8_t level; /* of embedding: odd is right to left */
    bool may_break_after, starts_cluster;
    float advance;
};

struct run {
    size_t first, end;
};

void paragraph_finish(struct paragraph *paragraph)
{
    ARRAY_FINISH(&paragraph->code_points);
    ARRAY_FINISH(&paragraph->letters);
    ARRAY_FINISH(&paragraph->runs);
    ARRAY_FINISH(&paragraph->glyphs);
    hb_buffer_destroy(paragraph->buffer);
}

static int decode(struct paragraph *paragraph, const char *text, size_t length)
{
    if (!ARRAY_RESERVE(&paragraph->code_points, length) ||
        !ARRAY_RESERVE(&paragraph->letters, length) || !ARRAY_RESERVE(&paragraph->runs, length))
        return -ENOMEM;
    size_t count = 0;
    for (size_t used = 0; used < length;) {
        uint32_t code_point = REPLACEMENT_CHARACTER;
        used += text_decode_utf8(text + used, length - used, &code_point) ?: 1;
        /* libunibreak takes this noncharacter for the end of the text, and aborts. */
        if (code_point == 0xffff)
            code_point = REPLACEMENT_CHARACTER;
        if (code_point >= ' ' || code_point == '\t')
            paragraph->code_points.items[count++] = MAX(code_point, ' ');
    }
    paragraph->code_points.count = paragraph->letters.count = count;
    return 0;
}

/* libunibreak 1.1 aborts on the two letters of a flag. It gets an ideograph with a mark instead,
 * which breaks in the same places. */
static void disguise_flags(uint32_t *to, const uint32_t *from, size_t count)
{
    enum { FLAG_A = 0x1f1e6, FLAG_Z = 0x1f1ff, IDEOGRAPH = 0x4e00, MARK = 0x300 };
    bool is_open = false;
    for (size_t i = 0; i < count; i++) {
        const bool in_flag = from[i] >= FLAG_A && from[i] <= FLAG_Z;
        is_open = in_flag && !is_open;
        to[i] = is_open ? IDEOGRAPH : in_flag ? MARK : from[i];
    }
}

static int find_directions_and_breaks(struct paragraph *paragraph)
{
    const size_t count = paragraph->letters.count;
    uint32_t *disguised = calloc(count, sizeof *disguised + sizeof(FriBidiLevel) + 1);
    if (!disguised)
        return -ENOMEM;
    FriBidiLevel *levels = (FriBidiLevel *)(disguised + count);
    char *breaks = (char *)(levels + count);
    FriBidiParType direction = FRIBIDI_PAR_ON;
    const bool resolved = fribidi_log2vis(paragraph->code_points.items, (FriBidiStrIndex)count,
                                          &direction, NULL, NULL, NULL, levels);
    disguise_flags(disguised, paragraph->code_points.items, count);
    init_linebreak();
    set_linebreaks_utf32(disguised, count, NULL, breaks);
    paragraph->right_to_left = FRIBIDI_IS_RTL(direction);
    for (size_t i = 0; i < count; i++)
        paragraph->letters.items[i] = (struct letter){
            .level = levels[i],
            .may_break_after = breaks[i] <= LINEBREAK_ALLOWBREAK,
        };
    free(disguised);
    return resolved ? 0 : -ENOMEM;
}

/* Marks, spaces and punctuation stay with the letters before them, so as not to split a run. */
static void choose_faces(struct paragraph *paragraph, struct fonts *fonts,
                         struct font_family *family)
{
    hb_unicode_funcs_t *unicode = hb_unicode_funcs_get_default();
    struct font_face *face = fonts_find_face(fonts, family, ' ');
    hb_script_t script = HB_SCRIPT_COMMON;
    for (size_t i = 0; i < paragraph->letters.count; i++) {
        const uint32_t code_point = paragraph->code_points.items[i];
        const hb_script_t own = hb_unicode_script(unicode, code_point);
        const bool shared = own == HB_SCRIPT_COMMON || own == HB_SCRIPT_INHERITED;
        if (!shared)
            script = own;
        if (face && !character_is_invisible(code_point) && !(shared && face_has(face, code_point)))
            face = fonts_find_face(fonts, family, code_point);
        paragraph->letters.items[i].face = face;
        paragraph->letters.items[i].script = script;
    }
}

static void find_runs(struct paragraph *paragraph, size_t first, size_t end)
{
    const struct letter *letters = paragraph->letters.items;
    paragraph->runs.count = 0;
    for (size_t i = first; i < end; i++) {
        if (i == first || letters[i].face != letters[i - 1].face ||
            letters[i].level != letters[i - 1].level || letters[i].script != letters[i - 1].script)
            paragraph->runs.items[paragraph->runs.count++].first = i;
        paragraph->runs.items[paragraph->runs.count - 1].end = i + 1;
    }
}

static int add_glyph(struct paragraph *paragraph, size_t index, uint32_t id, struct point2 offset,
                     float advance)
{
    struct letter *letter = &paragraph->letters.items[index];
    struct glyph *glyph = ARRAY_APPEND(&paragraph->glyphs);
    if (!glyph)
        return -ENOMEM;
    *glyph = (struct glyph){ letter->face, id, offset };
    letter->starts_cluster = true;
    letter->advance += advance;
    return 0;
}

static int stroke_run(struct paragraph *paragraph, struct run run, float *pen)
{
    const float advance = paragraph->size * STROKE_FONT_ADVANCE;
    int result = 0;
    for (size_t i = run.first; i < run.end && result == 0; i++) {
        result = add_glyph(paragraph, i, paragraph->code_points.items[i],
                           (struct point2){ *pen, 0 }, advance);
        *pen += advance;
    }
    return result;
}

static int shape_run(struct paragraph *paragraph, struct run run, float *pen)
{
    const struct letter *first = &paragraph->letters.items[run.first];
    if (!first->face)
        return stroke_run(paragraph, run, pen);
    hb_buffer_t *buffer = paragraph->buffer;
    hb_buffer_clear_contents(buffer);
    hb_buffer_add_utf32(buffer, paragraph->code_points.items, (int)paragraph->code_points.count,
                        (unsigned)run.first, (int)(run.end - run.first));
    hb_buffer_set_direction(buffer, first->level & 1 ? HB_DIRECTION_RTL : HB_DIRECTION_LTR);
    hb_buffer_set_script(buffer, first->script);
    hb_shape(face_set_size(first->face, paragraph->size), buffer, NULL, 0);

    unsigned count;
    const hb_glyph_info_t *infos = hb_buffer_get_glyph_infos(buffer, &count);
    const hb_glyph_position_t *positions = hb_buffer_get_glyph_positions(buffer, NULL);
    int result = hb_buffer_allocation_successful(buffer) ? 0 : -ENOMEM;
    for (unsigned i = 0; i < count && result == 0; i++) {
        const float advance = (float)positions[i].x_advance / 64;
        const struct point2 offset = { *pen + (float)positions[i].x_offset / 64,
                                       (float)-positions[i].y_offset / 64 };
        result = add_glyph(paragraph, infos[i].cluster, infos[i].codepoint, offset, advance);
        *pen += advance;
    }
    return result;
}

static int8_t run_level(const struct paragraph *paragraph, size_t run)
{
    return paragraph->letters.items[paragraph->runs.items[run].first].level;
}

/* Rule L2 of the bidirectional algorithm: from the deepest level up to 1, reverse each sequence
 * of runs that lies at that level or deeper. */
static void order_runs(struct paragraph *paragraph)
{
    struct run *runs = paragraph->runs.items;
    const size_t count = paragraph->runs.count;
    int8_t deepest = 0;
    for (size_t i = 0; i < count; i++)
        if (run_level(paragraph, i) > deepest)
            deepest = run_level(paragraph, i);
    for (int8_t level = deepest; level > 0; level--) {
        for (size_t first = 0, end = 0; first < count; first = ++end) {
            while (end < count && run_level(paragraph, end) >= level)
                end++;
            for (size_t low = first, high = end; low + 1 < high; low++, high--) {
                const struct run swapped = runs[low];
                runs[low] = runs[high - 1];
                runs[high - 1] = swapped;
            }
        }
    }
}

int paragraph_shape(struct paragraph *paragraph, struct line_span line, float *width)
{
    find_runs(paragraph, line.first, line.end);
    order_runs(paragraph);
    *width = 0;
    int result = 0;
    for (size_t i = 0; i < paragraph->runs.count && result == 0; i++)
        result = shape_run(paragraph, paragraph->runs.items[i], width);
    return result;
}

int paragraph_set(struct paragraph *paragraph, struct fonts *fonts, struct font_family *family,
                  float size, const char *text, size_t length)
{
    if (!paragraph->buffer)
        paragraph->buffer = hb_buffer_create();
    paragraph->size = size;
    int result = decode(paragraph, text, length);
    if (result < 0 || paragraph->letters.count == 0)
        return result;
    result = find_directions_and_breaks(paragraph);
    if (result < 0)
        return result;
    choose_faces(paragraph, fonts, family);

    const size_t glyph_count = paragraph->glyphs.count;
    float width;
    result =
        paragraph_shape(paragraph, (struct line_span){ .end = paragraph->letters.count }, &width);
    paragraph->glyphs.count = glyph_count;
    return result;
}

struct line_span paragraph_break(const struct paragraph *paragraph, size_t first, float width)
{
    const struct letter *letters = paragraph->letters.items;
    const uint32_t *code_points = paragraph->code_points.items;
    size_t next = first, after_word = first;
    for (float used = 0; next < paragraph->letters.count; next++) {
        used += letters[next].advance;
        if (used > width && next > first && letters[next].starts_cluster &&
            code_points[next] != ' ') {
            next = after_word > first ? after_word : next;
            break;
        }
        if (letters[next].may_break_after)
            after_word = next + 1;
    }
    size_t end = next;
    while (end > first && code_points[end - 1] == ' ')
        end--;
    return (struct line_span){ first, end, next };
}
