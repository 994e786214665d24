#include <assimp/cimport.h>
#include <errno.h>
#include <float.h>
#include <strings.h>

#include "import/assimp/animations.h"
#include "import/assimp/files.h"
#include "import/assimp/meshes.h"
#include "import/readers.h"
#include "scene/upright.h"

static int show_mesh(struct conversion *conversion, const struct aiNode *source, int32_t owner,
                     uint32_t index)
{
    if (index >= conversion->source->mNumMeshes)
        return import_fail(conversion->import, "a node shows a mesh that does not exist");
    struct converted_mesh *mesh = &conversion->meshes[index];
    int result = mesh->is_read ? 0
                               : assimp_convert_mesh(conversion, conversion->source->mMeshes[index],
                                                     &mesh->run);
    mesh->is_read = true;
    if (result < 0)
        return result;
    const int32_t node =
        source->mNumMeshes == 1 ? owner : import_add_node(conversion->import, owner, NULL);
    if (node < 0)
        return node;
    PUSH(&conversion->instances, (struct assimp_instance){ node, index });
    return import_attach(conversion->import, node, mesh->run);
}

static int add_tree(struct conversion *conversion, const struct aiNode *source, int32_t parent,
                    int depth)
{
    struct import *import = conversion->import;
    if (depth > MODEL_MAX_NESTING)
        return import_fail(import, "nodes are nested too deeply: the limit is %d",
                           MODEL_MAX_NESTING);
    char *name = assimp_text(&source->mName);
    const int32_t node =
        import_add_node(import, parent, strstr(name, "$ColladaAutoName$") ? NULL : name);
    free(name);
    if (node < 0)
        return node;
    dictionary_add(&conversion->nodes, node, "%s", source->mName.data);
    import->scene->nodes.items[node].transform.matrix = assimp_affine(&source->mTransformation);
    int result = 0;
    for (uint32_t i = 0; i < source->mNumMeshes && result == 0; i++)
        result = show_mesh(conversion, source, node, source->mMeshes[i]);
    for (uint32_t i = 0; i < source->mNumChildren && result == 0; i++)
        result = add_tree(conversion, source->mChildren[i], node, depth + 1);
    return result;
}

/* Which axis the matrix turns to +y, if it is such a turn times a scale; otherwise NONE. */
static int up_axis_of(const struct affine *matrix, double *scale)
{
    *scale = vec3_length(affine_column(matrix, 0));
    for (int axis = 0; axis < 3; axis++) {
        const struct affine turn = upright_matrix(axis);
        double error = 0;
        for (int i = 0; i < 12; i++)
            error += fabs(matrix->m[i / 4][i % 4] / *scale - turn.m[i / 4][i % 4]);
        if (error < 1e-4)
            return axis;
    }
    return NONE;
}

/* assimp stands most formats upright with its root, and scales Collada to metres there. That goes
 * to our root, where it can be overridden, without the scale. */
static void stand_upright(struct conversion *conversion)
{
    struct affine *theirs = &conversion->import->scene->nodes.items[ROOT_NODE + 1].transform.matrix;
    double scale;
    const int axis = up_axis_of(theirs, &scale);
    if (axis == NONE)
        return;
    import_set_up_axis(conversion->import, axis);
    *theirs = AFFINE_IDENTITY;
    for (int i = 0; i < 3 && !conversion->is_collada; i++)
        theirs->m[i][i] = scale;
}

/* assimp has only floats. Steps of a thousandth of the model's size begin to show. */
static void warn_of_rounding(struct import *import)
{
    struct box bounds = BOX_EMPTY;
    for (size_t i = 0; i < import->scene->geometries.count; i++)
        bounds = box_unite(bounds, mesh_bounds(&import->scene->geometries.items[i].mesh));
    const double size = vec3_length(vec3_sub(bounds.high, bounds.low));
    const double step = vec3_length(box_center(bounds)) * FLT_EPSILON;
    if (!box_is_empty(bounds) && step > size / 1000)
        import_warn(import,
                    "the model lies so far from zero that its shape is rounded to about %.1g; move "
                    "it there, or export it as OBJ, PLY, FBX or Collada",
                    step);
}

static int convert(struct conversion *conversion)
{
    const struct aiScene *source = conversion->source;
    if (!source->mRootNode)
        return 0;
    const int result = add_tree(conversion, source->mRootNode, ROOT_NODE, 0);
    if (result < 0)
        return result;
    if (source->mNumLights + source->mNumCameras > 0)
        import_warn(conversion->import,
                    "its lights and cameras are left out; only glTF's are read");
    warn_of_rounding(conversion->import);
    stand_upright(conversion);
    assimp_convert_skins(conversion);
    return assimp_convert_animations(conversion);
}

/* assimp knows only IFC 2x3. Given a later schema, version 5.2 crashes or leaves solids out. */
static int check_ifc_schema(struct import *import, const struct bytes *file)
{
    const char *schema =
        strstr(file->data, "ISO-10303-21") ? strstr(file->data, "FILE_SCHEMA") : NULL;
    schema = schema ? schema + strcspn(schema, "';") : "";
    if (strncasecmp(schema, "'IFC", 4) != 0 || schema[4] == '2')
        return 0;
    return import_fail(import, "%.*s files cannot be read; export the model as IFC 2x3 or glTF",
                       (int)MIN(strcspn(schema + 1, "'"), 20), schema + 1);
}

bool assimp_knows_suffix(const char *suffix)
{
    char *extension = string_format(".%s", suffix);
    const bool is_known = *suffix && aiIsExtensionSupported(extension);
    free(extension);
    return is_known;
}

int assimp_read(struct import *import, const struct bytes *file, const char *suffix)
{
    const struct aiScene *source =
        check_ifc_schema(import, file) == 0 ? assimp_load(import, file, suffix) : NULL;
    if (!source)
        return -EINVAL;
    struct conversion conversion;
    conversion_init(&conversion, import, source);
    const int result = convert(&conversion);
    conversion_finish(&conversion);
    aiReleaseImport(source);
    return result;
}
