#include "import/3mf/package.h"

#include <ctype.h>
#include <errno.h>
#include <expat.h>
#include <stdarg.h>

#include "base/encoding.h"
#include "base/text.h"
#include "import/scanner.h"
#include "import/uri.h"

struct xml_reader {
    struct package *package;
    int32_t entry;
    XML_Parser parser;
    const struct xml_handlers *handlers;
    void *data;
    int depth, status;
};

static struct bytes key_for(const char *name)
{
    struct bytes key = uri_unescape(name + strspn(name, "/\\"));
    for (char *letter = key.data; *letter; letter++)
        *letter = (char)(*letter == '\\' ? '/' : tolower((uint8_t)*letter));
    return key;
}

int package_init(struct package *package, struct import *import, const struct bytes *file)
{
    *package = (struct package){ .import = import };
    zip_error_t error;
    zip_error_init(&error);
    zip_source_t *source = must_have(zip_source_buffer_create(file->data, file->size, 0, &error));
    package->archive = zip_open_from_source(source, ZIP_RDONLY, &error);
    int result = 0;
    if (!package->archive) {
        zip_source_free(source);
        result = import_fail(import, "the ZIP archive is cut short or damaged: %s",
                             zip_error_strerror(&error));
    }
    zip_error_fini(&error);
    const zip_int64_t count = result == 0 ? zip_get_num_entries(package->archive, 0) : 0;
    for (int32_t entry = 0; entry < MIN(count, MODEL_MAX_ITEMS); entry++) {
        struct bytes key = key_for(package_entry_name(package, entry));
        dictionary_add(&package->entries, entry, "%s", key.data);
        bytes_finish(&key);
    }
    return result;
}

void package_finish(struct package *package)
{
    if (package->archive)
        zip_discard(package->archive);
    dictionary_finish(&package->entries);
}

int32_t package_find(const struct package *package, const char *name)
{
    struct bytes key = key_for(name);
    const int32_t entry = dictionary_find(&package->entries, "%s", key.data);
    bytes_finish(&key);
    return entry;
}

const char *package_entry_name(const struct package *package, int32_t entry)
{
    const char *name = zip_get_name(package->archive, (zip_uint64_t)entry, 0);
    return name ? name : "";
}

/* No more is unpacked than the archive declares, and that is paid for first. */
int package_read(struct package *package, int32_t entry, struct bytes *bytes)
{
    enum { STEP_BYTES = 1 << 22 };
    *bytes = (struct bytes){ 0 };
    zip_stat_t status = { 0 };
    zip_stat_index(package->archive, (zip_uint64_t)entry, 0, &status);
    int result = import_spend(package->import, RESOURCE_BYTES, status.size);
    if (result < 0)
        return result;
    const char *name = package_entry_name(package, entry);
    zip_file_t *file = zip_fopen_index(package->archive, (zip_uint64_t)entry, 0);
    if (!file)
        return import_fail(package->import, "cannot unpack %s: %s", name,
                           zip_strerror(package->archive));
    must(bytes_init(bytes, (size_t)status.size));
    for (size_t done = 0; done < bytes->size && result == 0; done += STEP_BYTES) {
        const size_t wanted = MIN(bytes->size - done, STEP_BYTES);
        if (zip_fread(file, bytes->data + done, wanted) != (zip_int64_t)wanted)
            result = import_fail(package->import, "cannot unpack %s: it is damaged", name);
        import_progress(package->import, STEP_READING, -1);
    }
    zip_fclose(file);
    if (result < 0)
        bytes_finish(bytes);
    return result;
}

static const char *without_prefix(const char *name)
{
    const char *colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

static void note_result(struct xml_reader *reader, int result)
{
    reader->status = result;
    if (result < 0)
        XML_StopParser(reader->parser, XML_FALSE);
}

static void on_start(void *data, const char *name, const char **attributes)
{
    struct xml_reader *reader = data;
    const struct xml_element element = { reader, without_prefix(name), attributes };
    if (reader->status < 0)
        return;
    if (++reader->depth > MODEL_MAX_NESTING)
        note_result(reader, xml_fail(&element, "elements are nested too deeply: the limit is %d",
                                     MODEL_MAX_NESTING));
    else
        note_result(reader, reader->handlers->start(reader->data, &element));
}

static void on_end(void *data, const char *name)
{
    struct xml_reader *reader = data;
    const char *none[] = { NULL };
    reader->depth--;
    if (reader->status == 0 && reader->handlers->end)
        note_result(reader,
                    reader->handlers->end(
                        reader->data, &(struct xml_element){ reader, without_prefix(name), none }));
}

/* 3MF forbids document types, and with them entities that could expand without end. */
static void on_document_type(void *data, const char *name, const char *system_id,
                             const char *public_id, int has_subset)
{
    (void)name;
    (void)system_id;
    (void)public_id;
    if (has_subset)
        note_result(data, xml_fail(&(struct xml_element){ .reader = data },
                                   "3MF allows no document type definition"));
}

static int parse(struct xml_reader *reader, const struct bytes *text)
{
    enum { STEP_BYTES = 1 << 22 };
    size_t done = strspn(text->data, " \t\n");
    do {
        const size_t size = MIN(text->size - done, STEP_BYTES);
        if (XML_Parse(reader->parser, text->data + done, (int)size, done + size == text->size) !=
                XML_STATUS_OK &&
            reader->status == 0)
            return xml_fail(&(struct xml_element){ .reader = reader }, "this is not valid XML: %s",
                            XML_ErrorString(XML_GetErrorCode(reader->parser)));
        done += size;
        import_progress(reader->package->import, STEP_READING,
                        (double)done / (double)(text->size + 1));
    } while (done < text->size && reader->status == 0);
    return reader->status;
}

int package_read_xml(struct package *package, int32_t entry, const struct xml_handlers *handlers,
                     void *data)
{
    struct bytes text;
    int result = package_read(package, entry, &text);
    if (result < 0)
        return result;
    must(encoding_normalize(&text, NULL));
    struct xml_reader reader = { package, entry, must_have(XML_ParserCreate("UTF-8")), handlers,
                                 data };
    XML_SetUserData(reader.parser, &reader);
    XML_SetElementHandler(reader.parser, on_start, on_end);
    XML_SetStartDoctypeDeclHandler(reader.parser, on_document_type);
    result = parse(&reader, &text);
    XML_ParserFree(reader.parser);
    bytes_finish(&text);
    return result;
}

bool xml_is(const struct xml_element *element, const char *name)
{
    return !strcmp(element->name, name);
}

const char *xml_text(const struct xml_element *element, const char *attribute)
{
    for (const char **pair = element->attributes; *pair; pair += 2)
        if (!strcmp(without_prefix(pair[0]), attribute))
            return pair[1];
    return "";
}

int32_t xml_index(const struct xml_element *element, const char *attribute)
{
    double value = 0;
    return xml_numbers(element, attribute, &value, 1) && value >= 0 && value <= INT32_MAX
               ? (int32_t)value
               : NONE;
}

bool xml_numbers(const struct xml_element *element, const char *attribute, double *values,
                 size_t count)
{
    const char *at = xml_text(element, attribute);
    for (size_t i = 0; at && i < count; i++) {
        while (*at == ' ')
            at++;
        at = number_parse(at, &values[i]);
    }
    return at != NULL;
}

int xml_fail(const struct xml_element *element, const char *format, ...)
{
    const struct xml_reader *reader = element->reader;
    struct error problem;
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(problem.message, sizeof problem.message, format, arguments);
    va_end(arguments);
#if XML_MAJOR_VERSION * 100 + XML_MINOR_VERSION >= 209
    const unsigned long long line = XML_GetCurrentLineNumber64(reader->parser);
    const unsigned long long column = XML_GetCurrentColumnNumber64(reader->parser);
#else
    const unsigned long long line = XML_GetCurrentLineNumber(reader->parser);
    const unsigned long long column = XML_GetCurrentColumnNumber(reader->parser);
#endif
    return import_fail(reader->package->import, "%s:%llu:%llu: %s",
                       package_entry_name(reader->package, reader->entry), line, column + 1,
                       problem.message);
}
