/* Wireframe, hidden lines and edges on a solid, made of ordinary lines and unlit materials. */
#include <errno.h>

#include "scene/rig.h"

enum style style_of(const struct scene *scene, int32_t material)
{
    const enum style own =
        material != NONE ? scene->materials.items[material].style : STYLE_INHERIT;
    const enum style style = own != STYLE_INHERIT ? own : scene->settings.style;
    return style != STYLE_INHERIT ? style : STYLE_SOLID;
}

enum edge_set style_edge_set(enum style style)
{
    return style == STYLE_WIREFRAME ? EDGES_OF_FACES : EDGES_THAT_BEND;
}

static int make_edges(struct mesh *edges, const struct geometry *geometry, enum edge_set set)
{
    if (geometry->mesh.positions)
        return mesh_init_edges(edges, &geometry->mesh, set);
    struct mesh surface;
    int result = mesh_init_from_clusters(&surface, geometry->clusters);
    if (!result)
        result = mesh_init_edges(edges, &surface, set);
    mesh_finish(&surface);
    return result;
}

int32_t styles_find_edges(struct scene *scene, int32_t geometry, enum style style)
{
    const enum edge_set set = style_edge_set(style);
    if (scene->geometries.items[geometry].edges[set] != NONE)
        return scene->geometries.items[geometry].edges[set];
    struct mesh edges = { 0 };
    if (make_edges(&edges, &scene->geometries.items[geometry], set)) {
        mesh_finish(&edges);
        return -ENOMEM;
    }
    const int32_t index = scene_add_geometry(scene, &edges);
    if (index >= 0)
        scene->geometries.items[geometry].edges[set] = index;
    return index;
}

int32_t styles_find_stand_in(struct scene *scene, int32_t material, enum draw_role role)
{
    struct rig *rig = scene->rig;
    if (!ARRAY_RESERVE(&rig->stand_ins, (size_t)material + 1))
        return -ENOMEM;
    while (rig->stand_ins.count <= (size_t)material)
        rig->stand_ins.items[rig->stand_ins.count++] = (struct stand_ins){ NONE, NONE };
    struct stand_ins *stand_ins = &rig->stand_ins.items[material];
    int32_t *known = role == ROLE_EDGES ? &stand_ins->edges : &stand_ins->fill;
    if (*known != NONE)
        return *known;

    struct material unlit;
    material_init(&unlit);
    unlit.model = MATERIAL_UNLIT;
    const int32_t index = scene_add_material(scene, &unlit);
    if (index >= 0)
        *known = index;
    return index;
}

static struct color paper_color(const struct background *background)
{
    if (background->kind == BACKGROUND_GRADIENT)
        return color_scale(color_add(background->color, background->second), 0.5f);
    return background->color;
}

static float lightness(struct color color)
{
    return srgb_from_linear(color_luminance(color));
}

/* Wires keep the surface's colour if that can be seen against the paper. */
static struct color ink_color(const struct material *material, enum style style, struct color paper)
{
    const struct color dark = color_grey(0.012f), light = color_grey(0.8f);
    if (material->edge_color.r >= 0)
        return material->edge_color;
    if (style == STYLE_EDGES)
        return lightness(material->color) > 0.25f ? dark : light;
    if (fabsf(lightness(material->color) - lightness(paper)) > 0.3f)
        return material->color;
    return lightness(paper) > 0.5f ? dark : light;
}

void styles_refresh(struct scene *scene)
{
    struct material *materials = scene->materials.items;
    const struct color paper = paper_color(&scene->background);
    for (size_t i = 0; i < scene->rig->stand_ins.count; i++) {
        const struct stand_ins stand_ins = scene->rig->stand_ins.items[i];
        if (stand_ins.edges != NONE) {
            struct material *edges = &materials[stand_ins.edges];
            edges->color = ink_color(&materials[i], style_of(scene, (int32_t)i), paper);
            edges->line_width = materials[i].line_width;
        }
        if (stand_ins.fill != NONE) {
            materials[stand_ins.fill].color = paper;
            materials[stand_ins.fill].double_sided = materials[i].double_sided;
        }
    }
}
