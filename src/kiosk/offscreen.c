#include "kiosk/offscreen.h"

#include <errno.h>

#include "kiosk/stage/choices.h"
#include "scene/indirect/illumination.h"

int offscreen_init(struct offscreen *offscreen, struct scene *scene)
{
    *offscreen = (struct offscreen){ .scene = scene, .fonts = fonts_create() };
    live_set_scene(&offscreen->live, scene, false);
    if (offscreen->fonts)
        offscreen->overlay = overlay_create(scene->exhibit, offscreen->fonts);
    return offscreen->overlay ? 0 : -ENOMEM;
}

void offscreen_finish(struct offscreen *offscreen)
{
    live_finish(&offscreen->live);
    overlay_destroy(offscreen->overlay);
    fonts_destroy(offscreen->fonts);
    scene_destroy(offscreen->scene);
    *offscreen = (struct offscreen){ 0 };
}

void offscreen_apply_values(struct offscreen *offscreen, double seconds)
{
    struct scene *scene = offscreen->scene;
    live_apply(&offscreen->live, scene, seconds);
    if (scene->exhibit)
        choices_follow_sliders(scene->exhibit, &offscreen->live, NULL);
    if (live_is_busy(&offscreen->live))
        live_apply(&offscreen->live, scene, seconds);
}

int offscreen_compose(struct offscreen *offscreen, double seconds, int32_t width, int32_t height,
                      struct pool *pool, struct frame_request *request)
{
    offscreen_apply_values(offscreen, seconds);
    scene_pose(offscreen->scene, seconds, pool);
    scene_illuminate(offscreen->scene,
                     &(struct illumination_request){
                         .pixels = (int64_t)width * height, .waits = true, .pool = pool });
    const struct overlay_frame frame = { .scene = offscreen->scene,
                                         .width = width,
                                         .height = height };
    overlay_make_clearing(offscreen->overlay, &frame);
    struct overlay_sprites sprites = { 0 };
    const int result = overlay_build(offscreen->overlay, &frame, &sprites);
    request->scene = offscreen->scene;
    request->sprites = sprites.items;
    request->sprite_count = sprites.count;
    return result;
}
