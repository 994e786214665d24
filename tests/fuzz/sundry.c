/* The parsers that are too small for a fuzzer each. */
#include <expat.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/encoding.h"
#include "base/hours.h"
#include "base/path.h"
#include "base/template.h"
#include "base/text.h"
#include "cli/options/configuration.h"
#include "cli/options/options.h"
#include "fuzz/exercise.h"
#include "import/look/picture.h"
#include "import/readers.h"
#include "import/uri.h"

static bool is_utf8(const char *text, size_t size)
{
    uint32_t code_point;
    size_t at = 0, length = 1;
    for (; at < size && length > 0; at += length)
        length = text_decode_utf8(text + at, size - at, &code_point);
    return at == size;
}

static struct bytes read_text(const void *data, size_t size)
{
    struct bytes text;
    must(bytes_init_copy(&text, data, size));
    must(encoding_normalize(&text, NULL));
    insist(is_utf8(text.data, text.size) && !memchr(text.data, '\r', text.size) &&
               text.data[text.size] == '\0',
           "text becomes UTF-8 with LF line ends");
    return text;
}

bool exercise_collada(const void *data, size_t size, struct bytes *reply)
{
    (void)reply;
    struct bytes text = read_text(data, size);
    struct import import;
    import_init(&import, "input.dae");
    collada_tidy(&import, &text);
    insist(text.data[text.size] == '\0', "tidying stays within the text");
    XML_Parser parser = must_have(XML_ParserCreate("UTF-8"));
    const bool is_xml = XML_Parse(parser, text.data, (int)text.size, true) == XML_STATUS_OK;
    XML_ParserFree(parser);
    import_finish(&import);
    bytes_finish(&text);
    return is_xml;
}

bool exercise_picture(const void *data, size_t size, struct bytes *reply)
{
    enum { MOST_PIXELS = 1 << 14 };
    (void)reply;
    struct image image;
    struct error error = { "" };
    int result = picture_measure(&image, data, size, &error);
    if (result == 0 && (size_t)image.width * image.height > MOST_PIXELS)
        return false;
    if (result == 0)
        result = picture_decode(&image, data, size, PICTURE_RADIANCE, &error);
    insist(result == 0 ? image.pixels || image.radiance : *error.message != '\0',
           "a picture has pixels, or is refused with a cause");
    image_finish(&image);
    return result == 0;
}

bool exercise_uri(const void *data, size_t size, struct bytes *reply)
{
    (void)reply;
    struct bytes uri = read_text(data, MIN(size, 256)), meaning;
    bool found = uri_decode_data(uri.data, &meaning);
    if (!found) {
        meaning = uri_file_name(uri.data);
        /* Never an absolute name, so that the search starts among the seeds. */
        free(must_have(path_resolve(SOURCE_DIR "/tests/fuzz/seeds/",
                                    meaning.data + strspn(meaning.data, "/"), &found)));
    }
    insist(meaning.size <= uri.size, "undoing escapes never lengthens");
    bytes_finish(&meaning);
    bytes_finish(&uri);
    return found;
}

bool exercise_configuration(const void *data, size_t size, struct bytes *reply)
{
    (void)reply;
    const int fd = must(memfd_create("vitrine.conf", MFD_CLOEXEC));
    insist(write(fd, data, size) == (ssize_t)size, "a file in memory can be written");
    char *words[] = { string_format("--config=/proc/self/fd/%d", fd), NULL };
    struct config *config = NULL;
    const bool is_accepted = config_create(&config, words) == OPTIONS_PARSED;
    config_destroy(config);
    free(words[0]);
    close(fd);
    return is_accepted;
}

bool exercise_hours(const void *data, size_t size, struct bytes *reply)
{
    (void)reply;
    struct bytes text = read_text(data, size);
    struct hours hours = { 0 };
    struct error error = { "" };
    const bool is_accepted = hours_parse(&hours, text.data, &error) == 0;
    insist(is_accepted ? hours.rules.count > 0 : *error.message != '\0',
           "hours have rules, or are refused with a cause");
    const struct local_time noon = { { 20261221, 1 }, { 20261220, 0 }, 720 };
    if (is_accepted && hours_parse(&hours, "11:00-13:00 off", NULL) == 0)
        insist(!hours_hold(&hours, &noon), "off closes, whatever other rules say");
    hours_finish(&hours);
    bytes_finish(&text);
    return is_accepted;
}

bool exercise_template(const void *data, size_t size, struct bytes *reply)
{
    (void)reply;
    struct bytes text = read_text(data, size);
    const bool has_fields = template_count_fields(text.data).all > 0;
    char *filled = must_have(template_fill(text.data, "word", -1234567.891));
    insist(is_utf8(filled, strlen(filled)), "a filled text is still UTF-8");
    insist(has_fields || !strcmp(filled, text.data), "a text with no field stays as it is");
    free(filled);
    bytes_finish(&text);
    return has_fields;
}

bool exercise_sundry(const void *data, size_t size, struct bytes *reply)
{
    static exercise *const all[] = { exercise_collada, exercise_configuration, exercise_picture,
                                     exercise_uri,     exercise_hours,         exercise_template };
    bool is_accepted = false;
    for (size_t i = 0; i < COUNT_OF(all); i++)
        is_accepted |= all[i](data, size, reply);
    return is_accepted;
}
