#include "load/archive.h"

#include <errno.h>
#include <strings.h>
#include <unistd.h>

#include "base/encoding.h"
#include "base/suffixes.h"
#include "load/helper.h"
#include "load/reply.h"

/* Each is searched for the name of each other one. */
enum { MAX_CANDIDATES = 32 };

size_t archive_root_length(const char *path)
{
    const size_t length = archive_path_length(path);
    if (length > 0 || suffix_is_scene(path) || suffix_model_weight(path) > 0)
        return length;
    size_t size;
    const int fd = file_open(path, SIZE_MAX, &size, NULL);
    if (fd < 0)
        return 0;
    char magic[4];
    const bool is_zip =
        read(fd, magic, sizeof magic) == sizeof magic && !memcmp(magic, "PK\3\4", 4);
    close(fd);
    return is_zip || suffix_is_archive(path) ? strlen(path) : 0;
}

int archive_load_index(struct archive_index *index, const char *path, size_t length,
                       const struct load_monitor *monitor, struct error *error)
{
    if (archive_index_init(index, path, length) < 0)
        return error_no_memory(error);
    if (monitor && monitor->file)
        monitor->file(monitor->data, index->path);
    char program[PATH_MAX];
    helper_find_program(program);
    const char *const arguments[] = { program, "index", index->path, NULL };
    struct helper helper;
    int result = helper_init(&helper, arguments, HELPER_BASE_SECONDS, monitor, error);
    if (result < 0)
        return error_prefix(error, result, "%s", index->path);
    helper_allow_time_for(&helper, index->path);
    result = reply_await_result(&helper.wire, &(struct load_monitor){ 0 }, error);
    if (result == 0)
        archive_index_transfer(&helper.wire, index);
    return helper_finish(&helper, index->path, error) ?: result;
}

bool archive_has_model(const struct archive_index *index)
{
    for (size_t i = 0; i < index->members.count; i++) {
        const char *name = index->members.items[i].name;
        /* The others are parts of a 3MF and a SOG file that have lost their own suffixes. */
        if (suffix_model_weight(name) > 0 || suffix_is(name, "model") ||
            !strcmp(path_base_name(name), "means_l.webp"))
            return true;
    }
    return false;
}

struct scene_candidate {
    const struct archive_member *member;
    struct bytes text; /* as UTF-8 */
    bool is_linked;    /* another one names it */
};

static bool has_key(const char *text, const char *key)
{
    for (const char *at = text; (at = strcasestr(at, key)); at += strlen(key))
        if (at[strlen(key) + strspn(at + strlen(key), "\"' ")] == ':')
            return true;
    return false;
}

static bool has_usual_name(const char *name)
{
    static const char *const usual[] = { "scene.", "index.", "main.", "home.", "start." };
    for (size_t i = 0; i < COUNT_OF(usual); i++)
        if (!strncasecmp(path_base_name(name), usual[i], strlen(usual[i])))
            return true;
    return false;
}

/* Downloads come with YAML files of other kinds, such as a robot's settings. */
static size_t find_candidates(const struct archive_index *index, struct scene_candidate *candidates)
{
    const bool has_model = archive_has_model(index);
    size_t count = 0;
    for (size_t i = 0; i < index->members.count; i++) {
        const struct archive_member *member = &index->members.items[i];
        const bool has_room = count < MAX_CANDIDATES / 2 ||
                              (count < MAX_CANDIDATES &&
                               (!strchr(member->name, '/') || has_usual_name(member->name)));
        struct bytes text = { 0 };
        if (has_room && member->text.data && member->name[0] != '.' &&
            !strstr(member->name, "/.") &&
            bytes_init_copy(&text, member->text.data, member->text.size) == 0 &&
            encoding_normalize(&text, NULL) == 0 &&
            (!has_model || has_key(text.data, "nodes") || has_key(text.data, "playlist") ||
             has_key(text.data, "overlay")))
            candidates[count++] = (struct scene_candidate){ member, text };
        else
            bytes_finish(&text);
    }
    return count;
}

/* The outermost wins; then a playlist, a usual name, and one that no other leads to. */
static int rank(const struct scene_candidate *candidate)
{
    int depth = 0;
    for (const char *at = candidate->member->name; *at; at++)
        depth += *at == '/';
    const bool is_list = has_key(candidate->text.data, "playlist");
    return -8 * depth + (is_list && !candidate->is_linked ? 4 : 0) +
           (has_usual_name(candidate->member->name) ? 2 : 0) + !candidate->is_linked;
}

static void name_others(const struct scene_candidate *candidates, size_t count,
                        const struct scene_candidate *chosen, struct error *remark)
{
    struct error others = { "" };
    for (const struct scene_candidate *other = candidates; other < candidates + count; other++)
        if (other != chosen && !other->is_linked)
            error_set(&others, 0, "%s%s'%.80s'", others.message, *others.message ? ", " : "",
                      other->member->name);
    if (*others.message)
        error_set(remark, 0, "of several scenes, '%.80s' is shown; nothing leads to %s",
                  chosen->member->name, others.message);
}

const struct archive_member *archive_main_scene(const struct archive_index *index,
                                                struct error *remark)
{
    struct scene_candidate candidates[MAX_CANDIDATES], *best = NULL;
    const size_t count = find_candidates(index, candidates);
    for (size_t i = 0; i < count; i++) {
        const char *name = path_base_name(candidates[i].member->name);
        for (size_t j = 0; j < count; j++)
            candidates[i].is_linked |= j != i && strstr(candidates[j].text.data, name);
        if (!best || rank(&candidates[i]) > rank(best))
            best = &candidates[i];
    }
    error_set(remark, 0, "%s", "");
    name_others(candidates, count, best, remark);
    for (size_t i = 0; i < count; i++)
        bytes_finish(&candidates[i].text);
    return best ? best->member : NULL;
}
