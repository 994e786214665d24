#include "fleet/wall/likeness.h"

#include "base/hash.h"
#include "base/log.h"
#include "base/path.h"

/* Boxes differ for an instant at every change of scene. */
static const double LASTING_SECONDS = 1.5;

static const struct {
    const char *field, *meaning;
} traits[] = {
    { "canvas", "size of canvas" },
    { "playlist", "playlist" },
    { "content", "scene or its files" },
};

json_int_t likeness_of_playlist(const struct content *content)
{
    const struct playlist *playlist = content_playlist(content);
    uint64_t hash = 0;
    for (size_t i = 0; i < playlist->entries.count; i++) {
        const struct playlist_entry *entry = &playlist->entries.items[i];
        const char *name = path_base_name(entry->path);
        hash = hash_bytes(hash, name, strlen(name) + 1);
        hash = hash_bytes(hash, &entry->seconds, sizeof entry->seconds);
    }
    return box_short_hash(hash);
}

void likeness_describe(const struct wall_box *box, json_t *report)
{
    const struct kiosk_status status = kiosk_status(box->member->kiosk);
    const struct slide *current = content_state(box->guide->content).current;
    json_object_set_new(report, "canvas", json_pack("[ii]", status.width, status.height));
    json_object_set_new(report, "playlist",
                        json_integer(likeness_of_playlist(box->guide->content)));
    json_object_set_new(report, "content",
                        json_integer(current ? box_short_hash(current->digest) : 0));
}

/* NULL if there is none. */
static const char *find_difference(const struct wall_peer *a, const struct wall_peer *b)
{
    for (size_t i = 0; i < COUNT_OF(traits); i++)
        if (!json_equal(json_object_get(a->report, traits[i].field),
                        json_object_get(b->report, traits[i].field)))
            return traits[i].meaning;
    return NULL;
}

/* One of the largest party, and the leader if it is in one. */
static const struct wall_peer *find_usual(const struct election *election)
{
    const struct wall_peer *usual = NULL;
    size_t most = 0;
    for (size_t i = 0; i < election->count; i++) {
        size_t votes = election->peers[i].leads;
        for (size_t other = 0; other < election->count; other++)
            votes += find_difference(&election->peers[i], &election->peers[other]) ? 0 : 2;
        usual = votes > most ? &election->peers[i] : usual;
        most = MAX(most, votes);
        if (votes > election->count + 1)
            break;
    }
    return usual;
}

static bool is_listed(const json_t *names, const char *name)
{
    for (size_t i = 0; i < json_array_size(names); i++)
        if (strcmp(json_string_value(json_array_get(names, i)), name) == 0)
            return true;
    return false;
}

static void report(const struct wall_box *box, const char *name, const char *difference,
                   const char *usual)
{
    struct error error;
    error_set(&error, 0, "on the wall %s, %s differs from %s in its %s", box->wall, name, usual,
              difference);
    log_warning("%s", error.message);
    control_announce(box->guide->control, "error", json_pack("{ss}", "message", error.message));
}

void likeness_compare(struct wall_box *box, json_t **different)
{
    struct election *election = &box->election;
    const struct wall_peer *usual = find_usual(election);
    const double now = clock_seconds();
    json_t *names = json_array();
    for (struct wall_peer *peer = election->peers; peer < election->peers + election->count;
         peer++) {
        const bool was_listed = is_listed(*different, peer->name);
        const bool is_busy = json_is_true(json_object_get(peer->report, "busy")) ||
                             json_is_true(json_object_get(usual->report, "busy"));
        const char *difference = find_difference(peer, usual);
        peer->differs_since = difference ? peer->differs_since ?: now : 0;
        if (!difference ||
            (!was_listed && (is_busy || now < peer->differs_since + LASTING_SECONDS)))
            continue;
        json_array_append_new(names, json_string(peer->name));
        if (!was_listed)
            report(box, peer->name, difference, usual->name);
    }
    json_decref(*different);
    *different = names;
}
