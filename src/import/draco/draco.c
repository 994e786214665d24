/* Why vitrine has a Draco decoder of its own: libdraco has only a C++ interface, and assimp, the
 * one library that reaches it from C, loses 32-bit indices in version 5.2. That rules out
 * primitives of over 65,536 vertices, which most scans are.
 *
 * A stream is a header, the triangles, and then the attributes:
 *
 *     triangles    index_list.c                   a plain list, or
 *                  steps.c -> edgebreaker.c       a surface, sewn together by patch.c,
 *                          -> seams.c             then cut where attributes jump
 *     attributes   attributes.c                   what there is, and how it is coded
 *                  order.c                        which vertex each value belongs to
 *                  entropy.c -> prediction.c      integers, as corrections to guesses
 *                            -> values.c          the numbers that they stand for
 *
 * Most of what a decoder needs is not in the stream: it must walk the surface in the very order
 * that the encoder did, and guess each value with the very same rounding. So every tie-break and
 * truncation here is part of the format, however arbitrary it looks. */
#include "import/draco/draco.h"

#include "import/draco/attributes.h"

enum method { METHOD_INDEX_LIST, METHOD_EDGEBREAKER };

/* A tree of named entries, written depth first, so it is enough to count the nodes to come. */
static void skip_metadata_tree(struct stream *stream)
{
    for (uint64_t pending = 1; pending > 0 && stream->status == 0;) {
        for (uint32_t left = stream_varint(stream); left > 0 && stream->status == 0; left--) {
            stream_take(stream, stream_byte(stream));
            stream_take(stream, stream_varint(stream));
        }
        pending += stream_varint(stream);
        if (--pending > 0)
            stream_take(stream, stream_byte(stream)); /* the name of the next */
    }
}

static void skip_metadata(struct stream *stream)
{
    for (uint32_t left = stream_varint(stream); left > 0 && stream->status == 0; left--) {
        stream_varint(stream); /* the attribute that it describes */
        skip_metadata_tree(stream);
    }
    skip_metadata_tree(stream);
}

static int read_header(struct stream *stream, enum method *method)
{
    enum { POINT_CLOUD, MESH, HAS_METADATA = 0x8000 };
    static const char signature[] = "DRACO";
    const uint8_t *start = stream_take(stream, strlen(signature));
    if (!start || memcmp(start, signature, strlen(signature)) != 0)
        return stream_fail(stream, "it does not start with \"%s\"", signature);
    const int major = stream_byte(stream), minor = stream_byte(stream);
    const int geometry = stream_byte(stream);
    if (geometry == POINT_CLOUD)
        return stream_fail(stream, "it is a point cloud, and glTF allows only triangles here");
    if (major != 2 || minor != 2)
        return stream_fail(stream, "bitstream %d.%d is not supported, only 2.2", major, minor);
    const int code = stream_byte(stream);
    if (geometry != MESH || code > METHOD_EDGEBREAKER)
        return stream_fail(stream, "geometry type %d with method %d is unknown", geometry, code);
    *method = (enum method)code;
    if (stream_fixed(stream, 2) & HAS_METADATA)
        skip_metadata(stream);
    return stream->status;
}

int draco_mesh_init(struct draco_mesh *mesh, const void *data, size_t size,
                    struct draco_budget *budget, struct error *error)
{
    *mesh = (struct draco_mesh){ 0 };
    struct stream stream = { .data = data, .size = size, .budget = budget, .error = error };
    struct connectivity connectivity = { 0 };
    enum method method = METHOD_INDEX_LIST;
    if (stream_spend(&stream, size) == 0 && read_header(&stream, &method) == 0) {
        if (method == METHOD_EDGEBREAKER)
            edgebreaker_read(&stream, &connectivity, mesh);
        else
            index_list_read(&stream, mesh);
    }
    if (stream.status == 0)
        attributes_read(&stream, method == METHOD_EDGEBREAKER ? &connectivity : NULL, mesh);
    connectivity_finish(&connectivity);
    if (stream.status < 0)
        draco_mesh_finish(mesh);
    return stream.status;
}

void draco_mesh_finish(struct draco_mesh *mesh)
{
    for (uint32_t i = 0; i < mesh->attribute_count; i++)
        free(mesh->attributes[i].data);
    free(mesh->attributes);
    free(mesh->indices);
    *mesh = (struct draco_mesh){ 0 };
}
