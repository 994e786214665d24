/* The settings of `vitrine show`: a configuration file, and the command line on top of it. */
#pragma once

#include "base/file.h"
#include "cli/options/drawing.h"
#include "kiosk/stage/stage.h"

struct config {
    struct kiosk_options kiosk;
    struct stage_options stage;
    /* Differs between two readings that need different kiosks or sockets. */
    uint64_t devices_hash;

    /* What those point into. */
    struct drawing_options drawing;
    ARRAY(char *) files;
    struct bytes text;
};

/* Reads the file and `words`, which must outlive the result and are left as they are. Gives
 * OPTIONS_PARSED, or else the status to exit with, having said why. */
int config_create(struct config **result, char *const *words);
void config_destroy(struct config *config);
