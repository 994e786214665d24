#include <assimp/cimport.h>
#include <assimp/postprocess.h>
#include <meshoptimizer.h>

#include "bench/peer.h"

struct vertex {
    vec3 position, normal;
    float uv[2];
    float extra[4]; /* a tangent and its sign, or the centre of the face */
};

static void copy_vector(const struct aiVector3D *from, float to[3])
{
    memcpy(to, from, sizeof *from);
}

static struct vertex read_vertex(const struct aiMesh *mesh, unsigned index)
{
    struct vertex vertex = { 0 };
    copy_vector(&mesh->mVertices[index], vertex.position);
    copy_vector(&mesh->mNormals[index], vertex.normal);
    if (mesh->mTextureCoords[0]) {
        vertex.uv[0] = mesh->mTextureCoords[0][index].x;
        vertex.uv[1] = 1 - mesh->mTextureCoords[0][index].y;
    }
    if (mesh->mTangents) {
        vec3 side, bitangent;
        copy_vector(&mesh->mTangents[index], vertex.extra);
        copy_vector(&mesh->mBitangents[index], bitangent);
        glm_vec3_cross(vertex.normal, vertex.extra, side);
        vertex.extra[3] = glm_vec3_dot(side, bitangent) < 0 ? -1 : 1;
    }
    return vertex;
}

static void flatten(struct vertex corners[3])
{
    vec3 first, second, center;
    glm_vec3_sub(corners[1].position, corners[0].position, first);
    glm_vec3_sub(corners[2].position, corners[0].position, second);
    glm_vec3_add(first, second, center);
    glm_vec3_divs(center, 3, center);
    for (int i = 0; i < 3; i++) {
        glm_vec3_cross(first, second, corners[i].normal);
        glm_vec3_add(corners[0].position, center, corners[i].extra);
    }
}

static void enable_attribute(GLuint location, GLint size, size_t offset)
{
    glEnableVertexAttribArray(location);
    glVertexAttribFormat(location, size, GL_FLOAT, GL_FALSE, (GLuint)offset);
    glVertexAttribBinding(location, 0);
}

static GLuint upload_arrays(const struct vertex *vertices, size_t vertex_count,
                            const unsigned *indices, size_t index_count)
{
    GLuint array, buffers[2];
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    glGenBuffers(2, buffers);
    glBindBuffer(GL_ARRAY_BUFFER, buffers[0]);
    glBufferData(GL_ARRAY_BUFFER, vertex_count * sizeof *vertices, vertices, GL_STATIC_DRAW);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffers[1]);
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, index_count * sizeof *indices, indices, GL_STATIC_DRAW);
    glBindVertexBuffer(0, buffers[0], 0, sizeof *vertices);
    enable_attribute(0, 3, offsetof(struct vertex, position));
    enable_attribute(1, 3, offsetof(struct vertex, normal));
    enable_attribute(2, 2, offsetof(struct vertex, uv));
    enable_attribute(3, 4, offsetof(struct vertex, extra));
    return array;
}

static struct gl_mesh upload_mesh(const char *path, const struct aiMesh *source, bool flat)
{
    const unsigned index_count = source->mNumFaces * 3;
    const unsigned vertex_count = flat ? index_count : source->mNumVertices;
    if (!index_count || source->mPrimitiveTypes & (aiPrimitiveType_POINT | aiPrimitiveType_LINE))
        die(path, "only triangles can be raced");
    struct vertex *vertices = allocated(calloc(vertex_count, sizeof *vertices));
    unsigned *indices = allocated(calloc(index_count, sizeof *indices));
    struct gl_mesh mesh = { .index_count = (GLsizei)index_count };
    glm_aabb_invalidate(mesh.box);
    for (unsigned i = 0; i < index_count; i++) {
        const unsigned original = source->mFaces[i / 3].mIndices[i % 3];
        indices[i] = flat ? i : original;
        struct vertex *vertex = &vertices[indices[i]];
        *vertex = read_vertex(source, original);
        glm_vec3_minv(mesh.box[0], vertex->position, mesh.box[0]);
        glm_vec3_maxv(mesh.box[1], vertex->position, mesh.box[1]);
        if (flat && i % 3 == 2)
            flatten(vertex - 2);
    }
    meshopt_optimizeVertexCache(indices, indices, index_count, vertex_count);
    meshopt_optimizeVertexFetch(vertices, indices, index_count, vertices, vertex_count,
                                sizeof *vertices);
    mesh.vertex_array = upload_arrays(vertices, vertex_count, indices, index_count);
    free(vertices);
    free(indices);
    return mesh;
}

struct gl_model model_upload(const char *path, bool flat)
{
    const struct aiScene *scene =
        aiImportFile(path, aiProcess_Triangulate | aiProcess_JoinIdenticalVertices |
                               aiProcess_GenSmoothNormals | aiProcess_CalcTangentSpace);
    if (!scene)
        die(path, aiGetErrorString());
    struct gl_mesh *meshes = allocated(calloc(scene->mNumMeshes, sizeof *meshes));
    for (unsigned i = 0; i < scene->mNumMeshes; i++)
        meshes[i] = upload_mesh(path, scene->mMeshes[i], flat);
    return (struct gl_model){ path, scene, meshes };
}
