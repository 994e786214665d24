/* A scene whose pictures can be worked out by hand, built through the public interface alone. */
#pragma once

#include <vitrine/vitrine.h>

/* At this size a unit is four pixels, and the origin is in the middle. */
enum { WIDTH = 32, HEIGHT = 16 };

#define ck_assert_ok(call) ck_assert_msg((call) >= 0, "%s", vitrine_last_error())

/* A square from -1 to 1 in x and y on a blue background, seen along -z in parallel projection. */
struct api_fixture {
    struct vitrine_scene *scene;
    struct vitrine_renderer *renderer;
    int mesh, material, node;
};

struct api_fixture fixture_create(enum vitrine_surface surface);
void fixture_destroy(struct api_fixture *fixture);
/* Draws a frame, and returns one of its pixels as 0xrrggbb. */
uint32_t fixture_pixel(const struct api_fixture *fixture, int x, int y);
