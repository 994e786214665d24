/* Specular-glossiness materials, made into metallic-roughness ones. */
#pragma once

#include "import/import.h"

#define DIELECTRIC_SPECULAR 0.04f

/* The material's colour is the diffuse one, and its roughness one minus the glossiness. `map` holds
 * specular colours, with glossiness as alpha. */
void gloss_bake(struct import *import, struct material *material, const struct map *map);
