/* What the materials extension lets triangles pick from: groups of colours, of mixtures, of places
 * in a texture, and of stacks of those. */
#pragma once

#include "import/3mf/package.h"
#include "import/soup.h"

enum { MAX_LAYERS = 8 };

enum group_kind { GROUP_MATERIALS, GROUP_COLORS, GROUP_TEXTURE, GROUP_STACKS };

struct group_item {
    uint32_t color;
    struct uv uv;
    int32_t picks[MAX_LAYERS]; /* of a stack: an item from each layer's group */
};

struct property_group {
    enum group_kind kind;
    ARRAY(struct group_item) items;
    struct map map;   /* of a texture, and of the groups of its coordinates */
    int32_t material; /* that shows it alone; otherwise NONE */
    size_t layer_count;
    int32_t layers[MAX_LAYERS]; /* ids of groups */
    bool multiplies[MAX_LAYERS];
    ARRAY(uint32_t) ingredients; /* the colours that mixtures are made of */
};

/* Zeroed but for `package`, it is empty. */
struct property_groups {
    struct package *package;
    ARRAY(struct property_group) groups;
    struct dictionary indices;
    int32_t latest_id, latest_index; /* the index is plus one */
    int baked_count;                 /* pictures made from stacks */
};

void properties_finish(struct property_groups *properties);

/* Passes over elements that are not its own. */
int properties_read_element(struct property_groups *properties, const struct xml_element *element);
/* Each gives NULL if there is none. The group may be NULL. */
const struct property_group *properties_find(struct property_groups *properties, int32_t id);
const struct group_item *group_item_at(const struct property_group *group, int32_t index);
