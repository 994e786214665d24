#include "import/ply/header.h"

/* Each entry lists the spellings of one value, with spaces between. */
static int find_spelling(struct word word, const char *const *entries, int count)
{
    for (int i = 0; i < count; i++) {
        for (const char *at = entries[i]; *at; at += strspn(at, " ")) {
            const size_t length = strcspn(at, " ");
            if (length == word.length && !strncasecmp(at, word.text, length))
                return i;
            at += length;
        }
    }
    return count;
}

static struct word read_name(struct scanner *scanner, char name[PLY_NAME_BYTES])
{
    const struct word word = scanner_word(scanner);
    memcpy(name, word.text, MIN(word.length, PLY_NAME_BYTES - 1));
    return word;
}

static int read_type(struct scanner *scanner, enum scalar *type)
{
    static const char *const names[] = {
        "char int8",   "uchar uint8",   "short int16",    "ushort uint16", "int int32",
        "uint uint32", "float float32", "double float64", "int64 uint64",
    };
    const struct word word = scanner_word(scanner);
    const int found = find_spelling(word, names, COUNT_OF(names));
    if (found == COUNT_OF(names)) {
        scanner->at = word.text;
        return scanner_expected(scanner, "a type such as uchar, int or float");
    }
    *type = found;
    return 0;
}

static int read_property(struct ply_header *header, struct scanner *scanner)
{
    static const char *const names[FIELD_OTHER] = {
        "x",
        "y",
        "z",
        "nx normal_x",
        "ny normal_y",
        "nz normal_z",
        "u s texture_u texture_s",
        "v t texture_v texture_t",
        "red r diffuse_red",
        "green g diffuse_green",
        "blue b diffuse_blue",
        "alpha diffuse_alpha",
        "f_dc_0",
        "f_dc_1",
        "f_dc_2",
        "vertex1",
        "vertex2",
        "texnumber",
        "vertex_indices vertex_index vertex_ids indices",
        "texcoord",
    };
    if (header->elements.count == 0)
        return scanner_fail(scanner, "a property must follow an element");
    struct scanner ahead = *scanner;
    struct ply_property property = { .is_list = word_is(scanner_word(&ahead), "list") };
    int result = 0;
    if (property.is_list) {
        *scanner = ahead;
        result = read_type(scanner, &property.count_type);
    }
    if (result < 0 || (result = read_type(scanner, &property.type)) < 0)
        return result;
    property.field = find_spelling(read_name(scanner, property.name), names, FIELD_OTHER);
    if (property.is_list != (property.field >= FIELD_INDICES))
        property.field = FIELD_OTHER;
    struct ply_element *element = &header->elements.items[header->elements.count - 1];
    element->fields |= 1U << property.field;
    if (property.field == FIELD_RED)
        element->color_type = property.type;
    PUSH(&element->properties, property);
    return 0;
}

static int read_element(struct ply_header *header, struct scanner *scanner)
{
    static const char *const names[PLY_OTHER] = { "vertex vertices", "face faces polygon",
                                                  "tristrips", "edge" };
    struct ply_element element = { 0 };
    element.kind = find_spelling(read_name(scanner, element.name), names, PLY_OTHER);
    int64_t count;
    if (!scanner_integer(scanner, &count) || count < 0)
        return scanner_expected(scanner, "the number of rows");
    element.count = (uint64_t)count;
    PUSH(&header->elements, element);
    return 0;
}

static int read_format(struct ply_header *header, struct scanner *scanner)
{
    static const char *const names[] = { "ascii", "binary_little_endian", "binary_big_endian" };
    const struct word word = scanner_word(scanner);
    const int found = find_spelling(word, names, COUNT_OF(names));
    if (found == COUNT_OF(names)) {
        scanner->at = word.text;
        return scanner_expected(scanner, "ascii, binary_little_endian or binary_big_endian");
    }
    header->encoding = found;
    return 0;
}

int ply_header_init(struct ply_header *header, struct scanner *scanner)
{
    *header = (struct ply_header){ 0 };
    int result = 0;
    for (; result == 0 && scanner_find_content(scanner); scanner_next_line(scanner)) {
        const struct word keyword = scanner_word(scanner);
        if (word_is(keyword, "end_header"))
            return 0;
        if (word_is(keyword, "format"))
            result = read_format(header, scanner);
        else if (word_is(keyword, "element"))
            result = read_element(header, scanner);
        else if (word_is(keyword, "property"))
            result = read_property(header, scanner);
        else if (word_is(keyword, "comment") && word_is(scanner_word(scanner), "texturefile"))
            PUSH(&header->textures, scanner_rest(scanner));
    }
    return result < 0 ? result : scanner_expected(scanner, "'end_header'");
}

void ply_header_finish(struct ply_header *header)
{
    for (size_t i = 0; i < header->elements.count; i++)
        ARRAY_FINISH(&header->elements.items[i].properties);
    for (size_t i = 0; i < header->textures.count; i++)
        free(header->textures.items[i]);
    ARRAY_FINISH(&header->elements);
    ARRAY_FINISH(&header->textures);
}

const struct ply_property *ply_find_property(const struct ply_element *element, const char *name)
{
    for (size_t i = 0; i < element->properties.count; i++)
        if (!strcasecmp(element->properties.items[i].name, name))
            return &element->properties.items[i];
    return NULL;
}

size_t ply_row_size(const struct ply_element *element)
{
    size_t size = 0;
    for (size_t i = 0; i < element->properties.count; i++) {
        if (element->properties.items[i].is_list)
            return 0;
        size += scalar_size(element->properties.items[i].type);
    }
    return size;
}

const struct ply_element *ply_cloud_of(const struct ply_header *header)
{
    const struct ply_element *vertices = NULL;
    for (size_t i = 0; i < header->elements.count; i++) {
        const struct ply_element *element = &header->elements.items[i];
        if (element->kind == PLY_VERTICES)
            vertices = vertices ?: element;
        else if (element->kind != PLY_OTHER && element->count > 0)
            return NULL;
    }
    return vertices && ply_row_size(vertices) > 0 ? vertices : NULL;
}
