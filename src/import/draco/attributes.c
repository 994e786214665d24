#include "import/draco/attributes.h"

#include "import/draco/prediction.h"

/* Attributes that share their seams, and so their order. */
struct group {
    const struct shell *shell;
    enum walk walk;
    struct order order;
    uint32_t first, end; /* of the channels */
};

struct directory {
    struct stream *stream;
    struct draco_mesh *mesh;
    struct group groups[DRACO_MAX_ATTRIBUTES];
    struct channel channels[DRACO_MAX_ATTRIBUTES];
    const struct series *positions;
};

static void read_walk(struct group *group, struct stream *stream,
                      const struct connectivity *connectivity)
{
    const uint32_t cut = stream_byte(stream);
    const bool has_seams = stream_byte(stream);
    const int walk = stream_byte(stream);
    if (walk > WALK_BEST_KNOWN_FIRST)
        stream_fail(stream, "attribute traversal %d is unknown", walk);
    else if (has_seams && cut >= connectivity->cut_count)
        stream_fail(stream, "the seams of an attribute are missing");
    if (stream->status < 0)
        return;
    group->walk = (enum walk)walk;
    group->shell = has_seams && connectivity->cuts[cut].twins ? &connectivity->cuts[cut]
                                                              : &connectivity->whole;
}

static enum scalar read_type(struct stream *stream)
{
    enum { INT8 = 1, UINT32 = 6, FLOAT = 9, DOUBLE = 10 };
    const int code = stream_byte(stream);
    if (code >= INT8 && code <= UINT32)
        return (enum scalar)(SCALAR_INT8 + code - INT8);
    if (code != FLOAT && code != DOUBLE)
        stream_fail(stream, "data type %d is not supported", code);
    return code == DOUBLE ? SCALAR_DOUBLE : SCALAR_FLOAT;
}

static void read_description(struct channel *channel, struct stream *stream, uint32_t vertex_count)
{
    enum { POSITION };
    struct draco_attribute *attribute = channel->attribute;
    channel->is_position = stream_byte(stream) == POSITION;
    attribute->type = read_type(stream);
    attribute->width = stream_byte(stream);
    if (attribute->width == 0)
        stream_fail(stream, "an attribute has no components");
    stream_check_limit(stream, attribute->width, DRACO_MAX_WIDTH, "components in an attribute");
    attribute->is_normalized = stream_byte(stream);
    attribute->id = stream_varint(stream);
    stream_spend(stream, (uint64_t)vertex_count * attribute->width *
                             MAX(scalar_size(attribute->type), sizeof(int32_t)));
}

static void read_coding(struct channel *channel, struct stream *stream)
{
    const struct draco_attribute *attribute = channel->attribute;
    const bool suits[CODING_COUNT] = {
        [CODING_RAW] = true,
        [CODING_INTEGER] = attribute->type <= SCALAR_UINT32,
        [CODING_QUANTIZED] = attribute->type == SCALAR_FLOAT,
        [CODING_NORMAL] = attribute->type == SCALAR_FLOAT && attribute->width == 3,
    };
    const int coding = stream_byte(stream);
    if (coding >= CODING_COUNT)
        stream_fail(stream, "attribute coding %d is unknown", coding);
    else if (!suits[coding])
        stream_fail(stream, "attribute coding %d does not suit its type", coding);
    else
        channel->coding = (enum coding)coding;
}

static void read_members(struct directory *directory, struct group *group)
{
    struct stream *stream = directory->stream;
    struct draco_mesh *mesh = directory->mesh;
    const uint64_t end = (uint64_t)mesh->attribute_count + stream_varint(stream);
    if (stream_check_limit(stream, end, DRACO_MAX_ATTRIBUTES, "attributes") < 0)
        return;
    group->first = mesh->attribute_count;
    group->end = mesh->attribute_count = (uint32_t)end;
    for (uint32_t i = group->first; i < group->end; i++) {
        directory->channels[i].attribute = &mesh->attributes[i];
        read_description(&directory->channels[i], stream, mesh->vertex_count);
    }
    for (uint32_t i = group->first; i < group->end; i++)
        read_coding(&directory->channels[i], stream);
}

static void read_channel(struct directory *directory, struct channel *channel,
                         const struct order *order)
{
    const bool is_normals = channel->coding == CODING_NORMAL;
    channel->series = (struct series){ order, is_normals ? 2 : channel->attribute->width };
    if (channel->coding == CODING_RAW) {
        channel->raw = stream_take(directory->stream,
                                   (uint64_t)order->count * draco_element_size(channel->attribute));
        return;
    }
    series_read(&channel->series, directory->stream, directory->positions, is_normals);
    if (channel->is_position && channel->series.width == 3 && !directory->positions)
        directory->positions = &channel->series;
}

static uint32_t *rank_vertices(const struct draco_mesh *mesh, const struct order *order)
{
    uint32_t *ranks = NEW(uint32_t, mesh->vertex_count);
    if (order->shell)
        for (uint32_t corner = 0; corner < mesh->index_count; corner++)
            ranks[mesh->indices[corner]] = order_rank_at(order, corner);
    else
        for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
            ranks[vertex] = vertex;
    return ranks;
}

/* The integers of all its attributes come first, and then what they stand for. */
static void read_group(struct directory *directory, struct group *group)
{
    struct stream *stream = directory->stream;
    const struct draco_mesh *mesh = directory->mesh;
    if (group->first == group->end)
        return;
    if (group->shell)
        order_init(&group->order, group->shell, group->walk);
    else
        group->order.count = mesh->vertex_count;
    for (uint32_t i = group->first; i < group->end && stream->status == 0; i++)
        read_channel(directory, &directory->channels[i], &group->order);
    if (stream->status < 0)
        return;
    uint32_t *ranks = rank_vertices(mesh, &group->order);
    for (uint32_t i = group->first; i < group->end && stream->status == 0; i++)
        channel_expand(&directory->channels[i], stream, ranks, mesh->vertex_count);
    free(ranks);
}

int attributes_read(struct stream *stream, const struct connectivity *connectivity,
                    struct draco_mesh *mesh)
{
    struct directory directory = { stream, mesh };
    const uint32_t group_count = stream_byte(stream);
    if (stream_check_limit(stream, group_count, DRACO_MAX_ATTRIBUTES, "attributes") < 0)
        return stream->status;
    mesh->attributes = NEW(struct draco_attribute, DRACO_MAX_ATTRIBUTES);
    for (uint32_t i = 0; i < group_count && connectivity; i++)
        read_walk(&directory.groups[i], stream, connectivity);
    for (uint32_t i = 0; i < group_count; i++)
        read_members(&directory, &directory.groups[i]);
    for (uint32_t i = 0; i < group_count && stream->status == 0; i++)
        read_group(&directory, &directory.groups[i]);
    for (uint32_t i = 0; i < group_count; i++)
        order_finish(&directory.groups[i].order);
    for (uint32_t i = 0; i < mesh->attribute_count; i++)
        free(directory.channels[i].series.numbers);
    return stream->status;
}
