#include "import/assimp/meshes.h"

#include "import/assimp/materials.h"
#include "import/look/surface.h"
#include "import/rigging.h"
#include "import/soup.h"

static void *copy_vectors(const struct aiVector3D *vectors, size_t count)
{
    return vectors ? memcpy(NEW(float[3], count), vectors, count * sizeof *vectors) : NULL;
}

/* The file's first two sets, whatever their numbers. */
static void copy_uvs(const struct aiMesh *source, struct mesh *mesh)
{
    for (int slot = 0, set = 0; slot < AI_MAX_NUMBER_OF_TEXTURECOORDS && set < 2; slot++) {
        const struct aiVector3D *uvs = source->mTextureCoords[slot];
        if (!uvs)
            continue;
        mesh->uvs[set] = NEW(float[2], mesh->vertex_count);
        for (uint32_t i = 0; i < mesh->vertex_count; i++) {
            mesh->uvs[set][i][0] = uvs[i].x;
            mesh->uvs[set][i][1] = 1 - uvs[i].y;
        }
        set++;
    }
}

/* A layer that is all black was never painted. Alpha is too often left at zero to be believed. */
static void copy_colors(const struct aiColor4D *colors, struct mesh *mesh)
{
    bool is_painted = false;
    for (uint32_t i = 0; i < mesh->vertex_count; i++)
        is_painted |= colors[i].r + colors[i].g + colors[i].b > 0;
    mesh->colors = is_painted ? NEW(uint8_t[4], mesh->vertex_count) : NULL;
    for (uint32_t i = 0; is_painted && i < mesh->vertex_count; i++) {
        const uint32_t packed = color_pack((double[]){ colors[i].r, colors[i].g, colors[i].b }, 1);
        memcpy(mesh->colors[i], &packed, sizeof packed);
    }
}

static void copy_influences(struct import *import, const struct aiMesh *source, struct mesh *mesh)
{
    float lost = 0;
    for (uint32_t joint = 0; joint < MIN(source->mNumBones, MODEL_MAX_JOINTS); joint++) {
        const struct aiVertexWeight *weights = source->mBones[joint]->mWeights;
        for (uint32_t i = 0; weights && i < source->mBones[joint]->mNumWeights; i++)
            if (weights[i].mVertexId < mesh->vertex_count)
                lost = fmaxf(lost, vertex_add_influence(mesh, weights[i].mVertexId, (uint16_t)joint,
                                                        weights[i].mWeight));
    }
    rigging_check_lost_weight(import, lost);
}

/* How many primitives of a kind a face makes: none if it is of another kind, or is broken. */
static uint32_t yield_of(const struct aiMesh *source, const struct aiFace *face,
                         enum primitive primitive)
{
    if (MIN(face->mNumIndices, PRIMITIVE_TRIANGLES) != primitive)
        return 0;
    for (uint32_t i = 0; i < face->mNumIndices; i++)
        if (face->mIndices[i] >= source->mNumVertices)
            return 0;
    return face->mNumIndices - (primitive - 1);
}

static void copy_faces(const struct aiMesh *source, struct mesh *mesh)
{
    uint32_t *out = mesh->indices = NEW(uint32_t, mesh->index_count);
    for (uint32_t i = 0; i < source->mNumFaces; i++) {
        const struct aiFace *face = &source->mFaces[i];
        const uint32_t count = yield_of(source, face, mesh->primitive);
        if (count > 1)
            must(polygon_triangulate((const float(*)[3])mesh->positions, face->mIndices,
                                     face->mNumIndices, out));
        else if (count == 1)
            memcpy(out, face->mIndices, mesh->primitive * sizeof *out);
        out += (size_t)count * mesh->primitive;
    }
}

static int convert_kind(struct conversion *conversion, const struct aiMesh *source,
                        enum primitive primitive, struct part_run *run)
{
    struct import *import = conversion->import;
    uint64_t count = 0;
    for (uint32_t i = 0; i < source->mNumFaces; i++)
        count += yield_of(source, &source->mFaces[i], primitive);
    if (count == 0)
        return 0;
    int32_t material;
    int result = import_spend(import, RESOURCE_PRIMITIVES, count);
    if (result < 0 ||
        (result = assimp_convert_material(conversion, source->mMaterialIndex, &material)) < 0)
        return result;
    struct mesh mesh = {
        .primitive = primitive,
        .vertex_count = source->mNumVertices,
        .index_count = (uint32_t)count * primitive,
        .positions = copy_vectors(source->mVertices, source->mNumVertices),
        .normals = copy_vectors(source->mNormals, source->mNumVertices),
    };
    copy_faces(source, &mesh);
    copy_uvs(source, &mesh);
    /* Beside a texture, these formats' colours are masks for some game's shader. */
    if (source->mColors[0] && !surface_has_color_map(import, material))
        copy_colors(source->mColors[0], &mesh);
    copy_influences(import, source, &mesh);
    must(mesh_weld(&mesh));
    return import_add_part(import, run, &mesh, material);
}

int assimp_convert_mesh(struct conversion *conversion, const struct aiMesh *source,
                        struct part_run *run)
{
    int result = 0;
    import_progress(conversion->import, STEP_READING, -1);
    for (int kind = PRIMITIVE_TRIANGLES;
         source->mVertices && kind >= PRIMITIVE_POINTS && result == 0; kind--)
        result = convert_kind(conversion, source, kind, run);
    return result;
}
