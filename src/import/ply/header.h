/* The header of a PLY file: which lists follow, and what each of their rows holds. */
#pragma once

#include "import/scalar.h"
#include "import/scanner.h"

enum ply_encoding { PLY_TEXT, PLY_LITTLE_ENDIAN, PLY_BIG_ENDIAN };
enum ply_kind { PLY_VERTICES, PLY_FACES, PLY_STRIPS, PLY_EDGES, PLY_OTHER };

enum ply_field {
    FIELD_X,
    FIELD_Y,
    FIELD_Z,
    FIELD_NX,
    FIELD_NY,
    FIELD_NZ,
    FIELD_U,
    FIELD_V,
    FIELD_RED,
    FIELD_GREEN,
    FIELD_BLUE,
    FIELD_ALPHA,
    FIELD_HARMONIC_RED, /* the constant term of a Gaussian splat's colour */
    FIELD_HARMONIC_GREEN,
    FIELD_HARMONIC_BLUE,
    FIELD_FROM,
    FIELD_TO,
    FIELD_TEXTURE,
    FIELD_INDICES, /* a list */
    FIELD_UVS,     /* a list */
    FIELD_OTHER,
};

enum { PLY_NAME_BYTES = 24 };

struct ply_property {
    char name[PLY_NAME_BYTES]; /* cut to fit */
    enum ply_field field;
    enum scalar type, count_type;
    bool is_list;
};

struct ply_element {
    char name[PLY_NAME_BYTES];
    enum ply_kind kind;
    uint64_t count;
    uint32_t fields; /* a bit for each ply_field */
    enum scalar color_type;
    ARRAY(struct ply_property) properties;
};

struct ply_header {
    enum ply_encoding encoding;
    ARRAY(struct ply_element) elements;
    ARRAY(char *) textures;
};

/* Leaves the scanner on the line of `end_header`. */
int ply_header_init(struct ply_header *header, struct scanner *scanner);
void ply_header_finish(struct ply_header *header);

/* NULL if there is none. */
const struct ply_property *ply_find_property(const struct ply_element *element, const char *name);
/* In a binary file; 0 if it has a list. */
size_t ply_row_size(const struct ply_element *element);
/* The vertices, if nothing joins them and they have no list; otherwise NULL. */
const struct ply_element *ply_cloud_of(const struct ply_header *header);

static inline bool ply_has(const struct ply_element *element, enum ply_field field)
{
    return element->fields >> field & 1;
}
