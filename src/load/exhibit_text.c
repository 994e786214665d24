#include "load/exhibit_text.h"

const struct type plain_text_type = { TYPE_TEXT, .expected = "text of up to 8192 bytes",
                                      .high = OVERLAY_MAX_TEXT_BYTES };
const struct type overlay_text_type = {
    OPTIONS(&plain_text_type, BY_NAME_UP_TO(EXHIBIT_MAX_LANGUAGES, &plain_text_type)),
    .name = "text",
    .expected = "text of up to 8192 bytes, alone or for each language",
};

static const char *language_at(const void *exhibit, size_t index)
{
    return ((const struct exhibit *)exhibit)->languages.items[index];
}

int32_t language_read(const struct exhibit *exhibit, const struct document *document,
                      const struct value *name)
{
    if (exhibit->languages.count == 0)
        return document_fail(document, name,
                             "\"%.64s\" would be a language, but the scene lists no \"languages\"",
                             name->text);
    const int32_t index = exhibit_find_language(exhibit, name->text);
    return index != NONE ? index
                         : document_fail_unknown(document, name, "language", language_at, exhibit,
                                                 exhibit->languages.count);
}

/* A language that is left out gets the first of `languages` that is not. */
static int join(const char **texts, size_t count, char **copy)
{
    const char *fallback = "";
    for (size_t i = count; i-- > 0;)
        fallback = texts[i] ?: fallback;
    size_t size = 1;
    for (size_t i = 0; i < count; i++)
        size += strlen(texts[i] ?: fallback) + 1;
    char *end = *copy = calloc(size, 1);
    for (size_t i = 0; end && i < count; i++) {
        if (i > 0)
            *end++ = LANGUAGE_SEPARATOR;
        end = stpcpy(end, texts[i] ?: fallback);
    }
    return *copy ? 0 : -1;
}

int exhibit_text_read(const struct exhibit *exhibit, const struct document *document,
                      const struct value *value, char **copy)
{
    const bool is_plain = value->kind == VALUE_SCALAR;
    const char *texts[EXHIBIT_MAX_LANGUAGES] = { is_plain ? value->text : NULL };
    for (uint32_t i = 0; value->kind == VALUE_MAP && i < value->count; i++) {
        const int32_t language = language_read(exhibit, document, &value->pairs[i].key);
        if (language < 0)
            return language;
        texts[language] = value->pairs[i].value.text;
    }
    return join(texts, is_plain ? 1 : exhibit->languages.count, copy)
               ? error_no_memory(document->error)
               : 0;
}
