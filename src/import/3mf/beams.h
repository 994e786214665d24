/* The beam lattice extension: rods and balls at a mesh's vertices, which become triangles. */
#pragma once

#include "import/3mf/package.h"
#include "import/soup.h"

/* A ball is a beam from a vertex to itself. */
struct lattice_beam {
    uint32_t vertices[2], colors[2];
    double radii[2];
    bool is_round[2];
};

/* A zeroed one is empty. */
struct lattice {
    ARRAY(struct lattice_beam) beams;
    double radius, ball_radius, min_length;
    bool is_round, has_all_balls;
};

void lattice_finish(struct lattice *lattice);

void lattice_start(struct lattice *lattice, struct import *import,
                   const struct xml_element *element);
/* For a beam or a ball, with a corner's colour for each end. */
int lattice_add(struct lattice *lattice, const struct soup *soup, const struct xml_element *element,
                const uint32_t colors[2]);
/* Its positions are relative to the soup's origin. */
int lattice_make_part(const struct lattice *lattice, const struct soup *soup, struct part_run *run);
