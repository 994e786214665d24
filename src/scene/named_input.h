/* Readings that come by name, and what the scene file has them drive.
 *
 * All that an input does is a list of rules, each for one live value. Several rules may name the
 * same value, as when two alarms share a lamp. The first that holds by a state or by staleness has
 * it; failing that the first that always holds; and failing that the file. */
#pragma once

#include "scene/exhibit.h"

enum {
    EXHIBIT_MAX_INPUTS = 256,
    EXHIBIT_MAX_INPUT_RULES = 4096,
    INPUT_MAX_STATES = 64,
    INPUT_MAX_READING_BYTES = 256,
};

/* One way into a state: a band of numbers, or a reading to match. */
struct input_condition {
    int32_t state;
    double above, below;
    char *word;    /* NULL for a band */
    double number; /* that the word stands for, or NAN */
};

struct named_input {
    char *name;
    char *topic, *field; /* of MQTT, and within its JSON; each may be NULL */
    bool is_numeric;     /* it has no use for words */
    double range[2];     /* the readings at which `from` and `to` hold */
    double ease, hysteresis;
    double stale_seconds;   /* 0: never */
    struct setting initial; /* its text is NULL if there is none */
    ARRAY(struct input_condition) conditions;
};

enum { RULE_ALWAYS = -1, RULE_STALE = -2 };

struct input_rule {
    int32_t input;
    int32_t when;  /* one of the input's states, or one of the above */
    int32_t first; /* the first rule for the same value, which may be this one */
    bool is_ramp;  /* otherwise only `to` is given */
    bool has_fields;
    struct slider_drive drive;
};

void named_inputs_finish(struct exhibit *exhibit);
/* NONE if there is none. The exhibit may be NULL. */
int32_t named_input_find(const struct exhibit *exhibit, const char *name);
/* The first state that a reading is in, or NONE. Hysteresis widens the one that it was in. */
int32_t named_input_state(const struct named_input *input, const char *word, double number,
                          int32_t previous);
