#include "import/archive/choose.h"

#include <strings.h>

#include "base/suffixes.h"
#include "import/memory.h"
#include "import/unreadable.h"

enum { MOST_NAMED = 8 };

static bool has_member(const struct archive_index *index, const char *folder, const char *name)
{
    char *whole_name = string_format("%s/%s", folder, name);
    const bool exists = archive_index_find(index, whole_name);
    free(whole_name);
    return exists;
}

bool archive_is_package(const struct archive_index *index, const char *folder)
{
    size_t count;
    const struct archive_member *members = archive_index_below(index, folder, &count);
    bool has_3mf_part = false, has_model = false;
    for (size_t i = 0; i < count; i++) {
        has_3mf_part |= suffix_is(members[i].name, "model");
        has_model |= suffix_model_weight(members[i].name) > 0;
    }
    return (has_3mf_part && !has_model) || has_member(index, folder, "_rels/.rels");
}

static bool is_hidden(const char *name)
{
    return name[0] == '.' || strstr(name, "/.");
}

static bool is_model(const char *name)
{
    return !is_hidden(name) && suffix_model_weight(name) > 0;
}

/* Collision shapes and lower levels of detail, as game engines' conventions name them. */
static bool is_auxiliary(const char *name)
{
    const char *level = strcasestr(name, "lod");
    if (level)
        level += strlen("lod") + strspn(level + strlen("lod"), "_ 0");
    return (level && *level >= '1' && *level <= '9') || strcasestr(name, "collision") ||
           strcasestr(name, "collider") || strcasestr(name, "ucx_");
}

static bool have_one_stem(const char *a, const char *b)
{
    const size_t length = strcspn(a, ".");
    return length == strcspn(b, ".") && !strncasecmp(a, b, length);
}

/* A model in a format that cannot be read comes last, so that at least the refusal names it. */
static double likelihood(const struct archive_index *index, const struct archive_member *member)
{
    const char *name = path_base_name(member->name);
    double weight = suffix_model_weight(name);
    if (weight == 0 && unreadable_by_name(name))
        weight = 1e-30;
    if (suffix_may_be_model(name))
        weight = suffix_is(name, "csv") ? 1e-40 : 1e-20;
    if (is_auxiliary(name))
        weight *= 1e-3;
    if (have_one_stem(name, path_base_name(index->path)))
        weight *= 10;
    return is_hidden(member->name) ? 0 : weight * (double)member->size;
}

/* Lists the members that `accepts` does, but for one. Gives their number. */
static size_t name_members(struct error *list, const struct archive_member *members, size_t count,
                           bool (*accepts)(const char *name), const struct archive_member *except)
{
    size_t named = 0;
    list->message[0] = '\0';
    for (const struct archive_member *member = members; member < members + count; member++)
        if (member != except && accepts(member->name) && named++ < MOST_NAMED)
            error_set(list, 0, "%s%s'%.80s'", list->message, named > 1 ? ", " : "", member->name);
    if (named > MOST_NAMED)
        error_set(list, 0, "%s and %zu more", list->message, named - MOST_NAMED);
    return named;
}

static bool is_visible(const char *name)
{
    return !is_hidden(name);
}

const struct archive_member *archive_choose_model(const struct archive_index *index,
                                                  const char *folder, struct error *remark)
{
    size_t count;
    const struct archive_member *members = archive_index_below(index, folder, &count);
    /* A lone file is known by its content, whatever its name. */
    const struct archive_member *best = count == 1 ? members : NULL;
    double highest = 0;
    for (size_t i = 0; i < count; i++) {
        const double score = likelihood(index, &members[i]);
        best = score > highest ? &members[i] : best;
        highest = MAX(highest, score);
    }
    if (count == 0)
        error_set(remark, 0, "the archive is empty");
    else if (!best && name_members(remark, members, count, is_visible, NULL))
        error_set(remark, 0, "there is no model in the archive, only %s", remark->message);
    else if (!best)
        error_set(remark, 0, "the archive holds only hidden files");
    else if (name_members(remark, members, count, is_model, best))
        error_set(remark, 0,
                  "of several models, '%.80s' is shown; for another, add a slash and its name to "
                  "the archive's: %s",
                  best->name, remark->message);
    return best;
}
