#include "import/fbx/document.h"

#include <inttypes.h>

#include "base/encoding.h"

enum { OLDEST_VERSION = 7000 };

bool fbx_is(const struct fbx_object *object, const char *kind)
{
    const char *class_name = object->record->name;
    return !strcmp(strcmp(class_name, "Deformer") ? class_name : object->subclass, kind);
}

struct fbx_object *fbx_next(const struct fbx_object *parent, const char *kind, size_t *cursor)
{
    while (parent && *cursor < parent->children.count) {
        struct fbx_object *child = parent->children.items[(*cursor)++].object;
        if (fbx_is(child, kind))
            return child;
    }
    return NULL;
}

struct fbx_object *fbx_first(const struct fbx_object *parent, const char *kind)
{
    return fbx_next(parent, kind, &(size_t){ 0 });
}

uint32_t fbx_count(const struct fbx_object *parent, const char *kind)
{
    uint32_t count = 0;
    for (size_t cursor = 0; fbx_next(parent, kind, &cursor);)
        count++;
    return count;
}

static const struct fbx_record *find_labelled(const struct fbx_record *list, const char *label)
{
    FBX_EACH_CHILD (child, list)
        if (!strcmp(fbx_string(child, 0), label))
            return child;
    return NULL;
}

const struct fbx_record *fbx_property(const struct fbx_object *object, const char *name)
{
    return find_labelled(fbx_child(object->record, "Properties70"), name)
               ?: find_labelled(fbx_child(object->defaults, "Properties70"), name);
}

double fbx_scalar(const struct fbx_object *object, const char *name, double fallback)
{
    return fbx_number(fbx_property(object, name), FBX_PROPERTY_VALUE, fallback);
}

struct vec3 fbx_vector(const struct fbx_object *object, const char *name, double fallback)
{
    const struct fbx_record *property = fbx_property(object, name);
    return (struct vec3){ fbx_number(property, FBX_PROPERTY_VALUE, fallback),
                          fbx_number(property, FBX_PROPERTY_VALUE + 1, fallback),
                          fbx_number(property, FBX_PROPERTY_VALUE + 2, fallback) };
}

char *fbx_decode(const char *text)
{
    struct bytes copy;
    must(bytes_init_copy(&copy, text, strlen(text)));
    must(encoding_normalize(&copy, NULL));
    return copy.data;
}

/* Text has "Class::name". Binary has the name first, and a NUL after it. */
static void add_object(struct fbx *fbx, const struct fbx_record *record,
                       const struct fbx_record *definitions)
{
    const char *name = fbx_string(record, 1), *colons = strstr(name, "::");
    PUSH(&fbx->objects,
         (struct fbx_object){
             .record = record,
             .defaults = fbx_child(find_labelled(definitions, record->name), "PropertyTemplate"),
             .name = colons && !fbx->tree.is_binary ? colons + 2 : name,
             .subclass = fbx_string(record, 2),
             .index = NONE,
             .switch_node = NONE,
         });
}

static void link_objects(struct fbx *fbx, const struct fbx_record *connections)
{
    struct fbx_object *objects = fbx->objects.items;
    struct dictionary by_id = { 0 };
    for (size_t i = 0; i < fbx->objects.count; i++)
        dictionary_add(&by_id, (int32_t)i, "%" PRId64, i > 0 ? fbx_id(objects[i].record, 0) : 0);
    FBX_EACH_CHILD (link, connections) {
        const int32_t child = dictionary_find(&by_id, "%" PRId64, fbx_id(link, 1));
        const int32_t parent = dictionary_find(&by_id, "%" PRId64, fbx_id(link, 2));
        const char *property = fbx_string(link, 3);
        if (child <= 0 || parent == NONE)
            continue;
        PUSH(&objects[parent].children, (struct fbx_link){ &objects[child], property });
        if (*property)
            objects[child].target = (struct fbx_link){ &objects[parent], property };
    }
    dictionary_finish(&by_id);
}

static bool names_blender(const struct fbx_record *parent)
{
    return strcasestr(fbx_string(fbx_child(parent, "Creator"), 0), "Blender");
}

int fbx_init(struct fbx *fbx, struct import *import, struct bytes *file)
{
    *fbx = (struct fbx){ .import = import };
    const int result = fbx_tree_init(&fbx->tree, import, file);
    if (result < 0)
        return result;
    const struct fbx_record *root = fbx->tree.records.items;
    const struct fbx_record *header = fbx_child(root, "FBXHeaderExtension");
    const double version = fbx_number(fbx_child(header, "FBXVersion"), 0, OLDEST_VERSION);
    if (version < OLDEST_VERSION)
        return import_fail(import, "FBX %.1f is too old to be read; export it as FBX 2011 or later",
                           version / 1000);
    fbx->is_from_blender = names_blender(header) || names_blender(root);
    const struct fbx_record *objects = fbx_child(root, "Objects"),
                            *definitions = fbx_child(root, "Definitions");
    add_object(fbx, root, NULL);
    FBX_EACH_CHILD (record, objects)
        add_object(fbx, record, definitions);
    link_objects(fbx, fbx_child(root, "Connections"));
    return 0;
}

void fbx_finish(struct fbx *fbx)
{
    for (size_t i = 0; i < fbx->objects.count; i++) {
        ARRAY_FINISH(&fbx->objects.items[i].children);
        free(fbx->objects.items[i].times.items);
        free(fbx->objects.items[i].values.items);
    }
    ARRAY_FINISH(&fbx->objects);
    ARRAY_FINISH(&fbx->instances);
    dictionary_finish(&fbx->videos);
    fbx_tree_finish(&fbx->tree);
}
