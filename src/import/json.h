#pragma once

#include <jansson.h>

#include "import/import.h"

/* Tidies the text, and reads every number as a real one. NULL, with the error set, on failure. */
json_t *import_parse_json(struct import *import, struct bytes *text);
