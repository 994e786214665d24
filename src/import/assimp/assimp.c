#include <assimp/cimport.h>
#include <errno.h>

#include "base/encoding.h"
#include "base/path.h"
#include "import/assimp/conversion.h"
#include "import/readers.h"
#include "scene/upright.h"

char *assimp_text(const struct aiString *string)
{
    struct bytes text;
    must(bytes_init_copy(&text, string->data, strnlen(string->data, sizeof string->data)));
    must(encoding_normalize(&text, NULL));
    return text.data;
}

struct affine assimp_affine(const struct aiMatrix4x4 *m)
{
    return (struct affine){ { { m->a1, m->a2, m->a3, m->a4 },
                              { m->b1, m->b2, m->b3, m->b4 },
                              { m->c1, m->c2, m->c3, m->c4 } } };
}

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
    dictionary_add(&conversion->first_showings, (int32_t)conversion->showings.count, "%s",
                   source->mName.data);
    PUSH(&conversion->showings, (struct showing){ owner, node, index });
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
    const int32_t node = import_add_node(import, parent, name);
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

static const void *find_metadata(const struct aiScene *scene, const char *key, aiMetadataType type)
{
    const struct aiMetadata *metadata = scene->mMetaData;
    for (uint32_t i = 0; metadata && i < metadata->mNumProperties; i++)
        if (!strcmp(metadata->mKeys[i].data, key) && metadata->mValues[i].mType == type)
            return metadata->mValues[i].mData;
    return NULL;
}

static bool read_axis(const struct aiScene *scene, const char *key, const char *sign_key,
                      struct vec3 *direction)
{
    const int32_t *axis = find_metadata(scene, key, AI_INT32),
                  *sign = find_metadata(scene, sign_key, AI_INT32);
    if (!axis || !sign)
        return false;
    const double length = *sign < 0 ? -1 : 1;
    *direction =
        (struct vec3){ *axis == 0 ? length : 0, *axis == 1 ? length : 0, *axis == 2 ? length : 0 };
    return true;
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
 * to our root, where it can be overridden, without the scale. FBX only tells its axes. */
static void stand_upright(struct conversion *conversion)
{
    struct node *nodes = conversion->import->scene->nodes.items;
    struct affine *theirs = &nodes[ROOT_NODE + 1].transform.matrix;
    const struct aiString *format =
        find_metadata(conversion->source, "SourceAsset_Format", AI_AISTRING);
    double scale;
    const int axis = up_axis_of(theirs, &scale);
    struct vec3 up, front;
    if (axis != NONE && axis != 1) {
        import_set_up_axis(conversion->import, axis);
    } else if (read_axis(conversion->source, "UpAxis", "UpAxisSign", &up) &&
               read_axis(conversion->source, "FrontAxis", "FrontAxisSign", &front)) {
        nodes[ROOT_NODE].transform.matrix =
            affine_look_at((struct vec3){ 0, 0, 0 }, vec3_scale(front, -1), up);
    }
    if (axis == NONE)
        return;
    *theirs = AFFINE_IDENTITY;
    for (int i = 0; i < 3 && !(format && strstr(format->data, "Collada")); i++)
        theirs->m[i][i] = scale;
}

static int convert(struct conversion *conversion)
{
    const struct aiScene *source = conversion->source;
    if (!source->mRootNode)
        return 0;
    for (uint32_t i = 0; i < source->mNumTextures; i++)
        dictionary_add(&conversion->embedded, (int32_t)i, "%s",
                       path_base_name(source->mTextures[i]->mFilename.data));
    int result = add_tree(conversion, source->mRootNode, ROOT_NODE, 0);
    if (result < 0)
        return result;
    stand_upright(conversion);
    assimp_convert_skins(conversion);
    return assimp_convert_animations(conversion);
}

int assimp_read(struct import *import, const struct bytes *file, const char *suffix)
{
    const struct aiScene *source = assimp_load(import, file, suffix);
    if (!source)
        return -EINVAL;
    struct conversion conversion = {
        .import = import,
        .source = source,
        .materials = NEW(int32_t, source->mNumMaterials),
        .meshes = NEW(struct converted_mesh, source->mNumMeshes),
    };
    const int result = convert(&conversion);
    free(conversion.materials);
    free(conversion.meshes);
    ARRAY_FINISH(&conversion.showings);
    dictionary_finish(&conversion.nodes);
    dictionary_finish(&conversion.first_showings);
    dictionary_finish(&conversion.embedded);
    aiReleaseImport(source);
    return result;
}
