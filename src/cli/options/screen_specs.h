/* The options that describe screens. `screen` starts one, and those that follow are its own. Before
 * the first they hold for all, or for the only one if none is named. */
#pragma once

#include "cli/options/options.h"
#include "kiosk/kiosk.h"

/* A zeroed one holds the defaults. */
struct screen_list {
    struct screen_options common, items[MAX_SCREENS];
    size_t count;
    bool is_inside; /* the last screen: options are its own */
    bool replaces;  /* the next screen that is named replaces all */
    struct layout_options layout;
    bool layout_given;
    struct canvas_place canvas;
};

/* For a struct screen_list. */
extern const struct option_spec screen_specs[];

/* The index of the screen that options now belong to, or NONE. */
int32_t screen_list_current(const struct screen_list *list);
/* Between the configuration file and the command line, which overrides it. */
void screen_list_rewind(struct screen_list *list);

/* Once all options are read. `has_files` says which screens have content of their own. It numbers
 * the contents and points the kiosk's options at the list, or says what does not add up. */
int screen_list_settle(struct screen_list *list, const bool has_files[MAX_SCREENS],
                       struct kiosk_options *kiosk, struct error *error);
