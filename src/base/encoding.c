#include "base/encoding.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum { UTF8_MAX_BYTES = 4, CONTROL_Z = 0x1a };

/* Windows-1252 is Latin-1 but for these. Its five holes map to themselves, so nothing is lost. */
enum { WINDOWS_FIRST = 0x80 };
static const uint16_t windows_1252[32] = {
    0x20ac, 0x0081, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
    0x2039, 0x0152, 0x008d, 0x017d, 0x008f, 0x0090, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
    0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0x009d, 0x017e, 0x0178,
};

static size_t unit_size(enum encoding encoding)
{
    return encoding >= ENCODING_UTF32_LE ? 4 : 2;
}

static uint32_t read_unit(const uint8_t *bytes, enum encoding encoding)
{
    const bool big = encoding == ENCODING_UTF16_BE || encoding == ENCODING_UTF32_BE;
    const size_t size = unit_size(encoding);
    uint32_t unit = 0;
    for (size_t i = 0; i < size; i++)
        unit = unit << 8 | bytes[big ? i : size - 1 - i];
    return unit;
}

/* Files of every format that we read are mostly ASCII, whatever the language of their strings. */
static bool looks_like(const uint8_t *bytes, size_t size, enum encoding encoding)
{
    enum { SAMPLE_UNITS = 256, BYTE_ORDER_MARK = 0xfeff };
    const size_t count = MIN(size / unit_size(encoding), SAMPLE_UNITS);
    if (count > 0 && read_unit(bytes, encoding) == BYTE_ORDER_MARK)
        return true;
    size_t ascii = 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t unit = read_unit(bytes + i * unit_size(encoding), encoding);
        if (unit < '\t' || unit > 0x10ffff)
            return false;
        ascii += unit < 0x80;
    }
    return ascii * 3 > count;
}

enum encoding encoding_detect(const void *data, size_t size)
{
    /* UTF-32 goes first, because its little-endian mark starts with that of UTF-16. */
    static const enum encoding wide[] = { ENCODING_UTF32_LE, ENCODING_UTF32_BE, ENCODING_UTF16_LE,
                                          ENCODING_UTF16_BE };
    for (size_t i = 0; i < COUNT_OF(wide); i++)
        if (looks_like(data, size, wide[i]))
            return wide[i];
    return ENCODING_UTF8;
}

static size_t put_utf8(char *out, uint32_t code_point)
{
    if (code_point > 0x10ffff || (code_point >= 0xd800 && code_point < 0xe000))
        code_point = REPLACEMENT_CHARACTER;
    if (code_point < 0x80) {
        out[0] = (char)code_point;
        return 1;
    }
    const size_t length = code_point < 0x800 ? 2 : code_point < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, code_point >>= 6)
        out[i] = (char)(0x80 | (code_point & 0x3f));
    out[0] = (char)(0xff00U >> length | code_point);
    return length;
}

static void replace(struct bytes *text, struct bytes *converted, size_t size)
{
    bytes_finish(text);
    *text = (struct bytes){ converted->data, size };
}

static int convert_wide(struct bytes *text, enum encoding encoding)
{
    const uint8_t *bytes = (const uint8_t *)text->data;
    const size_t step = unit_size(encoding), count = text->size / step;
    struct bytes out;
    if (bytes_init(&out, count * (step == 2 ? 3 : UTF8_MAX_BYTES)) < 0)
        return -ENOMEM;
    size_t used = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t unit = read_unit(bytes + i * step, encoding);
        if (step == 2 && (unit & 0xfc00) == 0xd800 && i + 1 < count) {
            const uint32_t low = read_unit(bytes + (i + 1) * step, encoding);
            if ((low & 0xfc00) == 0xdc00) {
                unit = 0x10000 + ((unit & 0x3ff) << 10 | (low & 0x3ff));
                i++;
            }
        }
        used += put_utf8(out.data + used, unit);
    }
    replace(text, &out, used);
    return 0;
}

static int convert_windows_1252(struct bytes *text)
{
    const uint8_t *bytes = (const uint8_t *)text->data;
    size_t high = 0;
    for (size_t i = 0; i < text->size; i++)
        high += bytes[i] >> 7;
    struct bytes out;
    if (bytes_init(&out, text->size + 2 * high) < 0)
        return -ENOMEM;
    size_t used = 0;
    for (size_t i = 0; i < text->size; i++) {
        const uint32_t special = bytes[i] - (uint32_t)WINDOWS_FIRST;
        used += put_utf8(out.data + used,
                         special < COUNT_OF(windows_1252) ? windows_1252[special] : bytes[i]);
    }
    replace(text, &out, used);
    return 0;
}

static size_t valid_utf8_length(const char *text, size_t size)
{
    size_t at = 0;
    while (at < size) {
        uint64_t word;
        if (size - at >= sizeof word) {
            memcpy(&word, text + at, sizeof word);
            if (!(word & 0x8080808080808080U)) {
                at += sizeof word;
                continue;
            }
        }
        uint32_t code_point;
        const size_t length = text_decode_utf8(text + at, size - at, &code_point);
        if (length == 0)
            break;
        at += length;
    }
    return at;
}

static void trim(struct bytes *text)
{
    static const char mark[3] = { '\xef', '\xbb', '\xbf' };
    size_t start = 0;
    while (text->size - start >= sizeof mark && !memcmp(text->data + start, mark, sizeof mark))
        start += sizeof mark;
    text->size -= start;
    if (start > 0)
        memmove(text->data, text->data + start, text->size);
    while (text->size > 0 &&
           (text->data[text->size - 1] == '\0' || text->data[text->size - 1] == CONTROL_Z))
        text->size--;
}

static void unify_line_ends(struct bytes *text)
{
    const char *end = text->data + text->size;
    char *out = memchr(text->data, '\r', text->size);
    if (!out)
        return;
    for (const char *in = out; in < end; in++) {
        if (*in != '\r') {
            *out++ = *in;
            continue;
        }
        /* CR CR LF is what a second conversion to CRLF leaves. */
        if (end - in > 2 && in[1] == '\r' && in[2] == '\n')
            in += 2;
        else if (end - in > 1 && in[1] == '\n')
            in++;
        *out++ = '\n';
    }
    text->size = (size_t)(out - text->data);
}

int encoding_normalize(struct bytes *text, size_t *guessed_line)
{
    if (guessed_line)
        *guessed_line = 0;
    if (text->size == 0)
        return 0;
    const enum encoding encoding = encoding_detect(text->data, text->size);
    if (encoding != ENCODING_UTF8 && convert_wide(text, encoding) < 0)
        return -ENOMEM;
    trim(text);
    unify_line_ends(text);
    const size_t valid = valid_utf8_length(text->data, text->size);
    int result = 0;
    if (valid < text->size) {
        size_t line = 1;
        for (size_t i = 0; i < valid; i++)
            line += text->data[i] == '\n';
        if (guessed_line)
            *guessed_line = line;
        result = convert_windows_1252(text);
    }
    text->data[text->size] = '\0';
    return result;
}

static int windows_1252_byte(uint32_t code_point)
{
    for (size_t i = 0; i < COUNT_OF(windows_1252); i++)
        if (windows_1252[i] == code_point)
            return (int)(WINDOWS_FIRST + i);
    return code_point <= UINT8_MAX ? (int)code_point : NONE;
}

static char *restore_bytes(const char *text)
{
    size_t left = strlen(text), used = 0;
    char *bytes = calloc(left + 1, 1);
    while (bytes && left > 0) {
        uint32_t code_point = 0;
        const size_t length = text_decode_utf8(text, left, &code_point);
        const int byte = length > 0 ? windows_1252_byte(code_point) : NONE;
        if (byte == NONE) {
            free(bytes);
            return NULL;
        }
        bytes[used++] = (char)byte;
        text += length;
        left -= length;
    }
    return bytes;
}

static char *convert_code_page(char *bytes, const char *from, const char *to)
{
    iconv_t converter = iconv_open(to, from);
    if ((intptr_t)converter == -1)
        return NULL;
    size_t left = strlen(bytes), room = left * UTF8_MAX_BYTES;
    char *text = calloc(room + 1, 1), *out = text;
    if (text && iconv(converter, &bytes, &left, &out, &room) == (size_t)-1) {
        free(text);
        text = NULL;
    }
    iconv_close(converter);
    return text;
}

char *encoding_reinterpret(const char *text, const char *code_page)
{
    char *bytes = restore_bytes(text);
    if (!bytes || !code_page)
        return bytes;
    char *converted = convert_code_page(bytes, code_page, "UTF-8");
    free(bytes);
    return converted;
}

char *encoding_encode(const char *text, const char *code_page)
{
    /* iconv does not write to its input, whatever its prototype says. */
    return convert_code_page((char *)text, "UTF-8", code_page);
}
