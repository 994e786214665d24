#include "import/3mf/threemf.h"

#include <strings.h>

#include "base/path.h"
#include "import/readers.h"

struct root_search {
    const struct package *package;
    int32_t entry;
};

static int on_relationship(void *data, const struct xml_element *element)
{
    struct root_search *search = data;
    if (search->entry == NONE && !strcmp(path_base_name(xml_text(element, "Type")), "3dmodel"))
        search->entry = package_find(search->package, xml_text(element, "Target"));
    return 0;
}

/* The last with that suffix, or NONE. */
static int32_t find_by_suffix(const struct package *package, const char *suffix)
{
    int32_t entry = (int32_t)MIN(zip_get_num_entries(package->archive, 0), MODEL_MAX_ITEMS) - 1;
    while (entry >= 0 && strcasecmp(path_suffix(package_entry_name(package, entry)), suffix) != 0)
        entry--;
    return entry;
}

static int32_t find_root(struct package *package)
{
    struct root_search search = { package, NONE };
    const int32_t relationships = package_find(package, "_rels/.rels");
    if (relationships != NONE)
        package_read_xml(package, relationships, &(struct xml_handlers){ on_relationship, NULL },
                         &search);
    if (search.entry == NONE)
        search.entry = package_find(package, "3D/3dmodel.model");
    return search.entry != NONE ? search.entry : find_by_suffix(package, "model");
}

static int place(struct threemf *threemf, struct threemf_component component, int32_t parent,
                 int depth)
{
    struct import *import = threemf->import;
    int result = threemf_read_entry(threemf, component.entry, false);
    if (result < 0)
        return result;
    const int32_t index =
        dictionary_find(&threemf->object_indices, "%d %d", component.entry, component.id);
    const char *entry_name = package_entry_name(&threemf->package, component.entry);
    if (index == NONE)
        return import_fail(import, "%s has no object %d", entry_name, component.id);
    const struct threemf_object object = threemf->objects.items[index];
    if (object.is_open)
        return import_fail(import, "%s: object %d is a component of itself", entry_name,
                           component.id);
    if (depth > MODEL_MAX_NESTING)
        return import_fail(import, "components are nested too deeply: the limit is %d",
                           MODEL_MAX_NESTING);
    const int32_t node = import_add_node(import, parent, object.name);
    if (node < 0)
        return node;
    import->scene->nodes.items[node].transform.matrix = component.transform;
    import->scene->nodes.items[node].transform.translate = object.origin;
    result = import_attach(import, node, object.run);
    threemf->objects.items[index].is_open = true;
    for (size_t i = 0; i < object.component_count && result == 0; i++)
        result =
            place(threemf, threemf->components.items[object.first_component + i], node, depth + 1);
    threemf->objects.items[index].is_open = false;
    return result;
}

static int read_build(struct threemf *threemf, int32_t root)
{
    slicer_init(&threemf->slicer, &threemf->package);
    import_set_up_axis(threemf->import, 2);
    int result = threemf_read_entry(threemf, root, true);
    if (result == 0 && threemf->items.count == 0)
        return import_fail(
            threemf->import,
            "the model is empty: its build has no items, as in a file of sliced G-code");
    for (size_t i = 0; i < threemf->items.count && result == 0; i++)
        result = place(threemf, threemf->items.items[i], ROOT_NODE, 1);
    return result;
}

int threemf_read(struct import *import, struct bytes *file)
{
    struct threemf threemf = { .import = import };
    int result = package_init(&threemf.package, import, file);
    const int32_t root = result == 0 ? find_root(&threemf.package) : NONE;
    if (root != NONE)
        result = read_build(&threemf, root);
    else if (result == 0)
        result = import_fail(import, "this is a ZIP archive with no 3MF model in it");
    for (size_t i = 0; i < threemf.objects.count; i++)
        free(threemf.objects.items[i].name);
    ARRAY_FINISH(&threemf.objects);
    ARRAY_FINISH(&threemf.components);
    ARRAY_FINISH(&threemf.items);
    dictionary_finish(&threemf.object_indices);
    dictionary_finish(&threemf.read_entries);
    slicer_finish(&threemf.slicer);
    package_finish(&threemf.package);
    return result;
}
