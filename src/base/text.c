#include "base/text.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

size_t text_decode_utf8(const char *text, size_t size, uint32_t *code_point)
{
    static const uint32_t smallest[] = { 0, 0, 0x80, 0x800, 0x10000 };
    const uint8_t *bytes = (const uint8_t *)text;
    if (size == 0)
        return 0;
    if (bytes[0] < 0x80) {
        *code_point = bytes[0];
        return 1;
    }
    const size_t length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
    if (bytes[0] < 0xc0 || bytes[0] > 0xf4 || length > size)
        return 0;
    uint32_t value = bytes[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        value = value << 6 | (bytes[i] & 0x3f);
    }
    if (value < smallest[length] || value > 0x10ffff || (value >= 0xd800 && value < 0xe000))
        return 0;
    *code_point = value;
    return length;
}

static bool is_control(uint32_t code_point)
{
    return code_point < 0x20 || (code_point >= 0x7f && code_point < 0xa0);
}

void text_copy_printable(char *out, size_t size, const char *text)
{
    enum { ESCAPE_LENGTH = 4 };
    const char *end = text + strlen(text);
    size_t used = 0;
    while (text < end) {
        uint32_t code_point = 0;
        const size_t length = text_decode_utf8(text, (size_t)(end - text), &code_point);
        const bool printable = length > 0 && !is_control(code_point);
        if (used + (printable ? length : ESCAPE_LENGTH) >= size)
            break;
        if (printable) {
            memcpy(out + used, text, length);
            used += length;
            text += length;
        } else {
            used += (size_t)snprintf(out + used, size - used, "\\x%02x", (uint8_t)*text++);
        }
    }
    out[used] = '\0';
}

void text_format_printable(char *out, size_t size, const char *format, va_list arguments)
{
    char raw[2048];
    vsnprintf(raw, sizeof raw, format, arguments);
    text_copy_printable(out, size, raw);
}
