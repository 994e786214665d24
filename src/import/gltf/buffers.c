/* Where the bytes are: the GLB chunk, data URIs, files beside the model, and meshopt's streams. */
#include <errno.h>
#include <inttypes.h>
#include <meshoptimizer.h>

#include "import/gltf/gltf.h"
#include "import/look/textures.h"
#include "import/signature.h"
#include "import/uri.h"

/* Some exporters leave a name unescaped, percent signs and all. */
static int read_buffer_file(struct gltf *gltf, struct gltf_item *buffer, const char *uri)
{
    struct import *import = gltf->import;
    struct bytes name = uri_file_name(uri);
    char *path = import_find_file(import, import->path, name.data);
    if (!path && strcmp(name.data, uri) != 0)
        path = import_find_file(import, import->path, uri);
    struct error error;
    int result = path ? import_read_file(import, &buffer->bytes, path, &error)
                      : error_set(&error, -ENOENT, "cannot find the file '%s'", name.data);
    if (result < 0)
        gltf_fail(gltf, GLTF_BUFFERS, buffer, "%s", error.message);
    else
        result = import_spend(import, RESOURCE_BYTES, buffer->bytes.size);
    bytes_finish(&name);
    free(path);
    return result;
}

/* `range` has the members buffer, byteOffset and byteLength. */
static int read_range(struct gltf *gltf, const struct gltf_item *view, const json_t *range,
                      struct span *span)
{
    struct gltf_item *buffer = gltf_follow(gltf, GLTF_BUFFERS, json_object_get(range, "buffer"));
    if (!buffer)
        return -EINVAL;
    const char *uri = gltf_string(buffer->json, "uri");
    if (*uri && !buffer->bytes.data && !uri_decode_data(uri, &buffer->bytes)) {
        const int result = read_buffer_file(gltf, buffer, uri);
        if (result < 0)
            return result;
    }
    if (!*uri && buffer->number > 0)
        return gltf_fail(gltf, GLTF_BUFFERS, buffer, "it has no uri");
    const struct span whole =
        *uri ? (struct span){ buffer->bytes.data, buffer->bytes.size } : gltf->binary;
    const uint64_t offset = gltf_size(range, "byteOffset"), size = gltf_size(range, "byteLength");
    if (!whole.data)
        return gltf_fail(gltf, GLTF_BUFFERS, buffer, "it has no data; the file may be cut short");
    if (*uri && has_signature(whole.data, whole.size, 0, GIT_LFS_SIGNATURE))
        return gltf_fail(gltf, GLTF_BUFFERS, buffer,
                         "'%.200s' is a Git LFS pointer; fetch it with 'git lfs pull'", uri);
    if (offset + size > whole.size)
        return gltf_fail(gltf, GLTF_BUFFER_VIEWS, view,
                         "it ends at byte %" PRIu64 " of a buffer of %zu, which may be cut short",
                         offset + size, whole.size);
    *span = (struct span){ whole.data + offset, (size_t)size };
    return 0;
}

/* The library asserts on what it cannot take, so each stride is checked first. */
static bool decode_meshopt(const json_t *packing, struct span packed, void *out, size_t count,
                           size_t stride)
{
    const char *mode = gltf_string(packing, "mode"), *filter = gltf_string(packing, "filter");
    const unsigned char *data = (const unsigned char *)packed.data;
    const bool holds_indices = stride == 2 || stride == 4;
    if (!strcmp(mode, "TRIANGLES"))
        return holds_indices && count % 3 == 0 &&
               meshopt_decodeIndexBuffer(out, count, stride, data, packed.size) == 0;
    if (!strcmp(mode, "INDICES"))
        return holds_indices &&
               meshopt_decodeIndexSequence(out, count, stride, data, packed.size) == 0;
    if (stride % 4 != 0 || meshopt_decodeVertexBuffer(out, count, stride, data, packed.size) != 0)
        return false;
    if (!strcmp(filter, "OCTAHEDRAL") && (stride == 4 || stride == 8))
        meshopt_decodeFilterOct(out, count, stride);
    else if (!strcmp(filter, "QUATERNION") && stride == 8)
        meshopt_decodeFilterQuat(out, count, stride);
    else if (!strcmp(filter, "EXPONENTIAL"))
        meshopt_decodeFilterExp(out, count, stride);
    else
        return !*filter || !strcmp(filter, "NONE");
    return true;
}

static int unpack_view(struct gltf *gltf, struct gltf_item *view, const json_t *packing)
{
    enum { MAX_STRIDE = 256 };
    const uint64_t count = gltf_size(packing, "count"), stride = gltf_size(packing, "byteStride");
    if (stride == 0 || stride > MAX_STRIDE)
        return gltf_fail(gltf, GLTF_BUFFER_VIEWS, view, "a meshopt stride must be from 1 to %d",
                         MAX_STRIDE);
    struct span packed = { 0 };
    int result = read_range(gltf, view, packing, &packed);
    if (result < 0 || (result = import_spend(gltf->import, RESOURCE_BYTES, count * stride)) < 0)
        return result;
    must(bytes_init(&view->bytes, (size_t)(count * stride)));
    if (decode_meshopt(packing, packed, view->bytes.data, (size_t)count, (size_t)stride))
        return 0;
    bytes_finish(&view->bytes);
    return gltf_fail(gltf, GLTF_BUFFER_VIEWS, view,
                     "its EXT_meshopt_compression data is damaged, or of a newer version");
}

int gltf_read_view(struct gltf *gltf, struct gltf_item *view, struct span *span)
{
    const json_t *packing = gltf_extension(view->json, "EXT_meshopt_compression");
    if (!packing)
        return read_range(gltf, view, view->json, span);
    const int result = view->bytes.data ? 0 : unpack_view(gltf, view, packing);
    *span = (struct span){ view->bytes.data, view->bytes.size };
    return result;
}

static int32_t read_stored_image(struct gltf *gltf, const struct gltf_item *image,
                                 const char *label)
{
    struct gltf_item *view =
        gltf_follow(gltf, GLTF_BUFFER_VIEWS, json_object_get(image->json, "bufferView"));
    struct span span = { 0 };
    if (view && gltf_read_view(gltf, view, &span) == 0 &&
        import_spend(gltf->import, RESOURCE_BYTES, span.size) == 0)
        return textures_add_bytes(gltf->import, label, span.data, span.size);
    import_add_warning(gltf->import, gltf->import->error.message);
    return NONE;
}

int32_t gltf_read_image(struct gltf *gltf, struct gltf_item *image)
{
    if (image->is_read)
        return image->index;
    image->is_read = true;
    char *label = string_format("images[%zu]", image->number);
    const char *uri = gltf_string(image->json, "uri");
    struct bytes bytes = { 0 };
    if (!*uri) {
        image->index = read_stored_image(gltf, image, label);
    } else if (uri_decode_data(uri, &bytes)) {
        image->index = textures_add_bytes(gltf->import, label, bytes.data, bytes.size);
    } else {
        bytes = uri_file_name(uri);
        image->index = textures_add_file(gltf->import, gltf->import->path, bytes.data, uri);
    }
    bytes_finish(&bytes);
    free(label);
    return image->index;
}
