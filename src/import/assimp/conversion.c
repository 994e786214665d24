#include "import/assimp/conversion.h"

#include "base/encoding.h"
#include "base/path.h"

static bool metadata_holds(const struct aiScene *scene, const char *key, const char *part)
{
    const struct aiMetadata *metadata = scene->mMetaData;
    for (uint32_t i = 0; metadata && i < metadata->mNumProperties; i++)
        if (!strcmp(metadata->mKeys[i].data, key) && metadata->mValues[i].mType == AI_AISTRING)
            return strstr(((const struct aiString *)metadata->mValues[i].mData)->data, part);
    return false;
}

void conversion_init(struct conversion *conversion, struct import *import,
                     const struct aiScene *source)
{
    *conversion = (struct conversion){
        .import = import,
        .source = source,
        .is_collada = metadata_holds(source, "SourceAsset_Format", "Collada"),
        .has_linear_colors = metadata_holds(source, "SourceAsset_Generator", "Blender") ||
                             metadata_holds(source, "SourceAsset_Format", "Blender"),
        .materials = NEW(int32_t, source->mNumMaterials),
        .meshes = NEW(struct converted_mesh, source->mNumMeshes),
    };
    for (uint32_t i = 0; i < source->mNumTextures; i++)
        dictionary_add(&conversion->embedded, (int32_t)i, "%s",
                       path_base_name(source->mTextures[i]->mFilename.data));
}

void conversion_finish(struct conversion *conversion)
{
    free(conversion->materials);
    free(conversion->meshes);
    ARRAY_FINISH(&conversion->instances);
    dictionary_finish(&conversion->nodes);
    dictionary_finish(&conversion->embedded);
}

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
