#include "scene/tools/caps.h"

#include <errno.h>

#include "geometry/contour.h"
#include "geometry/flat_mesh.h"
#include "scene/tools/tools.h"

/* Parts may overlap, so their caps lie at slightly different depths, the smallest part's on top. */
enum { DEPTH_STEPS = 32 };

/* In sizes of what is cut. Even the topmost cap lies below the plane, so walls cover its edge. */
static const double FIRST_DEPTH = 1e-4, DEPTH_STEP = 2e-5;
static const double STILL = 1e-8; /* more than rounding does to a matrix */
static const float OVERLAP = 5e-5F, STRIPE_WIDTH = 1 / 220.0F;

static const float STRIPE_SHADE = 0.7F;
/* A part whose colours are in a picture or in its vertices has a white material. */
static const float LIGHTEST = 0.6F;

struct cap {
    int32_t node;
    double size;
    uint32_t source; /* the node's draw that has the most triangles */
    struct flat_mesh mesh;
    struct affine to_plane; /* from the source, when the mesh was made */
    uint32_t revisions;     /* of the node's draws, likewise */
};

struct cap_workspace {
    struct contour contour;
    struct trapezoids trapezoids;
};

struct caps {
    ARRAY(struct cap) each; /* from small to large */
    size_t first_draw;
    ARRAY(int32_t) materials; /* for each of the scene's, the one that its caps have */
    struct cap_workspace *workspaces[POOL_MAX_WORKERS];
};

struct cap_job {
    struct scene *scene;
    const struct cutting_plane *plane;
};

static bool is_surface(const struct draw *draw)
{
    return draw->clusters->primitive == PRIMITIVE_TRIANGLES;
}

static const struct draw *largest_draw(const struct scene *scene, int32_t node)
{
    const struct rig_node *state = &scene->rig->nodes.items[node];
    const struct draw *largest = NULL;
    for (uint32_t i = 0; i < state->draw_count; i++) {
        const struct draw *draw = &scene->draws.items[state->first_draw + i];
        if (is_surface(draw) &&
            (!largest || draw->clusters->primitive_count > largest->clusters->primitive_count))
            largest = draw;
    }
    return largest;
}

static int compare_sizes(const void *a, const void *b)
{
    const struct cap *first = a, *second = b;
    const int order = (first->size > second->size) - (first->size < second->size);
    return order ?: first->node - second->node;
}

struct caps *caps_create(const struct scene *scene)
{
    struct caps *caps = calloc(1, sizeof *caps);
    if (!caps || !ARRAY_RESERVE(&caps->each, scene->nodes.count + 1)) {
        free(caps);
        return NULL;
    }
    for (int32_t node = 0; (size_t)node < scene->nodes.count; node++) {
        const struct draw *draw = largest_draw(scene, node);
        if (!draw || !scene_node_is_within(scene, node, scene->tools->section.node))
            continue;
        const struct box box = box_transform(draw->clusters->box, &draw->world);
        struct cap *cap = &caps->each.items[caps->each.count++];
        *cap = (struct cap){ node, fmax(vec3_length(vec3_sub(box.high, box.low)), 0) };
        flat_mesh_init(&cap->mesh);
    }
    qsort(caps->each.items, caps->each.count, sizeof *caps->each.items, compare_sizes);
    return caps;
}

void caps_destroy(struct caps *caps)
{
    if (!caps)
        return;
    for (size_t i = 0; i < caps->each.count; i++)
        flat_mesh_finish(&caps->each.items[i].mesh);
    for (size_t i = 0; i < COUNT_OF(caps->workspaces); i++) {
        if (caps->workspaces[i]) {
            contour_finish(&caps->workspaces[i]->contour);
            trapezoids_finish(&caps->workspaces[i]->trapezoids);
        }
        free(caps->workspaces[i]);
    }
    ARRAY_FINISH(&caps->each);
    ARRAY_FINISH(&caps->materials);
    free(caps);
}

/* For every material, since a variant may put any of them on a part. */
static int add_materials(struct caps *caps, struct scene *scene)
{
    const size_t known = caps->materials.count, count = scene->materials.count;
    if (!ARRAY_RESERVE(&caps->materials, 2 * count - known))
        return -ENOMEM;
    for (size_t i = known; i < count; i++) {
        struct material material;
        material_init(&material);
        const int32_t added = scene_add_material(scene, &material);
        if (added < 0)
            return -ENOMEM;
        caps->materials.items[i] = caps->materials.items[added] = added;
    }
    caps->materials.count = scene->materials.count;
    return 0;
}

int caps_list_draws(struct scene *scene)
{
    struct caps *caps = scene->tools->section.caps;
    caps->first_draw = scene->draws.count;
    const size_t count = caps->first_draw + caps->each.count;
    if (add_materials(caps, scene) || !ARRAY_RESERVE(&scene->draws, count) ||
        !ARRAY_RESERVE(&scene->rig->draws, count))
        return -ENOMEM;
    for (size_t i = 0; i < caps->each.count; i++) {
        struct cap *cap = &caps->each.items[i];
        const struct draw *source = largest_draw(scene, cap->node);
        cap->source = (uint32_t)(source - scene->draws.items);
        cap->to_plane = (struct affine){ 0 };
        scene->draws.items[scene->draws.count++] = (struct draw){
            .clusters = &cap->mesh.clusters,
            .world = AFFINE_IDENTITY,
            .material = caps->materials.items[source->material],
            .node = cap->node,
            .is_cap = true,
        };
        struct rig_draw *state = &scene->rig->draws.items[scene->rig->draws.count++];
        *state = scene->rig->draws.items[cap->source];
        state->deforms = false;
    }
    return 0;
}

/* Its x axis runs across the stripes, which lean one way or the other to tell parts apart. */
static struct affine place_cap(const struct cutting_plane *plane, size_t rank, size_t count)
{
    const size_t step = rank * MIN(count, DEPTH_STEPS) / count;
    const struct vec3 up = vec3_cross(plane->normal, plane->right);
    const struct vec3 x = vec3_scale(vec3_add(plane->right, vec3_scale(up, rank % 2 ? 1 : -1)),
                                     plane->size * M_SQRT1_2);
    const struct vec3 y = vec3_cross(plane->normal, x), z = vec3_scale(plane->normal, plane->size);
    const struct vec3 origin =
        vec3_sub(plane->origin, vec3_scale(z, FIRST_DEPTH + (double)step * DEPTH_STEP));
    return (struct affine){
        { { x.x, y.x, z.x, origin.x }, { x.y, y.y, z.y, origin.y }, { x.z, y.z, z.z, origin.z } }
    };
}

static bool lie_alike(const struct affine *a, const struct affine *b)
{
    for (int column = 0; column < 4; column++) {
        const struct vec3 own = affine_column(a, column);
        if (!(vec3_length(vec3_sub(own, affine_column(b, column))) <= STILL * vec3_length(own)))
            return false;
    }
    return true;
}

/* The draws of a node are often one solid in several materials. */
static int cut_node(struct cap *cap, struct cap_workspace *workspace, const struct draw *draws,
                    uint32_t count, const struct affine *from_world)
{
    struct contour *contour = &workspace->contour;
    struct trapezoids *trapezoids = &workspace->trapezoids;
    int result = 0;
    contour_clear(contour);
    for (const struct draw *draw = draws; draw < draws + count && result == 0; draw++) {
        const struct affine to_plane = affine_multiply(from_world, &draw->world);
        result = is_surface(draw) ? contour_add(contour, draw->clusters, &to_plane) : 0;
    }
    return result ?: contour_close(contour)
                  ?: trapezoids_find(trapezoids, contour->edges.items, contour->edges.count)
                  ?: flat_mesh_fill(&cap->mesh, trapezoids->found.items, trapezoids->found.count, OVERLAP);
}

/* A part that turns together with the plane keeps its mesh. With no memory, the cut stays open. */
static void pose_cap(void *data, uint32_t index, uint32_t worker)
{
    const struct cap_job *job = data;
    struct scene *scene = job->scene;
    struct caps *caps = scene->tools->section.caps;
    struct cap *cap = &caps->each.items[index];
    struct draw *draw = &scene->draws.items[caps->first_draw + index];
    const struct draw *source = &scene->draws.items[cap->source];
    const struct rig_node *state = &scene->rig->nodes.items[cap->node];
    struct affine from_world;
    draw->room = source->room;
    draw->world = place_cap(job->plane, index, caps->each.count);
    draw->visible = false;
    if (!source->visible || !affine_invert(&draw->world, &from_world))
        return;

    const struct draw *own = &scene->draws.items[state->first_draw];
    const struct affine to_plane = affine_multiply(&from_world, &source->world);
    uint32_t revisions = 0;
    for (uint32_t i = 0; i < state->draw_count; i++)
        revisions += own[i].revision;
    if (revisions != cap->revisions || !lie_alike(&to_plane, &cap->to_plane)) {
        struct cap_workspace **workspace = &caps->workspaces[worker];
        *workspace = *workspace ?: calloc(1, sizeof **workspace);
        if (!*workspace || cut_node(cap, *workspace, own, state->draw_count, &from_world))
            flat_mesh_finish(&cap->mesh);
        cap->to_plane = to_plane;
        cap->revisions = revisions;
        draw->revision++;
    }
    draw->visible = cap->mesh.clusters.count > 0;
}

void caps_pose(struct scene *scene, const struct cutting_plane *plane, struct pool *pool)
{
    const struct caps *caps = scene->tools->section.caps;
    if (plane)
        pool_run(pool, pose_cap, &(struct cap_job){ scene, plane }, (uint32_t)caps->each.count);
    for (size_t i = 0; !plane && i < caps->each.count; i++)
        scene->draws.items[caps->first_draw + i].visible = false;
}

/* A cut is matt, whatever the part's finish, and lets through as much as the part does. */
static void paint(struct material *cap, const struct material *part, const struct section *section)
{
    const float lightest = fmaxf(fmaxf(part->color.r, part->color.g), part->color.b);
    const float opacity = part->alpha_mode == ALPHA_BLEND ? part->opacity : 1;
    cap->model = part->model;
    cap->shading = SHADING_PHONG;
    cap->color = section->color.given
                     ? section->color.color
                     : color_scale(part->color, lightest > LIGHTEST ? LIGHTEST / lightest : 1);
    cap->emissive = part->maps[MAP_EMISSIVE].image == NONE ? part->emissive : color_grey(0);
    cap->roughness = 0.8F;
    cap->opacity = opacity * (1 - part->transmission / 2);
    cap->alpha_mode = cap->opacity < 1 ? ALPHA_BLEND : ALPHA_OPAQUE;
    cap->pattern.kind = section->is_hatched ? PATTERN_STRIPES : PATTERN_NONE;
    cap->pattern.color = color_scale(cap->color, STRIPE_SHADE);
    cap->pattern.size = STRIPE_WIDTH;
}

void caps_paint(struct scene *scene)
{
    const struct section *section = &scene->tools->section;
    const struct caps *caps = section->caps;
    struct material *materials = scene->materials.items;
    for (size_t i = 0; i < caps->each.count; i++) {
        struct draw *draw = &scene->draws.items[caps->first_draw + i];
        const int32_t own = scene->draws.items[caps->each.items[i].source].material;
        if (!draw->visible)
            continue;
        if ((size_t)own < caps->materials.count)
            draw->material = caps->materials.items[own];
        paint(&materials[draw->material], &materials[own], section);
    }
}
