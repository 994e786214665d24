/* Gaussian splats as quads that come projected, coloured and sorted, so that llvmpipe is timed on
 * filling them alone. */
#include <stdio.h>
#include <sys/stat.h>

#include "bench/peer.h"

enum { QUAD_CORNERS = 6 };

struct quad_corner {
    float place[4]; /* on the screen from -1 to 1, and in standard deviations from the centre */
    float color[4];
};

static const char shader[] =
    "#ifndef FRAGMENT\n"
    "layout(location = 0) in vec4 in_place;\n"
    "layout(location = 1) in vec4 in_color;\n"
    "out vec2 offset;\n"
    "flat out vec4 color;\n"
    "void main() { gl_Position = vec4(in_place.xy, 0, 1); offset = in_place.zw; color = in_color; "
    "}\n"
    "#else\n"
    "in vec2 offset;\n"
    "flat in vec4 color;\n"
    "out vec4 result;\n"
    "void main() { result = vec4(color.rgb, color.a * exp(-0.5 * dot(offset, offset))); }\n"
    "#endif\n";

GLsizei splats_upload(const char *path)
{
    FILE *file = fopen(path, "r");
    struct stat status;
    if (!file || fstat(fileno(file), &status))
        die(path, "cannot open");
    void *corners = allocated(malloc((size_t)status.st_size));
    if (fread(corners, (size_t)status.st_size, 1, file) != 1 || fclose(file))
        die(path, "cannot read");

    GLuint array, buffer;
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, status.st_size, corners, GL_STATIC_DRAW);
    free(corners);
    glBindVertexBuffer(0, buffer, 0, sizeof(struct quad_corner));
    for (GLuint i = 0; i < 2; i++) {
        glEnableVertexAttribArray(i);
        glVertexAttribFormat(i, 4, GL_FLOAT, GL_FALSE, i * offsetof(struct quad_corner, color));
        glVertexAttribBinding(i, 0);
    }
    glUseProgram(program_link(&(struct shader_source){ "", shader }, "").id);
    glDisable(GL_DEPTH_TEST);
    glDisable(GL_FRAMEBUFFER_SRGB);
    glEnable(GL_BLEND);
    return (GLsizei)((size_t)status.st_size / sizeof(struct quad_corner) / QUAD_CORNERS);
}

void splats_draw(GLsizei count)
{
    glClear(GL_COLOR_BUFFER_BIT);
    glDrawArrays(GL_TRIANGLES, 0, count * QUAD_CORNERS);
}
