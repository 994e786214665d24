#include "kiosk/stage/queries.h"

#include <stdio.h>

#include "base/json.h"

enum { PAGE_BYTES = 64 << 10, TEXT_BYTES = 512 };

static size_t count_items(const struct guide *guide, enum request_list list)
{
    const struct scene *scene = guide->scene;
    if (list == LIST_PLAYLIST)
        return content_playlist(guide->content)->entries.count;
    if (!scene)
        return 0;
    if (list == LIST_HOTSPOTS)
        return scene->exhibit ? scene->exhibit->hotspots.count : 0;
    return list == LIST_PARTS     ? scene->nodes.count
           : list == LIST_CAMERAS ? scene->cameras.count
                                  : scene->warnings.count;
}

static json_t *describe_part(const struct scene *scene, size_t index)
{
    const struct node *node = &scene->nodes.items[index];
    return json_pack("{so so}", "name", json_text_or_null(node->name), "parent",
                     node->parent == NONE ? json_null() : json_integer(node->parent));
}

static json_t *describe_item(const struct guide *guide, enum request_list list, size_t index)
{
    const struct scene *scene = guide->scene;
    switch (list) {
    case LIST_PLAYLIST:
        return json_text(content_playlist(guide->content)->entries.items[index].path);
    case LIST_PARTS:
        return describe_part(scene, index);
    case LIST_CAMERAS:
        return json_text_or_null(scene->cameras.items[index].name);
    case LIST_HOTSPOTS:
        return json_text_or_null(scene->exhibit->hotspots.items[index].name);
    default:
        return json_text(scene->warnings.items[index]);
    }
}

json_t *queries_list(const struct guide *guide, enum request_list list, size_t from)
{
    const size_t total = count_items(guide, list);
    json_t *items = json_array();
    for (size_t i = from, bytes = 0; items && i < total && bytes < PAGE_BYTES; i++) {
        json_t *item = describe_item(guide, list, i);
        bytes += json_dumpb(item, NULL, 0, JSON_ENCODE_ANY) + 1;
        json_array_append_new(items, item);
    }
    return json_pack("{so sI}", "items", items, "total", (json_int_t)total);
}

static void write_vector(FILE *stream, const char *key, struct vec3 vector, int digits)
{
    /* Adding zero turns -0 into 0. */
    const double scale = pow(10, digits);
    fprintf(stream, "%s: [%.*f, %.*f, %.*f], ", key, digits, round(vector.x * scale) / scale + 0,
            digits, round(vector.y * scale) / scale + 0, digits,
            round(vector.z * scale) / scale + 0);
}

/* To a ten-thousandth of the distance to the target, which is well under a pixel. */
static bool describe_view(const struct view *view, char *text, size_t size)
{
    FILE *stream = fmemopen(text, size, "w");
    if (!stream)
        return false;
    const double places = 4 - floor(log10(vec3_length(vec3_sub(view->eye, view->target))));
    const int digits = (int)fmin(fmax(places, 0), 15);
    fputc('{', stream);
    write_vector(stream, "eye", view->eye, digits);
    write_vector(stream, "target", view->target, digits);
    if (view->up.x != 0 || view->up.y <= 0 || view->up.z != 0)
        write_vector(stream, "up", view->up, 4);
    if (view->shift[0] != 0 || view->shift[1] != 0)
        fprintf(stream, "shift: [%g, %g], ", view->shift[0], view->shift[1]);
    if (view->projection == PROJECTION_PERSPECTIVE)
        fprintf(stream, "fov: %.5g}", view->fov);
    else if (view->oblique[0] == 0 && view->oblique[1] == 0)
        fprintf(stream, "projection: orthographic, height: %.5g}", view->height);
    else
        fprintf(stream, "oblique: {angle: %.5g, depth: %.5g}, height: %.5g}",
                atan2(view->oblique[1], view->oblique[0]) * 180 / M_PI,
                hypot(view->oblique[0], view->oblique[1]), view->height);
    return fclose(stream) == 0;
}

/* Gives NULL, or why there is no answer. */
static const char *answer(struct guide *guide, const struct scene_query *query,
                          char text[TEXT_BYTES])
{
    if (!guide->scene)
        return "no scene is on show";
    if (query->kind == REQUEST_CAMERA)
        return describe_view(kiosk_views(guide->kiosk), text, TEXT_BYTES) ? NULL : "out of memory";
    if (query->kind == REQUEST_POINT)
        return guide_describe_point(guide, query->position, text, TEXT_BYTES)
                   ? NULL
                   : "nothing is at that point";
    if (query->node >= (int32_t)guide->scene->nodes.count)
        return "the scene has no part of that number";
    guide_highlight(guide, query->node);
    return NULL;
}

void queries_answer(struct guide *guide, const struct scene_query *query)
{
    char text[TEXT_BYTES] = "";
    const char *failure = answer(guide, query, text);
    if (failure || !*text)
        control_complete(guide->control, query->ticket, failure);
    else
        control_complete_with_fields(guide->control, query->ticket,
                                     json_pack("{so}", "yaml", json_text(text)));
}
