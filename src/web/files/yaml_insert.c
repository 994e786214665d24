#include "web/files/yaml_insert.h"

#include <errno.h>
#include <yaml.h>

#include "load/document.h"

#define BYTE_ORDER_MARK "\xef\xbb\xbf"

enum { INDENT = 2 };

/* Where a value lies, in the parser's positions, which count characters. */
struct yaml_extent {
    enum { SHAPE_MISSING, SHAPE_EMPTY, SHAPE_OTHER, SHAPE_BLOCK, SHAPE_FLOW } shape;
    bool is_list, has_entries;
    size_t opening; /* of a collection: on the line of its first entry, or after its bracket */
    size_t end;     /* of the last that is written in it, but for its own closing bracket */
};

struct yaml_survey {
    yaml_parser_t parser;
    const char *key;
    struct yaml_extent root, section;
    size_t written; /* the end of the latest scalar, alias or bracket */
    struct error *error;
};

static int next_event(struct yaml_survey *survey, yaml_event_t *event)
{
    if (yaml_parser_parse(&survey->parser, event))
        return 0;
    return error_set(survey->error, -EINVAL, "line %zu: %s", survey->parser.problem_mark.line + 1,
                     survey->parser.problem ?: "out of memory");
}

static struct yaml_extent open_extent(const yaml_event_t *event)
{
    const size_t end = event->end_mark.index;
    if (event->type == YAML_SEQUENCE_START_EVENT)
        return (struct yaml_extent){ event->data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE
                                         ? SHAPE_FLOW
                                         : SHAPE_BLOCK,
                                     true, false, end, end };
    if (event->type == YAML_MAPPING_START_EVENT)
        return (struct yaml_extent){ event->data.mapping_start.style == YAML_FLOW_MAPPING_STYLE
                                         ? SHAPE_FLOW
                                         : SHAPE_BLOCK,
                                     false, false, end, end };
    return (struct yaml_extent){ event->start_mark.index == end ? SHAPE_EMPTY : SHAPE_OTHER,
                                 .end = end };
}

static bool is_closing(const yaml_event_t *event)
{
    return event->type == YAML_SEQUENCE_END_EVENT || event->type == YAML_MAPPING_END_EVENT;
}

/* Reads the rest of the value that `first` begins. */
static int measure(struct yaml_survey *survey, const yaml_event_t *first, int depth,
                   struct yaml_extent *extent)
{
    *extent = open_extent(first);
    survey->written = extent->end;
    if (depth > DOCUMENT_MAX_DEPTH)
        return error_set(survey->error, -EINVAL, "it is nested too deeply");
    bool follows_key = false;
    for (size_t i = 0; extent->shape == SHAPE_BLOCK || extent->shape == SHAPE_FLOW; i++) {
        yaml_event_t event;
        int result = next_event(survey, &event);
        const bool closes = result == 0 && is_closing(&event);
        if (closes && extent->shape == SHAPE_FLOW && event.end_mark.index > event.start_mark.index)
            survey->written = event.end_mark.index;
        if (result == 0 && !closes) {
            result = measure(survey, &event, depth + 1,
                             follows_key ? &survey->section : &(struct yaml_extent){ 0 });
            follows_key = depth == 0 && i % 2 == 0 && event.type == YAML_SCALAR_EVENT &&
                          words_match((const char *)event.data.scalar.value, survey->key);
            extent->has_entries = true;
            extent->end = survey->written;
        }
        yaml_event_delete(&event);
        if (result < 0 || closes)
            return result;
    }
    return 0;
}

static int survey_text(struct yaml_survey *survey, const char *text, size_t size)
{
    if (!yaml_parser_initialize(&survey->parser))
        return error_no_memory(survey->error);
    yaml_parser_set_input_string(&survey->parser, (const unsigned char *)text, size);
    yaml_parser_set_encoding(&survey->parser, YAML_UTF8_ENCODING);
    int result = 0;
    for (bool is_preamble = true; is_preamble && result == 0;) {
        yaml_event_t event;
        result = next_event(survey, &event);
        is_preamble =
            event.type == YAML_STREAM_START_EVENT || event.type == YAML_DOCUMENT_START_EVENT;
        if (result == 0 && !is_preamble)
            result = event.type == YAML_MAPPING_START_EVENT
                         ? measure(survey, &event, 0, &survey->root)
                         : error_set(survey->error, -EINVAL, "it is not a scene");
        yaml_event_delete(&event);
    }
    yaml_parser_delete(&survey->parser);
    return result;
}

static const char *find_character(const char *text, size_t index)
{
    for (; *text && index > 0; index--)
        for (text++; (*text & 0xc0) == 0x80;)
            text++;
    return text;
}

static int indent_at(const char *text, const char *place)
{
    while (place > text && place[-1] != '\n' && place[-1] != '\r')
        place--;
    return (int)strspn(place, " ");
}

/* A comment stays with its line. A block of text ends where the next line starts. */
static const char *start_of_next_line(const char *text, const char *place)
{
    if (place > text && place[-1] == '\n')
        return place;
    place += strcspn(place, "\n");
    return place + (*place == '\n');
}

static const char *write_flow(FILE *stream, const char *text, const struct yaml_survey *survey,
                              const struct yaml_section *section, const char *entry)
{
    const bool is_new = survey->section.shape == SHAPE_MISSING;
    const struct yaml_extent *holder = is_new ? &survey->root : &survey->section;
    const char *brackets = section->is_list ? "[]" : "{}";
    fputs(holder->has_entries ? ", " : holder->shape == SHAPE_EMPTY ? " " : "", stream);
    if (is_new)
        fprintf(stream, "%s: ", section->key);
    if (is_new || holder->shape == SHAPE_EMPTY)
        fprintf(stream, "%c%s%c", brackets[0], entry, brackets[1]);
    else
        fputs(entry, stream);
    return find_character(text, holder->end);
}

static const char *write_block(FILE *stream, const char *text, const struct yaml_survey *survey,
                               const struct yaml_section *section, const char *entry)
{
    const bool is_new = survey->section.shape == SHAPE_MISSING;
    const char *line_end = strstr(text, "\r\n") ? "\r\n" : "\n";
    const char *place = start_of_next_line(
        text, find_character(text, is_new ? survey->root.end : survey->section.end));
    const int margin = indent_at(text, find_character(text, survey->root.opening));
    const int indent = survey->section.shape == SHAPE_BLOCK
                           ? indent_at(text, find_character(text, survey->section.opening))
                           : margin + INDENT;
    if (place[-1] != '\n')
        fputs(line_end, stream);
    if (is_new)
        fprintf(stream, "%*s%s:%s", margin, "", section->key, line_end);
    fprintf(stream, "%*s%s%s%s", indent, "", section->is_list ? "- " : "", entry, line_end);
    return place;
}

static int splice(struct bytes *result, const struct bytes *text, const char *start,
                  const struct yaml_survey *survey, const struct yaml_section *section,
                  const char *entry)
{
    struct bytes piece = { 0 };
    FILE *stream = open_memstream(&piece.data, &piece.size);
    if (!stream)
        return -ENOMEM;
    const bool flows = survey->root.shape == SHAPE_FLOW || survey->section.shape == SHAPE_FLOW;
    const char *place = (flows ? write_flow : write_block)(stream, start, survey, section, entry);
    const size_t before = (size_t)(place - text->data);
    const int status = fclose(stream) ? -ENOMEM : bytes_init(result, text->size + piece.size);
    if (status == 0)
        memcpy(mempcpy(mempcpy(result->data, text->data, before), piece.data, piece.size), place,
               text->size - before);
    bytes_finish(&piece);
    return status;
}

int yaml_insert(struct bytes *result, const struct bytes *text, const struct yaml_section *section,
                const char *entry, struct error *error)
{
    *result = (struct bytes){ 0 };
    if (!*entry || strpbrk(entry, "\r\n"))
        return error_set(error, -EINVAL, "the entry must be one line");
    const size_t mark = strncmp(text->data, BYTE_ORDER_MARK, 3) == 0 ? 3 : 0;
    struct yaml_survey survey = { .key = section->key, .error = error };
    const int status = survey_text(&survey, text->data + mark, text->size - mark);
    if (status < 0)
        return status;
    const struct yaml_extent *found = &survey.section;
    if (found->shape == SHAPE_OTHER ||
        (found->shape > SHAPE_OTHER && found->is_list != section->is_list))
        return error_set(error, -EINVAL, "\"%s\" must be written out as a %s to be added to",
                         section->key, section->is_list ? "list" : "map");
    return splice(result, text, text->data + mark, &survey, section, entry) ? error_no_memory(error)
                                                                            : 0;
}
