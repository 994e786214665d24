/* What the helper and vitrine-cad.so agree on. The module holds all that touches OpenCASCADE, whose
 * dozens of libraries only a STEP or IGES file should pay for. It knows nothing of scenes: it tells
 * the helper what it finds, and calls no function of the helper's but these. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The number rises with any change to this file, so that a stale module is not called. */
#define CAD_ENTRY vitrine_cad_read_1

enum cad_format { CAD_STEP, CAD_IGES };

struct cad_color {
    bool is_set;
    float rgba[4]; /* linear */
};

struct cad_vertex {
    double position[3];
    float normal[3]; /* zero where there is no surface to give one */
};

/* The faces, or the curves, of one colour. */
struct cad_mesh {
    bool is_lines;
    struct cad_color color;
    size_t vertex_count, index_count;
    const struct cad_vertex *vertices;
    const uint32_t *indices;
};

/* Lengths are in the file's own unit. A negative result ends the reading, and is its result. */
struct cad_host {
    void *data;
    uint32_t threads;
    /* Node 0 is there from the start. The name may be empty. */
    int32_t (*add_node)(void *data, int32_t parent, const char *name, const double matrix[3][4]);
    /* Returns a number by which any node can then show the meshes. */
    int32_t (*add_body)(void *data, const struct cad_mesh *meshes, size_t count);
    int (*show_body)(void *data, int32_t node, int32_t body);
    /* The text of a file that an assembly names, until the next call; NULL if it cannot be read. */
    const char *(*read_file)(void *data, const char *name, size_t *size);
    /* Of the tessellation. It is called from any thread, but from one at a time. */
    void (*progress)(void *data, double share);
    void (*warn)(void *data, const char *message);
    int (*fail)(void *data, const char *message);
};

/* Gives -ENOMEM without a call of `fail`. A process may call it once. */
typedef int cad_reader(const struct cad_host *host, enum cad_format format, const char *text,
                       size_t size);
