/* One model entry of a 3MF package: its objects, with their meshes and components. */
#include "import/3mf/beams.h"
#include "import/3mf/layers.h"
#include "import/3mf/paint.h"
#include "import/3mf/threemf.h"

struct threemf_entry {
    struct threemf *threemf;
    int32_t number;
    bool is_root;
    struct property_groups properties;

    /* The object that is open. */
    bool in_object, is_shown;
    struct threemf_object object;
    int32_t id, default_group, default_property, triangle_count, volume_cursor;
    struct soup soup;
    uint32_t plain_count; /* of its triangles that have no texture; they make one mesh */
    ARRAY(struct painted_triangle) painted; /* among those */
    struct lattice lattice;
};

static int start_object(struct threemf_entry *entry, const struct xml_element *element)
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
    entry->plain_count = 0;
    entry->volume_cursor = slicer_first_volume(&threemf->slicer, entry->id);
    soup_init(&entry->soup, threemf->import);
    return import_spend(threemf->import, RESOURCE_ITEMS, 1);
}

static void close_object(struct threemf_entry *entry)
{
    for (size_t i = 0; i < entry->painted.count; i++)
        free(entry->painted.items[i].code);
    ARRAY_FINISH(&entry->painted);
    lattice_finish(&entry->lattice);
    soup_finish(&entry->soup);
    entry->in_object = false;
}

static int apply_painting(struct threemf_entry *entry)
{
    struct import *import = entry->threemf->import;
    const struct part_run run = entry->object.run;
    for (uint32_t i = run.first; entry->painted.count > 0 && i < run.first + run.count; i++) {
        struct mesh *mesh = &import->scene->geometries.items[i].mesh;
        if (import->scene->parts.items[i].material == NONE && mesh->colors)
            return paint_mesh(import, &entry->threemf->slicer, mesh, entry->painted.items,
                              entry->painted.count);
    }
    return 0;
}

static int end_object(struct threemf_entry *entry)
{
    struct threemf *threemf = entry->threemf;
    int result = soup_make_parts(&entry->soup, &entry->object.run);
    if (result == 0)
        result = apply_painting(entry);
    if (result == 0)
        result = lattice_make_part(&entry->lattice, &entry->soup, &entry->object.run);
    entry->object.origin = entry->soup.origin;
    entry->object.component_count = threemf->components.count - entry->object.first_component;
    dictionary_add(&threemf->object_indices, (int32_t)threemf->objects.count, "%d %d",
                   entry->number, entry->id);
    PUSH(&threemf->objects, entry->object);
    close_object(entry);
    return result;
}

static int start_vertex(struct threemf_entry *entry, const struct xml_element *element)
{
    struct vec3 position;
    if (!xml_numbers(element, "x", &position.x, 1) || !xml_numbers(element, "y", &position.y, 1) ||
        !xml_numbers(element, "z", &position.z, 1))
        return xml_fail(element, "a vertex needs the numbers x, y and z");
    return entry->in_object ? soup_add_position(&entry->soup, position) : 0;
}

/* Which group an element picks from, and what for each of its corners. */
static int32_t read_picks(const struct threemf_entry *entry, const struct xml_element *element,
                          int32_t picks[3])
{
    const int32_t group = xml_index(element, "pid");
    const int32_t first = xml_index(element, xml_is(element, "ball") ? "p" : "p1");
    picks[0] = first != NONE ? first : MAX(entry->default_property, 0);
    for (int i = 1; i < 3; i++) {
        const int32_t own = first == NONE ? NONE : xml_index(element, i == 1 ? "p2" : "p3");
        picks[i] = own != NONE ? own : picks[0];
    }
    return group != NONE ? group : entry->default_group;
}

static int start_triangle(struct threemf_entry *entry, const struct xml_element *element)
{
    static const char *const vertices[] = { "v1", "v2", "v3" };
    const struct slicer *slicer = &entry->threemf->slicer;
    const struct slicer_volume *volume =
        slicer_volume(slicer, &entry->volume_cursor, entry->triangle_count++);
    if (!entry->in_object || !entry->is_shown || (volume && volume->is_hidden))
        return 0;
    const char *paint = xml_text(element, "paint_color");
    paint = *paint ? paint : xml_text(element, "mmu_segmentation");
    if (*paint && slicer->filament_colors.count == 0)
        import_warn(entry->threemf->import, "its painting is left out: it names no filaments");
    const uint32_t color = slicer_color(slicer, paint_filament(paint)
                                                    ?: volume ? volume->filament
                                                              : 1);
    for (int i = 0; i < 3; i++) {
        const uint32_t position = (uint32_t)xml_index(element, vertices[i]);
        if (position >= entry->soup.position_count)
            return xml_fail(element, "there is no vertex '%.20s'; the mesh has %u, numbered from 0",
                            xml_text(element, vertices[i]), entry->soup.position_count);
        PUSH(&entry->soup.corners, (struct soup_corner){ position, ABSENT, ABSENT, color });
    }
    int32_t picks[3];
    const int32_t group = read_picks(entry, element, picks);
    soup_set_material(&entry->soup, NONE);
    const int result = layers_apply(&entry->properties, group, picks, &entry->soup);
    if (entry->soup.material == NONE && paint_has_pieces(paint))
        PUSH(&entry->painted,
             (struct painted_triangle){ entry->plain_count, must_have(strdup(paint)) });
    entry->plain_count += entry->soup.material == NONE;
    return result < 0 ? result : soup_add_face(&entry->soup, PRIMITIVE_TRIANGLES);
}

static int start_lattice(struct threemf_entry *entry, const struct xml_element *element)
{
    lattice_start(&entry->lattice, entry->threemf->import, element);
    if (xml_index(element, "pid") != NONE)
        entry->default_group = xml_index(element, "pid");
    if (xml_index(element, "pindex") != NONE)
        entry->default_property = xml_index(element, "pindex");
    return 0;
}

static int start_beam(struct threemf_entry *entry, const struct xml_element *element)
{
    if (!entry->in_object || !entry->is_shown)
        return 0;
    int32_t picks[3];
    const struct property_group *group =
        properties_find(&entry->properties, read_picks(entry, element, picks));
    if (group && group->kind >= GROUP_TEXTURE)
        import_warn(entry->threemf->import, "the textures and layers of beams are left out");
    uint32_t colors[2];
    for (int end = 0; end < 2; end++) {
        const struct group_item *item = group_item_at(group, picks[end]);
        colors[end] = item ? color_make_visible(item->color) : 0;
    }
    return lattice_add(&entry->lattice, &entry->soup, element, colors);
}

/* What further extensions add to a shape. */
static int start_unread(struct threemf_entry *entry, const struct xml_element *element)
{
    import_warn(entry->threemf->import, "elements of the kind '%s' are left out", element->name);
    return 0;
}

static int start_component(struct threemf_entry *entry, const struct xml_element *element)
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
        int (*start)(struct threemf_entry *entry, const struct xml_element *element);
    } known[] = {
        { "triangle", start_triangle },   { "vertex", start_vertex },
        { "object", start_object },       { "component", start_component },
        { "item", start_component },      { "beamlattice", start_lattice },
        { "beam", start_beam },           { "ball", start_beam },
        { "booleanshape", start_unread }, { "levelset", start_unread },
        { "volumedata", start_unread },   { "displacement2d", start_unread },
        { "slicestack", start_unread },
    };
    struct threemf_entry *entry = data;
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (xml_is(element, known[i].name))
            return known[i].start(entry, element);
    return properties_read_element(&entry->properties, element);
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
    struct threemf_entry entry = { .threemf = threemf,
                                   .number = number,
                                   .is_root = is_root,
                                   .properties = { &threemf->package },
                                   .volume_cursor = NONE };
    const int result = package_read_xml(&threemf->package, number,
                                        &(struct xml_handlers){ on_start, on_end }, &entry);
    if (entry.in_object)
        free(entry.object.name);
    close_object(&entry);
    properties_finish(&entry.properties);
    return result;
}
