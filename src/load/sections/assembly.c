#include "load/sections/assembly.h"

#include <errno.h>
#include <stdio.h>

#include "base/text.h"
#include "load/model.h"

enum { MAX_WARNINGS = 100 };

static const struct {
    const char *what;
    double limit;
} budgets[BUDGET_COUNT] = {
    [BUDGET_NODES] = { "nodes, with repeats written out,", MAX_NODES },
    [BUDGET_LIGHTS] = { "lights", SCENE_MAX_LIGHTS },
    [BUDGET_SHAPE_PRIMITIVES] = { "triangles in shapes", 2e7 },
    [BUDGET_DRAWN_PRIMITIVES] = { "triangles, with instances counted,", 2e9 },
    [BUDGET_DEFORMED_PRIMITIVES] = { "skinned or morphed triangles, with instances counted,", 5e7 },
    [BUDGET_KEYFRAMES] = { "keyframes, with repeats written out,", 4e6 },
    [BUDGET_PIXELS] = { "pixels in pictures", 1 << 29 },
    [BUDGET_ENVIRONMENTS] = { "environments", 16 },
};

void assembly_finish(struct assembly *assembly)
{
    ARRAY_FINISH(&assembly->fits);
    for (size_t i = 0; i < assembly->models.entries.count; i++)
        model_destroy((struct model *)assembly->models.entries.items[i]->pointer);
    lookup_finish(&assembly->models);
    lookup_finish(&assembly->made);
    lookup_finish(&assembly->reusable_nodes);
    lookup_finish(&assembly->clips);
    lookup_finish(&assembly->rooms);
    lookup_finish(&assembly->materials);
    pool_destroy(assembly->pool);
}

int assembly_check_cancelled(const struct assembly *assembly)
{
    const atomic_bool *cancelled = assembly->monitor->cancelled;
    if (!cancelled || !atomic_load(cancelled))
        return 0;
    return error_set(assembly->document->error, -ECANCELED, "%s: loading was cancelled",
                     assembly->document->path);
}

int assembly_warn(struct assembly *assembly, const struct value *where, const char *format, ...)
{
    if (assembly->scene->warnings.count >= MAX_WARNINGS)
        return 0;
    struct error warning;
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(warning.message, sizeof warning.message, format, arguments);
    va_end(arguments);
    return scene_warn(
        assembly->scene, "%s",
        document_describe(assembly->document, where, &warning, "%s", warning.message));
}

uint64_t assembly_left(const struct assembly *assembly, enum budget budget)
{
    return (uint64_t)budgets[budget].limit - assembly->spent[budget];
}

int assembly_spend(struct assembly *assembly, const struct value *where, enum budget budget,
                   double amount)
{
    if (amount > (double)assembly_left(assembly, budget))
        return document_fail(assembly->document, where, "more %s than the limit of %.0f",
                             budgets[budget].what, budgets[budget].limit);
    assembly->spent[budget] += (uint64_t)amount;
    return 0;
}

struct lookup_entry *assembly_remember(struct lookup *lookup, const char *format, ...)
{
    char *name;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&name, format, arguments);
    va_end(arguments);
    if (length < 0)
        return NULL;
    struct lookup_entry *entry = lookup_add(lookup, name);
    free(name);
    return entry;
}

int assembly_define(struct lookup *lookup, const struct value *name, int32_t index)
{
    if (index < 0)
        return index;
    struct lookup_entry *entry = lookup_add(lookup, name->text);
    if (!entry)
        return -ENOMEM;
    entry->index = index;
    return 0;
}

int assembly_find(const struct assembly *assembly, const struct lookup *lookup,
                  const struct value *name, const char *what, int32_t *index)
{
    if (!name)
        return 0;
    const struct lookup_entry *entry = lookup_find(lookup, name->text);
    if (!entry)
        return document_fail_unknown(assembly->document, name, what, lookup_name_at, lookup,
                                     lookup->entries.count);
    *index = entry->index;
    return 0;
}

static const char *node_name_at(const void *scene, size_t index)
{
    return ((const struct scene *)scene)->nodes.items[index].name;
}

int assembly_find_node(const struct assembly *assembly, const struct value *name, int32_t *index)
{
    const int32_t labelled = name ? scene_find_node(assembly->scene, name->text) : NONE;
    if (labelled != NONE) {
        *index = labelled;
        return 0;
    }
    return assembly_find_among(assembly, name, "node", node_name_at, assembly->scene->nodes.count,
                               index);
}

int assembly_find_among(const struct assembly *assembly, const struct value *name, const char *what,
                        const char *(*name_at)(const void *scene, size_t index), size_t count,
                        int32_t *index)
{
    if (!name)
        return 0;
    int32_t found = NONE;
    for (size_t i = 0; i < count; i++) {
        const char *known = name_at(assembly->scene, i);
        if (!known || !words_match(known, name->text))
            continue;
        const bool exact = strcmp(known, name->text) == 0;
        if (exact || found == NONE)
            found = (int32_t)i;
        if (exact)
            break;
    }
    if (found == NONE)
        return document_fail_unknown(assembly->document, name, what, name_at, assembly->scene,
                                     count);
    *index = found;
    return 0;
}

int copy_name(const struct value *name, char **copy)
{
    return !name || (*copy = strdup(name->text)) ? 0 : -ENOMEM;
}

int assembly_check_direction(const struct assembly *assembly, const struct value *vector)
{
    if (!value_is(vector, VALUE_LIST) || vec3_length(value_vec3(vector, (struct vec3){ 0 })) > 0)
        return 0;
    return document_fail(assembly->document, vector, "[0, 0, 0] is not a direction");
}
