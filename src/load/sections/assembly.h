/* What the readers of a scene file's sections share. They read a checked document, so they fail
 * only for what a type cannot say: a name that leads nowhere, a missing file, a limit. They give
 * a negative errno, and need set no message for -ENOMEM. */
#pragma once

#include "load/cache/cache.h"
#include "load/load.h"
#include "load/lookup.h"
#include "load/type.h"

enum { MAX_NODES = 1000000, MAX_MATERIALS = 65536, MAX_CAMERAS = 1000, MAX_ROOMS = 1000 };

/* What a short file could otherwise ask for without end. */
enum budget {
    BUDGET_NODES,
    BUDGET_LIGHTS,
    BUDGET_SHAPE_PRIMITIVES,
    BUDGET_DRAWN_PRIMITIVES,
    BUDGET_DEFORMED_PRIMITIVES,
    BUDGET_KEYFRAMES,
    BUDGET_PIXELS,
    BUDGET_ENVIRONMENTS,
    BUDGET_COUNT
};

struct pending_fit {
    const struct value *keys;
    int32_t node;
};

struct assembly {
    struct document *document;
    struct scene *scene;
    const struct load_monitor *monitor;
    struct pool *pool;
    struct cache *cache; /* may be NULL */

    struct lookup materials, rooms, clips, reusable_nodes; /* by their names in the file */
    struct lookup made;   /* shapes, images and the like, by what they were made from */
    struct lookup models; /* these own their pointers */
    bool has_lights;      /* of the author's */
    ARRAY(struct pending_fit) fits;
    uint64_t spent[BUDGET_COUNT];
};

/* Releases all but the document, the scene and the cache. */
void assembly_finish(struct assembly *assembly);

int assembly_check_cancelled(const struct assembly *assembly);
int assembly_warn(struct assembly *assembly, const struct value *where, const char *format, ...)
    PRINTF_LIKE(3, 4);
uint64_t assembly_left(const struct assembly *assembly, enum budget budget);
/* Fails if `amount` more would pass the limit. */
int assembly_spend(struct assembly *assembly, const struct value *where, enum budget budget,
                   double amount);

/* The entry in which to remember something, under a formatted name. Its index is NONE at first. */
struct lookup_entry *assembly_remember(struct lookup *lookup, const char *format, ...)
    PRINTF_LIKE(2, 3);
/* Gives a name its index, which is passed on if it is an error. */
int assembly_define(struct lookup *lookup, const struct value *name, int32_t index);
/* Sets `index` to that of the WHAT which `name` names. A NULL name leaves it alone. */
int assembly_find(const struct assembly *assembly, const struct lookup *lookup,
                  const struct value *name, const char *what, int32_t *index);
/* The same among the scene's own items, which include those that models brought. */
int assembly_find_among(const struct assembly *assembly, const struct value *name, const char *what,
                        const char *(*name_at)(const void *scene, size_t index), size_t count,
                        int32_t *index);
int assembly_find_node(const struct assembly *assembly, const struct value *name, int32_t *index);

/* Sets `copy` to a scalar's text from malloc. A NULL value leaves it alone. */
int copy_name(const struct value *name, char **copy);
/* Fails if a vector that is given has no length. */
int assembly_check_direction(const struct assembly *assembly, const struct value *vector);
