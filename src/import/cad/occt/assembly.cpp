/* From the document's tree of labels to the host's nodes.
 *
 * A label is an assembly, a part, or an instance of either in an assembly. Colours may be on any of
 * them, and on a part's solids and faces. From the weakest to the strongest they are: an enclosing
 * assembly's, the part's, a solid's, an instance's, a face's. Instances of a part share its meshes
 * unless they colour it differently. */
#include <algorithm>
#include <map>

#include <BRep_Builder.hxx>
#include <NCollection_DataMap.hxx>
#include <Quantity_ColorRGBA.hxx>
#include <TDF_LabelSequence.hxx>
#include <TDataStd_Name.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_ShapeMapHasher.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Iterator.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>

#include "import/cad/occt/document.hpp"

namespace
{

using body_arrays = std::map<cad_paint, cad_arrays>;

struct cad_style {
    cad_paint color, instance_color;
};

struct named_body {
    std::string name;
    int32_t index;
};

/* One part on its way to meshes. Solids that have names stay apart; the rest go by the empty one.
 */
struct part_arrays {
    NCollection_DataMap<TopoDS_Shape, TDF_Label, TopTools_ShapeMapHasher> labels;
    std::map<std::string, body_arrays> bodies;
};

/* Writers fill a name that they must give with blanks, NONE, or the address of a label. */
std::string meaningful(const std::string &name)
{
    const bool is_blank = name.find_first_not_of(' ') == std::string::npos;
    return is_blank || name == "NONE" || name.rfind("=>[", 0) == 0 ? "" : name;
}

std::string name_of(const TDF_Label &label)
{
    Handle(TDataStd_Name) name;
    if (!label.FindAttribute(TDataStd_Name::GetID(), name))
        return "";
    return meaningful(TCollection_AsciiString(name->Get()).ToCString());
}

class assembly_reporter
{
  public:
    explicit assembly_reporter(const cad_document &source)
        : document(source), host(source.host),
          colors(XCAFDoc_DocumentTool::ColorTool(source.labels->Main()))
    {
    }

    void report();

  private:
    const cad_document &document;
    const cad_host &host;
    Handle(XCAFDoc_ColorTool) colors;
    bool has_faces = false;
    double tolerance = 0;
    size_t lost_faces = 0, lost_curves = 0, body_count = 0;
    std::vector<TDF_Label> path; /* of instances, down to the one in hand */
    std::map<std::tuple<int, cad_paint, cad_paint>, std::vector<named_body>> parts;

    cad_paint color_of(const TDF_Label &label, const cad_paint &otherwise) const;
    cad_paint color_of_path() const;
    void gather(part_arrays &part, const TopoDS_Shape &shape, std::string body, cad_style style);
    int32_t add_body(const body_arrays &body);
    const std::vector<named_body> &bodies_of(const TDF_Label &part, const cad_style &style);
    gp_GTrsf placement_of(const TDF_Label &instance) const;
    int32_t add_node(int32_t parent, const std::string &name, const gp_GTrsf &placement) const;
    void place(const TDF_Label &instance, int32_t parent, size_t depth, cad_style style);
};

cad_paint assembly_reporter::color_of(const TDF_Label &label, const cad_paint &otherwise) const
{
    Quantity_ColorRGBA color;
    if (!colors->GetColor(label, has_faces ? XCAFDoc_ColorSurf : XCAFDoc_ColorCurv, color) &&
        !colors->GetColor(label, XCAFDoc_ColorGen, color))
        return otherwise;
    const NCollection_Vec4<float> &rgba = color;
    return { { rgba.r(), rgba.g(), rgba.b(), rgba.a() } };
}

/* Of the instance in hand, which may be meant for this place in the tree alone. */
cad_paint assembly_reporter::color_of_path() const
{
    const auto is_on_path = [this](const TDF_Label &step) {
        return std::find(path.begin(), path.end(), step) != path.end();
    };
    for (const cad_instance_color &color : document.instance_colors)
        if (std::all_of(color.path.begin(), color.path.end(), is_on_path))
            return color.rgba;
    return color_of(path.back(), {});
}

void assembly_reporter::gather(part_arrays &part, const TopoDS_Shape &shape, std::string body,
                               cad_style style)
{
    const TopAbs_ShapeEnum kind = shape.ShapeType();
    if (const TDF_Label *label = part.labels.Seek(shape)) {
        if (!colors->IsVisible(*label))
            return;
        cad_paint &color = kind == TopAbs_FACE ? style.instance_color : style.color;
        color = color_of(*label, color);
    }
    if (const auto own = document.shape_colors.find(shape.TShape().get());
        own != document.shape_colors.end())
        style.color = own->second;
    if (const auto name = document.body_names.find(shape.TShape().get());
        name != document.body_names.end())
        body = meaningful(name->second);
    const cad_paint &color = style.instance_color ? style.instance_color : style.color;
    if (kind == TopAbs_FACE)
        lost_faces += !append_face(part.bodies[body][color], shape, document.unit);
    else if (kind == TopAbs_EDGE)
        lost_curves +=
            has_faces || !append_edge(part.bodies[body][color], shape, document.unit, tolerance);
    else
        for (TopoDS_Iterator children(shape); children.More(); children.Next())
            gather(part, children.Value(), body, style);
}

/* Negative if it is empty. */
int32_t assembly_reporter::add_body(const body_arrays &body)
{
    std::vector<cad_mesh> meshes;
    for (const auto &[color, arrays] : body) {
        if (arrays.indices.empty())
            continue;
        cad_mesh mesh = { !has_faces,
                          { color.has_value(), {} },
                          arrays.vertices.size(),
                          arrays.indices.size(),
                          arrays.vertices.data(),
                          arrays.indices.data() };
        if (color)
            std::copy(color->begin(), color->end(), mesh.color.rgba);
        meshes.push_back(mesh);
    }
    body_count += !meshes.empty();
    return meshes.empty() ? -1 : checked(host.add_body(host.data, meshes.data(), meshes.size()));
}

const std::vector<named_body> &assembly_reporter::bodies_of(const TDF_Label &part,
                                                            const cad_style &style)
{
    const TopoDS_Shape shape = XCAFDoc_ShapeTool::GetShape(part);
    const auto [entry, is_new] =
        parts.try_emplace({ part.Tag(), style.color, style.instance_color });
    if (!is_new || shape.IsNull())
        return entry->second;
    part_arrays arrays;
    TDF_LabelSequence members;
    XCAFDoc_ShapeTool::GetSubShapes(part, members);
    for (const TDF_Label &member : members)
        arrays.labels.Bind(XCAFDoc_ShapeTool::GetShape(member), member);
    gather(arrays, shape, "", style);
    for (const auto &[name, body] : arrays.bodies)
        if (const int32_t index = add_body(body); index >= 0)
            entry->second.push_back({ name, index });
    return entry->second;
}

gp_GTrsf assembly_reporter::placement_of(const TDF_Label &instance) const
{
    const auto given = document.placements.find({ instance.Father().Tag(), instance.Tag() });
    return given != document.placements.end()
               ? given->second
               : gp_GTrsf(XCAFDoc_ShapeTool::GetLocation(instance).Transformation());
}

int32_t assembly_reporter::add_node(int32_t parent, const std::string &name,
                                    const gp_GTrsf &placement) const
{
    double matrix[3][4];
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            matrix[row][column] =
                placement.Value(row + 1, column + 1) / (column == 3 ? document.unit : 1);
    return checked(host.add_node(host.data, parent, name.c_str(), matrix));
}

void assembly_reporter::place(const TDF_Label &instance, int32_t parent, size_t depth,
                              cad_style style)
{
    TDF_Label product = instance;
    const bool is_instance = XCAFDoc_ShapeTool::GetReferredShape(instance, product);
    if (!colors->IsVisible(instance) || !colors->IsVisible(product))
        return;
    style.color = color_of(product, style.color);
    path.resize(depth);
    path.push_back(instance);
    if (is_instance && !style.instance_color)
        style.instance_color = color_of_path();
    /* An instance's own name is mostly a serial number, such as NAUO12. */
    const std::string name = name_of(product).empty() ? name_of(instance) : name_of(product);
    const int32_t node = add_node(parent, name, is_instance ? placement_of(instance) : gp_GTrsf());
    TDF_LabelSequence components;
    if (XCAFDoc_ShapeTool::GetComponents(product, components)) {
        for (const TDF_Label &component : components)
            place(component, node, depth + 1, style);
        return;
    }
    const std::vector<named_body> &bodies = bodies_of(product, style);
    for (const named_body &body : bodies) {
        const bool stands_apart = !body.name.empty() && (bodies.size() > 1 || name.empty());
        const int32_t holder = stands_apart ? add_node(node, body.name, gp_GTrsf()) : node;
        checked(host.show_body(host.data, holder, body.index));
    }
}

void assembly_reporter::report()
{
    TDF_LabelSequence roots;
    XCAFDoc_DocumentTool::ShapeTool(document.labels->Main())->GetFreeShapes(roots);
    const BRep_Builder builder;
    TopoDS_Compound whole;
    builder.MakeCompound(whole);
    for (const TDF_Label &root : roots)
        if (const TopoDS_Shape shape = XCAFDoc_ShapeTool::GetShape(root); !shape.IsNull())
            builder.Add(whole, shape);
    has_faces = TopExp_Explorer(whole, TopAbs_FACE).More();
    tolerance = tessellate(host, whole);
    for (const TDF_Label &root : roots)
        place(root, 0, 0, {});
    if (body_count == 0 && !document.lost_files.empty())
        document.fail("the assembly's parts are in files that are missing or damaged, such as " +
                      document.lost_files.front());
    if (body_count == 0)
        document.fail("the model is empty: it has no surfaces or curves that can be read");
    for (const std::string &name : document.lost_files)
        document.warn("the part file " + name + " is missing or damaged");
    document.warn_of(document.lost_entities, "damaged or unsupported entities are left out");
    document.warn_of(lost_faces, "faces that cannot be cut into triangles are left out");
    document.warn_of(lost_curves, "curves that bound no face are left out");
}

} // namespace

void report_assembly(const cad_document &document)
{
    assembly_reporter(document).report();
}
