/* The latest reading of each named input, and the live values that follow from them. Readings are
 * kept by name with their age, so they outlast a reload and the other scenes of a playlist. */
#pragma once

#include "scene/named_input.h"

struct reading {
    char *name;
    char text[INPUT_MAX_READING_BYTES + 1];
    double number; /* NAN for a word */
    double time;   /* NAN until an update has seen it */
    double ease;
    int32_t state;
    bool is_known, is_sent; /* the file's own first value is only the former */
    bool is_stale, has_changed;
};

/* A zeroed one has none. */
struct readings {
    const struct exhibit *exhibit;     /* NULL if it has no inputs */
    ARRAY(struct reading) list;        /* those of its inputs, in their order; then other scenes' */
    ARRAY(struct rule_choice) choices; /* by the first rule for each value */
    bool is_busy;
    double next_stale; /* when one more will be */
};

void readings_finish(struct readings *readings);
/* The exhibit may be NULL, and is borrowed until the next call. Gives 0 or -ENOMEM. */
int readings_bind(struct readings *readings, const struct exhibit *exhibit);
/* Takes a setting of PROPERTY_INPUT. With 0 seconds, the input's own ease applies. */
void readings_note(struct readings *readings, const struct setting *setting, double seconds);
/* Has the next update give every value again, and not only those that change. */
void readings_repeat(struct readings *readings);

bool readings_are_due(const struct readings *readings, double now);
typedef void setting_taker(void *data, const struct setting *setting, double seconds);
void readings_update(struct readings *readings, double now, setting_taker *take, void *data);
