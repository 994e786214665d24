/* Which of an archive's files is the model. */
#pragma once

#include "base/archive_index.h"

/* Whether the members below a folder of this name make up one 3MF file. */
bool archive_is_package(const struct archive_index *index, const char *folder);

/* The likeliest model below a folder of this name, or NULL. `remark` names the other models, or
 * says why there is none; it is empty if there is nothing to say. */
const struct archive_member *archive_choose_model(const struct archive_index *index,
                                                  const char *folder, struct error *remark);
