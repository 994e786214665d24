/* One model entry of a 3MF package: its meshes, components, colours and textures. */
#include "import/3mf/threemf.h"
#include "import/look/surface.h"
#include "import/look/textures.h"
#include "import/soup.h"

struct property {
    uint32_t color;
    struct uv uv;
    int32_t layered[2]; /* in a group of layers: an index into each of `layers` */
};

/* A list of properties that triangles pick from. */
struct group {
    ARRAY(struct property) properties;
    int32_t material;  /* of a texture, and of the groups of its coordinates; otherwise NONE */
    int32_t layers[2]; /* the ids of the first two groups that it stacks, or NONE */
};

struct entry {
    struct threemf *threemf;
    int32_t number;
    bool is_root;
    ARRAY(struct group) groups;
    struct dictionary group_indices;

    /* The object that is open. */
    bool in_object, is_shown;
    struct threemf_object object;
    int32_t id, default_group, default_property, triangle_count, volume_cursor;
    struct soup soup;
    int32_t cached_id, cached_group;
};

static struct group *find_group(struct entry *entry, int32_t id)
{
    if (id != entry->cached_id) {
        entry->cached_id = id;
        entry->cached_group = dictionary_find(&entry->group_indices, "%d", id);
    }
    return id == NONE || entry->cached_group == NONE ? NULL
                                                     : &entry->groups.items[entry->cached_group];
}

static void read_two_indices(const struct xml_element *element, const char *attribute,
                             int32_t indices[2])
{
    double values[2] = { NONE, NONE };
    xml_numbers(element, attribute, values, 2);
    for (int i = 0; i < 2; i++)
        indices[i] = values[i] >= 0 && values[i] <= INT32_MAX ? (int32_t)values[i] : NONE;
}

static int start_group(struct entry *entry, const struct xml_element *element)
{
    const struct group *texture = find_group(entry, xml_index(element, "texid"));
    struct group group = { .material = texture ? texture->material : NONE };
    read_two_indices(element, "pids", group.layers);
    dictionary_add(&entry->group_indices, (int32_t)entry->groups.count, "%d",
                   xml_index(element, "id"));
    PUSH(&entry->groups, group);
    entry->cached_id = NONE;
    return import_spend(entry->threemf->import, RESOURCE_ITEMS, 1);
}

static enum wrap read_wrap(const struct xml_element *element, const char *attribute)
{
    const char *style = xml_text(element, attribute);
    return !*style || !strcmp(style, "wrap") ? WRAP_REPEAT
           : !strcmp(style, "mirror")        ? WRAP_MIRROR
                                             : WRAP_CLAMP;
}

static int start_texture(struct entry *entry, const struct xml_element *element)
{
    struct import *import = entry->threemf->import;
    const char *path = xml_text(element, "path");
    const int32_t picture = package_find(&entry->threemf->package, path);
    int result = start_group(entry, element);
    if (picture == NONE)
        import_warn(import, "cannot find the texture '%s'", path);
    struct bytes bytes;
    if (result < 0 || picture == NONE ||
        (result = package_read(&entry->threemf->package, picture, &bytes)) < 0)
        return result;
    const int32_t material =
        surface_add_textured(import, textures_add_bytes(import, path, bytes.data, bytes.size));
    bytes_finish(&bytes);
    if (material < 0)
        return material;
    enum wrap *wrap = import->scene->materials.items[material].maps[MAP_COLOR].sampler.wrap;
    wrap[0] = read_wrap(element, "tilestyleu");
    wrap[1] = read_wrap(element, "tilestylev");
    entry->groups.items[entry->groups.count - 1].material = material;
    return 0;
}

static int start_property(struct entry *entry, const struct xml_element *element)
{
    double u = 0, v = 0;
    xml_numbers(element, "u", &u, 1);
    xml_numbers(element, "v", &v, 1);
    struct property property = {
        .color = color_parse(xml_text(element, xml_is(element, "base") ? "displaycolor" : "color")),
        .uv = { (float)u, (float)v },
    };
    read_two_indices(element, "pindices", property.layered);
    if (entry->groups.count > 0)
        PUSH(&entry->groups.items[entry->groups.count - 1].properties, property);
    return 0;
}

static int start_object(struct entry *entry, const struct xml_element *element)
{
    struct threemf *threemf = entry->threemf;
    if (entry->in_object)
        return xml_fail(element, "an object lies within another");
    entry->in_object = true;
    entry->is_shown = !strstr(xml_text(element, "type"), "support");
    entry->object = (struct threemf_object){ .name = name_copy(xml_text(element, "name")),
                                             .first_component = threemf->components.count };
    entry->id = xml_index(element, "id");
    entry->default_group = xml_index(element, "pid");
    entry->default_property = xml_index(element, "pindex");
    entry->triangle_count = 0;
    entry->volume_cursor = slicer_first_volume(&threemf->slicer, entry->id);
    soup_init(&entry->soup, threemf->import);
    return import_spend(threemf->import, RESOURCE_ITEMS, 1);
}

static int end_object(struct entry *entry)
{
    struct threemf *threemf = entry->threemf;
    const int result = soup_make_parts(&entry->soup, &entry->object.run);
    entry->object.origin = entry->soup.origin;
    entry->object.component_count = threemf->components.count - entry->object.first_component;
    dictionary_add(&threemf->object_indices, (int32_t)threemf->objects.count, "%d %d",
                   entry->number, entry->id);
    PUSH(&threemf->objects, entry->object);
    soup_finish(&entry->soup);
    entry->in_object = false;
    return result;
}

static int start_vertex(struct entry *entry, const struct xml_element *element)
{
    struct vec3 position;
    if (!xml_numbers(element, "x", &position.x, 1) || !xml_numbers(element, "y", &position.y, 1) ||
        !xml_numbers(element, "z", &position.z, 1))
        return xml_fail(element, "a vertex needs the numbers x, y and z");
    return entry->in_object ? soup_add_position(&entry->soup, position) : 0;
}

/* Of a stack of layers, the second covers the first. */
static void apply_property(struct entry *entry, int32_t id, int32_t index,
                           struct soup_corner *corner, bool may_stack)
{
    const struct group *group = find_group(entry, id);
    if (!group || index < 0 || (size_t)index >= group->properties.count)
        return;
    const struct property *property = &group->properties.items[index];
    if (group->layers[0] != NONE) {
        for (int layer = 0; may_stack && layer < 2; layer++)
            apply_property(entry, group->layers[layer], MAX(property->layered[layer], 0), corner,
                           false);
        return;
    }
    corner->color = property->color;
    soup_set_material(&entry->soup, group->material);
    if (group->material != NONE) {
        corner->uv = (uint32_t)entry->soup.uvs.count;
        PUSH(&entry->soup.uvs, property->uv);
    }
}

static int start_triangle(struct entry *entry, const struct xml_element *element)
{
    static const char *const vertices[] = { "v1", "v2", "v3" }, *const properties[] = { "p1", "p2",
                                                                                        "p3" };
    const struct slicer *slicer = &entry->threemf->slicer;
    const struct volume *volume =
        slicer_volume(slicer, &entry->volume_cursor, entry->triangle_count++);
    if (!entry->in_object || !entry->is_shown || (volume && volume->is_hidden))
        return 0;
    const char *paint = xml_text(element, "paint_color");
    const uint32_t color =
        slicer_color(slicer, volume, *paint ? paint : xml_text(element, "mmu_segmentation"));
    const int32_t own_group = xml_index(element, "pid"), first = xml_index(element, "p1");
    soup_set_material(&entry->soup, NONE);
    for (int i = 0; i < 3; i++) {
        struct soup_corner corner = { (uint32_t)xml_index(element, vertices[i]), ABSENT, ABSENT,
                                      color };
        if (corner.position >= entry->soup.position_count)
            return xml_fail(element, "there is no vertex '%.20s'; the mesh has %u, numbered from 0",
                            xml_text(element, vertices[i]), entry->soup.position_count);
        const int32_t own = first == NONE ? NONE : xml_index(element, properties[i]);
        apply_property(entry, own_group != NONE ? own_group : entry->default_group,
                       own != NONE     ? own
                       : first != NONE ? first
                                       : MAX(entry->default_property, 0),
                       &corner, true);
        PUSH(&entry->soup.corners, corner);
    }
    return soup_add_face(&entry->soup, PRIMITIVE_TRIANGLES);
}

static int start_component(struct entry *entry, const struct xml_element *element)
{
    struct threemf *threemf = entry->threemf;
    const char *path = xml_text(element, "path");
    struct threemf_component component = { *path ? package_find(&threemf->package, path)
                                                 : entry->number,
                                           xml_index(element, "objectid"), AFFINE_IDENTITY };
    if (component.entry == NONE)
        return xml_fail(element, "the archive has no part '%s'", path);
    double rows[12];
    if (xml_numbers(element, "transform", rows, COUNT_OF(rows)))
        for (int i = 0; i < 12; i++)
            component.transform.m[i % 3][i / 3] = rows[i];
    else if (*xml_text(element, "transform"))
        return xml_fail(element, "a transform needs 12 numbers");
    if (xml_is(element, "component"))
        PUSH(&threemf->components, component);
    else if (entry->is_root)
        PUSH(&threemf->items, component);
    return import_spend(threemf->import, RESOURCE_BYTES, sizeof(struct node));
}

static int on_start(void *data, const struct xml_element *element)
{
    static const struct {
        const char *name;
        int (*start)(struct entry *entry, const struct xml_element *element);
    } known[] = {
        { "triangle", start_triangle },     { "vertex", start_vertex },
        { "object", start_object },         { "component", start_component },
        { "item", start_component },        { "basematerials", start_group },
        { "colorgroup", start_group },      { "texture2dgroup", start_group },
        { "multiproperties", start_group }, { "texture2d", start_texture },
        { "base", start_property },         { "color", start_property },
        { "tex2coord", start_property },    { "multi", start_property },
    };
    struct entry *entry = data;
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (xml_is(element, known[i].name))
            return known[i].start(entry, element);
    if (xml_is(element, "beamlattice"))
        import_warn(entry->threemf->import, "beam lattices are left out");
    return 0;
}

static int on_end(void *data, const struct xml_element *element)
{
    return xml_is(element, "object") ? end_object(data) : 0;
}

int threemf_read_entry(struct threemf *threemf, int32_t number, bool is_root)
{
    if (dictionary_find(&threemf->read_entries, "%d", number) != NONE)
        return 0;
    dictionary_add(&threemf->read_entries, 0, "%d", number);
    struct entry entry = { .threemf = threemf,
                           .number = number,
                           .is_root = is_root,
                           .cached_id = NONE,
                           .volume_cursor = NONE };
    const int result = package_read_xml(&threemf->package, number,
                                        &(struct xml_handlers){ on_start, on_end }, &entry);
    if (entry.in_object) {
        free(entry.object.name);
        soup_finish(&entry.soup);
    }
    for (size_t i = 0; i < entry.groups.count; i++)
        ARRAY_FINISH(&entry.groups.items[i].properties);
    ARRAY_FINISH(&entry.groups);
    dictionary_finish(&entry.group_indices);
    return result;
}
