/* Not every system has LASzip, so it is loaded only for such a file, and what is needed of its
 * version 8 is declared here. Each worker has a reader of its own. */
#include "import/clouds/laz.h"

#include <dlfcn.h>
#include <errno.h>
#include <inttypes.h>

#include "import/clouds/istream.h"

/* Two of the chunks that LASzip writes. A reader can start only where a chunk does. */
enum { BLOCK_POINTS = 100000 };
/* The newer point formats keep each field apart, and x and y are always read. */
enum { WANT_Z = 0x1, WANT_INTENSITY = 0x8, WANT_COLOR = 0x100 };

struct laszip_point {
    int32_t position[3];
    uint16_t intensity;
    uint8_t unused[18];
    double time;
    uint16_t color[4];
};

/* Each gives 0 on success. */
struct laszip {
    int (*laszip_create)(void **handle);
    int (*laszip_decompress_selective)(void *handle, uint32_t wanted);
    int (*open_reader_stream)(void *handle, struct cxx_istream *stream, int *is_compressed);
    int (*laszip_get_point_pointer)(void *handle, struct laszip_point **point);
    int (*laszip_seek_point)(void *handle, int64_t index);
    int (*laszip_read_point)(void *handle);
    int (*laszip_get_error)(void *handle, char **message);
    int (*laszip_close_reader)(void *handle);
    int (*laszip_destroy)(void *handle);
};

struct laz_reader {
    void *handle;
    struct cxx_istream *stream;
    struct laszip_point *point; /* NULL unless it is open */
};

struct laz {
    struct laszip library;
    const struct binary_cloud *header;
    struct laz_reader readers[POOL_MAX_WORKERS];
};

static bool load(struct laszip *laszip)
{
    void *library = dlopen("liblaszip.so.8", RTLD_LAZY | RTLD_LOCAL);
    if (!library)
        return false;
    /* The one function that takes a stream, and not a path, is C++. */
    laszip->open_reader_stream = dlsym(library, "_Z25laszip_open_reader_streamPvRSiPi");
#define FIND(name) (laszip->name = dlsym(library, #name))
    return laszip->open_reader_stream && FIND(laszip_create) && FIND(laszip_decompress_selective) &&
           FIND(laszip_get_point_pointer) && FIND(laszip_seek_point) && FIND(laszip_read_point) &&
           FIND(laszip_get_error) && FIND(laszip_close_reader) && FIND(laszip_destroy);
#undef FIND
}

static size_t fetch(const void *input, char *buffer, size_t size, size_t offset)
{
    struct bytes bytes;
    if (input_read(input, &bytes, offset, size, NULL) < 0)
        return 0;
    size = bytes.size;
    memcpy(buffer, bytes.data, size);
    bytes_finish(&bytes);
    return size;
}

static bool open_reader(const struct laz *laz, struct laz_reader *reader)
{
    const struct laszip *library = &laz->library;
    const struct input_file *input = laz->header->rows.input;
    if (reader->handle)
        return reader->point;
    if (library->laszip_create(&reader->handle))
        out_of_memory();
    reader->stream = must_have(cxx_istream_create(fetch, input, input->size));
    int is_compressed;
    return !library->laszip_decompress_selective(reader->handle,
                                                 WANT_Z | WANT_INTENSITY | WANT_COLOR) &&
           !library->open_reader_stream(reader->handle, reader->stream, &is_compressed) &&
           !library->laszip_get_point_pointer(reader->handle, &reader->point);
}

static void close_reader(const struct laszip *library, const struct laz_reader *reader)
{
    if (reader->point)
        library->laszip_close_reader(reader->handle);
    if (reader->handle)
        library->laszip_destroy(reader->handle);
    cxx_istream_destroy(reader->stream);
}

static int explain(const struct laz *laz, const struct laz_reader *reader, struct error *error)
{
    char *message = NULL;
    laz->library.laszip_get_error(reader->handle, &message);
    return error_set(error, -EINVAL, "the LAZ file is damaged or cut short; LASzip says: %s",
                     message ?: "nothing");
}

static int read_block(void *data, uint32_t block, uint32_t worker, struct cloud_sink *sink)
{
    struct laz *laz = data;
    const struct binary_cloud *header = laz->header;
    struct laz_reader *reader = &laz->readers[worker];
    const uint64_t first = (uint64_t)block * BLOCK_POINTS;
    if (!open_reader(laz, reader) || laz->library.laszip_seek_point(reader->handle, (int64_t)first))
        return explain(laz, reader, &sink->error);
    for (uint64_t i = first; i < MIN(first + BLOCK_POINTS, header->count); i++) {
        if (laz->library.laszip_read_point(reader->handle))
            return explain(laz, reader, &sink->error);
        double *point = cloud_next(sink);
        for (int k = 0; k < 3; k++) {
            point[CHANNEL_X + k] = reader->point->position[k] * header->scale[k] + header->shift[k];
            point[CHANNEL_RED + k] = reader->point->color[k];
        }
        point[CHANNEL_INTENSITY] = reader->point->intensity;
        if (!cloud_put(sink))
            break;
    }
    return 0;
}

int laz_add(struct import *import, const struct binary_cloud *header)
{
    struct laz laz = { .header = header };
    if (!load(&laz.library))
        return import_fail(import,
                           "LAZ files need LASzip, which is not installed (Debian 13: liblaszip8); "
                           "or convert the file to LAS, with 'pdal translate' or CloudCompare");
    int result = cloud_check_count(import, header->count);
    if (result < 0)
        return result;
    const struct cloud cloud = {
        .traits = { (uint32_t)header->fields[CHANNEL_RED].exists << CHANNEL_RED,
                    .has_whole_colors = true },
        .count = (uint32_t)header->count,
        .block_count = (uint32_t)DIVIDE_UP(header->count, BLOCK_POINTS),
        .block_points = BLOCK_POINTS,
        .read = read_block,
        .data = &laz,
    };
    result = cloud_add(import, &cloud);
    for (size_t i = 0; i < COUNT_OF(laz.readers); i++)
        close_reader(&laz.library, &laz.readers[i]);
    return result;
}
