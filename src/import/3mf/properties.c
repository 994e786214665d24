#include "import/3mf/properties.h"

#include "import/3mf/slicer.h"
#include "import/look/surface.h"
#include "import/look/textures.h"
#include "import/scanner.h"

void properties_finish(struct property_groups *properties)
{
    for (size_t i = 0; i < properties->groups.count; i++) {
        ARRAY_FINISH(&properties->groups.items[i].items);
        ARRAY_FINISH(&properties->groups.items[i].ingredients);
    }
    ARRAY_FINISH(&properties->groups);
    dictionary_finish(&properties->indices);
}

const struct property_group *properties_find(struct property_groups *properties, int32_t id)
{
    if (id == NONE)
        return NULL;
    if (id != properties->latest_id || properties->latest_index == 0) {
        properties->latest_id = id;
        properties->latest_index = dictionary_find(&properties->indices, "%d", id) + 1;
    }
    return properties->latest_index ? &properties->groups.items[properties->latest_index - 1]
                                    : NULL;
}

const struct group_item *group_item_at(const struct property_group *group, int32_t index)
{
    return group && index >= 0 && (size_t)index < group->items.count ? &group->items.items[index]
                                                                     : NULL;
}

/* False at the end of a list. */
static bool next_number(const char **list, double *value)
{
    const char *end = number_parse(*list + strspn(*list, " "), value);
    *list = end ?: "";
    return end;
}

static bool next_index(const char **list, int32_t *index)
{
    double value;
    if (!next_number(list, &value))
        return false;
    *index = value >= 0 && value <= INT32_MAX ? (int32_t)value : NONE;
    return true;
}

static enum wrap read_wrap(const struct xml_element *element, const char *attribute)
{
    const char *style = xml_text(element, attribute);
    return !*style || !strcmp(style, "wrap") ? WRAP_REPEAT
           : !strcmp(style, "mirror")        ? WRAP_MIRROR
                                             : WRAP_CLAMP;
}

static int read_texture(struct package *package, const struct xml_element *element,
                        struct property_group *group)
{
    struct import *import = package->import;
    const char *path = xml_text(element, "path");
    const int32_t picture = package_find(package, path);
    if (picture == NONE) {
        import_warn(import, "cannot find the texture '%s'", path);
        return 0;
    }
    struct bytes bytes;
    const int result = package_read(package, picture, &bytes);
    if (result < 0)
        return result;
    group->map.image = textures_add_bytes(import, path, bytes.data, bytes.size);
    group->map.sampler.wrap[0] = read_wrap(element, "tilestyleu");
    group->map.sampler.wrap[1] = read_wrap(element, "tilestylev");
    bytes_finish(&bytes);
    group->material = surface_add_textured(import, group->map.image);
    if (group->material >= 0)
        import->scene->materials.items[group->material].maps[MAP_COLOR] = group->map;
    return MIN(group->material, 0);
}

static void read_layers(struct import *import, const struct xml_element *element,
                        struct property_group *group)
{
    const char *ids = xml_text(element, "pids"), *method = xml_text(element, "blendmethods");
    while (group->layer_count < MAX_LAYERS && next_index(&ids, &group->layers[group->layer_count]))
        group->layer_count++;
    if (next_index(&ids, &(int32_t){ 0 }))
        import_warn(import, "layers beyond the limit of %d are left out", MAX_LAYERS);
    for (size_t i = 1; i < group->layer_count; i++) {
        method += strspn(method, " ");
        group->multiplies[i] = !strncmp(method, "multiply", strlen("multiply"));
        method += strcspn(method, " ");
    }
}

static void read_ingredients(struct property_groups *properties, const struct xml_element *element,
                             struct property_group *group)
{
    const struct property_group *bases = properties_find(properties, xml_index(element, "matid"));
    const char *list = xml_text(element, "matindices");
    for (int32_t index; next_index(&list, &index);)
        PUSH(&group->ingredients,
             group_item_at(bases, index) ? bases->items.items[index].color : 0);
}

static int start_group(struct property_groups *properties, const struct xml_element *element,
                       enum group_kind kind)
{
    struct import *import = properties->package->import;
    const struct property_group *texture = properties_find(properties, xml_index(element, "texid"));
    struct property_group group = { .kind = kind,
                                    .map = texture ? texture->map : MAP_BLANK,
                                    .material = texture ? texture->material : NONE };
    int result = import_spend(import, RESOURCE_ITEMS, 1);
    if (result == 0 && xml_is(element, "texture2d"))
        result = read_texture(properties->package, element, &group);
    if (result < 0)
        return result;
    if (*xml_text(element, "displaypropertiesid"))
        import_warn(import, "the gloss and translucency of its display properties are left out");
    read_layers(import, element, &group);
    read_ingredients(properties, element, &group);
    dictionary_add(&properties->indices, (int32_t)properties->groups.count, "%d",
                   xml_index(element, "id"));
    PUSH(&properties->groups, group);
    return 0;
}

/* Shares that are all zero count as equal. */
static uint32_t mix_ingredients(const struct property_group *group, const char *shares)
{
    const double trace = 1e-9;
    struct color sum = color_grey(0);
    double total = 0;
    for (size_t i = 0; i < group->ingredients.count; i++) {
        double share;
        share = (next_number(&shares, &share) ? fmin(fmax(share, 0), 1) : 0) + trace;
        sum = color_add(sum, color_scale(color_unpack(group->ingredients.items[i]), (float)share));
        total += share;
    }
    return total > 0 ? color_pack_linear(color_scale(sum, (float)(1 / total))) : 0;
}

static void add_item(struct property_group *group, const struct xml_element *element)
{
    double u = 0, v = 0;
    xml_numbers(element, "u", &u, 1);
    xml_numbers(element, "v", &v, 1);
    struct group_item item = {
        .color = xml_is(element, "composite")
                     ? mix_ingredients(group, xml_text(element, "values"))
                     : color_parse(
                           xml_text(element, xml_is(element, "base") ? "displaycolor" : "color")),
        .uv = { (float)u, (float)v },
    };
    const char *picks = xml_text(element, "pindices");
    for (size_t i = 0; i < group->layer_count; i++)
        next_index(&picks, &item.picks[i]);
    PUSH(&group->items, item);
}

int properties_read_element(struct property_groups *properties, const struct xml_element *element)
{
    static const struct {
        const char *group, *item;
        enum group_kind kind;
    } known[] = {
        { "basematerials", "base", GROUP_MATERIALS },
        { "compositematerials", "composite", GROUP_MATERIALS },
        { "colorgroup", "color", GROUP_COLORS },
        { "texture2d", "tex2coord", GROUP_TEXTURE },
        { "texture2dgroup", "tex2coord", GROUP_TEXTURE },
        { "multiproperties", "multi", GROUP_STACKS },
    };
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        if (xml_is(element, known[i].group))
            return start_group(properties, element, known[i].kind);
        if (xml_is(element, known[i].item) && properties->groups.count > 0) {
            add_item(&properties->groups.items[properties->groups.count - 1], element);
            break;
        }
    }
    return 0;
}
