#include "import/packing.h"

#include <stdarg.h>
#include <unistd.h>
#include <zip.h>
#include <zlib.h>

static void add_member(zip_t *zip, const char *name, const char *content)
{
    struct bytes bytes;
    if (content[0] == '<') {
        ck_assert_int_eq(file_read(&bytes, content + 1, SIZE_MAX, NULL), 0);
        ck_assert_int_eq(unlink(content + 1), 0);
    } else {
        ck_assert_int_eq(bytes_init_copy(&bytes, content, strlen(content)), 0);
    }
    if (bytes.size == 0) /* libzip would not free it */
        bytes_finish(&bytes);
    zip_source_t *source = zip_source_buffer(zip, bytes.data, bytes.size, true);
    ck_assert_int_ge(zip_file_add(zip, name, source, 0), 0);
}

void put_zip(const char *name, ...)
{
    put(name, "");
    zip_t *zip = zip_open(name, ZIP_CREATE | ZIP_TRUNCATE, NULL);
    ck_assert_ptr_nonnull(zip);
    va_list arguments;
    va_start(arguments, name);
    for (const char *member; (member = va_arg(arguments, const char *));)
        add_member(zip, member, va_arg(arguments, const char *));
    va_end(arguments);
    ck_assert_int_eq(zip_close(zip), 0);
}

void append_gzip(const char *name, const void *data, size_t size)
{
    scratch_enter();
    gzFile file = gzopen(name, "ab");
    ck_assert_int_eq(gzwrite(file, data, (unsigned)size), (int)size);
    ck_assert_int_eq(gzclose(file), Z_OK);
}
