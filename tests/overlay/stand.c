#include "stand.h"

#include "harness.h"
#include "load/scene_file.h"
#include "load/setting.h"
#include "scene/property.h"

struct scene *scene_from_text(const char *yaml, struct error *error)
{
    struct document document;
    document_init(&document, SOURCE_DIR "/scenes/test.yaml", error);
    struct scene *scene = NULL;
    if (document_parse(&document, yaml, strlen(yaml)) == 0 &&
        document_override(&document, "lights=[]") == 0)
        scene = scene_file_build(&document, &(struct load_options){ .threads = 1 });
    document_finish(&document);
    return scene;
}

void stand_init(struct stand *stand, const char *yaml, int32_t width, int32_t height)
{
    struct error error;
    *stand = (struct stand){ scene_from_text(yaml, &error), fonts_create() };
    ck_assert_msg(stand->scene, "%s", error.message);
    stand->overlay = overlay_create(stand->scene->exhibit, stand->fonts);
    stand->frame = (struct overlay_frame){ stand->scene, NULL, width, height };
    stand_build(stand, 0);
}

void stand_finish(struct stand *stand)
{
    overlay_destroy(stand->overlay);
    fonts_destroy(stand->fonts);
    scene_destroy(stand->scene);
}

void stand_build(struct stand *stand, double seconds)
{
    scene_pose(stand->scene, seconds, NULL);
    if (overlay_build(stand->overlay, &stand->frame, &stand->sprites) != 0)
        ck_abort_msg("the overlay was not built");
}

void stand_set(struct stand *stand, const char *key, const char *value)
{
    struct error error = { "" };
    struct setting setting;
    const int result = setting_parse(&setting, stand->scene, key, value, &error);
    ck_assert_msg(result == 0, "%s: %s", key, error.message);
    ck_assert_int_eq(property_prepare(stand->scene, &setting), 0);
    ck_assert_int_eq(property_put(stand->scene, &setting), 0);
    free(setting.text);
    stand_build(stand, stand->scene->time);
}

struct rect stand_area(const struct stand *stand, const char *name)
{
    const int32_t index = exhibit_find_item(stand->scene->exhibit, name);
    ck_assert_int_ne(index, NONE);
    const struct piece *piece = &stand->overlay->pieces[index];
    return piece->shown ? piece_area(piece) : (struct rect){ 0 };
}

uint32_t stand_pixel(const struct stand *stand, int32_t x, int32_t y)
{
    uint32_t pixel = 0;
    for (size_t i = 0; i < stand->sprites.count; i++) {
        const struct sprite *sprite = &stand->sprites.items[i];
        const struct rect area = sprite->area;
        if (rect_is_empty(rect_intersect(area, (struct rect){ x, y, x + 1, y + 1 })))
            continue;
        const uint32_t own = sprite->pixels[(y - area.y0) * (area.x1 - area.x0) + x - area.x0];
        pixel = pixel_over(pixel_scale(own, sprite->opacity), pixel);
    }
    return pixel;
}
