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

/* How many pixels a ray that enters the glass within `seen` may end from where it entered. */
static double farthest_bend(const struct lens *lens, const struct material *material,
                            const struct affine *to_view, struct box box, struct rect seen)
{
    double scale = 0;
    for (int i = 0; i < 3; i++)
        scale = fmax(scale, vec3_length(affine_column(to_view, i)));
    const double path = material->optics.thickness * scale;
    if (!lens->perspective)
        return path * (1 + hypotf(lens->oblique[0], lens->oblique[1])) / lens->ray_step[0];
    const double x = fmaxf(fabsf(lens->ray_origin[0] + (float)seen.x0 * lens->ray_step[0]),
                           fabsf(lens->ray_origin[0] + (float)seen.x1 * lens->ray_step[0]));
    const double y = fmaxf(fabsf(lens->ray_origin[1] + (float)seen.y0 * lens->ray_step[1]),
                           fabsf(lens->ray_origin[1] + (float)seen.y1 * lens->ray_step[1]));
    const double nearest = fmax(-box_transform(box, to_view).high.z, lens->view_to_clip[2][3]);
    return path * hypot(1, fmax(x, y)) / (nearest * lens->ray_step[0]);
}

static struct box widen_box(struct box box, double margin)
{
    const struct vec3 beyond = { margin, margin, margin };
    return (struct box){ vec3_sub(box.low, beyond), vec3_add(box.high, beyond) };
}

/* Where a mesh is large on the screen, its clusters' boxes hold it far more tightly than its own.
 */
static struct rect project_mesh(const struct lens *lens, const struct affine *to_view,
                                const struct clusters *clusters, struct plate_reach reach)
{
    const struct rect whole =
        lens_project_box(lens, to_view, widen_box(clusters->box, reach.beyond_box), reach.margin);
    if ((int64_t)(whole.x1 - whole.x0) * (whole.y1 - whole.y0) / TILE_PIXELS < clusters->count)
        return whole;
    struct rect area = { 0 };
    for (uint32_t i = 0; i < clusters->count; i++) {
        const struct box box = widen_box(cluster_box(clusters, i), reach.beyond_box);
        area = rect_unite(area, lens_project_box(lens, to_view, box, reach.margin));
    }
    return area;
}

struct plate_survey {
    enum plate plate;
    struct rect seen;
    struct rect area; /* of the plate, if all of the canvas were drawn */
    uint32_t levels;
    double bend; /* the farthest, of the glass that is seen; negative if nothing seen reads it */
};

static void add_draw(struct plate_survey *survey, const struct pass *pass, const struct draw *draw)
{
    const struct material *material = &pass->scene->materials.items[draw->material];
    const bool glows = survey->plate == PLATE_GLOW;
    if (!draw->visible || !needs_plate(material, survey->plate) || draw->clusters->count == 0)
        return;
    const struct lens *lens = &pass->lens;
    const struct box box = draw->clusters->box;
    struct plate_reach reach = glows ? reach_of_glow(lens) : reach_of_glass(lens, material, box);
    reach.margin += pass_half_width(pass, draw);
    const struct affine to_view = affine_multiply(&lens->world_to_view, &draw->world);
    const struct rect area =
        rect_intersect(project_mesh(lens, &to_view, draw->clusters, reach), pass->wanted_area);
    if (rect_is_empty(area))
        return;
    survey->area = rect_unite(survey->area, area);
    survey->levels = MAX(survey->levels, (uint32_t)MIN(ceilf(reach.level) + 1, PYRAMID_LEVELS));
    if (glows)
        survey->bend = 0;
    else if (!rect_is_empty(rect_intersect(area, survey->seen)))
        survey->bend =
            fmax(survey->bend, farthest_bend(lens, material, &to_view, box, survey->seen));
}

struct plate_plan plate_plan(enum plate plate, const struct pass *passes, uint32_t count,
                             struct rect canvas, struct rect seen)
{
    struct plate_survey survey = { plate, seen, .bend = -1 };
    if (count == 0 || !may_need_plate(passes, plate))
        return (struct plate_plan){ 0 };
    for (const struct pass *pass = passes; pass < passes + count; pass++)
        for (size_t i = 0; i < pass->scene->draws.count; i++)
            add_draw(&survey, pass, &pass->scene->draws.items[i]);
    const struct rect whole = rect_intersect(rect_in_whole_cells(survey.area, TILE_SIDE),
                                             (struct rect){ 0, 0, canvas.x1, canvas.y1 });
    if (survey.bend < 0 || rect_is_empty(rect_intersect(whole, seen)))
        return (struct plate_plan){ 0 };
    /* The coarsest level is read up to two of its pixels away, from the corners of patches. */
    const int32_t reach =
        (int32_t)fmin(survey.bend, MAX_PICTURE_SIDE) + (1 << survey.levels) + PATCH_SIDE;
    const struct rect read = rect_intersect(rect_widen(seen, reach), whole);
    return (struct plate_plan){ rect_intersect(rect_in_whole_cells(read, TILE_SIDE), whole),
                                survey.levels };
}
