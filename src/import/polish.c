#include "import/polish.h"

#include <inttypes.h>

#include "geometry/vertices.h"
#include "import/parts.h"
#include "import/staging.h"
#include "import/two_sided.h"

/* A light, slightly warm satin grey, which shows form against dark and light backdrops. */
#define DEFAULT_COLOR ((struct color){ 0.46f, 0.44f, 0.41f })
#define DEFAULT_ROUGHNESS 0.45f

struct polishing {
    struct import *import;
    /* For each part. */
    uint32_t *dropped;
    int32_t *sides; /* TWO_SIDED, or not */
    bool *is_open, *is_shaded;
    struct dictionary default_materials;
};

static bool is_usable(const float vector[3])
{
    return fabsf(vector[0]) + fabsf(vector[1]) + fabsf(vector[2]) < MODEL_MAX_COORDINATE;
}

static uint32_t drop_bad_primitives(struct mesh *mesh)
{
    bool all_good = true;
    for (uint32_t i = 0; i < mesh->vertex_count; i++)
        all_good &= is_usable(mesh->positions[i]);
    if (all_good)
        return 0;
    uint32_t kept = 0;
    for (uint32_t first = 0; first < mesh->index_count; first += mesh->primitive) {
        bool good = true;
        for (uint32_t i = 0; i < mesh->primitive; i++)
            good &= is_usable(mesh->positions[mesh->indices[first + i]]);
        for (uint32_t i = 0; good && i < mesh->primitive; i++)
            mesh->indices[kept++] = mesh->indices[first + i];
    }
    const uint32_t dropped = (mesh->index_count - kept) / mesh->primitive;
    mesh->index_count = kept;
    if (kept > 0)
        must(mesh_weld(mesh));
    return dropped;
}

static bool is_direction(const float vector[3])
{
    return is_usable(vector) && (vector[0] != 0 || vector[1] != 0 || vector[2] != 0);
}

/* A few bad normals take that of a face; where there are many, the file might as well have none. */
static void mend_normals(struct mesh *mesh)
{
    uint32_t bad = 0;
    for (uint32_t i = 0; i < mesh->vertex_count; i++)
        bad += !is_direction(mesh->normals[i]);
    if (bad > mesh->vertex_count / 8) {
        mesh_drop_normals(mesh);
        return;
    }
    for (uint32_t i = 0; bad > 0 && mesh->primitive == PRIMITIVE_TRIANGLES && i < mesh->index_count;
         i++) {
        float *normal = mesh->normals[mesh->indices[i]];
        if (!is_direction(normal))
            vec3_to_floats(vec3_normalize(mesh_face_normal(mesh, i / 3)), normal);
    }
}

/* Back faces are lit with their normals reversed, so winding has to agree with them. */
static void wind_as_normals(struct mesh *mesh)
{
    for (uint32_t first = 0; first < mesh->index_count; first += 3) {
        uint32_t *corners = &mesh->indices[first];
        const struct vec3 face = mesh_face_normal(mesh, first / 3);
        bool opposed = true;
        for (int i = 0; i < 3 && opposed; i++)
            opposed = vec3_dot(face, vec3_from_floats(mesh->normals[corners[i]])) < 0;
        if (opposed) {
            const uint32_t second = corners[1];
            corners[1] = corners[2];
            corners[2] = second;
        }
    }
}

static void mend_weights(struct mesh *mesh)
{
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        float *weights = mesh->weights[i], sum = 0;
        for (int k = 0; k < 4; k++) {
            weights[k] = fminf(fmaxf(weights[k], 0), UINT16_MAX);
            sum += weights[k];
        }
        if (sum == 0)
            weights[0] = sum = 1;
        for (int k = 0; k < 4; k++) {
            weights[k] /= sum;
            mesh->joints[i][k] = weights[k] > 0 ? mesh->joints[i][k] : 0;
        }
    }
}

/* glTF asks for flat shading. Half a degree lets a plane share vertices, unless a morph may bend
 * it. */
static double crease_for(const struct import *import, const struct mesh *mesh)
{
    if (import->crease >= 0)
        return import->crease;
    if (!import->is_gltf)
        return MESH_DEFAULT_CREASE_DEGREES;
    return mesh->target_count > 0 ? 0 : 0.5;
}

/* A glTF material says for itself which sides show. */
static bool has_unsure_sides(const struct import *import, uint32_t part)
{
    return import->scene->geometries.items[part].mesh.primitive == PRIMITIVE_TRIANGLES &&
           (!import->is_gltf || import->scene->parts.items[part].material == NONE);
}

static void mend_part(void *data, uint32_t index, uint32_t worker)
{
    (void)worker;
    struct polishing *polishing = data;
    const struct import *import = polishing->import;
    struct mesh *mesh = &import->scene->geometries.items[index].mesh;
    polishing->dropped[index] = drop_bad_primitives(mesh);
    if (mesh->index_count == 0)
        return;
    if (mesh->normals)
        mend_normals(mesh);
    if (mesh->weights)
        mend_weights(mesh);
    if (mesh->normals && has_unsure_sides(import, index))
        wind_as_normals(mesh);
}

static void report_progress(struct import *import, size_t index)
{
    const size_t count = import->scene->parts.count;
    import_progress(import, STEP_NORMALS, count > 1 ? (double)index / (double)count : -1);
}

static void shade_part(struct polishing *polishing, uint32_t index, struct pool *pool)
{
    const struct import *import = polishing->import;
    struct mesh *mesh = &import->scene->geometries.items[index].mesh;
    const bool is_unsure = has_unsure_sides(import, index) && polishing->sides[index] != TWO_SIDED;
    bool solid = true;
    must(mesh_improve_locality(mesh, pool));
    if (is_unsure && mesh->normals)
        must(mesh_is_solid(mesh, pool, &solid));
    else if (is_unsure)
        must(mesh_orient(mesh, crease_for(import, mesh), pool, &solid));
    else if (!mesh->normals)
        must(mesh_generate_normals(mesh, crease_for(import, mesh), pool));
    polishing->is_open[index] = !solid;
    polishing->is_shaded[index] = true;
}

static void shade_on_one_worker(void *data, uint32_t index, uint32_t worker)
{
    struct polishing *polishing = data;
    if (polishing->is_shaded[index])
        return;
    if (worker == 0)
        report_progress(polishing->import, index);
    shade_part(polishing, index, NULL);
}

static void shade_parts(struct polishing *polishing)
{
    struct import *import = polishing->import;
    const struct scene *scene = import->scene;
    polishing->is_shaded = NEW(bool, scene->parts.count);
    uint64_t all_indices = 0;
    for (size_t i = 0; i < scene->parts.count; i++)
        all_indices += scene->geometries.items[i].mesh.index_count;
    for (uint32_t i = 0; i < scene->parts.count; i++) {
        if (mesh_needs_all_workers(&scene->geometries.items[i].mesh, all_indices, import->pool)) {
            report_progress(import, i);
            shade_part(polishing, i, import->pool);
        }
    }
    pool_run(import->pool, shade_on_one_worker, polishing, (uint32_t)scene->parts.count);
    free(polishing->is_shaded);
}

/* One colour all over becomes the material's, so that a scene's material can replace it. */
static void describe_colors(struct mesh *mesh, struct material *material)
{
    bool uniform = true;
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        uniform &= !memcmp(mesh->colors[i], mesh->colors[0], sizeof *mesh->colors);
        if (mesh->colors[i][3] < UINT8_MAX)
            material->alpha_mode = ALPHA_BLEND;
    }
    material->color = color_grey(1);
    if (!uniform)
        return;
    const uint8_t *color = mesh->colors[0];
    material->color = color_from_hex((uint32_t)(color[0] << 16 | color[1] << 8 | color[2]));
    material->opacity = (float)color[3] / UINT8_MAX;
    free(mesh->colors);
    mesh->colors = NULL;
}

/* A few points must be seen from afar, and a dense scan must keep its detail. */
static float point_size_for(const struct mesh *mesh)
{
    const float size = 1000 / sqrtf((float)mesh->index_count);
    return roundf(CLAMP(size, 2, 12));
}

static int32_t default_material(struct polishing *polishing, struct mesh *mesh, bool is_open)
{
    struct material material;
    material_init(&material);
    material.model = mesh->normals ? MATERIAL_PBR : MATERIAL_UNLIT;
    const bool is_gltf = polishing->import->is_gltf; /* whose default is a rough, white metal */
    material.color = is_gltf || mesh->splats ? color_grey(1) : DEFAULT_COLOR;
    material.metallic = is_gltf;
    material.roughness = is_gltf ? 1 : DEFAULT_ROUGHNESS;
    if (mesh->primitive == PRIMITIVE_POINTS)
        material.point_size = point_size_for(mesh);
    if (mesh->colors)
        describe_colors(mesh, &material);
    if (is_gltf || material.opacity == 0) {
        material.alpha_mode = ALPHA_OPAQUE;
        material.opacity = 1;
    }
    char *key = string_format("%d %d %d %a %a %a %a %a", material.model, material.alpha_mode,
                              is_open, material.point_size, material.color.r, material.color.g,
                              material.color.b, material.opacity);
    int32_t index = dictionary_find(&polishing->default_materials, "%s", key);
    if (index == NONE) {
        index = must(scene_add_material(polishing->import->scene, &material));
        dictionary_add(&polishing->default_materials, index, "%s", key);
    }
    free(key);
    return index;
}

/* The material, if no other part needs its back faces; otherwise a copy. */
static int32_t one_sided_material(struct polishing *polishing, int32_t index, bool is_shared)
{
    struct scene *scene = polishing->import->scene;
    if (!is_shared)
        scene->materials.items[index].double_sided = false;
    struct material material = scene->materials.items[index];
    if (!material.double_sided)
        return index;
    int32_t copy = dictionary_find(&polishing->default_materials, "one side of %d", index);
    if (copy == NONE) {
        material.name = name_copy(material.name);
        material.double_sided = false;
        copy = must(scene_add_material(scene, &material));
        dictionary_add(&polishing->default_materials, copy, "one side of %d", index);
    }
    return copy;
}

static void assign_materials(struct polishing *polishing)
{
    struct scene *scene = polishing->import->scene;
    bool *is_shared = NEW(bool, scene->materials.count + scene->parts.count);
    for (size_t i = 0; i < scene->parts.count; i++) {
        struct part *part = &scene->parts.items[i];
        struct mesh *mesh = &scene->geometries.items[i].mesh;
        if (part->material == NONE)
            part->material = default_material(polishing, mesh, polishing->is_open[i]);
        struct material *material = &scene->materials.items[part->material];
        material->double_sided |= polishing->is_open[i];
        if (mesh->primitive == PRIMITIVE_POINTS)
            material->point_size = point_size_for(mesh);
        for (uint32_t k = 0; mesh->primitive == PRIMITIVE_POINTS && k < part->mapping_count; k++)
            scene->materials.items[scene->variant_mappings.items[part->first_mapping + k].material]
                .point_size = material->point_size;
        is_shared[part->material] |= polishing->sides[i] != TWO_SIDED;
    }
    for (size_t i = 0; i < scene->parts.count; i++) {
        int32_t *material = &scene->parts.items[i].material;
        if (polishing->sides[i] == TWO_SIDED)
            *material = one_sided_material(polishing, *material, is_shared[*material]);
    }
    free(is_shared);
}

static int mend_parts(struct polishing *polishing)
{
    struct import *import = polishing->import;
    struct scene *scene = import->scene;
    polishing->dropped = NEW(uint32_t, scene->parts.count);
    pool_run(import->pool, mend_part, polishing, (uint32_t)scene->parts.count);
    uint64_t dropped = 0;
    for (size_t i = 0; i < scene->parts.count; i++)
        dropped += polishing->dropped[i];
    parts_drop_empty(scene);
    if (dropped > 0 && scene->parts.count == 0)
        return import_fail(import, "all coordinates are not numbers or beyond %g",
                           MODEL_MAX_COORDINATE);
    if (dropped > 0)
        import_warn(import,
                    "%" PRIu64
                    " faces or points are left out: their coordinates are not numbers or beyond %g",
                    dropped, MODEL_MAX_COORDINATE);
    int32_t **labels = import->is_gltf ? NEW(int32_t *, scene->parts.count) : two_sided_find(scene);
    return parts_split(import, labels, &polishing->sides);
}

int meshes_polish(struct import *import)
{
    struct polishing polishing = { import };
    const int result = mend_parts(&polishing);
    if (result == 0) {
        polishing.is_open = NEW(bool, import->scene->parts.count);
        shade_parts(&polishing);
        assign_materials(&polishing);
    }
    free(polishing.dropped);
    free(polishing.sides);
    free(polishing.is_open);
    dictionary_finish(&polishing.default_materials);
    return result < 0 ? result : staging_check(import);
}
