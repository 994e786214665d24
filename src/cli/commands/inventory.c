#include "cli/commands/inventory.h"

#include <errno.h>
#include <stdio.h>

#include "base/json.h"
#include "base/text.h"
#include "scene/labels.h"

/* Past this many draws, their own boxes stand in for their vertices. */
enum { MOST_MEASURED_DRAWS = 10000, MOST_INDENTS = 16 };

struct part_place {
    struct box bounds; /* of all at and below it */
    int32_t parent;    /* the nearest above it that has a label, or NONE */
    int depth;         /* among those */
};

struct part_survey {
    const struct scene *scene;
    char **labels;
    struct part_place *places;
};

static void survey_finish(struct part_survey *survey)
{
    labels_destroy(survey->labels, survey->scene);
    free(survey->places);
}

static void measure_parts(const struct scene *scene, struct part_place *places)
{
    for (size_t i = 0; i < scene->draws.count; i++) {
        const struct draw *draw = &scene->draws.items[i];
        const struct box box = scene->draws.count > MOST_MEASURED_DRAWS
                                   ? box_transform(draw->clusters->box, &draw->world)
                                   : scene_measure_draw(draw);
        places[draw->node].bounds = box_unite(places[draw->node].bounds, box);
    }
    for (size_t i = scene->nodes.count; i-- > 0;) {
        const int32_t parent = scene->nodes.items[i].parent;
        if (parent != NONE)
            places[parent].bounds = box_unite(places[parent].bounds, places[i].bounds);
    }
}

static int survey_init(struct part_survey *survey, const struct scene *scene)
{
    struct part_place *places = calloc(scene->nodes.count + 1, sizeof *places);
    *survey = (struct part_survey){ scene, labels_create(scene), places };
    if (!survey->labels || !places)
        return -ENOMEM;
    for (size_t i = 0; i < scene->nodes.count; i++) {
        const int32_t above = scene->nodes.items[i].parent;
        const int32_t parent =
            above == NONE || survey->labels[above] ? above : places[above].parent;
        places[i] =
            (struct part_place){ BOX_EMPTY, parent, parent == NONE ? 0 : places[parent].depth + 1 };
    }
    measure_parts(scene, places);
    return 0;
}

/* Adding zero turns -0 into 0. */
static struct vec3 origin_of(const struct scene *scene, size_t node)
{
    return vec3_add(affine_column(&scene->nodes.items[node].world, 3), (struct vec3){ 0 });
}

static json_t *vector_as_json(struct vec3 vector)
{
    return json_pack("[fff]", vector.x, vector.y, vector.z) ?: json_null();
}

static json_t *place_as_json(const struct part_survey *survey, size_t node)
{
    const struct part_place *place = &survey->places[node];
    json_t *bounds = box_is_empty(place->bounds)
                         ? json_null()
                         : json_pack("[oo]", vector_as_json(place->bounds.low),
                                     vector_as_json(place->bounds.high));
    return json_pack(
        "{so so so}", "parent",
        json_text_or_null(place->parent == NONE ? NULL : survey->labels[place->parent]), "origin",
        vector_as_json(origin_of(survey->scene, node)), "bounds", bounds);
}

/* Each model's in turn. One with no name goes by its number. */
static json_t *list_variants(const struct scene *scene)
{
    json_t *names = json_array();
    for (size_t i = 0, listed = 0; i < scene->variant_sets.count; i++) {
        const struct variant_set *set = &scene->variant_sets.items[i];
        for (uint32_t k = 0; set->first_name >= listed && k < set->count; k++) {
            const char *name = scene->variant_names.items[set->first_name + k];
            json_array_append_new(names, name ? json_text(name) : json_sprintf("%u", k));
        }
        listed = MAX(listed, set->first_name + set->count);
    }
    return names;
}

static json_t *list_cameras(const struct scene *scene)
{
    json_t *names = json_array();
    for (size_t i = 0; i < scene->cameras.count; i++)
        if (scene->cameras.items[i].name)
            json_array_append_new(names, json_text(scene->cameras.items[i].name));
    return names;
}

int inventory_add_to_json(const struct scene *scene, json_t *report)
{
    struct part_survey survey;
    const int result = survey_init(&survey, scene);
    json_t *parts = json_array(), *places = json_object();
    for (size_t i = 0; result == 0 && i < scene->nodes.count; i++) {
        json_t *label = survey.labels[i] ? json_text(survey.labels[i]) : NULL;
        if (json_array_append_new(parts, label) == 0)
            json_object_set_new(places, json_string_value(label), place_as_json(&survey, i));
    }
    survey_finish(&survey);
    json_t *fields = json_pack("{so so so so}", "parts", parts, "places", places, "variants",
                               list_variants(scene), "cameras", list_cameras(scene));
    return json_object_update_new(report, fields) < 0 ? -ENOMEM : result;
}

static void print_name(const char *kind, int depth, const char *name)
{
    char printable[4 * 300];
    text_copy_printable(printable, sizeof printable, name);
    printf("%-10s %*s%s", kind, 2 * MIN(depth, MOST_INDENTS), "", printable);
}

/* What rounding has left of a zero would otherwise be the longest number on the line. */
static double tidy(double value, double scale)
{
    return fabs(value) < 1e-7 * scale ? 0 : value;
}

static void print_part(const struct part_survey *survey, size_t node)
{
    const struct box box = survey->places[node].bounds;
    const bool is_empty = box_is_empty(box);
    const struct vec3 at = is_empty ? origin_of(survey->scene, node) : box_center(box);
    const struct vec3 size = is_empty ? (struct vec3){ 0 } : vec3_sub(box.high, box.low);
    const double scale = vec3_length(size);
    print_name("part", survey->places[node].depth, survey->labels[node]);
    printf("  at [%.6g, %.6g, %.6g]", tidy(at.x, scale), tidy(at.y, scale), tidy(at.z, scale));
    if (!is_empty)
        printf(", %.4g x %.4g x %.4g", tidy(size.x, scale), tidy(size.y, scale),
               tidy(size.z, scale));
    putchar('\n');
}

/* Takes over the names. */
static void print_names(const char *kind, json_t *names)
{
    for (size_t i = 0; i < json_array_size(names); i++) {
        print_name(kind, 0, json_string_value(json_array_get(names, i)));
        putchar('\n');
    }
    json_decref(names);
}

int inventory_print(const struct scene *scene)
{
    struct part_survey survey;
    const int result = survey_init(&survey, scene);
    for (size_t i = 0; result == 0 && i < scene->nodes.count; i++)
        if (survey.labels[i])
            print_part(&survey, i);
    survey_finish(&survey);
    print_names("variant", list_variants(scene));
    print_names("camera", list_cameras(scene));
    return result;
}
