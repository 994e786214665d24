/* --set. Each list and map on the way to the key is copied, since aliases may share it. */
#include <errno.h>

#include "load/document.h"

enum { MAX_STEPS = 64 };

struct override {
    struct document *document;
    struct value origin;
    const char *steps[MAX_STEPS];
    uint32_t step_count;
    struct value value;
};

static bool is_number(const char *step)
{
    return step[strspn(step, "0123456789")] == '\0';
}

static int split_steps(struct override *override, const char *path, const char *end)
{
    for (const char *step = path; step < end;) {
        const size_t length = strcspn(step, ".[]=");
        if (length > 0) {
            if (override->step_count == MAX_STEPS)
                return document_fail(override->document, &override->origin,
                                     "the key has more than %d parts", MAX_STEPS);
            const char *copy = document_copy_text(override->document, step, length);
            if (!copy)
                return -ENOMEM;
            override->steps[override->step_count++] = copy;
        }
        step += length + 1;
    }
    return 0;
}

/* Only what opens with a bracket or a quote is YAML, so "#ff0000" and "Note: hot" stay text. */
static int parse_new_value(struct override *override, const char *text)
{
    override->value = override->origin;
    if (*text && strchr("[{\"'", *text))
        return document_parse_part(override->document, text, &override->origin, &override->value);
    if (*text) {
        override->value.kind = VALUE_SCALAR;
        override->value.text = text;
    }
    return 0;
}

/* The position of the item or pair that a step names; `count` if it is new, and above if bad. */
static size_t find_step(const struct value *parent, const char *step)
{
    if (parent->kind == VALUE_LIST && is_number(step))
        return strtoul(step, NULL, 10);
    size_t loose = parent->count + (parent->kind == VALUE_LIST);
    for (uint32_t i = 0; i < parent->count; i++) {
        const struct value *name = parent->kind == VALUE_MAP ? &parent->pairs[i].key
                                                             : value_get(&parent->items[i], "name");
        if (!value_is(name, VALUE_SCALAR))
            continue;
        if (strcmp(name->text, step) == 0)
            return i;
        if (words_match(name->text, step))
            loose = i;
    }
    return loose;
}

static int apply(struct override *override, struct value *parent, uint32_t level)
{
    const char *step = override->steps[level];
    const bool removing = override->value.kind == VALUE_NOTHING;
    if (parent->kind == VALUE_SCALAR)
        return document_fail(override->document, &override->origin,
                             "\"%.64s\" is a single value and has no \"%.64s\"; set it as a whole",
                             level ? override->steps[level - 1] : parent->text, step);
    if (parent->kind == VALUE_NOTHING)
        parent->kind = is_number(step) ? VALUE_LIST : VALUE_MAP;
    const size_t index = find_step(parent, step), old_count = parent->count;
    if (index > old_count)
        return document_fail(override->document, &override->origin,
                             "no item \"%.64s\" in a list of %zu, numbered from 0", step,
                             old_count);
    if (index == old_count && removing)
        return 0;

    const size_t width = parent->kind == VALUE_MAP ? 2 : 1, size = width * sizeof(struct value);
    struct value *items = document_allocate(override->document, (old_count + 1) * size);
    if (!items)
        return -ENOMEM;
    if (old_count > 0)
        memcpy(items, parent->items, old_count * size);
    parent->items = items;
    struct value *slot = &items[index * width], *child = &slot[width - 1];
    if (index == old_count) {
        *slot = override->origin;
        slot->kind = VALUE_SCALAR;
        slot->text = step;
        *child = override->origin;
        parent->count++;
    }
    if (level + 1 < override->step_count)
        return apply(override, child, level + 1);
    if (removing)
        memmove(slot, slot + width, (--parent->count - index) * size);
    else
        *child = override->value;
    return 0;
}

int document_override(struct document *document, const char *assignment)
{
    struct override override = { document, { .column = (uint32_t)document->overrides.count } };
    const char **entry = ARRAY_APPEND(&document->overrides);
    if (!entry)
        return error_no_memory(document->error);
    *entry = assignment;

    const char *equals = strchr(assignment, '=');
    int status = equals ? split_steps(&override, assignment, equals) : 0;
    if (status < 0)
        return status;
    if (!equals || override.step_count == 0)
        return document_fail(document, &override.origin, "expected KEY=VALUE");
    status = parse_new_value(&override, equals + 1 + strspn(equals + 1, " "));
    return status < 0 ? status : apply(&override, &document->root, 0);
}
