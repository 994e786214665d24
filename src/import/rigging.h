/* Skins and clips, for the readers that have them. */
#pragma once

#include "import/import.h"

/* Gives the mesh joints and weights if it has none. A vertex keeps its four heaviest; the result
 * is the weight that had to give way. */
float vertex_add_influence(struct mesh *mesh, uint32_t vertex, uint16_t joint, float weight);
/* Warns if the heaviest of those would have been seen. */
void rigging_check_lost_weight(struct import *import, float weight);

/* Returns the new clip, or a negative errno past the limit. */
int32_t rigging_add_clip(struct import *import, const char *name);
/* Allocates zeroed times and values for a track whose other members are set. */
int rigging_allocate_keys(struct import *import, struct track *track);
/* Takes over the keys, makes their times ascend, and lengthens the clip to hold them. */
void rigging_add_track(struct import *import, struct track *track);
/* Splits the matrix, if there is one, into the translation, rotation and scale that tracks replace.
 */
void rigging_free_transform(struct transform *transform);
bool affine_is_identity(const struct affine *affine);
