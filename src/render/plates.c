#include "render/plates.h"

/* Very rough glass blurs what lies within this share of the viewport's height around it. */
static const float WIDEST_FROST_MARGIN = 1.0f / 16;

/* How far a draw's use of a plate reaches. */
struct plate_reach {
    double beyond_box; /* in the mesh's units */
    float margin;      /* in pixels */
    float level;       /* the coarsest that it reads */
};

/* A ray ends inside the mesh, unless that is a mere sheet which claims a thickness. */
static struct plate_reach reach_of_glass(const struct lens *lens, const struct material *material,
                                         struct box box)
{
    const struct vec3 size = vec3_sub(box.high, box.low);
    const float roughness = material->roughness * optics_scattering(&material->optics);
    const float blur = 1 + frost_grain(lens) * (exp2f(FROST_OCTAVES * roughness) - 1);
    const float height = (float)(lens->viewport.y1 - lens->viewport.y0);
    return (struct plate_reach){
        fmax(material->optics.thickness - fmin(fmin(size.x, size.y), size.z), 0),
        fminf(2 * blur, height * WIDEST_FROST_MARGIN),
        log2f(blur),
    };
}

/* A level's pixel, and the spline that spreads it, reach two of its widths. */
static struct plate_reach reach_of_glow(const struct lens *lens)
{
    const float level = ceilf(glow_first_level(lens)) + GLOW_OCTAVES - 1;
    return (struct plate_reach){ 0, 2 * exp2f(level), level };
}

static bool needs_plate(const struct material *material, enum plate plate)
{
    return plate == PLATE_GLOW ? !color_is_black(material->emissive) : material_refracts(material);
}

static bool may_need_plate(const struct pass *pass, enum plate plate)
{
    const struct scene *scene = pass->scene;
    if (!pass_refracts(pass) || (plate == PLATE_GLOW && scene->settings.bloom == 0))
        return false;
    for (size_t i = 0; i < scene->materials.count; i++)
        if (needs_plate(&scene->materials.items[i], plate))
            return true;
    return false;
}

static void add_draw(struct plate_plan *plan, enum plate plate, const struct pass *pass,
                     const struct draw *draw)
{
    const struct material *material = &pass->scene->materials.items[draw->material];
    if (!draw->visible || !needs_plate(material, plate) || draw->clusters->count == 0)
        return;
    const struct lens *lens = &pass->lens;
    const struct box box = draw->clusters->box;
    const struct plate_reach reach =
        plate == PLATE_GLOW ? reach_of_glow(lens) : reach_of_glass(lens, material, box);
    const struct vec3 beyond = { reach.beyond_box, reach.beyond_box, reach.beyond_box };
    const struct box wider = { vec3_sub(box.low, beyond), vec3_add(box.high, beyond) };
    const struct affine to_view = affine_multiply(&lens->world_to_view, &draw->world);
    const struct rect area =
        lens_project_box(lens, &to_view, wider, reach.margin + pass_half_width(pass, draw));
    if (rect_is_empty(rect_intersect(area, pass->wanted_area)))
        return;
    plan->area = rect_unite(plan->area, rect_intersect(area, pass->wanted_area));
    plan->levels = MAX(plan->levels, (uint32_t)MIN(ceilf(reach.level) + 1, PYRAMID_LEVELS));
}

struct plate_plan plate_plan(enum plate plate, const struct pass *passes, uint32_t count,
                             struct rect picture)
{
    struct plate_plan plan = { 0 };
    if (count == 0 || !may_need_plate(passes, plate))
        return plan;
    for (const struct pass *pass = passes; pass < passes + count; pass++)
        for (size_t i = 0; i < pass->scene->draws.count; i++)
            add_draw(&plan, plate, pass, &pass->scene->draws.items[i]);
    plan.area = rect_intersect(rect_scale(rect_in_cells(plan.area, TILE_SIDE), TILE_SIDE), picture);
    return plan;
}
