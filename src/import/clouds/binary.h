/* Clouds whose points are binary rows of one size: LAS, and most PCD and PLY. */
#pragma once

#include "import/clouds/cloud.h"

struct binary_cloud {
    struct cloud_traits traits; /* its channels follow from the fields */
    struct rows rows;
    uint64_t count;
    struct row_field fields[CHANNEL_COUNT];
    double scale[3], shift[3]; /* of the positions */
};

void binary_cloud_init(struct binary_cloud *binary, struct rows rows, uint64_t count);
int binary_cloud_add(struct import *import, struct binary_cloud *binary);
