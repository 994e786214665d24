#include "import/ply/cloud.h"

#include "import/clouds/binary.h"
#include "import/ply/splats.h"

bool ply_can_stream(const struct ply_header *header, size_t body_size)
{
    const struct ply_element *cloud = ply_cloud_of(header);
    if (!cloud || cloud != header->elements.items || header->encoding != PLY_LITTLE_ENDIAN ||
        cloud->count == 0 || cloud->count > body_size / ply_row_size(cloud) ||
        !ply_has(cloud, FIELD_X) || !ply_has(cloud, FIELD_Y))
        return false;
    return ply_holds_splats(header) ||
           (header->textures.count == 0 && !ply_has(cloud, FIELD_HARMONIC_RED));
}

static int add_points(struct import *import, const struct ply_element *element, struct rows rows)
{
    static const enum ply_field sources[] = { FIELD_X,    FIELD_Y,    FIELD_Z,   FIELD_NX,
                                              FIELD_NY,   FIELD_NZ,   FIELD_RED, FIELD_GREEN,
                                              FIELD_BLUE, FIELD_ALPHA };
    struct binary_cloud binary;
    binary_cloud_init(&binary, rows, element->count);
    binary.traits.stays_plain = true;
    size_t offset = 0;
    for (size_t i = 0; i < element->properties.count; i++) {
        const struct ply_property *property = &element->properties.items[i];
        for (size_t channel = 0; channel < COUNT_OF(sources); channel++)
            if (property->field == sources[channel])
                binary.fields[channel] = (struct row_field){ true, property->type, offset };
        offset += scalar_size(property->type);
    }
    return binary_cloud_add(import, &binary);
}

int ply_stream(struct import *import, const struct ply_header *header,
               const struct input_file *input, size_t body_offset)
{
    const struct ply_element *cloud = ply_cloud_of(header);
    const struct rows rows = { input, body_offset, ply_row_size(cloud) };
    if (ply_holds_splats(header))
        return ply_add_plain_splats(import, &(struct ply_table){ cloud }, rows);
    return add_points(import, cloud, rows);
}
