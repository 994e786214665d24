/* libdraco, for C. It allocates whatever a stream announces, and a few bytes can announce any
 * number of triangles. So its decoders are stopped at two points, before the triangles and before
 * the values, to hold the counts that they are about to act on against the budget. */
#include <cerrno>
#include <cinttypes>
#include <cstdlib>
#include <cstring>

#include <draco/compression/entropy/symbol_decoding.h>
#include <draco/compression/mesh/mesh_edgebreaker_decoder.h>
#include <draco/compression/mesh/mesh_sequential_decoder.h>
#include <draco/core/varint_decoding.h>

extern "C" {
#include "import/draco/draco.h"
#include "import/memory.h"
}

namespace
{

enum { MAX_ATTRIBUTES = 64, MAX_COMPONENTS = 16 };

/* Functions that return bool give false once the stream is refused, as libdraco's do. */
struct draco_stream {
    draco::DecoderBuffer buffer;
    size_t size;
    draco_budget *budget;
    std::string fault;

    bool refuse(const std::string &cause)
    {
        if (fault.empty())
            fault = cause;
        return false;
    }

    bool within(uint64_t count, uint64_t limit, const std::string &what)
    {
        return count <= limit ||
               refuse("too many " + what + ": the limit is " + std::to_string(limit));
    }

    bool spend(uint64_t bytes)
    {
        budget->spent_bytes += bytes;
        return within(budget->spent_bytes, budget->max_bytes, "bytes of unpacked data");
    }

    bool afford(uint64_t triangles, uint64_t vertices)
    {
        return within(triangles, MIN(budget->max_triangles, INT32_MAX / 3), "triangles") &&
               within(vertices, budget->max_vertices, "vertices") &&
               spend(3 * triangles * sizeof(uint32_t));
    }
};

bool has_scalar(draco::DataType type)
{
    return (type >= draco::DT_INT8 && type <= draco::DT_UINT32) || type == draco::DT_FLOAT32 ||
           type == draco::DT_FLOAT64;
}

scalar scalar_of(draco::DataType type)
{
    if (type <= draco::DT_UINT32)
        return static_cast<scalar>(SCALAR_INT8 + (type - draco::DT_INT8));
    return type == draco::DT_FLOAT32 ? SCALAR_FLOAT : SCALAR_DOUBLE;
}

bool afford_attributes(draco_stream &stream, const draco::Mesh &mesh)
{
    if (!stream.within(mesh.num_points(), stream.budget->max_vertices, "vertices") ||
        !stream.within(mesh.num_attributes(), MAX_ATTRIBUTES, "attributes"))
        return false;
    for (int i = 0; i < mesh.num_attributes(); i++) {
        const draco::DataType type = mesh.attribute(i)->data_type();
        const uint64_t width = mesh.attribute(i)->num_components();
        if (!has_scalar(type))
            return stream.refuse("data type " + std::to_string(type) + " is not supported");
        if (!stream.within(width, MAX_COMPONENTS, "components in an attribute") ||
            !stream.spend(width * mesh.num_points() * MAX(scalar_size(scalar_of(type)), 4)))
            return false;
    }
    return true;
}

template <class Method> struct guarded_decoder : Method {
    draco_stream &stream;

    explicit guarded_decoder(draco_stream &source) : stream(source)
    {
    }

    bool DecodeConnectivity() override;

    /* From level 7 on, Draco's encoder predicts normals that are integers by a scheme that is only
     * for floats. Its decoder would turn them into noise without a word. */
    bool is_spoilt(const draco::AttributesDecoderInterface &group)
    {
        uint8_t scheme = 0;
        return group.GetNumAttributes() > 0 && stream.buffer.Peek(&scheme) &&
               scheme == draco::MESH_PREDICTION_GEOMETRIC_NORMAL &&
               this->mesh()->attribute(group.GetAttributeId(0))->data_type() <= draco::DT_UINT32;
    }

    bool DecodeAllAttributes() override
    {
        if (!afford_attributes(stream, *this->mesh()))
            return false;
        for (int i = 0; i < this->num_attributes_decoders(); i++) {
            auto *group =
                const_cast<draco::AttributesDecoderInterface *>(this->attributes_decoder(i));
            if (is_spoilt(*group))
                return stream.refuse("the encoder has spoilt its integer normals; compress normals "
                                     "that are floats, or use a level below 7");
            if (!group->DecodeAttributes(&stream.buffer))
                return false;
        }
        return true;
    }
};

template <> bool guarded_decoder<draco::MeshEdgebreakerDecoder>::DecodeConnectivity()
{
    draco::DecoderBuffer ahead = stream.buffer;
    uint32_t vertices = 0, triangles = 0;
    uint8_t seam_sets = 0;
    return draco::DecodeVarint(&vertices, &ahead) && draco::DecodeVarint(&triangles, &ahead) &&
           ahead.Decode(&seam_sets) && stream.afford(triangles, vertices) &&
           stream.within(seam_sets, MAX_ATTRIBUTES, "attributes") &&
           MeshEdgebreakerDecoder::DecodeConnectivity();
}

/* Each is the distance from the index before, with its sign in the lowest bit. */
bool read_differences(draco::DecoderBuffer &buffer, std::vector<uint32_t> &indices)
{
    if (!draco::DecodeSymbols(indices.size(), 1, &buffer, indices.data()))
        return false;
    uint32_t last = 0;
    for (uint32_t &index : indices)
        index = last = index % 2 ? last - index / 2 : last + index / 2;
    return true;
}

bool read_plain(draco::DecoderBuffer &buffer, std::vector<uint32_t> &indices, uint32_t range)
{
    const bool is_varint = range >= 1 << 16 && range < 1 << 21;
    const size_t size = range < 1 << 8 ? 1 : range < 1 << 16 ? 2 : 4;
    for (uint32_t &index : indices)
        if (!(is_varint ? draco::DecodeVarint(&index, &buffer) : buffer.Decode(&index, size)))
            return false;
    return true;
}

/* A plain list of indices is read here, because libdraco refuses two kinds that its own encoder
 * writes: one with less than three bytes a triangle and, in 1.5.5, one with many unused vertices.
 */
template <> bool guarded_decoder<draco::MeshSequentialDecoder>::DecodeConnectivity()
{
    draco::DecoderBuffer &in = stream.buffer;
    uint32_t triangles = 0, vertices = 0;
    uint8_t is_plain = 0;
    if (!draco::DecodeVarint(&triangles, &in) || !draco::DecodeVarint(&vertices, &in) ||
        !in.Decode(&is_plain) || !stream.afford(triangles, vertices))
        return false;
    std::vector<uint32_t> indices(size_t(3) * triangles);
    if (!(is_plain ? read_plain(in, indices, vertices) : read_differences(in, indices)))
        return false;
    using point = draco::PointIndex;
    for (size_t i = 0; i < indices.size(); i += 3)
        mesh()->AddFace({ point(indices[i]), point(indices[i + 1]), point(indices[i + 2]) });
    mesh()->set_num_points(vertices);
    return true;
}

bool check_header(draco_stream &stream, draco::DracoHeader &header)
{
    draco::DecoderBuffer ahead = stream.buffer;
    const draco::Status status = draco::PointCloudDecoder::DecodeHeader(&ahead, &header);
    if (!status.ok())
        return stream.refuse(status.code() == draco::Status::IO_ERROR
                                 ? "it ends too soon"
                                 : "it does not start with \"DRACO\"");
    if (header.encoder_type == draco::POINT_CLOUD)
        return stream.refuse("it is a point cloud, and glTF allows only triangles here");
    if (header.version_major != 2 || header.version_minor != 2)
        return stream.refuse("bitstream " + std::to_string(header.version_major) + "." +
                             std::to_string(header.version_minor) + " is not supported, only 2.2");
    if (header.encoder_type != draco::TRIANGULAR_MESH ||
        header.encoder_method > draco::MESH_EDGEBREAKER_ENCODING)
        return stream.refuse("geometry type " + std::to_string(header.encoder_type) +
                             " with method " + std::to_string(header.encoder_method) +
                             " is unknown");
    return true;
}

template <class Method> bool decode_by(draco_stream &stream, draco::Mesh &mesh)
{
    guarded_decoder<Method> decoder(stream);
    return decoder.Decode(draco::DecoderOptions(), &stream.buffer, &mesh).ok();
}

bool decode(draco_stream &stream, draco::Mesh &mesh)
{
    draco::DracoHeader header;
    if (!stream.spend(stream.size) || !check_header(stream, header))
        return false;
    return header.encoder_method == draco::MESH_EDGEBREAKER_ENCODING
               ? decode_by<draco::MeshEdgebreakerDecoder>(stream, mesh)
               : decode_by<draco::MeshSequentialDecoder>(stream, mesh);
}

/* This and the next find the references that libdraco lets a damaged stream leave dangling. */
bool copy_indices(draco_mesh &out, const draco::Mesh &mesh)
{
    out.index_count = 3 * mesh.num_faces();
    out.indices = NEW(uint32_t, out.index_count);
    for (uint32_t i = 0; i < out.index_count; i++) {
        out.indices[i] = mesh.face(draco::FaceIndex(i / 3))[i % 3].value();
        if (out.indices[i] >= mesh.num_points())
            return false;
    }
    return true;
}

bool copy_attribute(draco_attribute &out, const draco::PointAttribute &attribute, uint32_t count)
{
    out = { attribute.unique_id(), static_cast<uint32_t>(attribute.num_components()),
            scalar_of(attribute.data_type()), attribute.normalized(), nullptr };
    if (!attribute.is_mapping_identity() && attribute.indices_map_size() < count)
        return false;
    const size_t size = draco_element_size(&out);
    out.data = static_cast<char *>(must_allocate(count, size));
    for (uint32_t i = 0; i < count; i++) {
        const draco::AttributeValueIndex value = attribute.mapped_index(draco::PointIndex(i));
        if (value.value() >= attribute.size())
            return false;
        memcpy(out.data + i * size, attribute.GetAddress(value), size);
    }
    return true;
}

bool copy_mesh(draco_mesh &out, const draco::Mesh &mesh)
{
    out.vertex_count = mesh.num_points();
    out.attribute_count = mesh.num_attributes();
    out.attributes = NEW(draco_attribute, out.attribute_count);
    for (int i = 0; i < mesh.num_attributes(); i++)
        if (!copy_attribute(out.attributes[i], *mesh.attribute(i), out.vertex_count))
            return false;
    return copy_indices(out, mesh);
}

} // namespace

int draco_mesh_init(draco_mesh *mesh, const void *data, size_t size, draco_budget *budget,
                    struct error *error)
{
    *mesh = {};
    draco_stream stream = { {}, size, budget, {} };
    stream.buffer.Init(static_cast<const char *>(data), size);
    try {
        draco::Mesh decoded;
        if (decode(stream, decoded) && copy_mesh(*mesh, decoded))
            return 0;
    } catch (const std::bad_alloc &) {
        out_of_memory();
    } catch (const std::exception &) {
        /* A length that no array can have: damage like any other. */
    }
    draco_mesh_finish(mesh);
    stream.refuse("it is damaged, or ends too soon");
    const int64_t offset = stream.buffer.data_head() - static_cast<const char *>(data);
    return error_set(error, -EINVAL, "byte %" PRId64 ": %s", offset, stream.fault.c_str());
}

void draco_mesh_finish(draco_mesh *mesh)
{
    for (uint32_t i = 0; i < mesh->attribute_count; i++)
        free(mesh->attributes[i].data);
    free(mesh->attributes);
    free(mesh->indices);
    *mesh = {};
}
