/* `rooms` and `portals`. */
#include <errno.h>

#include "load/sections/sections.h"

enum { MAX_PORTALS = 4 * MAX_ROOMS };

const struct key bounds_keys[] = {
    { "from", &type_vec3, "One corner of its box.", INTO(struct box, low), .required = true },
    { "to", &type_vec3, "The opposite corner.", INTO(struct box, high), .required = true },
    { 0 },
};

static const struct key portal_keys[] = {
    { "between", A_LIST_OF(2, 2, &type_name), "Two rooms, of which one may be `outside`.",
      .required = true },
    { "corners", A_LIST_OF(4, 4, &type_vec3), "Around the opening, in world space.",
      .required = true },
    { 0 },
};

const struct key room_keys[] = {
    { "rooms", BY_NAME_UP_TO(MAX_ROOMS, A_MAP(bounds_keys)),
      "Boxes by name, whose nodes are seen only from inside or through portals." },
    { "portals", A_LIST_OF(0, MAX_PORTALS, A_MAP(portal_keys)), "The openings between rooms." },
    { 0 },
};

struct box read_bounds(const struct value *map)
{
    struct box corners = { 0 };
    value_store(map, bounds_keys, &corners);
    return box_include(box_include(BOX_EMPTY, corners.low), corners.high);
}

static int read_room(struct assembly *assembly, const struct pair *pair)
{
    if (lookup_find(&assembly->rooms, pair->key.text))
        return document_fail(assembly->document, &pair->key, "the name \"%.64s\" is taken",
                             pair->key.text);
    struct room *room = ARRAY_APPEND(&assembly->scene->rooms);
    if (!room || copy_name(&pair->key, &room->name) < 0)
        return -ENOMEM;
    room->box = read_bounds(&pair->value);
    return assembly_define(&assembly->rooms, &pair->key, (int32_t)assembly->scene->rooms.count - 1);
}

static int read_portal(struct assembly *assembly, const struct value *map)
{
    const struct value *between = value_get(map, "between"), *corners = value_get(map, "corners");
    struct portal *portal = ARRAY_APPEND(&assembly->scene->portals);
    if (!portal)
        return -ENOMEM;
    for (size_t i = 0; i < COUNT_OF(portal->corners); i++)
        portal->corners[i] = value_vec3(&corners->items[i], portal->corners[i]);
    int status = 0;
    for (size_t i = 0; status == 0 && i < COUNT_OF(portal->rooms); i++)
        status = assembly_find(assembly, &assembly->rooms, &between->items[i], "room",
                               &portal->rooms[i]);
    if (status == 0 && portal->rooms[0] == portal->rooms[1])
        return document_fail(assembly->document, between, "between: needs two different rooms");
    return status;
}

int read_rooms(struct assembly *assembly, const struct value *root)
{
    const struct value *rooms = value_get(root, "rooms"), *portals = value_get(root, "portals");
    int status = lookup_add(&assembly->rooms, "outside") ? 0 : -ENOMEM;
    for (uint32_t i = 0; status == 0 && i < value_count(rooms); i++)
        status = read_room(assembly, &rooms->pairs[i]);
    for (uint32_t i = 0; status == 0 && i < value_count(portals); i++)
        status = read_portal(assembly, &portals->items[i]);
    return status;
}
