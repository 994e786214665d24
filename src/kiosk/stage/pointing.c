/* What of the scene lies under a point of the picture. */
#include <stdio.h>

#include "base/json.h"
#include "kiosk/stage/guide.h"
#include "overlay/pins.h"

bool guide_pick(const struct guide *guide, double x, double y, struct scene_hit *hit)
{
    const struct kiosk_status status = kiosk_status(guide->kiosk);
    const struct overlay_frame frame = { guide->scene, kiosk_views(guide->kiosk), status.width,
                                         status.height };
    return guide->scene && status.width > 0 && pick_at(&frame, x, y, hit);
}

int32_t nearest_named_node(const struct scene *scene, int32_t node)
{
    while (node != NONE && !scene->nodes.items[node].name)
        node = scene->nodes.items[node].parent;
    return node;
}

bool guide_describe_point(const struct guide *guide, const double position[2], char *text,
                          size_t size)
{
    struct scene_hit hit;
    if (!guide_pick(guide, position[0], position[1], &hit))
        return false;
    /* A name that an earlier node has too would lead somewhere else. */
    const struct scene *scene = guide->scene;
    int32_t node = nearest_named_node(scene, hit.node);
    while (node != NONE && scene_find_node(scene, scene->nodes.items[node].name) != node)
        node = nearest_named_node(scene, scene->nodes.items[node].parent);

    struct affine inverse = AFFINE_IDENTITY;
    char *name = NULL;
    if (node != NONE && affine_invert(&scene->nodes.items[node].world, &inverse)) {
        json_t *string = json_text(scene->nodes.items[node].name);
        name = json_dumps(string, JSON_ENCODE_ANY);
        json_decref(string);
    }
    const struct vec3 point = name ? affine_point(&inverse, hit.position) : hit.position;
    /* To a ten-thousandth of the scene, however large it is and however far from the origin. */
    const struct vec3 extent = vec3_sub(scene->bounds.high, scene->bounds.low);
    const double places = 4 - floor(log10(vec3_length(affine_direction(&inverse, extent))));
    const int digits = (int)fmin(fmax(places, 0), 15);
    snprintf(text, size, "- {%s%s%sposition: [%.*f, %.*f, %.*f]}", name ? "node: " : "", name ?: "",
             name ? ", " : "", digits, point.x, digits, point.y, digits, point.z);
    free(name);
    return true;
}

void guide_announce_tap(const struct guide *guide, const struct input_event *event,
                        const char *item, const struct scene_hit *hit)
{
    const int32_t node = hit ? nearest_named_node(guide->scene, hit->node) : NONE;
    json_t *position =
        hit ? json_pack("[fff]", hit->position.x, hit->position.y, hit->position.z) : json_null();
    control_announce(
        guide->control, "tap",
        json_pack("{si si so so so}", "x", (int)event->x, "y", (int)event->y, "item",
                  json_text_or_null(item), "node",
                  json_text_or_null(node == NONE ? NULL : guide->scene->nodes.items[node].name),
                  "position", position));
}
