/* The text is read twice in blocks, by all workers: to count the lines, and to parse them. A line
 * belongs to the block in which it starts. */
#include "import/clouds/lines.h"

#include <errno.h>
#include <inttypes.h>

#include "geometry/ranges.h"
#include "import/clouds/cells.h"
#include "import/failure.h"

enum { BLOCK_BYTES = 1 << 18, LONGEST_LINE = 1 << 13, QUOTED_BYTES = 60 };

struct line_tally {
    uint32_t points, faults;
    uint64_t announced;
    uint32_t first_fault; /* its line in the block, from 0 */
    char quote[QUOTED_BYTES];
};

struct line_reader {
    const struct input_file *input;
    struct line_layout layout;
    char line_end;
    uint32_t *starts;
    struct line_tally *tallies;
    struct first_failure failure;
};

/* With the byte before the block, so that each of its lines follows a line end. */
static int fetch_block(const struct line_reader *reader, uint32_t block, size_t more,
                       struct bytes *text, struct error *error)
{
    const size_t start = reader->layout.offset + (size_t)block * BLOCK_BYTES;
    const size_t before = start > 0;
    const int result =
        input_read(reader->input, text, start - before, BLOCK_BYTES + more - !before, error);
    if (result == 0 && !before) {
        text->data = must_have(realloc(text->data, text->size + 2));
        memmove(text->data + 1, text->data, ++text->size);
    }
    if (result == 0 && block == 0)
        text->data[0] = reader->line_end;
    return result;
}

static void count_lines(void *data, uint32_t block, uint32_t worker)
{
    (void)worker;
    struct line_reader *reader = data;
    struct bytes text;
    struct error error;
    failure_note(&reader->failure, fetch_block(reader, block, 0, &text, &error), &error);
    uint32_t count = 0;
    for (const char *at = text.data, *end = at ? at + text.size : NULL;
         at && (at = memchr(at, reader->line_end, (size_t)(end - at))); at++)
        count++;
    reader->starts[block] = count;
    bytes_finish(&text);
}

static void unpack_color(double packed, bool is_float, double *point)
{
    uint32_t bits = packed >= INT32_MIN && packed <= UINT32_MAX ? (uint32_t)(int64_t)packed : 0;
    if (is_float)
        memcpy(&bits, &(float){ (float)packed }, sizeof bits);
    for (int i = 0; i < 3; i++)
        point[CHANNEL_BLUE - i] = bits >> 8 * i & UINT8_MAX;
}

/* A point can do without its intensity, but a missing colour suggests a broken line. */
static bool parse_point(const struct line_layout *layout, const char *at, double *point)
{
    for (uint32_t i = 0; i < layout->column_count; i++) {
        const uint8_t column = layout->columns[i];
        double value = 0;
        bool is_number;
        const bool exists = cell_next_number(&at, layout->separator, &value, &is_number);
        const bool is_cut =
            !exists && (layout->separator == BY_BLANKS || at[-1] != layout->separator);
        if (!is_number && (column <= CHANNEL_Z || (is_cut && column <= CHANNEL_BLUE)))
            return false;
        if (column < CHANNEL_COUNT)
            point[column] = is_number ? value : 0;
        else if (column != COLUMN_UNUSED)
            unpack_color(value, column == COLUMN_PACKED_FLOAT, point);
    }
    return true;
}

/* Whether the line is empty, a comment or a count. */
static bool is_harmless(const struct line_layout *layout, const char *at, struct line_tally *tally)
{
    struct word cell, first = { 0 };
    uint32_t filled = 0;
    while (cell_next(&at, layout->separator, &cell))
        if (cell.length > 0 && filled++ == 0)
            first = cell;
    if (filled == 0 || first.text[0] == '#' || !strncmp(first.text, "//", 2))
        return true;
    double count = 0;
    if (!layout->has_counts || filled > 1 || !cell_number(first, &count) ||
        !(count >= 0 && count <= UINT32_MAX && count == floor(count)))
        return false;
    tally->announced += (uint64_t)count;
    return true;
}

static void note_fault(struct line_tally *tally, uint32_t line, const char *at)
{
    if (tally->faults++ > 0)
        return;
    tally->first_fault = line;
    for (size_t i = 0; i + 1 < QUOTED_BYTES && !ends_line(at[i]); i++)
        tally->quote[i] = at[i] == '\t' ? ' ' : at[i];
}

static int read_block(void *data, uint32_t block, uint32_t worker, struct cloud_sink *sink)
{
    (void)worker;
    const struct line_reader *reader = data;
    struct bytes text;
    const int result = fetch_block(reader, block, LONGEST_LINE, &text, &sink->error);
    if (result < 0)
        return result;
    struct line_tally tally = { 0 };
    const char *at = text.data, *end = at + MIN(text.size, BLOCK_BYTES);
    for (uint32_t line = 0; (at = memchr(at, reader->line_end, (size_t)(end - at))); line++) {
        if (parse_point(&reader->layout, ++at, cloud_next(sink))) {
            tally.points++;
            if (!cloud_put(sink))
                break;
        } else if (!is_harmless(&reader->layout, at, &tally)) {
            note_fault(&tally, line, at);
        }
    }
    reader->tallies[block] = tally;
    bytes_finish(&text);
    return 0;
}

static int report_faults(struct import *import, const struct line_reader *reader, uint32_t blocks)
{
    uint64_t points = 0, faults = 0, announced = reader->layout.announced;
    struct error first = { "" };
    for (uint32_t i = 0; i < blocks; i++) {
        const struct line_tally *tally = &reader->tallies[i];
        if (faults == 0 && tally->faults > 0)
            error_set(&first, 0, "%s:%zu: expected a point, not '%s'", import->path,
                      reader->layout.first_line + reader->starts[i] + tally->first_fault,
                      tally->quote);
        points += tally->points;
        faults += tally->faults;
        announced += tally->announced;
    }
    if (faults > points)
        return error_set(&import->error, -EINVAL, "%s; most lines are like that", first.message);
    if (faults > 0) {
        error_set(&first, 0, "%s; %" PRIu64 " such %s left out", first.message, faults,
                  faults > 1 ? "lines are" : "line is");
        import_add_warning(import, first.message);
    }
    if (announced > 0 && (announced > points + faults || announced < points))
        import_warn(import, "it announces %" PRIu64 " points and holds %" PRIu64 "%s", announced,
                    points, announced > points ? "; it may be cut short" : "");
    return 0;
}

/* Only old Macs end their lines with CR alone. */
static int find_line_end(struct import *import, struct line_reader *reader)
{
    struct bytes text;
    const int result =
        input_read_head(import, reader->input, &text, reader->layout.offset, LONGEST_LINE);
    const bool is_mac = result == 0 && !strchr(text.data, '\n') && strchr(text.data, '\r');
    reader->line_end = is_mac ? '\r' : '\n';
    bytes_finish(&text);
    return result;
}

static uint32_t find_channels(struct line_layout *layout)
{
    while (layout->columns[layout->column_count - 1] == COLUMN_UNUSED)
        layout->column_count--;
    uint32_t channels = 0;
    for (uint32_t i = 0; i < layout->column_count; i++)
        if (layout->columns[i] != COLUMN_UNUSED)
            channels |=
                1U << (layout->columns[i] < CHANNEL_COUNT ? layout->columns[i] : CHANNEL_RED);
    return channels;
}

static int read_blocks(struct import *import, struct line_reader *reader, uint32_t blocks)
{
    pool_run(import->pool, count_lines, reader, blocks);
    uint64_t lines = 0;
    for (uint32_t i = 0; i < blocks; i++)
        lines += reader->starts[i];
    /* The line after the last line end is empty, and no reason to refuse a file at the limit. */
    int result =
        failure_report(&reader->failure, import) ?: cloud_check_count(import, lines - (lines > 1));
    if (result < 0)
        return result;
    struct cloud cloud = { reader->layout.traits,
                           counts_to_offsets(reader->starts, blocks),
                           blocks,
                           .starts = reader->starts,
                           .read = read_block,
                           .data = reader };
    cloud.traits.channels = find_channels(&reader->layout);
    result = cloud_add(import, &cloud);
    /* What is wrong with the lines says more than that there are no points. */
    return result == 0 || result == -EINVAL ? report_faults(import, reader, blocks) ?: result
                                            : result;
}

int lines_add_cloud(struct import *import, const struct input_file *input,
                    const struct line_layout *layout)
{
    const size_t size = input->size - MIN(layout->offset, input->size);
    const uint32_t blocks = (uint32_t)DIVIDE_UP(size, BLOCK_BYTES);
    struct line_reader reader = { input, *layout, .starts = NEW(uint32_t, blocks),
                                  .tallies = NEW(struct line_tally, blocks) };
    const int result = find_line_end(import, &reader) ?: read_blocks(import, &reader, blocks);
    free(reader.starts);
    free(reader.tallies);
    return result;
}
