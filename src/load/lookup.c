#include "load/lookup.h"

#include <search.h>
#include <strings.h>

#include "base/macros.h"

static int compare_loosely(const void *a, const void *b)
{
    return strcasecmp(a, b);
}

/* This refines the loose order, so one tree can be searched by either. */
static int compare_exactly(const void *a, const void *b)
{
    const int order = strcasecmp(a, b);
    return order ? order : strcmp(a, b);
}

static struct lookup_entry *entry_of(void *tree_node)
{
    return tree_node ? (void *)(*(char **)tree_node - offsetof(struct lookup_entry, name)) : NULL;
}

static void keep_name(void *name)
{
    (void)name;
}

void lookup_finish(struct lookup *lookup)
{
    tdestroy(lookup->tree, keep_name);
    lookup->tree = NULL;
    for (size_t i = 0; i < lookup->entries.count; i++)
        free(lookup->entries.items[i]);
    ARRAY_FINISH(&lookup->entries);
}

struct lookup_entry *lookup_add(struct lookup *lookup, const char *name)
{
    struct lookup_entry *entry = entry_of(tfind(name, &lookup->tree, compare_exactly));
    if (entry)
        return entry;
    const size_t size = strlen(name) + 1;
    if (!ARRAY_RESERVE(&lookup->entries, lookup->entries.count + 1) ||
        !(entry = malloc(sizeof *entry + size)))
        return NULL;
    *entry = (struct lookup_entry){ .index = NONE };
    memcpy(entry->name, name, size);
    if (!tsearch(entry->name, &lookup->tree, compare_exactly)) {
        free(entry);
        return NULL;
    }
    return lookup->entries.items[lookup->entries.count++] = entry;
}

const struct lookup_entry *lookup_find(const struct lookup *lookup, const char *name)
{
    void *found = tfind(name, &lookup->tree, compare_exactly);
    return entry_of(found ? found : tfind(name, &lookup->tree, compare_loosely));
}

const char *lookup_name_at(const void *lookup, size_t index)
{
    return ((const struct lookup *)lookup)->entries.items[index]->name;
}
