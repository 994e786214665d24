/* A scene and its live values with no kiosk, so that the test keeps the time. */
#pragma once

#include "harness.h"
#include "kiosk/stage/live.h"

extern struct values_fixture {
    struct scene *scene;
    struct live live;
    struct error error;
    double now;
} values;

/* In a folder of its own, which is then the working folder. */
void values_init(void);
void values_finish(void);
/* False, with the error set, if the scene is refused. One that follows another is a reload. */
bool values_try(const char *text);
void values_load(const char *text);

/* Gives what setting_parse does. Nothing is applied yet. */
int values_note(const char *key, const char *value, double seconds);
/* A NULL value resets it. */
void values_set(const char *key, const char *value);
void values_wait(double seconds);

const struct overlay_item *item_named(const char *name);
/* That of the first draw at or below the node. */
const struct material *material_of(const char *node);
/* Where a point of the node's own space is in the world. */
void assert_place(const char *node, struct vec3 own, struct vec3 expected);
