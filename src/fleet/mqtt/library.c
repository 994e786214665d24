#include "fleet/mqtt/library.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdbool.h>

const struct mqtt_library *mqtt_library_load(struct error *error)
{
    static struct mqtt_library functions;
    static bool is_loaded;
    if (is_loaded)
        return &functions;
    void *library = dlopen("libmosquitto.so.1", RTLD_LAZY | RTLD_LOCAL);
    bool is_whole = library;
#define LOOK_UP(name) is_whole = is_whole && (functions.name = dlsym(library, "mosquitto_" #name));
    MOSQUITTO_FUNCTIONS(LOOK_UP)
#undef LOOK_UP
    is_loaded = is_whole && functions.lib_init() == MOSQ_ERR_SUCCESS;
    if (!is_loaded)
        error_set(error, -ENOENT, "--mqtt needs libmosquitto 2 (Debian: libmosquitto1): %s",
                  dlerror() ?: "it does not start");
    return is_loaded ? &functions : NULL;
}
