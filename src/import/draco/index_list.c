/* What Draco calls sequential encoding, which keeps the order of vertices and triangles. */
#include <inttypes.h>

#include "import/draco/connectivity.h"

/* Each is the distance from the index before, with its sign in the lowest bit. */
static void read_differences(struct stream *stream, struct draco_mesh *mesh)
{
    uint32_t *indices = mesh->indices, index = 0;
    if (symbols_read(stream, indices, mesh->index_count, 1) < 0)
        return;
    for (uint32_t i = 0; i < mesh->index_count; i++)
        indices[i] = index = indices[i] % 2 ? index - indices[i] / 2 : index + indices[i] / 2;
}

static void read_plain(struct stream *stream, struct draco_mesh *mesh)
{
    const uint32_t range = mesh->vertex_count;
    const bool is_varint = range >= 1 << 16 && range < 1 << 21;
    const size_t size = range < 1 << 8 ? 1 : range < 1 << 16 ? 2 : 4;
    for (uint32_t i = 0; i < mesh->index_count && stream->status == 0; i++)
        mesh->indices[i] = is_varint ? stream_varint(stream) : stream_fixed(stream, size);
}

int index_list_read(struct stream *stream, struct draco_mesh *mesh)
{
    enum { DIFFERENCES, PLAIN };
    mesh->index_count = stream_corner_count(stream);
    mesh->vertex_count = stream_count(stream, stream->budget->max_vertices, "vertices");
    mesh->indices = NEW(uint32_t, mesh->index_count);
    const int coding = stream_byte(stream);
    if (coding == DIFFERENCES)
        read_differences(stream, mesh);
    else if (coding == PLAIN)
        read_plain(stream, mesh);
    else
        stream_fail(stream, "index coding %d is unknown", coding);
    for (uint32_t i = 0; i < mesh->index_count && stream->status == 0; i++)
        if (mesh->indices[i] >= mesh->vertex_count)
            stream_fail(stream, "index %" PRIu32 " is out of range: there are %" PRIu32 " vertices",
                        mesh->indices[i], mesh->vertex_count);
    return stream->status;
}
