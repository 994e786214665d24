#include "base/archive_index.h"
#include "base/confinement.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>

#include "base/text.h"

int archive_index_init(struct archive_index *index, const char *path, size_t path_length)
{
    *index = (struct archive_index){ .path = strndup(path, path_length) };
    return index->path ? 0 : -ENOMEM;
}

void archive_index_finish(struct archive_index *index)
{
    for (size_t i = 0; i < index->members.count; i++) {
        free(index->members.items[i].name);
        bytes_finish(&index->members.items[i].text);
    }
    ARRAY_FINISH(&index->members);
    free(index->path);
    index->path = NULL;
}

/* A backslash ends a step too, unless it is the second byte of a letter in a legacy code page. */
static size_t step_length(const char *name)
{
    size_t length = 0;
    while (name[length] && name[length] != '/' && name[length] != '\\') {
        uint32_t letter;
        length += text_decode_utf8(name + length, strnlen(name + length, 4), &letter)
                      ?: 1 + (name[length + 1] == '\\');
    }
    return length;
}

/* Leaves single slashes between the steps, and no "." or "..". False if it is too long. */
static bool normalize(char out[PATH_MAX], const char *name)
{
    if (strlen(name) >= PATH_MAX - 1)
        return false;
    char *end = out;
    for (size_t length; *name; name += length + (name[length] != '\0')) {
        length = step_length(name);
        if (length == 2 && !strncmp(name, "..", 2)) {
            end = memrchr(out, '/', (size_t)(end - out)) ?: out;
        } else if (length > 1 || (length == 1 && *name != '.')) {
            if (end > out)
                *end++ = '/';
            end = mempcpy(end, name, length);
        }
    }
    *end = '\0';
    return true;
}

static const char *last_step(const char *name)
{
    const char *slash = strrchr(name, '/');
    return slash ? slash + 1 : name;
}

int archive_index_add(struct archive_index *index, const char *name, uint64_t size)
{
    char tidy[PATH_MAX];
    if (!*path_base_name(name) || !normalize(tidy, name) || !*tidy || strstr(tidy, "__MACOSX/") ||
        !strncmp(last_step(tidy), "._", 2) || !strcmp(last_step(tidy), ".DS_Store"))
        return 0;
    const size_t number = index->members.count;
    if (number == ARCHIVE_MAX_MEMBERS)
        return -E2BIG;
    char *copy = strdup(tidy);
    struct archive_member *member = copy ? ARRAY_APPEND(&index->members) : NULL;
    if (!member) {
        free(copy);
        return -ENOMEM;
    }
    *member = (struct archive_member){ .name = copy, .size = size, .number = (uint32_t)number };
    return 1;
}

/* Of two with one name the later comes first, since it would overwrite the other on a disk. */
static int compare_members(const void *first, const void *second)
{
    const struct archive_member *a = first, *b = second;
    return strcmp(a->name, b->name) ?: (int)b->number - (int)a->number;
}

void archive_index_sort(struct archive_index *index)
{
    if (index->members.count > 0)
        qsort(index->members.items, index->members.count, sizeof *index->members.items,
              compare_members);
}

static void transfer_text(struct wire *wire, struct bytes *text)
{
    if (!wire_flag(wire, text->data != NULL))
        return;
    const size_t size = wire_number(wire, text->size, INT32_MAX);
    if (wire_array(wire, &text->data, size + 1, 1) && wire_require(wire, !text->data[size]))
        text->size = size;
}

void archive_index_transfer(struct wire *wire, struct archive_index *index)
{
    const size_t count = wire_number(wire, index->members.count, ARCHIVE_MAX_MEMBERS);
    for (size_t i = 0; i < count && wire->status == 0; i++) {
        char *name = wire->reading ? NULL : index->members.items[i].name;
        wire_string(wire, &name);
        if (wire->reading) {
            wire_require(wire, wire->status == 0 && name && archive_index_add(index, name, 0) > 0);
            free(name);
        }
        if (wire->status == 0)
            transfer_text(wire, &index->members.items[i].text);
    }
    archive_index_sort(index);
}

const char *archive_index_name_of(const struct archive_index *index, const char *path)
{
    const size_t length = strlen(index->path);
    if (strncmp(path, index->path, length) != 0 || (path[length] && path[length] != '/'))
        return NULL;
    return path + length + strspn(path + length, "/");
}

/* How many members have names whose first `length` bytes compare below `least`. */
static size_t count_before(const struct archive_index *index, const char *name, size_t length,
                           int least)
{
    size_t low = 0, high = index->members.count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (strncmp(index->members.items[middle].name, name, length) < least)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const struct archive_member *archive_index_find(const struct archive_index *index, const char *name)
{
    char tidy[PATH_MAX];
    if (!normalize(tidy, name))
        return NULL;
    const size_t at = count_before(index, tidy, sizeof tidy, 0);
    return at < index->members.count && !strcmp(index->members.items[at].name, tidy)
               ? &index->members.items[at]
               : NULL;
}

/* `prefix_length` gets the bytes that the folder takes up in each of their names. */
static const struct archive_member *find_below(const struct archive_index *index,
                                               const char *folder, size_t *count,
                                               size_t *prefix_length)
{
    char prefix[PATH_MAX];
    *count = *prefix_length = 0;
    if (!normalize(prefix, folder) || index->members.count == 0)
        return NULL;
    *prefix_length = strlen(prefix);
    if (*prefix_length > 0)
        prefix[(*prefix_length)++] = '/';
    const size_t first = count_before(index, prefix, *prefix_length, 0);
    *count = count_before(index, prefix, *prefix_length, 1) - first;
    return &index->members.items[first];
}

const struct archive_member *archive_index_below(const struct archive_index *index,
                                                 const char *folder, size_t *count)
{
    size_t prefix_length;
    return find_below(index, folder, count, &prefix_length);
}

void archive_index_list(const struct archive_index *index, const char *folder, name_visitor *visit,
                        void *context)
{
    size_t count, skipped;
    const struct archive_member *members = find_below(index, folder, &count, &skipped);
    char step[PATH_MAX] = "";
    for (size_t i = 0; i < count; i++) {
        const char *rest = members[i].name + skipped;
        const size_t length = strcspn(rest, "/");
        if (!strncmp(step, rest, length) && !step[length])
            continue;
        *(char *)mempcpy(step, rest, length) = '\0';
        visit(context, step);
    }
}

static bool exists_in_place(const void *index, const char *name)
{
    size_t count;
    archive_index_below(index, name, &count);
    return count > 0 || archive_index_find(index, name);
}

static void list_in_place(const void *index, const char *folder, name_visitor *visit, void *context)
{
    archive_index_list(index, folder, visit, context);
}

/* The member of this bare name whose own name starts most like `near`, or NULL. */
static const char *find_anywhere(const struct archive_index *index, const char *bare_name,
                                 const char *near)
{
    const char *best = NULL;
    size_t most = 0;
    for (size_t i = 0; i < index->members.count; i++) {
        const char *name = index->members.items[i].name;
        if (strcmp(last_step(name), bare_name) != 0)
            continue;
        size_t shared = 0;
        while (name[shared] && name[shared] == near[shared])
            shared++;
        if (!best || shared > most) {
            best = name;
            most = shared;
        }
    }
    return best;
}

/* These two show the archive as one folder that holds all its files. */
static bool exists_anywhere(const void *index, const char *name)
{
    return find_anywhere(index, name, "");
}

static void list_anywhere(const void *data, const char *folder, name_visitor *visit, void *context)
{
    const struct archive_index *index = data;
    for (size_t i = 0; !*folder && i < index->members.count; i++)
        visit(context, last_step(index->members.items[i].name));
}

char *archive_index_resolve(const struct archive_index *index, const char *referrer,
                            const char *name, bool *found)
{
    const struct file_tree in_place = { exists_in_place, list_in_place, index };
    const struct file_tree anywhere = { exists_anywhere, list_anywhere, index };
    const char *near = archive_index_name_of(index, referrer) ?: "";
    char *expected = path_resolve_in(&in_place, near, name, found);
    const char *best = expected;
    if (expected && !*found) {
        char *bare_name = path_resolve_in(&anywhere, NULL, path_base_name(name), found);
        best = *found ? find_anywhere(index, bare_name, near) : expected;
        free(bare_name);
    }
    char tidy[PATH_MAX] = "...", *path = NULL;
    if (best)
        normalize(tidy, best);
    if (best && asprintf(&path, "%s/%s", index->path, tidy) < 0)
        path = NULL;
    free(expected);
    return path;
}

size_t archive_path_length(const char *path)
{
    struct stat status;
    char head[PATH_MAX];
    if (!confinement_allows(path) || stat(path, &status) == 0 || errno != ENOTDIR)
        return 0;
    snprintf(head, sizeof head, "%s", path);
    for (char *slash; (slash = strrchr(head, '/'));) {
        *slash = '\0';
        if (stat(head, &status) == 0)
            return S_ISREG(status.st_mode) ? strlen(head) : 0;
    }
    return 0;
}
