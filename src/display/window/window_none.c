/* For builds without SDL's headers. */
#include <errno.h>

#include "display/window/window.h"

int window_load_library(struct error *error)
{
    return error_set(error, -ENOTSUP,
                     "this vitrine was built without windows; install SDL 2 (Debian: libsdl2-dev) "
                     "and build it again");
}

int window_open(const struct output_request *request, struct output **output, struct error *error)
{
    (void)request;
    (void)output;
    return window_load_library(error);
}
