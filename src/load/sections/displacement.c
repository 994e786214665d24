/* A shape's `displace`. */
#include "load/sections/sections.h"
#include "scene/relief.h"

enum { MAX_DETAIL = 1024 };

static const struct key relief_keys[] = {
    { "image", &type_file, "Heights from black to white; by default, noise." },
    { .include = picture_keys },
    { "size", &type_positive, "Of the noise's largest bumps.", INTO(struct relief, noise_size) },
    { "height", &type_number, "How far the surface moves.", INTO(struct relief, height) },
    { "detail", AN_INTEGER(1, MAX_DETAIL), "Pieces along the shape's longest side.",
      INTO(struct relief, detail) },
    { 0 },
};

const struct type type_relief = { TYPE_MAP, "displace", .keys = relief_keys };

static struct relief read_relief(const struct value *map)
{
    struct relief relief = { .noise_size = 0.5, .height = 0.1, .detail = 64 };
    value_store(map, relief_keys, &relief);
    read_uv_transform(map, relief.transform);
    return relief;
}

double count_displaced(const struct assembly *assembly, const struct value *map,
                       const struct mesh *mesh)
{
    const struct relief relief = read_relief(map);
    return (double)relief_count_triangles(&relief, mesh,
                                          assembly_left(assembly, BUDGET_SHAPE_PRIMITIVES));
}

int read_displacement(struct assembly *assembly, const struct value *map, struct mesh *mesh)
{
    if (!map)
        return 0;
    const struct value *name = value_get(map, "image");
    struct image image = { 0 };
    struct relief relief = read_relief(map);
    int status;
    if (name) {
        if (!mesh->uvs[0])
            return document_fail(assembly->document, name, "the mesh needs uvs for this picture");
        if ((status = read_picture(assembly, name, PICTURE_DATA, &image)) < 0 || !image.pixels)
            return status;
        relief.image = &image;
    }
    status = relief_displace(&relief, mesh);
    image_finish(&image);
    return status;
}
