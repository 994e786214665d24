/* What turns a scene into an exhibit: things drawn over it, what a tap on them does, and what
 * happens when nobody is there. Only data: src/overlay draws it and src/kiosk acts on it.
 *
 * Everything on screen is an item in one tree, a hotspot's marker, label and card included.
 * Lengths are pixels of a screen whose shorter side is OVERLAY_REFERENCE_SIDE. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/array.h"
#include "base/color.h"
#include "base/error.h"
#include "base/space.h"
#include "scene/image.h"

enum {
    OVERLAY_REFERENCE_SIDE = 1080,
    OVERLAY_MAX_LENGTH = 4096,
    OVERLAY_MAX_ITEMS = 4096,
    OVERLAY_MAX_DEPTH = 16,
    OVERLAY_MAX_PINS = 1024,
    OVERLAY_MAX_PICTURE_PIXELS = 256 << 20,
    OVERLAY_MAX_TEXT_BYTES = 8192,
    PLAYLIST_MAX_ENTRIES = 10000,
};

enum item_kind {
    ITEM_TITLE,
    ITEM_CAPTION,
    ITEM_TEXT,
    ITEM_BUTTON,
    ITEM_PICTURE,
    ITEM_SHAPE,
    ITEM_BAR,
    ITEM_PANEL,
    ITEM_COLUMN,
    ITEM_ROW,
    ITEM_REGION, /* the part of its parent, a picture, that a seed fill reaches */
    ITEM_MARKER,
};

/* Where an item with no parent goes. Those that share one of the first nine are stacked. */
enum place {
    PLACE_TOP_LEFT,
    PLACE_TOP,
    PLACE_TOP_RIGHT,
    PLACE_LEFT,
    PLACE_CENTER,
    PLACE_RIGHT,
    PLACE_BOTTOM_LEFT,
    PLACE_BOTTOM,
    PLACE_BOTTOM_RIGHT,
    PLACE_ASIDE, /* the right of a wide screen, the bottom of a tall one */
    PLACE_PIN,   /* above its pin; a marker is centred on it */
};

enum align { ALIGN_AUTO, ALIGN_LEFT, ALIGN_CENTER, ALIGN_RIGHT };

/* In the scene file, for warnings. Line 0 is nowhere in it. */
struct text_position {
    uint32_t line, column;
};

/* A colour that, unless it is given, is chosen to suit what lies behind it. */
struct tint {
    bool given;
    struct color color;
};

/* A point that moves with a node. */
struct pin {
    int32_t node;         /* NONE: the world */
    struct vec3 position; /* in the node's own space */
    bool whole_part;      /* it is the middle of the node's geometry, which cannot hide it */
};

struct overlay_item {
    char *name; /* may be NULL */
    enum item_kind kind;
    struct text_position position;
    int32_t parent, first_child, last_child, next_sibling;
    bool visible;
    float opacity;

    enum place place;
    int32_t pin;         /* that it follows, or else that its leader line points to; or NONE */
    float offset[2];     /* rightwards and downwards */
    float width, height; /* 0: what its content needs */
    float padding[2], gap, radius;
    enum align align;
    struct tint color, background;
    float background_opacity;

    char *text, *font; /* may be NULL */
    float size;
    bool bold;

    struct image picture; /* empty if its file could not be read */
    ARRAY(float) points; /* x and y of a shape's corners, or of a region's seed in picture pixels */
    float tolerance;     /* of a region: how far a colour may be from the seed's, 0 to 1 */
    float value;         /* how full a bar is, 0 to 1 */

    int32_t action, hotspot; /* what a tap on it does, and opens; or NONE */
};

/* What can change while a scene is on show, without loading it again. */
enum property {
    PROPERTY_NODE_TRANSLATE,
    PROPERTY_NODE_ROTATE,
    PROPERTY_NODE_SCALE,
    PROPERTY_NODE_VISIBLE,
    PROPERTY_NODE_COLOR,
    PROPERTY_NODE_EMISSIVE,
    PROPERTY_MATERIAL_COLOR,
    PROPERTY_MATERIAL_EMISSIVE,
    PROPERTY_LIGHT_COLOR,
    PROPERTY_LIGHT_INTENSITY,
    PROPERTY_ITEM_TEXT,
    PROPERTY_ITEM_VISIBLE,
    PROPERTY_ITEM_OPACITY,
    PROPERTY_ITEM_COLOR,
    PROPERTY_ITEM_BACKGROUND,
    PROPERTY_ITEM_VALUE,
    PROPERTY_HOTSPOT_VISIBLE,
};

/* A new value for one property of one node, material, light, item or hotspot. */
struct setting {
    enum property property;
    int32_t target;
    double numbers[4]; /* a rotation is a quaternion; a flag is 0 or 1 */
    char *text;        /* of PROPERTY_ITEM_TEXT */
};

enum step { STEP_NONE, STEP_HOME, STEP_NEXT, STEP_PREVIOUS };

struct action {
    int32_t view; /* the camera to fly to, or NONE */
    int32_t clip; /* to play, or NONE */
    char *load;   /* the path of a scene to show, or NULL */
    enum step step;
    ARRAY(struct setting) settings;
    struct text_position position;
};

struct hotspot {
    char *name; /* may be NULL */
    bool visible;
    int32_t pin, action;
    int32_t marker, label, card, title, text; /* items, or NONE */
    bool highlights;                          /* its node, while it is open */
};

struct tour_stop {
    int32_t view, hotspot; /* one of them is NONE */
    double seconds;
};

struct playlist_entry {
    char *path;     /* of a file or a folder */
    double seconds; /* 0: until someone moves on; negative: the default */
};

struct playlist {
    ARRAY(struct playlist_entry) entries;
    double fade_seconds; /* negative: the default */
};

struct theme {
    char *font; /* may be NULL */
    struct text_position font_position;
    struct tint text, panel;
    struct color accent;
};

struct exhibit {
    char *path;                       /* of its scene file; may be NULL */
    ARRAY(struct overlay_item) items; /* parents before their children; later ones on top */
    ARRAY(struct pin) pins;
    ARRAY(struct action) actions;
    ARRAY(struct hotspot) hotspots;
    ARRAY(struct tour_stop) tour;
    struct playlist playlist; /* a file that has one is no more than that list */
    struct theme theme;
    double idle_seconds; /* 0: never go home; negative: the default */
    bool highlights;     /* any part that is tapped */
};

struct exhibit *exhibit_create(void);
void exhibit_destroy(struct exhibit *exhibit);

/* Puts the place in the scene file before a message, and gives its text. */
const char *exhibit_blame(const struct exhibit *exhibit, struct text_position position,
                          struct error *message);

/* Adds an item in its kind's own style. Returns its index, -ENOMEM or -E2BIG. */
int32_t exhibit_add_item(struct exhibit *exhibit, enum item_kind kind, int32_t parent);
/* The first of that name, or NONE. */
int32_t exhibit_find_item(const struct exhibit *exhibit, const char *name);
int32_t exhibit_find_hotspot(const struct exhibit *exhibit, const char *name);

/* Copies the text. */
int item_set_text(struct overlay_item *item, const char *text);
/* Gives it a backdrop, and room inside that, unless it has one. */
void item_add_backdrop(struct overlay_item *item);
bool item_has_text(const struct overlay_item *item);
bool item_is_container(const struct overlay_item *item);

/* Copies the path. */
int playlist_add(struct playlist *playlist, const char *path, double seconds);
void playlist_finish(struct playlist *playlist);
