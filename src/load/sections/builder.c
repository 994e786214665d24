#include "load/sections/builder.h"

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
    [BUDGET_SHAPE_PRIMITIVES] = { "triangles in shapes", 20e6 },
    [BUDGET_DRAWN_PRIMITIVES] = { "triangles, with instances counted,", 2e9 },
    [BUDGET_KEYFRAMES] = { "keyframes, with repeats written out,", 4e6 },
    [BUDGET_PIXELS] = { "pixels in pictures", 1 << 29 },
    [BUDGET_ENVIRONMENTS] = { "environments", 16 },
};

void scene_builder_finish(struct builder *builder)
{
    for (size_t i = 0; i < builder->models.entries.count; i++)
        model_destroy((struct model *)builder->models.entries.items[i]->pointer);
    lookup_finish(&builder->models);
    lookup_finish(&builder->made);
    lookup_finish(&builder->reusable_nodes);
    lookup_finish(&builder->clips);
    lookup_finish(&builder->rooms);
    lookup_finish(&builder->materials);
    pool_destroy(builder->pool);
}

int builder_check_cancelled(const struct builder *builder)
{
    const atomic_bool *cancelled = builder->monitor->cancelled;
    if (!cancelled || !atomic_load(cancelled))
        return 0;
    return error_set(builder->document->error, -ECANCELED, "%s: loading was cancelled",
                     builder->document->path);
}

int builder_warn(struct builder *builder, const struct value *where, const char *format, ...)
{
    if (builder->scene->warnings.count >= MAX_WARNINGS)
        return 0;
    struct error warning;
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(warning.message, sizeof warning.message, format, arguments);
    va_end(arguments);
    struct document redirected = *builder->document;
    redirected.error = &warning;
    document_blame(&redirected, where, 0);
    return scene_warn(builder->scene, "%s", warning.message);
}

int builder_afford(const struct builder *builder, const struct value *where, enum budget budget,
                   double amount)
{
    if ((double)builder->spent[budget] + amount <= budgets[budget].limit)
        return 0;
    return document_fail(builder->document, where, "more %s than the limit of %.0f",
                         budgets[budget].what, budgets[budget].limit);
}

int builder_spend(struct builder *builder, const struct value *where, enum budget budget,
                  double amount)
{
    const int status = builder_afford(builder, where, budget, amount);
    if (status == 0)
        builder->spent[budget] += (uint64_t)amount;
    return status;
}

struct lookup_entry *builder_remember(struct lookup *lookup, const char *format, ...)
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

int builder_define(struct lookup *lookup, const struct value *name, int32_t index)
{
    if (index < 0)
        return index;
    struct lookup_entry *entry = lookup_add(lookup, name->text);
    if (!entry)
        return -ENOMEM;
    entry->index = index;
    return 0;
}

int builder_find(const struct builder *builder, const struct lookup *lookup,
                 const struct value *name, const char *what, int32_t *index)
{
    if (!name)
        return 0;
    const struct lookup_entry *entry = lookup_find(lookup, name->text);
    if (!entry)
        return document_fail_unknown(builder->document, name, what, lookup_name_at, lookup,
                                     lookup->entries.count);
    *index = entry->index;
    return 0;
}

static const char *node_name_at(const void *scene, size_t index)
{
    return ((const struct scene *)scene)->nodes.items[index].name;
}

int builder_find_node(const struct builder *builder, const struct value *name, int32_t *index)
{
    return builder_find_among(builder, name, "node", node_name_at, builder->scene->nodes.count,
                              index);
}

int builder_find_among(const struct builder *builder, const struct value *name, const char *what,
                       const char *(*name_at)(const void *scene, size_t index), size_t count,
                       int32_t *index)
{
    if (!name)
        return 0;
    int32_t found = NONE;
    for (size_t i = 0; i < count; i++) {
        const char *known = name_at(builder->scene, i);
        if (!known || !words_match(known, name->text))
            continue;
        const bool exact = strcmp(known, name->text) == 0;
        if (exact || found == NONE)
            found = (int32_t)i;
        if (exact)
            break;
    }
    if (found == NONE)
        return document_fail_unknown(builder->document, name, what, name_at, builder->scene, count);
    *index = found;
    return 0;
}

int copy_name(const struct value *name, char **copy)
{
    return !name || (*copy = strdup(name->text)) ? 0 : -ENOMEM;
}

int builder_check_direction(const struct builder *builder, const struct value *vector)
{
    if (!value_is(vector, VALUE_LIST) || vec3_length(value_vec3(vector, (struct vec3){ 0 })) > 0)
        return 0;
    return document_fail(builder->document, vector, "[0, 0, 0] is not a direction");
}
