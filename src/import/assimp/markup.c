#include "import/assimp/markup.h"

#define BLANKS " \t\n"

/* Past the > that ends a tag, or NULL. */
static const char *find_tag_end(const char *at)
{
    static const char *const brackets[][2] = { { "<!--", "-->" }, { "<![CDATA[", "]]>" } };
    for (size_t i = 0; i < COUNT_OF(brackets); i++) {
        if (strncmp(at, brackets[i][0], strlen(brackets[i][0])) != 0)
            continue;
        at = strstr(at, brackets[i][1]);
        return at ? at + strlen(brackets[i][1]) : NULL;
    }
    while ((at = strpbrk(at + 1, "\"'>")) && *at != '>')
        if (!(at = strchr(at + 1, *at)))
            return NULL;
    return at ? at + 1 : NULL;
}

static int32_t close_element(struct markup *markup, int32_t index, const char *tag, const char *end)
{
    struct markup_element *element = &markup->elements.items[index];
    element->content_end = tag;
    element->end = end;
    element->descendant_count = (uint32_t)(markup->elements.count - 1) - (uint32_t)index;
    return element->parent;
}

static int32_t open_element(struct markup *markup, int32_t parent, const char *tag, const char *end)
{
    const int32_t index = (int32_t)markup->elements.count;
    const struct word name = { tag + 1, strcspn(tag + 1, BLANKS "/>") };
    PUSH(&markup->elements, (struct markup_element){ name, tag, end, end, end, parent });
    const struct word id = markup_attribute(&markup->elements.items[index], "id");
    if (id.length > 0)
        dictionary_add(&markup->ids, index, "%.*s", (int)id.length, id.text);
    return end[-2] == '/' ? parent : index;
}

void markup_init(struct markup *markup, struct bytes *text)
{
    *markup = (struct markup){ .text = text };
    int32_t open = NONE;
    for (const char *tag, *end = text->data;
         (tag = strchr(end, '<')) && (end = find_tag_end(tag));) {
        if (tag[1] == '/' && open != NONE)
            open = close_element(markup, open, tag, end);
        else if (!strchr("/!?", tag[1]))
            open = open_element(markup, open, tag, end);
    }
}

void markup_replace(struct markup *markup, const char *start, const char *end, char *text)
{
    PUSH(&markup->edits, (struct markup_edit){ start, end, text, markup->edits.count });
}

static int compare_edits(const void *a, const void *b)
{
    const struct markup_edit *first = a, *second = b;
    if (first->start != second->start)
        return first->start < second->start ? -1 : 1;
    if (first->end != second->end)
        return first->end < second->end ? -1 : 1;
    return first->order < second->order ? -1 : 1;
}

static void make_edits(struct markup *markup)
{
    struct markup_edit *edits = markup->edits.items;
    qsort(edits, markup->edits.count, sizeof *edits, compare_edits);
    size_t most = markup->text->size;
    for (size_t i = 0; i < markup->edits.count; i++)
        most += strlen(edits[i].text);
    char *edited = NEW(char, most + 1), *out = edited;
    const char *done = markup->text->data;
    for (size_t i = 0; i < markup->edits.count; i++) {
        if (edits[i].start >= done) {
            out = stpcpy(mempcpy(out, done, (size_t)(edits[i].start - done)), edits[i].text);
            done = edits[i].end;
        }
        free(edits[i].text);
    }
    out = mempcpy(out, done, (size_t)(markup->text->data + markup->text->size - done));
    bytes_finish(markup->text);
    *markup->text = (struct bytes){ edited, (size_t)(out - edited) };
}

void markup_finish(struct markup *markup)
{
    if (markup->edits.count > 0)
        make_edits(markup);
    ARRAY_FINISH(&markup->elements);
    ARRAY_FINISH(&markup->edits);
    dictionary_finish(&markup->ids);
}

bool markup_is(const struct markup_element *element, const char *name)
{
    return element && word_is(element->name, name);
}

struct word markup_attribute(const struct markup_element *element, const char *name)
{
    for (const char *at = element ? element->name.text + element->name.length : NULL; at;) {
        at += strspn(at, BLANKS);
        const struct word key = { at, strcspn(at, BLANKS "=>") };
        const char *open = at + strcspn(at, "\"'>");
        const char *close = *open == '"' || *open == '\'' ? strchr(open + 1, *open) : NULL;
        if (!close || close >= element->content)
            break;
        if (word_is(key, name))
            return (struct word){ open + 1, (size_t)(close - open - 1) };
        at = close + 1;
    }
    return (struct word){ "", 0 };
}

const struct markup_element *markup_next(const struct markup_element *within, const char *name,
                                         const struct markup_element *previous)
{
    for (const struct markup_element *element = previous ?: within;
         within && element < within + within->descendant_count;)
        if (markup_is(++element, name))
            return element;
    return NULL;
}

const struct markup_element *markup_find(const struct markup *markup, struct word id)
{
    const int mark = id.length > 0 && id.text[0] == '#';
    const int32_t index =
        dictionary_find(&markup->ids, "%.*s", (int)id.length - mark, id.text + mark);
    return index == NONE ? NULL : &markup->elements.items[index];
}

const struct markup_element *markup_parent(const struct markup *markup,
                                           const struct markup_element *element)
{
    return element && element->parent != NONE ? &markup->elements.items[element->parent] : NULL;
}
