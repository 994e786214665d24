/* Names that tell nodes apart. The first of a name has that name, and the next are "bolt#2" and
 * "bolt#3". Meshes that a model file left nameless are "unnamed#1" and so on. */
#pragma once

#include "scene/scene.h"

/* One for each node: NULL for a nameless node that is no such mesh. NULL when memory runs out. */
char **labels_create(const struct scene *scene);
void labels_destroy(char **labels, const struct scene *scene);
