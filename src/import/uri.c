#include "import/uri.h"

#include <ctype.h>
#include <stdint.h>
#include <strings.h>

#include "import/memory.h"

struct bytes uri_unescape(const char *text)
{
    struct bytes out = { NEW(char, strlen(text) + 1), 0 };
    for (; *text; text++) {
        const bool is_escape =
            text[0] == '%' && isxdigit((uint8_t)text[1]) && isxdigit((uint8_t)text[2]);
        out.data[out.size++] =
            (char)(is_escape ? strtol((char[]){ text[1], text[2], '\0' }, NULL, 16) : *text);
        text += is_escape ? 2 : 0;
    }
    return out;
}

static const char *skip_blanks(const char *text)
{
    while (*text && (uint8_t)*text <= ' ')
        text++;
    return text;
}

/* A `#` stays, for more often than not it is an unescaped part of the name. */
struct bytes uri_file_name(const char *uri)
{
    char *tidy = NEW(char, strlen(uri) + 1), *end = tidy;
    for (const char *at = skip_blanks(uri); *at && *at != '?'; at++)
        if (!strchr("\t\n\r", *at))
            *end++ = *at;
    while (end > tidy && (uint8_t)end[-1] <= ' ')
        *--end = '\0';
    const struct bytes name = uri_unescape(tidy);
    free(tidy);
    return name;
}

void base64_decode(struct bytes *bytes)
{
    static const char alphabet[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    uint8_t values[UINT8_MAX + 1] = { ['-'] = 63, ['_'] = 64 }; /* plus one */
    for (uint8_t i = 0; alphabet[i]; i++)
        values[(uint8_t)alphabet[i]] = i + 1;
    uint32_t bits = 0, bit_count = 0;
    size_t size = 0;
    for (size_t i = 0; i < bytes->size; i++) {
        const uint32_t value = values[(uint8_t)bytes->data[i]];
        if (value == 0)
            continue;
        bits = bits << 6 | (value - 1);
        bit_count += 6;
        if (bit_count >= 8) {
            bit_count -= 8;
            bytes->data[size++] = (char)(bits >> bit_count);
        }
    }
    bytes->size = size;
}

bool uri_decode_data(const char *uri, struct bytes *bytes)
{
    static const char scheme[] = "data:", marker[] = ";base64";
    uri = skip_blanks(uri);
    const char *comma = !strncasecmp(uri, scheme, strlen(scheme)) ? strchr(uri, ',') : NULL;
    if (!comma)
        return false;
    *bytes = uri_unescape(comma + 1);
    if ((size_t)(comma - uri) >= strlen(marker) &&
        !strncasecmp(comma - strlen(marker), marker, strlen(marker)))
        base64_decode(bytes);
    return true;
}
