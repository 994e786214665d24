/* The two ways in which a stream holds its triangles. Each fills in the mesh's indices and its
 * number of vertices, and returns the stream's status. */
#pragma once

#include "import/draco/entropy.h"
#include "import/draco/shell.h"

enum { DRACO_MAX_ATTRIBUTES = 64 };

/* The surface as the positions see it, and as each other group of attributes does: cut open along
 * the seams where their values jump. */
struct connectivity {
    struct shell whole;
    struct shell cuts[DRACO_MAX_ATTRIBUTES]; /* one that has no seams is left empty */
    uint32_t cut_count;
};

int index_list_read(struct stream *stream, struct draco_mesh *mesh);
int edgebreaker_read(struct stream *stream, struct connectivity *connectivity,
                     struct draco_mesh *mesh);

/* seams.c: makes the cuts, each from its own flags. */
void connectivity_cut(struct connectivity *connectivity, struct flags *seams);
/* Gives the mesh a vertex for each part of a fan that no cut divides. */
void connectivity_index(const struct connectivity *connectivity, struct draco_mesh *mesh);
void connectivity_finish(struct connectivity *connectivity);
