/* From what the cells see to the light that they get. */
#pragma once

#include "scene/environment.h"
#include "scene/indirect/survey.h"

struct traced_sky {
    struct environment_patch patches[ENVIRONMENT_PATCHES];
    float angle;         /* of the first turn, in radians about +y */
    uint32_t turn_count; /* 1 or FIELD_TURNS */
};

/* Fills in the cells of the survey's field. Gives 0, -ENOMEM or -ECANCELED. */
int transport_light(const struct light_survey *survey, const struct traced_sky *sky);
