/* Files in a scratch folder, loaded through the real helper. */
#pragma once

#include "harness.h"
#include "load/model.h"
#include "scratch.h"

#define ASSERT_NEAR(actual, wanted) ck_assert_double_eq_tol(actual, wanted, 1e-4)

/* A box of 1 x 2 x 3: its corners, and its faces numbered from 1. */
#define BOX_VERTICES "v 0 0 0\nv 0 0 3\nv 0 2 0\nv 0 2 3\nv 1 0 0\nv 1 0 3\nv 1 2 0\nv 1 2 3\n"
#define BOX_FACES "f 1 2 4 3\nf 5 7 8 6\nf 1 5 6 2\nf 3 4 8 7\nf 1 3 7 5\nf 2 6 8 4\n"
/* A picture of one pixel, in a format that is all text: (48, 122, 65). */
#define GREEN_PICTURE "P6 1 1 255 0zA"

/* In the scratch folder; folders on the way are made. */
void put_bytes(const char *name, const void *data, size_t size);
void put(const char *name, const char *text);

struct load_request {
    struct model_options options;
    struct model_placement placement;
};

#define DEFAULT_REQUEST \
    ((struct load_request){ { .crease = -1 }, { .parent = NONE, .lights = true, .cameras = true } })

/* The scene is not prepared, and lasts until the next is loaded or the test ends. */
struct scene *try_load(const char *name, struct load_request request, struct error *error);
struct scene *load(const char *name);
struct scene *load_text(const char *name, const char *text);
/* The message of a load that must fail. */
const char *refusal(const char *name);

/* Prepares the scene, which releases its meshes and images, and poses it. */
struct scene_census census_at(struct scene *scene, double seconds);
struct vec3 box_size(struct box box);

const struct mesh *mesh_of(const struct scene *scene, size_t part);
const struct material *material_of(const struct scene *scene, size_t part);
/* The first pixel of one of the first part's maps, as 0xrrggbbaa. */
uint32_t first_texel(const struct scene *scene, enum map_slot slot);
/* The signed area that the triangles show to +z. */
double facing_area(const struct mesh *mesh);
/* The colour of the first vertex at that place, as 0xrrggbb. */
uint32_t color_at(const struct mesh *mesh, struct vec3 position);
