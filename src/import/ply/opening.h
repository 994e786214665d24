#pragma once

#include "import/ply/header.h"

/* Reads the header, tidies the file if it is text, and puts `body` at the first row. The header is
 * to be finished whatever the result. */
int ply_open(struct import *import, struct bytes *file, struct ply_header *header,
             struct scanner *body);
