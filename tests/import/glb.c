#include "import/glb.h"

#include <stdarg.h>
#include <stdio.h>

static char binary[4096], views[4096], accessors[4096];
static size_t binary_size, array_count;
static const char *view_amendment = "";

#define APPEND(text, ...) snprintf((text) + strlen(text), sizeof(text) - strlen(text), __VA_ARGS__)

void amend_next_view(const char *more)
{
    view_amendment = more;
}

void add_array(const char *type, int component_type, const char *more, const void *data,
               size_t size)
{
    const size_t width = type[0] == 'S' ? 1 : type[0] == 'M' ? 16 : (size_t)(type[3] - '0');
    const size_t component_size = component_type >= 5125 ? 4 : component_type >= 5122 ? 2 : 1;
    const char *comma = array_count > 0 ? "," : "";
    APPEND(views, "%s{'buffer': 0, 'byteOffset': %zu, 'byteLength': %zu %s}", comma, binary_size,
           size, view_amendment);
    APPEND(accessors, "%s{'bufferView': %zu, 'type': '%s', 'componentType': %d, 'count': %zu %s}",
           comma, array_count++, type, component_type, size / width / component_size, more);
    memcpy(binary + binary_size, data, size);
    binary_size += ROUND_UP(size, 4);
    view_amendment = "";
}

void put_glb(const char *members, ...)
{
    char *rest, *json;
    va_list arguments;
    va_start(arguments, members);
    ck_assert_int_ge(vasprintf(&rest, members, arguments), 0);
    va_end(arguments);
    const int length = asprintf(&json,
                                "{'asset': {'version': '2.0'}, 'buffers': [{}], 'bufferViews': "
                                "[%s], 'accessors': [%s], %s}   ",
                                views, accessors, rest);
    for (char *quote = json; (quote = strchr(quote, '\''));)
        *quote = '"';
    const uint32_t json_size = (uint32_t)length / 4 * 4;
    scratch_enter();
    FILE *file = fopen("a.glb", "w");
    fwrite((uint32_t[]){ 0x46546c67, 2, 28 + json_size + (uint32_t)binary_size, json_size,
                         0x4e4f534a },
           4, 5, file);
    fwrite(json, 1, json_size, file);
    fwrite((uint32_t[]){ (uint32_t)binary_size, 0x004e4942 }, 4, 2, file);
    fwrite(binary, 1, binary_size, file);
    fclose(file);
    free(json);
    free(rest);
}
