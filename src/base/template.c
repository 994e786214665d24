#include "base/template.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_DIGITS = 15, LONGEST_SEPARATOR = 3 };

struct number_picture {
    size_t length; /* with its braces; 0 if it is no field */
    bool has_plus;
    const char *separator; /* of thousands, or NULL */
    int separator_length, digits, decimals;
    char point;
};

static struct number_picture read_picture(const char *text)
{
    struct number_picture picture = { 0 };
    if (text[0] != '{' || text[1] == '}')
        return (struct number_picture){ .length = text[0] == '{' ? 2 : 0 };
    const char *at = text + 1;
    picture.has_plus = *at == '+';
    at += picture.has_plus;
    const size_t between = *at == '#' ? strcspn(at + 1, "#{}0") : 0;
    if (between > 0 && between <= LONGEST_SEPARATOR && !strncmp(at + 1 + between, "##", 2)) {
        picture.separator = at + 1;
        picture.separator_length = (int)between;
        at += between + 3;
    }
    const size_t digits = strspn(at, "0");
    at += digits;
    const size_t decimals = *at == '.' || *at == ',' ? strspn(at + 1, "0") : 0;
    picture.point = *at;
    at += decimals + (decimals > 0);
    if (*at != '}' || digits == 0 || digits > MOST_DIGITS || decimals > MOST_DIGITS)
        return (struct number_picture){ 0 };
    picture.digits = (int)digits;
    picture.decimals = (int)decimals;
    picture.length = (size_t)(at + 1 - text);
    return picture;
}

struct template_fields template_count_fields(const char *template)
{
    struct template_fields fields = { 0 };
    for (const char *at = template; (at = strchr(at, '{')); at++) {
        const struct number_picture picture = read_picture(at);
        fields.all += picture.length > 0;
        fields.numeric += picture.digits > 0;
    }
    return fields;
}

static void write_number(FILE *stream, const struct number_picture *picture, double number)
{
    char text[400];
    const int length = snprintf(text, sizeof text, "%.*f", picture->decimals, fabs(number));
    const int whole = (int)strspn(text, "0123456789");
    const bool is_zero = !strpbrk(text, "123456789");
    if (!is_zero && (number < 0 || picture->has_plus))
        fputc(number < 0 ? '-' : '+', stream);
    for (int left = whole > picture->digits ? whole : picture->digits; left > 0; left--) {
        fputc(left > whole ? '0' : text[whole - left], stream);
        if (picture->separator && left > 1 && left % 3 == 1)
            fprintf(stream, "%.*s", picture->separator_length, picture->separator);
    }
    if (picture->decimals > 0)
        fprintf(stream, "%c%s", picture->point, text + length - picture->decimals);
}

char *template_fill(const char *template, const char *word, double number)
{
    char *text = NULL;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    if (!stream)
        return NULL;
    while (*template) {
        const struct number_picture picture = read_picture(template);
        if (picture.length == 0)
            fputc(*template, stream);
        else if (picture.digits == 0 || !isfinite(number))
            fputs(word, stream);
        else
            write_number(stream, &picture, number);
        template += picture.length ?: 1;
    }
    if (fclose(stream) == 0)
        return text;
    free(text);
    return NULL;
}
