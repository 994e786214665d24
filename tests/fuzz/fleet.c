/* What a kiosk reads from the broker for itself, a line at a time: names, readings, and a wall's
 * reports, moments, input and times. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "fleet/inputs.h"
#include "fleet/wall/actions.h"
#include "fleet/wall/moment.h"
#include "fuzz/fuzz.h"

static void read_text(const char *line, const char *field)
{
    char name[FLEET_NAME_SIZE];
    if (topic_read(line, "status", name) && strcmp(topic_of(name, "status").text, line) != 0)
        abort();
    broker_address_parse(&(struct broker_address){ 0 }, line, NULL);
    free(payload_read(line, strlen(line), NULL, NULL));
    free(payload_read(line, strlen(line), field, NULL));
}

static void read_moment(struct moment_track *track, const json_t *value)
{
    struct wall_moment moment;
    if (!moment_read(&moment, value))
        return;
    moment_track_add(track, &moment);
    moment = moment_track_at(track, moment.time - 0.01);
    if (!isfinite(moment.rigs[0].yaw + scene_clock_read(&moment.clock, moment.time)))
        abort();
}

static void read_time(struct wall_clock *clock, const json_t *value)
{
    double times[4];
    for (size_t i = 0; i < COUNT_OF(times); i++)
        times[i] = number_or(json_array_get(value, i), NAN);
    wall_clock_take(clock, &(struct clock_exchange){ times[0], times[1], times[2], times[3] });
    if (!isfinite(wall_clock_to_local(clock, wall_clock_read(clock, 1))))
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct bytes text;
    if (bytes_init_copy(&text, data, size) < 0)
        return 0;
    struct election election = { "a" };
    struct moment_track track = { 0 };
    struct wall_clock clock = { 0 };
    double now = 0;
    for (char *rest = text.data, *line; (line = strsep(&rest, "\n"));) {
        read_text(line, text.data);
        json_t *message = json_loads(line, 0, NULL);
        struct input_event event;
        if (wall_input_read(&event, message) &&
            (event.kind > INPUT_SWIPE || (event.kind == INPUT_KEY && event.key == KEY_Q)))
            abort();
        read_moment(&track, message);
        read_time(&clock, message);
        election_hear(&election, message, now += 0.1);
        election_decide(&election, now);
        json_decref(message);
    }
    election_forget(&election);
    bytes_finish(&text);
    return 0;
}
