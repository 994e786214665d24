#include <assimp/GltfMaterial.h>
#include <stb_image.h>
#include <stdio.h>

#include "base/macros.h"
#include "bench/peer.h"

static GLuint compile(GLenum stage, const struct shader_source *source, const char *defines)
{
    const char *parts[] = { "#version 330 core\n",
                            stage == GL_FRAGMENT_SHADER ? "#define FRAGMENT\n" : "",
                            source->scene_defines, defines, source->body };
    const GLuint shader = glCreateShader(stage);
    glShaderSource(shader, COUNT_OF(parts), parts, NULL);
    glCompileShader(shader);
    return shader;
}

struct gl_program program_link(const struct shader_source *source, const char *defines)
{
    const GLuint id = glCreateProgram();
    glAttachShader(id, compile(GL_VERTEX_SHADER, source, defines));
    glAttachShader(id, compile(GL_FRAGMENT_SHADER, source, defines));
    glLinkProgram(id);
    GLint linked;
    glGetProgramiv(id, GL_LINK_STATUS, &linked);
    if (!linked) {
        char log[4096];
        glGetProgramInfoLog(id, sizeof log, NULL, log);
        die("shader", log);
    }
    glUseProgram(id);
    glUniform1iv(glGetUniformLocation(id, "maps"), MAP_COUNT, (GLint[]){ 0, 1, 2, 3, 4 });
    return (struct gl_program){ id, glGetUniformLocation(id, "model"),
                                glGetUniformLocation(id, "view_projection"),
                                glGetUniformLocation(id, "normal_matrix"),
                                glGetUniformLocation(id, "eye") };
}

/* Frees the pixels. */
static GLuint upload_pixels(const char *name, stbi_uc *pixels, const int size[2], bool srgb)
{
    if (!pixels)
        die(name, stbi_failure_reason());
    GLuint id;
    glGenTextures(1, &id);
    glBindTexture(GL_TEXTURE_2D, id);
    glTexImage2D(GL_TEXTURE_2D, 0, srgb ? GL_SRGB8_ALPHA8 : GL_RGBA8, size[0], size[1], 0, GL_RGBA,
                 GL_UNSIGNED_BYTE, pixels);
    glGenerateMipmap(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    stbi_image_free(pixels);
    return id;
}

GLuint texture_upload_file(const char *path, bool srgb)
{
    int size[2] = { 0 };
    return upload_pixels(path, stbi_load(path, &size[0], &size[1], NULL, 4), size, srgb);
}

/* assimp names a picture inside the file "*N". */
static GLuint upload_map(const struct gl_model *model, const char *name, bool srgb)
{
    if (name[0] == '*') {
        const struct aiTexture *inner = model->scene->mTextures[strtoul(name + 1, NULL, 10)];
        int size[2] = { 0 };
        stbi_uc *pixels = stbi_load_from_memory((const stbi_uc *)inner->pcData, (int)inner->mWidth,
                                                &size[0], &size[1], NULL, 4);
        return upload_pixels(model->path, pixels, size, srgb);
    }
    char path[4096];
    snprintf(path, sizeof path, "%.*s/%s", (int)(strrchr(model->path, '/') - model->path),
             model->path, name);
    return texture_upload_file(path, srgb);
}

struct gl_material material_upload(const struct gl_model *model, unsigned mesh,
                                   const struct shader_source *source)
{
    static const enum aiTextureType types[MAP_COUNT] = {
        aiTextureType_BASE_COLOR, aiTextureType_METALNESS, aiTextureType_NORMALS,
        aiTextureType_LIGHTMAP,   aiTextureType_EMISSIVE,
    };
    const struct aiMaterial *own =
        model->scene->mMaterials[model->scene->mMeshes[mesh]->mMaterialIndex];
    struct aiColor4D color = { 1, 1, 1, 1 }, emissive = { 0 };
    float metallic = 1, roughness = 1;
    int two_sided = 0;
    aiGetMaterialColor(own, AI_MATKEY_BASE_COLOR, &color);
    aiGetMaterialColor(own, AI_MATKEY_COLOR_EMISSIVE, &emissive);
    aiGetMaterialFloatArray(own, AI_MATKEY_METALLIC_FACTOR, &metallic, NULL);
    aiGetMaterialFloatArray(own, AI_MATKEY_ROUGHNESS_FACTOR, &roughness, NULL);
    aiGetMaterialIntegerArray(own, AI_MATKEY_TWOSIDED, &two_sided, NULL);

    char defines[1024];
    int length =
        snprintf(defines, sizeof defines,
                 "#define PBR\n#define OPACITY 1.0\n#define COLOR vec3(%e, %e, %e)\n"
                 "#define EMISSIVE vec3(%e, %e, %e)\n#define METAL %e\n#define ROUGH %e\n%s",
                 color.r, color.g, color.b, emissive.r, emissive.g, emissive.b, metallic, roughness,
                 two_sided ? "#define TWO_SIDED\n" : "");
    struct gl_material material = { .two_sided = two_sided };
    for (int map = 0; map < MAP_COUNT; map++) {
        struct aiString name;
        if (aiGetMaterialTexture(own, types[map], 0, &name, NULL, NULL, NULL, NULL, NULL, NULL))
            continue;
        material.maps[map] = upload_map(model, name.data, map == BASE_MAP || map == EMISSIVE_MAP);
        length += snprintf(defines + length, sizeof defines - length, "#define MAP%d\n", map);
    }
    material.program = program_link(source, defines);
    return material;
}
