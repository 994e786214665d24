/* Text as people save it, made into one form: UTF-8 with no byte-order mark and LF line ends. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/file.h"

enum encoding {
    ENCODING_UTF8,
    ENCODING_UTF16_LE,
    ENCODING_UTF16_BE,
    ENCODING_UTF32_LE,
    ENCODING_UTF32_BE,
};

/* By the byte-order mark, or else by where the first characters have their zero bytes. */
enum encoding encoding_detect(const void *data, size_t size);

/* Rewrites `text`, and gives 0 or -ENOMEM. Eight-bit text that is not UTF-8 is read as
 * Windows-1252. That is a guess, so `guessed_line` (which may be NULL) gets the number of the first
 * line that needed it, or 0. NULs and Ctrl-Z at the end are dropped; those inside stay. */
int encoding_normalize(struct bytes *text, size_t *guessed_line);

/* Undoes that guess and reads the same bytes in another code page, named as iconv names it; a NULL
 * one gives the bytes themselves. Returns a string from malloc, or NULL if it does not fit. */
char *encoding_reinterpret(const char *text, const char *code_page);
/* The bytes of UTF-8 text in a code page, from malloc; NULL if that lacks one of its letters. */
char *encoding_encode(const char *text, const char *code_page);
