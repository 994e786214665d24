/* Users' text stays text: whatever a file or its name holds, it cannot drive a terminal, forge a
 * log line or make JSON invalid. */
#pragma once

#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include "base/macros.h"

enum { REPLACEMENT_CHARACTER = 0xfffd };

/* The length of the well-formed UTF-8 sequence at `text`, or 0 if there is none. */
size_t text_decode_utf8(const char *text, size_t size, uint32_t *code_point);

/* Copies as much as fits, with control characters and stray bytes written as \xNN. */
void text_copy_printable(char *out, size_t size, const char *text);

/* The same for formatted text. The arguments may point into `out`. */
void text_format_printable(char *out, size_t size, const char *format, va_list arguments)
    PRINTF_LIKE(3, 0);
