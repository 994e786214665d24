/* Work on all of a model's parts at once. Readers give each geometry one part, so both go by one
 * index. */
#pragma once

#include "import/import.h"

/* Sets each node's `world`, at rest. */
void parts_place(struct scene *scene);
/* Takes out the parts with nothing in them. */
void parts_drop_empty(struct scene *scene);

/* Takes over a mesh, even on failure. */
typedef int piece_taker(void *data, struct mesh *piece, int32_t label);

/* Takes over a mesh, and cuts it into a piece for each of the labels that its primitives have. */
int mesh_split(struct mesh *whole, int32_t *labels, piece_taker *take, void *data);

/* Cuts parts into pieces. `labels` holds for each part NULL, or a number from 0 up for each of its
 * primitives; those with one label make one piece. It and its arrays are released. `*piece_labels`
 * gets an array from malloc with the label of each part that results, or NONE where it had none. */
int parts_split(struct import *import, int32_t **labels, int32_t **piece_labels);
