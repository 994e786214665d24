/* The settings of `vitrine show`: a configuration file, and the command line on top of it. */
#pragma once

#include "base/file.h"
#include "cli/options/drawing.h"
#include "cli/options/file_list.h"
#include "cli/options/screen_specs.h"
#include "cli/options/web_specs.h"
#include "kiosk/stage/stage.h"

struct config {
    struct kiosk_options kiosk;
    struct stage_options stage; /* of the first content */
    uint32_t content_count;     /* each is shown by a kiosk and a stage of its own */
    struct network_options network;
    /* Differs between two readings that need different kiosks, sockets or pages. */
    uint64_t devices_hash;

    /* What those point into. */
    struct drawing_options drawing;
    struct screen_list screens;
    struct file_list files;
    int32_t content_screens[MAX_SCREENS]; /* whose files each content has, or NONE */
    struct bytes text;
};

/* Reads the file and `words`, which must outlive the result and are left as they are. Gives
 * OPTIONS_PARSED, or else the status to exit with, having said why. */
int config_create(struct config **result, char *const *words);
void config_destroy(struct config *config);

struct stage_options config_stage(const struct config *config, uint32_t content);
