#include "scene/labels.h"

#include <stdio.h>

static const char *node_stem(const struct node *node)
{
    return node->name ?: node->is_imported && node->part_count > 0 ? "unnamed" : NULL;
}

static bool has_stem(const struct node *node, const char *stem, size_t length)
{
    const char *own = node_stem(node);
    return own && strncmp(own, stem, length) == 0 && own[length] == '\0';
}

static int32_t find_name(const struct scene *scene, const char *name)
{
    for (size_t i = 0; i < scene->nodes.count; i++)
        if (scene->nodes.items[i].name && !strcmp(scene->nodes.items[i].name, name))
            return (int32_t)i;
    return NONE;
}

int32_t scene_find_node(const struct scene *scene, const char *name)
{
    const int32_t named = find_name(scene, name);
    const char *sign = strrchr(name, '#');
    if (named != NONE || !sign || sign[1 + strspn(sign + 1, "0123456789")] != '\0')
        return named;
    unsigned long left = strtoul(sign + 1, NULL, 10);
    for (size_t i = 0; i < scene->nodes.count && left > 0; i++)
        if (has_stem(&scene->nodes.items[i], name, (size_t)(sign - name)) && --left == 0)
            return (int32_t)i;
    return NONE;
}

struct stem_entry {
    const char *stem;
    uint32_t node;
};

static int compare_stems(const void *a, const void *b)
{
    return strcmp(((const struct stem_entry *)a)->stem, ((const struct stem_entry *)b)->stem);
}

static int compare_entries(const void *a, const void *b)
{
    const uint32_t first = ((const struct stem_entry *)a)->node;
    const uint32_t second = ((const struct stem_entry *)b)->node;
    return compare_stems(a, b) ?: (first > second) - (first < second);
}

/* SketchUp has names such as "bolt#2" of its own. The second bolt is then "bolt#02". */
static char *number_stem(const char *stem, uint32_t number, const struct stem_entry *all,
                         size_t count)
{
    for (int digits = 1;; digits++) {
        char *label;
        if (asprintf(&label, "%s#%0*u", stem, digits, number) < 0)
            return NULL;
        if (!bsearch(&(struct stem_entry){ label }, all, count, sizeof *all, compare_stems))
            return label;
        free(label);
    }
}

static bool label_nodes(const struct scene *scene, struct stem_entry *entries, char **labels)
{
    size_t count = 0;
    for (uint32_t i = 0; i < scene->nodes.count; i++)
        if (node_stem(&scene->nodes.items[i]))
            entries[count++] = (struct stem_entry){ node_stem(&scene->nodes.items[i]), i };
    qsort(entries, count, sizeof *entries, compare_entries);
    for (uint32_t i = 0, number = 0; i < count; i++) {
        const struct stem_entry *entry = &entries[i];
        number = i > 0 && compare_stems(entry, entry - 1) == 0 ? number + 1 : 1;
        labels[entry->node] = number == 1 && scene->nodes.items[entry->node].name
                                  ? strdup(entry->stem)
                                  : number_stem(entry->stem, number, entries, count);
        if (!labels[entry->node])
            return false;
    }
    return true;
}

char **labels_create(const struct scene *scene)
{
    char **labels = calloc(scene->nodes.count + 1, sizeof *labels);
    struct stem_entry *entries = calloc(scene->nodes.count + 1, sizeof *entries);
    if (!labels || !entries || !label_nodes(scene, entries, labels)) {
        labels_destroy(labels, scene);
        labels = NULL;
    }
    free(entries);
    return labels;
}

void labels_destroy(char **labels, const struct scene *scene)
{
    for (size_t i = 0; labels && i < scene->nodes.count; i++)
        free(labels[i]);
    free(labels);
}
