/* Decoders whose libraries take long to load live in modules, which only their files pay for. */
#pragma once

#include <stdbool.h>

#include "base/error.h"

bool module_exists(const char *file);
/* Loads the module of this file name for good, and gives its symbol, or NULL. */
void *module_find(const char *file, const char *symbol, struct error *error);
