/* A file on its way into a content folder. It is written under a hidden name beside its place, then
 * loaded on trial, and only if that works is it renamed. A failure leaves nothing behind.
 *
 * A site has one draft at a time, which lasts until it is in place or its exchange has ended. */
#pragma once

#include "base/file.h"
#include "web/exchange.h"

enum { VERSION_SIZE = 17, SCENE_MAX_BYTES = 4 << 20 };

enum draft_rule {
    DRAFT_CREATES,  /* there must be no such file */
    DRAFT_REPLACES, /* whatever is there */
    DRAFT_UPDATES,  /* the file must still have the version that was edited */
};

struct draft_plan {
    const char *path;
    enum draft_rule rule;
    const char *version;
    uint64_t size;
    bool is_loadable; /* a texture, say, cannot be tried by itself */
    /* Answers the exchange once the file is in place. */
    void (*placed)(struct exchange *exchange, const char *path);
};

/* Names what a text holds, so that it tells an edit even where times and sizes do not. */
void text_version(const struct bytes *text, char version[VERSION_SIZE]);

/* Makes the exchange's body the draft's content. If it cannot begin, it refuses and gives false. */
bool draft_begin(struct exchange *exchange, const struct draft_plan *plan);
/* At the site's end, after all exchanges. It waits for the trial to give up. */
void draft_destroy(struct draft *draft);
