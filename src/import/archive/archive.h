/* An open ZIP or tar archive, and those inside it. A member is unpacked when it is read, and only
 * into memory. Messages do not name the file. */
#pragma once

#include "base/archive_index.h"
#include "import/archive/budget.h"

struct archive {
    struct archive_index index;
    ARRAY(struct member_source) sources; /* by the members' numbers */
    ARRAY(struct container) containers;  /* the outermost, and those inside it that are open */
};

bool zip_has_signature(const struct bytes *head);
bool archive_has_signature(const struct bytes *head);

/* It starts with no members. */
struct archive *archive_create(const char *path);
void archive_destroy(struct archive *archive);

/* Each adds a container's members to the index, which moves those that are there. The first takes
 * over the descriptor of a ZIP file. The second takes over the bytes of a ZIP or tar archive, whose
 * members go below the folder `name`. */
int archive_add_file(struct archive *archive, int fd, size_t size, struct error *error);
int archive_add_bytes(struct archive *archive, const char *name, struct bytes *bytes,
                      struct error *error);

/* Unpacks the first `wanted` bytes of a member. Only a whole one counts against the budget. */
int archive_read(const struct archive *archive, const struct archive_member *member, size_t wanted,
                 struct unpack_budget *budget, struct bytes *bytes, struct error *error);
