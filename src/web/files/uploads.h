#pragma once

#include "web/exchange.h"

/* Saves the body in the first content folder, and shows it. */
route_handler upload_put;

static inline uint64_t upload_limit(const struct web_options *options)
{
    return (uint64_t)(options->upload_megabytes ?: WEB_DEFAULT_UPLOAD_MEGABYTES) << 20;
}
