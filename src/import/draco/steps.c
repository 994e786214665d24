#include "import/draco/steps.h"

/* Each names two steps, counted from the last: the one whose triangle has the far edge, and the one
 * that merges with it. Which edge it is follows after them all. */
static void read_handles(struct steps *steps, struct stream *stream)
{
    const uint32_t count = stream_count(stream, steps->count, "handles");
    if (count == 0)
        return;
    steps->handles = NEW(uint32_t, steps->count);
    memset(steps->handles, 0xff, steps->count * sizeof *steps->handles);
    uint32_t *merges = NEW(uint32_t, count);
    int64_t source = steps->count - 1;
    for (uint32_t i = 0; i < count && stream->status == 0; i++) {
        source -= stream_varint(stream);
        const int64_t merge = source + stream_varint(stream);
        if (source < 0 || merge >= steps->count || steps->handles[merge] != NOWHERE) {
            stream_fail(stream, "a handle leads nowhere");
        } else {
            merges[i] = (uint32_t)merge;
            steps->handles[merge] = 3 * (uint32_t)source;
        }
    }
    struct bits sides = stream_begin_bits(stream);
    for (uint32_t i = 0; i < count && stream->status == 0; i++)
        steps->handles[merges[i]] += bits_read(&sides, 1) ? 1 : 2;
    stream_end_bits(stream, &sides);
    free(merges);
}

static void read_stacks(struct steps *steps, struct stream *stream)
{
    uint32_t left = steps->count;
    for (size_t i = 0; i < COUNT_OF(steps->stacks); i++) {
        const uint32_t count = steps->stacks[i].count = stream_count(stream, left, "steps");
        steps->stacks[i].items = NEW(uint32_t, count);
        symbols_read(stream, steps->stacks[i].items, count, 1);
        left -= count;
    }
}

int steps_init(struct steps *steps, struct stream *stream, struct connectivity *connectivity)
{
    enum { STANDARD, PREDICTIVE, BY_VALENCE };
    const int coding = stream_byte(stream);
    *steps = (struct steps){ .is_by_valence = coding == BY_VALENCE };
    if (coding == PREDICTIVE)
        return stream_fail(stream, "the obsolete predictive Edgebreaker is not supported");
    if (coding != STANDARD && coding != BY_VALENCE)
        return stream_fail(stream, "Edgebreaker coding %d is unknown", coding);
    stream_varint(stream); /* the number of vertices, which follows from the steps */
    const uint32_t corner_count = stream_corner_count(stream), cut_count = stream_byte(stream);
    if (stream_check_limit(stream, cut_count, DRACO_MAX_ATTRIBUTES, "attributes") < 0 ||
        stream_spend(stream, (uint64_t)cut_count * corner_count * sizeof(uint32_t)) < 0)
        return stream->status;
    connectivity->whole.corner_count = corner_count;
    connectivity->cut_count = cut_count;
    steps->count = stream_count(stream, corner_count / 3, "steps");
    stream_varint(stream); /* the number of merges, likewise */
    read_handles(steps, stream);
    if (!steps->is_by_valence) {
        steps->code.size = stream_varint(stream);
        steps->code.data = stream_take(stream, steps->code.size);
    }
    flags_open(&steps->caps, stream);
    for (uint32_t i = 0; i < cut_count; i++)
        flags_open(&steps->seams[i], stream);
    if (steps->is_by_valence)
        read_stacks(steps, stream);
    return stream->status;
}

void steps_finish(struct steps *steps)
{
    free(steps->handles);
    for (size_t i = 0; i < COUNT_OF(steps->stacks); i++)
        free(steps->stacks[i].items);
}

enum step steps_next(struct steps *steps, uint32_t valence)
{
    if (!steps->is_by_valence) {
        struct bits *code = &steps->code;
        const uint32_t step = bits_read(code, 1) ? STEP_MERGE + bits_read(code, 2) : STEP_CLOSE;
        return DIVIDE_UP(code->position, 8) <= code->size ? (enum step)step : STEP_INVALID;
    }
    if (valence == 0)
        return STEP_BEGIN;
    const uint32_t i = CLAMP(valence, LEAST_VALENCE, MOST_VALENCE) - LEAST_VALENCE;
    if (steps->stacks[i].count == 0)
        return STEP_INVALID;
    const uint32_t step = steps->stacks[i].items[--steps->stacks[i].count];
    return (enum step)MIN(step, STEP_INVALID);
}
