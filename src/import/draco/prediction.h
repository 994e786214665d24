/* A stream holds corrections to values that are guessed from those before them. Each function that
 * restores values reads its scheme's own data, and turns the corrections into values in place. */
#pragma once

#include "import/draco/entropy.h"
#include "import/draco/series.h"

/* Reads all of a series whose order and width are set, and returns the stream's status. `positions`
 * is NULL unless they have been read, as integers. Normals are points on the octahedron. */
int series_read(struct series *series, struct stream *stream, const struct series *positions,
                bool is_normals);

/* Corrections wrap around within the range of the values. */
struct range {
    int32_t low, high;
};

struct range range_read(struct stream *stream);
/* Without a guess, the value before is taken for one. */
void series_correct(const struct series *series, uint32_t rank, const int32_t *guess,
                    struct range range);

/* parallelograms.c */
void restore_by_parallelogram(const struct series *series, struct stream *stream);
void restore_by_parallelograms(const struct series *series, struct stream *stream);

/* charts.c */
void restore_by_chart(const struct series *uvs, struct stream *stream,
                      const struct series *positions);

/* octahedron.c. Without positions, each normal is guessed to be the one before. */
void restore_normals(const struct series *normals, struct stream *stream,
                     const struct series *positions);
void normal_from_octahedron(const int32_t point[2], uint32_t bits, float normal[3]);
