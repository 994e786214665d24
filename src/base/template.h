/* Text with fields for a reading. A field is a picture of the number that it wants:
 *
 *     {}  as it came      {0.0}   73.5      {0,00}   73,50      {000}  074
 *     {+0}  +74           {#,##0}  1,234    {#.##0,0}  1.234,5
 *
 * Anything else in braces is plain text. No locale has a say. */
#pragma once

#include <stddef.h>

struct template_fields {
    size_t all, numeric;
};

struct template_fields template_count_fields(const char *template);
/* From malloc, or NULL. If the number is NAN, every field gets the word. */
char *template_fill(const char *template, const char *word, double number);
