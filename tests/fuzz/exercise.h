/* Runs the helper's readers in this process, and the daemon's side on what they make. Shared by the
 * fuzzers and the seeded mutation tests. Each aborts where a rule is broken. */
#pragma once

#include <stdbool.h>

#include "base/file.h"

/* Says whether the input was accepted. If so, and `reply` is not NULL, it gets the helper's reply.
 */
typedef bool exercise(const void *data, size_t size, struct bytes *reply);

exercise exercise_fbx, exercise_gltf, exercise_mtl, exercise_obj, exercise_off, exercise_ply,
    exercise_stl;
exercise exercise_las, exercise_pcd, exercise_splat, exercise_spz, exercise_xyz;
/* Takes the text that archive_from_text does. */
exercise exercise_3mf;
/* Takes a ZIP or tar archive, gzipped or not, or else that same text. */
exercise exercise_archive;
/* Takes a bare stream, and gives no reply. */
exercise exercise_draco;
exercise exercise_reply;

/* sundry.c. The last gives its input to each of the others. Collada counts as accepted if it is
 * still XML after tidying, and a URI if it holds data or finds one of the seeds. */
exercise exercise_collada, exercise_configuration, exercise_picture, exercise_uri, exercise_sundry;
exercise exercise_hours, exercise_template;

void insist(bool condition, const char *rule);
