/* All that the import helper learnt from the disk while it decoded one file.
 *
 * Files are known by their contents. Sizes and times would be quicker, but copying tools preserve
 * them, FAT keeps no time of change, and inode numbers do not outlast a mount. */
#pragma once

#include <time.h>

#include "base/array.h"
#include "base/wire.h"
#include "load/cache/digest.h"
#include "load/load.h"

enum input_kind {
    INPUT_FILE,   /* read, or found missing */
    INPUT_SEARCH, /* for `name`, from `path`: a file that appears elsewhere may become its answer */
    INPUT_FOLDER, /* listed */
};

struct input {
    enum input_kind kind;
    char *path, *name;
    struct digest state;
    uint64_t stamp; /* when the helper spoke of it */
};

struct known_file {
    uint64_t stamp;
    struct digest state;
};

/* The files that one load has read through, so that an archive of many models is read once. */
struct known_files {
    ARRAY(struct known_file) list;
};

/* It starts zeroed but for `monitor` and `known`, which only inputs_transfer can do without. */
struct inputs {
    ARRAY(struct input) list;
    const struct load_monitor *monitor;
    struct known_files *known;
    struct timespec start;
    bool is_incomplete;
};

/* Empties it, after which it can be used again. */
void inputs_finish(struct inputs *inputs);

/* Returns the monitor to decode `path` with. It notes the inputs, and passes all on to `monitor`.
 */
struct load_monitor inputs_watch(struct inputs *inputs, const char *path);
/* Afterwards, finds the state of each. False if one may have changed since the helper saw it. */
bool inputs_capture(struct inputs *inputs);

void inputs_transfer(struct wire *wire, struct inputs *inputs);
/* Whether each is still in its state. The monitor hears of each file before it is opened. */
bool inputs_are_current(const struct inputs *inputs);
/* Adds all that a mesh or a picture can depend on: the files' contents, and which search led to
 * which file. It leaves out how paths are spelled, and what else lies in a folder. */
void inputs_add_contents(const struct inputs *inputs, struct digest *digest);
