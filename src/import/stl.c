/* STL, as text or binary. Its normals are so often zero or wrong that they are never read. */
#include "base/encoding.h"
#include "base/hash.h"
#include "import/readers.h"
#include "import/scalar.h"
#include "import/scanner.h"
#include "import/soup.h"

enum { COMMENT_BYTES = 80, HEADER_BYTES = 84, FACET_BYTES = 50, NORMAL_BYTES = 12 };
enum { PROGRESS_FACETS = 1 << 16, FACETS_AHEAD = 8 };

/* Facets repeat their corners in full, so these are merged as they come. */
struct stl {
    struct soup soup;
    uint32_t *table; /* open addressing: a position's index plus one, or 0 */
    size_t table_size;
    ARRAY(uint32_t) indices;
    ARRAY(uint32_t) facet_ends; /* in `indices`; text only, where a facet may be a polygon */
};

static uint64_t hash_position(const struct vec3 *position)
{
    return hash_word(hash_bytes(0, position, sizeof *position), 0);
}

static uint32_t *find_slot(const struct stl *stl, const struct vec3 *position)
{
    const struct vec3 *known = stl->soup.exact_positions.items;
    for (uint64_t hash = hash_position(position);; hash++) {
        uint32_t *slot = &stl->table[hash & (stl->table_size - 1)];
        const void *candidate = *slot ? &known[*slot - 1] : NULL;
        if (!candidate || !memcmp(candidate, (const void *)position, sizeof *position))
            return slot;
    }
}

static int add_corner(struct stl *stl, struct vec3 position)
{
    struct soup *soup = &stl->soup;
    if (soup->position_count >= stl->table_size / 2) {
        free(stl->table);
        stl->table_size = MAX(stl->table_size * 4, 256);
        stl->table = NEW(uint32_t, stl->table_size);
        for (uint32_t i = 0; i < soup->position_count; i++)
            *find_slot(stl, &soup->exact_positions.items[i]) = i + 1;
    }
    /* Adding zero makes -0 into 0. */
    position = vec3_add(position, (struct vec3){ 0 });
    uint32_t *slot = find_slot(stl, &position);
    if (*slot == 0) {
        const int result = soup_add_position(soup, position);
        if (result < 0)
            return result;
        *slot = soup->position_count;
    }
    PUSH(&stl->indices, *slot - 1);
    return 0;
}

static int add_facet(struct stl *stl, size_t first, size_t end, uint32_t color)
{
    for (size_t i = first; i < end; i++)
        PUSH(&stl->soup.corners,
             (struct soup_corner){ stl->indices.items[i], ABSENT, ABSENT, color });
    return soup_add_face(&stl->soup, PRIMITIVE_TRIANGLES);
}

static int conclude(struct stl *stl, int result)
{
    free(stl->table);
    ARRAY_FINISH(&stl->indices);
    ARRAY_FINISH(&stl->facet_ends);
    import_set_up_axis(stl->soup.import, 2);
    if (result == 0)
        result = soup_make_nodes(&stl->soup);
    soup_finish(&stl->soup);
    return result;
}

static struct vec3 read_position(const char *bytes)
{
    float xyz[3];
    memcpy(xyz, bytes, sizeof xyz);
    return vec3_from_floats(xyz);
}

bool stl_size_is_binary(const struct bytes *head, size_t file_size)
{
    return head->size >= HEADER_BYTES &&
           HEADER_BYTES + (uint64_t)FACET_BYTES * uint32_read(head->data + COMMENT_BYTES) ==
               file_size;
}

/* Two dialects keep five bits a channel in a facet's spare bytes. That of Materialise has a colour
 * for the whole in the header, and the opposite order and sense of the top bit to that of VisCAM.
 */
static uint32_t facet_color(const char *facet, const uint8_t *whole)
{
    const uint32_t bits = (uint32_t)scalar_read(facet + FACET_BYTES - 2, SCALAR_UINT16);
    const double low = bits & 31, middle = bits >> 5 & 31, high = bits >> 10 & 31;
    const bool flag = bits >> 15;
    if (!whole)
        return flag ? color_pack((double[]){ high, middle, low }, 31) : 0;
    if (flag || bits == 0)
        return color_pack((double[]){ whole[0], whole[1], whole[2] }, UINT8_MAX);
    return color_pack((double[]){ low, middle, high }, 31);
}

static int count_facets(struct import *import, const struct bytes *head, size_t file_size,
                        size_t *count)
{
    if (file_size < HEADER_BYTES)
        return import_fail(import, "the file is cut short: %zu bytes are too few for binary STL",
                           file_size);
    const size_t room = (file_size - HEADER_BYTES) / FACET_BYTES;
    *count = uint32_read(head->data + COMMENT_BYTES);
    /* Writers that stream never come back to fill in the count. */
    if (*count == 0 && (file_size - HEADER_BYTES) % FACET_BYTES == 0)
        *count = room;
    if (*count > room)
        return import_fail(
            import,
            "the file is cut short or is not STL: it announces %zu triangles and has room for %zu",
            *count, room);
    if (*count < room)
        import_warn(import,
                    "the file announces %zu triangles and has room for %zu; the rest is ignored",
                    *count, room);
    return import_afford(import, RESOURCE_PRIMITIVES, *count);
}

int stl_check_size(struct import *import, const struct bytes *head, size_t file_size)
{
    size_t count;
    return count_facets(import, head, file_size, &count);
}

/* Fetches the slots of a facet's corners or, once those have come, the positions in them.
 * Unless it is inlined, GCC takes it for a function without effects and drops its calls. */
static inline __attribute__((always_inline)) void prefetch_facet(const struct stl *stl,
                                                                 const char *facet, bool has_slots)
{
    for (size_t corner = 1; corner <= 3; corner++) {
        const struct vec3 position = read_position(facet + corner * NORMAL_BYTES);
        const uint32_t *slot = &stl->table[hash_position(&position) & (stl->table_size - 1)];
        if (has_slots)
            __builtin_prefetch(&stl->soup.exact_positions.items[*slot - (*slot > 0)]);
        else
            __builtin_prefetch(slot);
    }
}

int stl_read_binary(struct import *import, struct bytes *file)
{
    static const char color_tag[] = "COLOR=";
    size_t count = 0;
    int result = count_facets(import, file, file->size, &count);
    if (result < 0)
        return result;
    struct stl stl = { 0 };
    soup_init(&stl.soup, import);
    const char *facets = file->data + HEADER_BYTES;
    for (size_t i = 0; i < count && result == 0; i++) {
        if (i > 0 && count - i > FACETS_AHEAD) {
            prefetch_facet(&stl, facets + (i + FACETS_AHEAD) * FACET_BYTES, false);
            prefetch_facet(&stl, facets + (i + FACETS_AHEAD / 2) * FACET_BYTES, true);
        }
        for (size_t corner = 1; corner <= 3 && result == 0; corner++)
            result =
                add_corner(&stl, read_position(facets + i * FACET_BYTES + corner * NORMAL_BYTES));
        if (i % PROGRESS_FACETS == 0)
            import_progress(import, STEP_READING, (double)i / (double)count);
    }
    const uint8_t *tag = memmem(file->data, COMMENT_BYTES - 4, color_tag, strlen(color_tag));
    const uint8_t *whole = tag ? tag + strlen(color_tag) : NULL;
    for (size_t i = 0; i < count && result == 0; i++)
        result = add_facet(&stl, 3 * i, 3 * i + 3, facet_color(facets + i * FACET_BYTES, whole));
    return conclude(&stl, result);
}

static int read_text_vertex(struct stl *stl, struct scanner *scanner)
{
    double xyz[3];
    for (int axis = 0; axis < 3; axis++)
        if (!scanner_find_content(scanner) || !scanner_number(scanner, &xyz[axis]))
            return scanner_expected(scanner, "a coordinate");
    return add_corner(stl, (struct vec3){ xyz[0], xyz[1], xyz[2] });
}

/* A name may be any words, but a file may also be all on one line. */
static void skip_name(struct scanner *scanner)
{
    for (struct word word; (word = scanner_word(scanner)).length > 0;)
        if (word_is(word, "facet") && word_is(scanner_word(scanner), "normal"))
            return;
}

static int read_text_facets(struct stl *stl, struct scanner *scanner)
{
    size_t open = 0; /* vertices since the last facet ended */
    bool has_ended = false;
    int result = 0;
    while (result == 0 && scanner_find_content(scanner)) {
        const struct word word = scanner_word(scanner);
        if (word_is(word, "vertex")) {
            result = read_text_vertex(stl, scanner);
            open++;
            has_ended = false;
        } else if (open > 0 && (word_is(word, "endloop") || word_is(word, "endfacet") ||
                                word_is(word, "end"))) {
            if (open < 3)
                return scanner_fail(scanner, "a facet needs three vertices, and this has %zu",
                                    open);
            PUSH(&stl->facet_ends, (uint32_t)stl->indices.count);
            open = 0;
        } else if (word_is(word, "solid") || word_is(word, "endsolid")) {
            has_ended = true;
            skip_name(scanner);
        }
    }
    if (result == 0 && open > 0)
        return scanner_expected(scanner, "the rest of a facet");
    if (result == 0 && !has_ended)
        import_warn(scanner->import, "there is no 'endsolid'; the file may be cut short");
    return result;
}

int stl_read_text(struct import *import, struct bytes *file)
{
    must(encoding_normalize(file, NULL));
    struct scanner scanner = scanner_start(import, import->path, file);
    struct stl stl = { 0 };
    soup_init(&stl.soup, import);
    int result = read_text_facets(&stl, &scanner);
    for (size_t i = 0; i < stl.facet_ends.count && result == 0; i++)
        result =
            add_facet(&stl, i > 0 ? stl.facet_ends.items[i - 1] : 0, stl.facet_ends.items[i], 0);
    return conclude(&stl, result);
}
