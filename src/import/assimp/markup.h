/* Edits to XML text that leave all else in it as it was. Text that is not well formed gives
 * whatever elements can be made out: judging it is left to the reader that comes after. */
#pragma once

#include "import/import.h"
#include "import/scanner.h"

/* An element's descendants follow it. */
struct markup_element {
    struct word name;
    const char *start, *content, *content_end, *end;
    int32_t parent;
    uint32_t descendant_count;
};

struct markup_edit {
    const char *start, *end;
    char *text;
    size_t order;
};

struct markup {
    struct bytes *text;
    ARRAY(struct markup_element) elements;
    ARRAY(struct markup_edit) edits;
    struct dictionary ids;
};

void markup_init(struct markup *markup, struct bytes *text);
/* Rewrites the text with the edits made. */
void markup_finish(struct markup *markup);
/* Takes over `text`. An edit that starts inside another is not made. */
void markup_replace(struct markup *markup, const char *start, const char *end, char *text);

/* In what follows an element may be NULL, and what is absent is NULL or empty. */

bool markup_is(const struct markup_element *element, const char *name);
/* As written, between its quotes. */
struct word markup_attribute(const struct markup_element *element, const char *name);
/* The first descendant of that name that comes after `previous`, which may be NULL. */
const struct markup_element *markup_next(const struct markup_element *within, const char *name,
                                         const struct markup_element *previous);
/* The element with that id, which may have a # before it. */
const struct markup_element *markup_find(const struct markup *markup, struct word id);
const struct markup_element *markup_parent(const struct markup *markup,
                                           const struct markup_element *element);
