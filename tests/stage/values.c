#include "stage/values.h"

#include "load/load.h"
#include "load/setting.h"
#include "stage/fixture.h"

struct values_fixture values;

void values_init(void)
{
    fixture_init();
    values = (struct values_fixture){ 0 };
}

void values_finish(void)
{
    live_finish(&values.live);
    scene_destroy(values.scene);
    fixture_finish();
}

bool values_try(const char *text)
{
    write_file("values.yaml", "lights: []\n%s", text);
    struct scene *scene =
        load_scene("values.yaml", &(struct load_options){ .threads = 1 }, &values.error);
    if (!scene)
        return false;
    live_set_scene(&values.live, scene, values.scene);
    scene_destroy(values.scene);
    values.scene = scene;
    values_wait(0);
    return true;
}

void values_load(const char *text)
{
    ck_assert_msg(values_try(text), "%s", values.error.message);
}

int values_note(const char *key, const char *value, double seconds)
{
    struct setting setting;
    const int result = value ? setting_parse(&setting, values.scene, key, value, &values.error)
                             : setting_parse_reset(&setting, values.scene, key, &values.error);
    if (result == 0)
        ck_assert_int_eq(live_set(&values.live, &setting, seconds, key, value), 0);
    free(setting.text);
    return result;
}

void values_set(const char *key, const char *value)
{
    ck_assert_msg(values_note(key, value, 0) == 0, "%s", values.error.message);
    values_wait(0);
}

/* As a kiosk does, it applies values only when they say that they need it. */
void values_wait(double seconds)
{
    values.now += seconds;
    if (live_is_busy(&values.live) || values.now >= live_next_change(&values.live))
        live_apply(&values.live, values.scene, values.now);
    scene_pose(values.scene, values.now, NULL);
}

const struct overlay_item *item_named(const char *name)
{
    const int32_t index = exhibit_find_item(values.scene->exhibit, name);
    ck_assert_int_ne(index, NONE);
    return &values.scene->exhibit->items.items[index];
}

static int32_t node_named(const char *name)
{
    const int32_t node = scene_find_node(values.scene, name);
    ck_assert_int_ne(node, NONE);
    return node;
}

const struct material *material_of(const char *node)
{
    const struct scene *scene = values.scene;
    size_t i = 0;
    while (!scene_node_is_within(scene, scene->draws.items[i].node, node_named(node)))
        ck_assert_uint_lt(++i, scene->draws.count);
    return &scene->materials.items[scene->draws.items[i].material];
}

void assert_place(const char *node, struct vec3 own, struct vec3 expected)
{
    const struct vec3 at = affine_point(&values.scene->nodes.items[node_named(node)].world, own);
    ck_assert_msg(vec3_length(vec3_sub(at, expected)) < 1e-5, "%s is at %g %g %g, not %g %g %g",
                  node, at.x, at.y, at.z, expected.x, expected.y, expected.z);
}
