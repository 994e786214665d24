#include "fuzz/protocol.h"

#include "fuzz/fuzz.h"
#include "kiosk/control/request.h"
#include "kiosk/stage/live.h"
#include "load/scene_file.h"
#include "overlay/overlay.h"

static const char panel[] =
    "lights: [{name: sun, type: directional}]\n"
    "cameras: {top: {from: [0, 1, 1]}}\n"
    "clips: {open: {}}\n"
    "materials: {paint: {}}\n"
    "nodes: [{name: a, shape: box, material: paint, children: [{name: b, shape: box}]},\n"
    "        {name: c, shape: box, material: paint, translate: [2, 0, 0]}]\n"
    "overlay: [{name: p, leader: b, panel: [{row: [{name: t, text: A}, {name: g, bar: 0}]}]}]\n"
    "hotspots: [{name: h, node: c, label: B, title: C, text: D}]\n"
    "inputs: {level: {from: {g.bar: 0}, to: {g.bar: 1}, set: {t.text: '{0.0}'},\n"
    "  states: [{above: 1, set: {c.blink: true}}]}, word: {set: {h.text: '{}'}}}\n";

static struct scene *scene;
static struct fonts *fonts;
static struct overlay *overlay;

/* fontconfig links its blocks by offsets, so a leak checker cannot see that they are in use. */
static void tear_down(void)
{
    overlay_destroy(overlay);
    fonts_destroy(fonts);
    scene_destroy(scene);
}

static void set_up(void)
{
    struct error error;
    struct document document;
    document_init(&document, "panel.yaml", &error);
    if (document_parse(&document, panel, strlen(panel)) == 0)
        scene = scene_file_build(&document, &(struct load_options){ .threads = 1 });
    document_finish(&document);
    fonts = fonts_create();
    overlay = scene && fonts ? overlay_create(scene->exhibit, fonts) : NULL;
    if (!overlay || atexit(tear_down) != 0)
        abort();
}

static void draw(struct live *live, double now)
{
    live_apply(live, scene, now);
    scene_pose(scene, 0, NULL);
    struct overlay_sprites sprites;
    if (overlay_build(overlay, &(struct overlay_frame){ scene, NULL, 320, 240 }, &sprites) < 0)
        abort();
}

bool exercise_protocol(const char *line, size_t size)
{
    if (!scene)
        set_up();
    struct control_request request;
    struct live live = { 0 };
    live_set_scene(&live, scene, false);
    struct error error = { "" };
    const bool accepted = request_init(&request, line, size, scene, &error) == 0;
    for (size_t i = 0; accepted && i < request.values.count; i++) {
        const struct assignment *value = &request.values.items[i];
        if (!value->needs_reload)
            live_set(&live, &value->setting, fmax(request.ease, 0), value->key, value->text);
    }
    for (int step = 0; step < 2 && live_is_busy(&live); step++)
        draw(&live, 1 + step * request.ease / 2);
    live_set_scene(&live, scene, true);
    live_finish(&live);
    request_finish(&request);

    /* A refusal gives a reason, as one line that JSON can carry. */
    json_t *reason = json_string(error.message);
    if (!accepted && (!reason || !*error.message || strchr(error.message, '\n')))
        abort();
    json_decref(reason);
    return accepted;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    exercise_protocol((const char *)data, size);
    return 0;
}
