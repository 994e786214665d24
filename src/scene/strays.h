/* Scanners leave a few points or specks of surface far from what they scanned. A view that held
 * those too would show the subject as a dot. */
#pragma once

#include "geometry/clusters.h"

/* Whether a mesh has such strays. If so, `subject` gets a box that holds all else. */
bool strays_find(const struct clusters *clusters, struct box *subject);
