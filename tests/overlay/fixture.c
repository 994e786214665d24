#include "overlay/fixture.h"

#include "harness.h"
#include "load/scene_file.h"
#include "load/setting.h"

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

void fixture_init(struct fixture *fixture, const char *yaml, int32_t width, int32_t height)
{
    struct error error;
    *fixture = (struct fixture){ scene_from_text(yaml, &error), fonts_create() };
    ck_assert_msg(fixture->scene, "%s", error.message);
    fixture->overlay = overlay_create(fixture->scene->exhibit, fixture->fonts);
    fixture->frame = (struct overlay_frame){ fixture->scene, NULL, width, height };
    fixture_build(fixture, 0);
}

void fixture_finish(struct fixture *fixture)
{
    live_finish(&fixture->live);
    overlay_destroy(fixture->overlay);
    fonts_destroy(fixture->fonts);
    scene_destroy(fixture->scene);
}

void fixture_build(struct fixture *fixture, double seconds)
{
    scene_pose(fixture->scene, seconds, NULL);
    if (overlay_build(fixture->overlay, &fixture->frame, &fixture->sprites) != 0)
        ck_abort_msg("the overlay was not built");
}

void fixture_set(struct fixture *fixture, const char *key, const char *value)
{
    struct error error = { "" };
    struct setting setting;
    const int result = setting_parse(&setting, fixture->scene, key, value, &error);
    ck_assert_msg(result == 0, "%s: %s", key, error.message);
    ck_assert_int_eq(live_set(&fixture->live, &setting, 0, NULL, NULL), 0);
    live_apply(&fixture->live, fixture->scene, 0);
    free(setting.text);
    fixture_build(fixture, fixture->scene->time);
}

struct rect fixture_area(const struct fixture *fixture, const char *name)
{
    const int32_t index = exhibit_find_item(fixture->scene->exhibit, name);
    ck_assert_int_ne(index, NONE);
    const struct widget *widget = &fixture->overlay->widgets[index];
    return widget->shown ? widget_area(widget) : (struct rect){ 0 };
}

uint32_t fixture_pixel(const struct fixture *fixture, int32_t x, int32_t y)
{
    uint32_t pixel = 0;
    for (size_t i = 0; i < fixture->sprites.count; i++) {
        const struct sprite *sprite = &fixture->sprites.items[i];
        const struct rect area = sprite->area;
        if (rect_is_empty(rect_intersect(area, (struct rect){ x, y, x + 1, y + 1 })))
            continue;
        const uint32_t own = sprite->pixels[(y - area.y0) * (area.x1 - area.x0) + x - area.x0];
        pixel = pixel_over(pixel_scale(own, sprite->opacity), pixel);
    }
    return pixel;
}
