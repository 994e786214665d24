#include "bench/peer.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <jansson.h>
#include <stdio.h>

#include "base/clock.h"
#include "base/macros.h"

struct peer_camera {
    mat4 view_projection;
    vec4 eye;
};

struct peer_draw {
    mat4 matrix;
    mat3 inverse;
    bool mirrored;
    vec3 box[2];
    const struct gl_mesh *mesh;
    const struct gl_material *material;
    float depth;
};

struct world {
    struct shader_source source;
    ARRAY(struct gl_model) models;
    ARRAY(struct gl_material) materials;
    ARRAY(struct peer_draw) draws;
    ARRAY(struct peer_draw *) seen;
    struct gl_program depth_only; /* its id is 0 without a pre-pass */
    GLsizei splat_count;          /* drawn in place of all else */
};

struct target {
    GLuint drawn, shown; /* the same without multisampling */
};

void die(const char *what, const char *why)
{
    fprintf(stderr, "%s: %s\n", what, why);
    exit(EXIT_FAILURE);
}

void *allocated(void *memory)
{
    if (!memory)
        die("llvmpipe", "out of memory");
    return memory;
}

static int get_integer(const json_t *object, const char *key)
{
    return (int)json_integer_value(json_object_get(object, key));
}

static bool get_flag(const json_t *object, const char *key)
{
    return json_is_true(json_object_get(object, key));
}

static const char *get_text(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

static void get_floats(const json_t *object, const char *key, void *out, size_t count)
{
    for (size_t i = 0; i < count; i++)
        ((float *)out)[i] =
            (float)json_number_value(json_array_get(json_object_get(object, key), i));
}

/* A NULL material means each mesh's own. */
static void add_draws(struct world *world, const struct gl_model *model, const struct aiNode *node,
                      mat4 parent, const struct gl_material *material)
{
    mat4 matrix;
    memcpy(matrix, &node->mTransformation, sizeof matrix);
    glm_mat4_transpose(matrix);
    glm_mat4_mul(parent, matrix, matrix);
    for (unsigned i = 0; i < node->mNumMeshes; i++) {
        struct gl_mesh *mesh = &model->meshes[node->mMeshes[i]];
        if (!material && !mesh->own.program.id)
            mesh->own = material_upload(model, node->mMeshes[i], &world->source);
        struct peer_draw *draw = allocated(ARRAY_APPEND(&world->draws));
        draw->mesh = mesh;
        draw->material = material ? material : &mesh->own;
        glm_mat4_copy(matrix, draw->matrix);
        glm_mat4_pick3(matrix, draw->inverse);
        draw->mirrored = glm_mat3_det(draw->inverse) < 0;
        glm_mat3_inv(draw->inverse, draw->inverse);
        glm_aabb_transform(mesh->box, matrix, draw->box);
    }
    for (unsigned i = 0; i < node->mNumChildren; i++)
        add_draws(world, model, node->mChildren[i], matrix, material);
}

static void load_world(struct world *world, const json_t *job)
{
    world->source = (struct shader_source){ get_text(job, "defines"), get_text(job, "shader") };
    size_t i;
    json_t *item;
    json_array_foreach(json_object_get(job, "models"), i, item)
    {
        struct gl_model *model = allocated(ARRAY_APPEND(&world->models));
        *model = model_upload(json_string_value(item), get_flag(job, "flat"));
    }
    json_array_foreach(json_object_get(job, "materials"), i, item)
    {
        struct gl_material *material = allocated(ARRAY_APPEND(&world->materials));
        const char *texture = get_text(item, "texture");
        material->maps[BASE_MAP] = texture ? texture_upload_file(texture, true) : 0;
        material->two_sided = get_flag(item, "two_sided");
        material->blended = get_flag(item, "blended");
        material->program = program_link(&world->source, get_text(item, "defines"));
    }
    json_array_foreach(json_object_get(job, "placements"), i, item)
    {
        const size_t model = get_integer(item, "model"), material = get_integer(item, "material");
        if (model >= world->models.count)
            die("job", "a placement has no model");
        mat4 matrix;
        get_floats(item, "matrix", matrix, 16);
        add_draws(world, &world->models.items[model], world->models.items[model].scene->mRootNode,
                  matrix,
                  material < world->materials.count ? &world->materials.items[material] : NULL);
    }
    if (get_text(job, "quads"))
        world->splat_count = splats_upload(get_text(job, "quads"));
    if (get_flag(job, "prepass"))
        world->depth_only = program_link(&world->source, "#define DEPTH_ONLY\n");
}

/* Opaque draws from near to far, then blended ones from far to near. */
static int compare_draws(const void *left, const void *right)
{
    const struct peer_draw *a = *(struct peer_draw *const *)left,
                           *b = *(struct peer_draw *const *)right;
    if (a->material->blended != b->material->blended)
        return a->material->blended - b->material->blended;
    return ((a->depth > b->depth) - (a->depth < b->depth)) * (a->material->blended ? -1 : 1);
}

static void cull(struct world *world, struct peer_camera *camera)
{
    vec4 planes[6];
    glm_frustum_planes(camera->view_projection, planes);
    world->seen.count = 0;
    for (size_t i = 0; i < world->draws.count; i++) {
        struct peer_draw *draw = &world->draws.items[i];
        if (!glm_aabb_frustum(draw->box, planes))
            continue;
        vec3 center;
        glm_aabb_center(draw->box, center);
        glm_mat4_mulv3(camera->view_projection, center, 1, center);
        draw->depth = center[2];
        *(struct peer_draw **)allocated(ARRAY_APPEND(&world->seen)) = draw;
    }
    if (world->seen.count)
        qsort(world->seen.items, world->seen.count, sizeof *world->seen.items, compare_draws);
}

static void submit(const struct peer_draw *draw, const struct gl_program *program,
                   const struct peer_camera *camera)
{
    /* The projection mirrors y, so that row 0 is the top. */
    glFrontFace(draw->mirrored ? GL_CCW : GL_CW);
    glUseProgram(program->id);
    glUniformMatrix4fv(program->model, 1, GL_FALSE, draw->matrix[0]);
    glUniformMatrix4fv(program->view_projection, 1, GL_FALSE, camera->view_projection[0]);
    glUniformMatrix3fv(program->normal_matrix, 1, GL_TRUE, draw->inverse[0]);
    glUniform4fv(program->eye, 1, camera->eye);
    (draw->material->two_sided ? glDisable : glEnable)(GL_CULL_FACE);
    (draw->material->blended ? glEnable : glDisable)(GL_BLEND);
    glBindTextures(0, MAP_COUNT, draw->material->maps);
    glBindVertexArray(draw->mesh->vertex_array);
    glDrawElements(GL_TRIANGLES, draw->mesh->index_count, GL_UNSIGNED_INT, NULL);
}

static void draw_frame(struct world *world, const json_t *description)
{
    struct peer_camera camera;
    get_floats(description, "matrix", camera.view_projection, 16);
    get_floats(description, "eye", camera.eye, 4);
    cull(world, &camera);
    struct peer_draw **seen = world->seen.items;
    glDepthMask(GL_TRUE);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    if (world->depth_only.id) {
        glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
        for (size_t i = 0; i < world->seen.count && !seen[i]->material->blended; i++)
            submit(seen[i], &world->depth_only, &camera);
        glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    }
    for (size_t i = 0; i < world->seen.count; i++) {
        glDepthMask(!world->depth_only.id && !seen[i]->material->blended);
        submit(seen[i], &seen[i]->material->program, &camera);
    }
}

static void attach(GLenum attachment, GLenum format, int width, int height, int samples)
{
    GLuint buffer;
    glGenRenderbuffers(1, &buffer);
    glBindRenderbuffer(GL_RENDERBUFFER, buffer);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, width, height);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, buffer);
}

static GLuint create_framebuffer(int width, int height, int samples, bool depth)
{
    GLuint id;
    glGenFramebuffers(1, &id);
    glBindFramebuffer(GL_FRAMEBUFFER, id);
    attach(GL_COLOR_ATTACHMENT0, GL_SRGB8_ALPHA8, width, height, samples);
    if (depth)
        attach(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT32F, width, height, samples);
    return id;
}

static struct target create_target(int width, int height, int samples)
{
    const GLuint drawn = create_framebuffer(width, height, samples > 1 ? samples : 0, true);
    return (struct target){ drawn,
                            samples > 1 ? create_framebuffer(width, height, 0, false) : drawn };
}

static void start_gl(const json_t *job)
{
    static const EGLint version[] = { EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 4,
                                      EGL_NONE };
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    if (!eglInitialize(display, NULL, NULL) || !eglBindAPI(EGL_OPENGL_API) ||
        !eglMakeCurrent(display, NULL, NULL, eglCreateContext(display, NULL, NULL, version)) ||
        !glGetString(GL_RENDERER))
        die("EGL", "no OpenGL context without a surface; is Mesa installed?");
    if (!strstr((const char *)glGetString(GL_RENDERER), "llvmpipe"))
        die((const char *)glGetString(GL_RENDERER), "this is not llvmpipe");
    vec3 background;
    get_floats(job, "background", background, 3);
    glClearColor(background[0], background[1], background[2], 1);
    glViewport(0, 0, get_integer(job, "width"), get_integer(job, "height"));
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_LEQUAL);
    glEnable(GL_FRAMEBUFFER_SRGB);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
}

/* Returns the seconds for each counted frame, and leaves the last one bound for reading. */
static double draw_frames(struct world *world, const json_t *job)
{
    const int width = get_integer(job, "width"), height = get_integer(job, "height");
    const struct target targets[] = { create_target(width, height, get_integer(job, "samples")),
                                      create_target(width, height, get_integer(job, "samples")) };
    const json_t *cameras = json_object_get(job, "cameras");
    const size_t count = json_array_size(cameras), warm_up = get_integer(job, "warm_up");
    GLsync previous = NULL;
    double start = 0;
    for (size_t i = 0; i < count; i++) {
        const struct target *target = &targets[i % 2];
        if (i == warm_up) {
            glFinish();
            start = clock_seconds();
        }
        glBindFramebuffer(GL_FRAMEBUFFER, target->drawn);
        if (world->splat_count)
            splats_draw(world->splat_count);
        else
            draw_frame(world, json_array_get(cameras, i));
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, target->shown);
        if (target->shown != target->drawn)
            glBlitFramebuffer(0, 0, width, height, 0, 0, width, height, GL_COLOR_BUFFER_BIT,
                              GL_NEAREST);
        GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
        glFlush();
        if (previous)
            glClientWaitSync(previous, 0, GL_TIMEOUT_IGNORED);
        glDeleteSync(previous);
        previous = fence;
        glBindFramebuffer(GL_READ_FRAMEBUFFER, target->shown);
    }
    glFinish();
    return (clock_seconds() - start) / (double)(count - warm_up);
}

static void save_ppm(const char *path, int width, int height)
{
    const size_t size = (size_t)width * (size_t)height * 3;
    void *pixels = allocated(malloc(size));
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glReadPixels(0, 0, width, height, GL_RGB, GL_UNSIGNED_BYTE, pixels);
    FILE *file = fopen(path, "w");
    if (!file || fprintf(file, "P6 %d %d 255\n", width, height) < 0 ||
        fwrite(pixels, size, 1, file) != 1 || fclose(file))
        die(path, "cannot write");
    free(pixels);
}

int main(void)
{
    static struct world world;
    json_error_t error;
    const json_t *job = json_loadf(stdin, 0, &error);
    if (!job)
        die("job", error.text);
    start_gl(job);
    load_world(&world, job);
    printf("%.3f\n", draw_frames(&world, job) * 1e3);
    if (get_text(job, "picture"))
        save_ppm(get_text(job, "picture"), get_integer(job, "width"), get_integer(job, "height"));
    if (glGetError())
        die("OpenGL", "an error was raised");
    return EXIT_SUCCESS;
}
