/* A shape's `displace`. */
#include "geometry/vertices.h"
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

/* No triangle whose edges are short enough has more area than an equilateral one. */
static double fewest_pieces(const struct mesh *mesh, uint32_t detail)
{
    const struct box bounds = mesh_bounds(mesh);
    const struct vec3 size = vec3_sub(bounds.high, bounds.low);
    const double edge = fmax(size.x, fmax(size.y, size.z)) / detail;
    double area = 0;
    for (uint32_t i = 0; i < mesh->index_count; i += 3)
        area += vec3_length(triangle_normal(mesh_corner_position(mesh, i),
                                            mesh_corner_position(mesh, i + 1),
                                            mesh_corner_position(mesh, i + 2))) /
                2;
    return area > 0 ? area / (edge * edge * sqrt(3) / 4) : 0;
}

int read_displacement(struct assembly *assembly, const struct value *map, struct mesh *mesh)
{
    if (!map)
        return 0;
    const struct value *name = value_get(map, "image");
    struct image image = { 0 };
    struct relief relief = { .noise_size = 0.5, .height = 0.1, .detail = 64 };
    value_store(map, relief_keys, &relief);
    read_uv_transform(map, relief.transform);
    int status =
        assembly_afford(assembly, map, BUDGET_SHAPE_PRIMITIVES, fewest_pieces(mesh, relief.detail));
    if (status < 0)
        return status;
    if (name) {
        if (!mesh->uvs[0])
            return document_fail(assembly->document, name, "the mesh needs uvs for this picture");
        if ((status = read_picture(assembly, name, false, &image)) < 0 || !image.pixels)
            return status;
        relief.image = &image;
    }
    status = relief_displace(&relief, mesh);
    image_finish(&image);
    return status;
}
