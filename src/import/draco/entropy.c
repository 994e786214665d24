#include "import/draco/entropy.h"

enum { FLAG_PRECISION = 8, FLAG_FLOOR = 4096, LEAST_PRECISION = 12, MOST_PRECISION = 20 };

/* The slots from `start` on, `size` of them, stand for the symbol. */
struct share {
    uint32_t start, size, symbol;
};

/* A table with an entry for every slot would cost a megabyte for a few bytes of input. The guide
 * grows with the alphabet instead, and leads to the right share or shortly before it. */
struct alphabet {
    struct rans rans;
    uint32_t precision, guide_shift;
    ARRAY(struct share) shares;
    uint32_t *guide;
};

/* The first state is in the last one to four bytes, whose top two bits say how many. */
static void rans_open(struct rans *rans, struct stream *stream, uint32_t floor)
{
    const uint32_t size = stream_varint(stream);
    const uint8_t *data = stream_take(stream, size);
    const uint32_t length = data && size > 0 ? data[size - 1] / 64 + 1 : 0;
    *rans = (struct rans){ 0 };
    if (length == 0 || length > size) {
        stream_fail(stream, "a coded block has no start");
        return;
    }
    struct bits tail = { data + size - length, length };
    *rans = (struct rans){ data, size - length, floor + bits_read(&tail, 8 * length - 2), floor };
}

static uint32_t rans_peek(struct rans *rans, uint32_t precision)
{
    while (rans->state < rans->floor && rans->left > 0)
        rans->state = rans->state << 8 | rans->data[--rans->left];
    return rans->state & ((1u << precision) - 1);
}

static void rans_consume(struct rans *rans, uint32_t precision, uint32_t slot, struct share share)
{
    rans->state = (rans->state >> precision) * share.size + slot - share.start;
}

void flags_open(struct flags *flags, struct stream *stream)
{
    flags->yes_share = (1 << FLAG_PRECISION) - stream_byte(stream);
    rans_open(&flags->rans, stream, FLAG_FLOOR);
}

bool flags_read(struct flags *flags)
{
    const uint32_t slot = rans_peek(&flags->rans, FLAG_PRECISION), yes = flags->yes_share;
    const struct share share = slot < yes
                                   ? (struct share){ 0, yes, true }
                                   : (struct share){ yes, (1 << FLAG_PRECISION) - yes, false };
    rans_consume(&flags->rans, FLAG_PRECISION, slot, share);
    return share.symbol;
}

/* The low two bits of each entry count its further bytes, or mark a run of unused symbols. */
static int read_shares(struct alphabet *alphabet, struct stream *stream)
{
    enum { UNUSED_RUN = 3 };
    const uint32_t count = stream_varint(stream), whole = 1u << alphabet->precision;
    uint32_t total = 0;
    for (uint64_t symbol = 0; symbol < count && total <= whole && stream->status == 0; symbol++) {
        const uint32_t head = stream_byte(stream), kind = head % 4;
        if (kind == UNUSED_RUN) {
            symbol += head / 4;
            continue;
        }
        const uint32_t size = head / 4 | stream_fixed(stream, kind) << 6;
        if (size > 0)
            PUSH(&alphabet->shares, (struct share){ total, size, (uint32_t)symbol });
        total += size;
    }
    return total == whole ? stream->status
                          : stream_fail(stream, "a table of probabilities does not add up");
}

static void build_guide(struct alphabet *alphabet)
{
    enum { ENTRIES_PER_SHARE = 8 };
    uint32_t size = 1u << alphabet->precision;
    for (; size / 2 >= ENTRIES_PER_SHARE * alphabet->shares.count; size /= 2)
        alphabet->guide_shift++;
    alphabet->guide = NEW(uint32_t, size);
    uint32_t entry = 0;
    for (uint32_t i = 0; i < alphabet->shares.count; i++) {
        const struct share *share = &alphabet->shares.items[i];
        while (entry << alphabet->guide_shift < share->start + share->size)
            alphabet->guide[entry++] = i;
    }
}

/* False after a failure; it must be finished either way. */
static bool alphabet_init(struct alphabet *alphabet, struct stream *stream, uint32_t symbol_bits)
{
    *alphabet = (struct alphabet){
        .precision = CLAMP(3 * symbol_bits / 2, LEAST_PRECISION, MOST_PRECISION),
    };
    if (read_shares(alphabet, stream) < 0)
        return false;
    build_guide(alphabet);
    rans_open(&alphabet->rans, stream, 4u << alphabet->precision);
    return stream->status == 0;
}

static void alphabet_finish(struct alphabet *alphabet)
{
    ARRAY_FINISH(&alphabet->shares);
    free(alphabet->guide);
}

static inline uint32_t alphabet_read(struct alphabet *alphabet, struct stream *stream)
{
    const uint32_t slot = rans_peek(&alphabet->rans, alphabet->precision);
    if (alphabet->rans.state < alphabet->rans.floor)
        stream_fail(stream, "a coded block has too few numbers");
    const struct share *share =
        &alphabet->shares.items[alphabet->guide[slot >> alphabet->guide_shift]];
    while (slot >= share->start + share->size)
        share++;
    rans_consume(&alphabet->rans, alphabet->precision, slot, *share);
    return share->symbol;
}

/* Only the length of each tuple's numbers is a symbol. Their bits follow as they are. */
static void read_by_length(struct stream *stream, uint32_t *numbers, uint32_t count, uint32_t width)
{
    enum { LENGTH_BITS = 5 };
    struct alphabet lengths;
    const bool is_open = alphabet_init(&lengths, stream, LENGTH_BITS);
    struct bits bits = stream_begin_bits(stream);
    for (uint32_t i = 0; is_open && i < count && stream->status == 0; i++) {
        const uint32_t length = alphabet_read(&lengths, stream);
        if (length > 32)
            stream_fail(stream, "a number has over 32 bits");
        for (uint32_t k = 0; k < width && length <= 32; k++)
            *numbers++ = bits_read(&bits, length);
    }
    stream_end_bits(stream, &bits);
    alphabet_finish(&lengths);
}

static void read_directly(struct stream *stream, uint32_t *numbers, size_t count)
{
    struct alphabet alphabet;
    const bool is_open = alphabet_init(&alphabet, stream, stream_byte(stream));
    for (size_t i = 0; is_open && i < count && stream->status == 0; i++)
        numbers[i] = alphabet_read(&alphabet, stream);
    alphabet_finish(&alphabet);
}

int symbols_read(struct stream *stream, uint32_t *numbers, uint32_t count, uint32_t width)
{
    enum { BY_LENGTH, DIRECTLY };
    if (count == 0)
        return stream->status;
    const int coding = stream_byte(stream);
    if (coding == BY_LENGTH)
        read_by_length(stream, numbers, count, width);
    else if (coding == DIRECTLY)
        read_directly(stream, numbers, (size_t)count * width);
    else
        stream_fail(stream, "symbol coding %d is unknown", coding);
    return stream->status;
}
