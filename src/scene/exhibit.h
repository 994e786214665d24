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
#include "base/hours.h"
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
    ACTION_MAX_SETTINGS = 256,
    PLAYLIST_MAX_ENTRIES = 10000,
    EXHIBIT_MAX_LANGUAGES = 32,
    LANGUAGE_MAX_BYTES = 35,
};

/* A text holds one version, or one for each language with this between them. UTF-8 never uses it.
 */
#define LANGUAGE_SEPARATOR '\xff'

enum item_kind {
    ITEM_TITLE,
    ITEM_CAPTION,
    ITEM_TEXT,
    ITEM_BUTTON,
    ITEM_PICTURE,
    ITEM_SHAPE,
    ITEM_BAR,
    ITEM_SLIDER,
    ITEM_QR,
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
    PLACE_ASIDE,    /* the right of a wide screen, the bottom of a tall one */
    PLACE_PIN,      /* above its pin; a marker is centred on it */
    PLACE_OVER_ALL, /* the middle, whatever else is there */
};

enum align { ALIGN_AUTO, ALIGN_LEFT, ALIGN_CENTER, ALIGN_RIGHT };

enum tool { TOOL_NONE, TOOL_SECTION, TOOL_EXPLODE, TOOL_MEASURE, TOOL_TORCH, TOOL_RESET };

#define TOOL_COUNT TOOL_RESET /* which is no tool, but what a tap does to all */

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
    enum tool shown_with; /* it is hidden unless this is in use */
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
    float value;         /* how full a bar or a slider is, 0 to 1 */

    ARRAY(struct slider_drive) drives;
    enum tool follows;    /* whose amount a slider is */
    uint32_t steps;       /* from one end of a slider to the other; 0: any value */
    float followed_value; /* that its drives were last set for */

    bool pressed, selected, toggles;
    int32_t group;         /* its first item, or NONE; at most one of a group is selected */
    int32_t second_action; /* of the tap that deselects it, or NONE */

    bool is_dimmed; /* in the dark half of a blink */
    struct {
        float value;
        bool selected;
    } initial; /* of what visitors change too */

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
    PROPERTY_NODE_OPACITY,
    PROPERTY_NODE_MOVE,
    PROPERTY_NODE_TURN,
    PROPERTY_NODE_SPIN,
    PROPERTY_NODE_BLINK,
    PROPERTY_NODE_VARIANT,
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
    PROPERTY_ITEM_BLINK,
    PROPERTY_ITEM_SELECTED,
    PROPERTY_INPUT,
    PROPERTY_HOTSPOT_VISIBLE,
    PROPERTY_TOOL_AMOUNT,
    PROPERTY_SECTION_NORMAL,
    PROPERTY_TORCH_POSITION,
    PROPERTY_MEASURE_FROM,
    PROPERTY_MEASURE_TO,
};

struct pivot {
    enum { PIVOT_OWN, PIVOT_CENTER, PIVOT_POINT } kind;
    struct vec3 point; /* in the node's own space */
};

/* A new value for one property of one node, material, light, item, hotspot or input. A rotation's
 * numbers are a quaternion, and a flag is 0 or 1. A turn or a spin has an axis, which may be left
 * zero, and then its degrees. A blink has a colour, and then its period or 0. */
struct setting {
    enum property property;
    int32_t target;
    double numbers[4];
    char *text;         /* of an item, a variant or an input */
    struct pivot pivot; /* of a turn or a spin */
    bool restores;      /* the file's value, and has none of its own */
};

/* A value at the two ends of a slider. */
struct slider_drive {
    struct setting from, to;
};

enum aid { AID_NONE, AID_LARGE_TEXT, AID_LOW_CONTROLS };

enum { LANGUAGE_NEXT = -2 };

enum step { STEP_NONE, STEP_HOME, STEP_NEXT, STEP_PREVIOUS };

struct action {
    int32_t view; /* the camera to fly to, or NONE */
    int32_t clip; /* to play, or NONE */
    char *load;   /* the path of a scene to show, or NULL */
    enum step step;
    bool restores_all;
    int32_t language; /* to change to; or LANGUAGE_NEXT, or NONE */
    enum aid aid;     /* to switch on or off */
    enum tool tool;   /* likewise */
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
    size_t hours;   /* the number of its own, or of the nearest list's, from 1; 0: any time */
};

/* An entry is due only while those of all the lists around it hold too. */
struct playlist_hours {
    struct hours hours;
    size_t outer; /* a lower number, or 0 */
};

struct playlist {
    ARRAY(struct playlist_entry) entries;
    ARRAY(struct playlist_hours) hours;
    double fade_seconds; /* negative: the default */
};

struct theme {
    char *font; /* may be NULL */
    struct text_position font_position;
    struct tint text, panel;
    struct color accent;
};

/* What Enter would act on. */
struct focus {
    enum { FOCUS_NONE, FOCUS_ITEM, FOCUS_HOTSPOT, FOCUS_MODEL, FOCUS_TURNING, FOCUS_AIMING } kind;
    int32_t index; /* of the item or the hotspot */
};

/* Where the arrow keys point a tool, in pixels. */
struct sight {
    enum tool tool;
    double position[2], steps[2];
    int32_t runs[2]; /* steps in a row, with the sign of their direction */
};

/* How the present visitor has it. A zeroed one is how the author does. */
struct visit {
    int32_t language;
    bool large_text, low_controls;
    struct focus focus;
    struct sight sight;
};

/* Where cameras keep out of, in shares of the screen. */
struct clearing {
    double covered[4]; /* at the left, top, right and bottom; for those with a subject */
    double lowered;    /* at the top; for the others */
};

struct idle_warning {
    double seconds; /* before the reset; 0: there is none */
    int32_t panel, bar;
};

struct exhibit {
    char *path;                       /* of its scene file; may be NULL */
    ARRAY(struct overlay_item) items; /* parents before their children; later ones on top */
    ARRAY(struct pin) pins;
    ARRAY(struct action) actions;
    ARRAY(struct hotspot) hotspots;
    ARRAY(struct tour_stop) tour;
    ARRAY(struct named_input) inputs;
    ARRAY(struct input_rule) input_rules;
    struct playlist playlist; /* a file that has one is no more than that list */
    struct theme theme;
    double idle_seconds; /* 0: never go home; negative: the default */
    bool highlights;     /* any part that is tapped */
    bool keypad;         /* the arrows move a focus, and not the camera */
    struct idle_warning idle_warning;
    ARRAY(char *) languages;

    struct visit visit;
    struct clearing clearing;
    bool tools_in_use[TOOL_COUNT];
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

int32_t exhibit_find_language(const struct exhibit *exhibit, const char *name);
/* Whether any tap switches it. */
bool exhibit_offers(const struct exhibit *exhibit, enum aid aid);
/* Selecting one item of a group deselects the rest. */
void exhibit_select(struct exhibit *exhibit, int32_t index, bool selected);

/* Puts sliders, toggles and groups of buttons back as the file has them. */
void exhibit_restore_controls(struct exhibit *exhibit);

struct text_run {
    const char *start;
    size_t length;
};

/* In the visitor's language. */
struct text_run text_in_language(const struct exhibit *exhibit, const char *text);
struct text_run item_text(const struct exhibit *exhibit, const struct overlay_item *item);
/* One that chooses a language, an aid or a tool is selected while that is in force. */
bool item_is_selected(const struct exhibit *exhibit, const struct overlay_item *item);
/* Copies the text. */
int item_set_text(struct overlay_item *item, const char *text);
/* Gives it a backdrop, and room inside that, unless it has one. */
void item_add_backdrop(struct overlay_item *item);
bool item_has_text(const struct overlay_item *item);
bool item_is_container(const struct overlay_item *item);
bool item_is_card(const struct overlay_item *item);
/* Whether a visitor can work it; a hotspot's own parts do not count. */
bool item_is_control(const struct overlay_item *item);

/* Copies the path. */
int playlist_add(struct playlist *playlist, const char *path, double seconds, size_t hours);
void playlist_finish(struct playlist *playlist);
