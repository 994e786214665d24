#include "import/json.h"

#include <errno.h>

#include "base/encoding.h"

json_t *import_parse_json(struct import *import, struct bytes *text)
{
    must(encoding_normalize(text, NULL));
    json_error_t failure;
    json_t *root =
        json_loadb(text->data, text->size,
                   JSON_DECODE_INT_AS_REAL | JSON_DISABLE_EOF_CHECK | JSON_ALLOW_NUL, &failure);
    if (root)
        return root;
    if (json_error_code(&failure) == json_error_out_of_memory)
        out_of_memory();
    const bool is_short = json_error_code(&failure) == json_error_premature_end_of_input;
    error_set(&import->error, -EINVAL, "%s:%d:%d: %s: %s", import->path, failure.line,
              failure.column, is_short ? "the file is cut short" : "this is not valid JSON",
              failure.text);
    return NULL;
}
