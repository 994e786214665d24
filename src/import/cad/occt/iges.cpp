/* IGES. OpenCASCADE turns each surface, solid or curve into a shape, but the tree is walked here:
 * its own walk flattens subfigures, and loses the colour of any face that it has had to mend.
 *
 * Each group (entity 402) or definition of a subfigure (308) becomes an assembly. Its members are
 * other groups, instances of subfigures (408), and one part that holds all its plain shapes. */
#include <algorithm>
#include <cstdio>
#include <map>

#include <BRep_Builder.hxx>
#include <IGESBasic_Group.hxx>
#include <IGESBasic_SingularSubfigure.hxx>
#include <IGESBasic_SubfigureDef.hxx>
#include <IGESCAFControl.hxx>
#include <IGESControl_Reader.hxx>
#include <IGESData_IGESModel.hxx>
#include <IGESData_NameEntity.hxx>
#include <IGESGraph_Color.hxx>
#include <Quantity_Color.hxx>
#include <TDataStd_Name.hxx>
#include <TopoDS_Compound.hxx>
#include <TransferBRep.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>

#include "import/cad/occt/document.hpp"

namespace
{

using entity = Handle(IGESData_IGESEntity);

enum { MAX_DEPTH = 100 };

std::string name_of(const entity &item)
{
    const auto definition = Handle(IGESBasic_SubfigureDef)::DownCast(item);
    const bool has_property = item->NbTypedProperties(STANDARD_TYPE(IGESData_NameEntity)) == 1;
    const Handle(TCollection_HAsciiString) name = definition     ? definition->Name()
                                                  : has_property ? item->NameValue()
                                                                 : item->ShortLabel();
    TCollection_AsciiString text = name ? name->String() : "";
    text.LeftAdjust();
    text.RightAdjust();
    return text.ToCString();
}

cad_paint color_of(const entity &item, const cad_paint &otherwise)
{
    Quantity_Color color;
    if (const auto defined = Handle(IGESGraph_Color)::DownCast(item->Color())) {
        double percent[3];
        defined->RGBIntensity(percent[0], percent[1], percent[2]);
        const auto share = [&](int i) { return std::clamp(percent[i] / 100, 0.0, 1.0); };
        color = Quantity_Color(share(0), share(1), share(2), Quantity_TOC_sRGB);
    } else if (item->DefColor() == IGESData_DefValue) {
        color = IGESCAFControl::DecodeColor(item->RankColor());
    } else {
        return otherwise;
    }
    return { { color.Rgb().r(), color.Rgb().g(), color.Rgb().b(), 1 } };
}

template <class Holder> std::vector<entity> members_of(const Holder &holder)
{
    std::vector<entity> members;
    for (int i = 1; i <= holder.NbEntities(); i++) {
        if constexpr (std::is_same_v<Holder, IGESBasic_Group>)
            members.push_back(holder.Entity(i));
        else
            members.push_back(holder.AssociatedEntity(i));
    }
    return members;
}

bool is_holder(const entity &item)
{
    const auto instance = Handle(IGESBasic_SingularSubfigure)::DownCast(item);
    return instance ? !instance->Subfigure().IsNull()
                    : item->IsKind(STANDARD_TYPE(IGESBasic_Group));
}

/* A subfigure is scaled, put through its matrix, and then moved. */
gp_GTrsf placement_of(const entity &item, double unit)
{
    const gp_GTrsf matrix = item->CompoundLocation();
    const auto instance = Handle(IGESBasic_SingularSubfigure)::DownCast(item);
    const double scale = instance && instance->HasScaleFactor() ? instance->ScaleFactor() : 1;
    const gp_XYZ shift = instance ? instance->Translation() : gp_XYZ();
    return { matrix.VectorialPart() * scale, (matrix.TranslationPart() + shift) * unit };
}

class iges_walker
{
  public:
    iges_walker(cad_document &target, IGESControl_Reader &source)
        : document(target), reader(source),
          shapes(XCAFDoc_DocumentTool::ShapeTool(target.labels->Main()))
    {
    }

    TDF_Label add_product(const std::vector<entity> &members, const cad_paint &color, int depth);

  private:
    cad_document &document;
    IGESControl_Reader &reader;
    Handle(XCAFDoc_ShapeTool) shapes;
    std::map<std::pair<const IGESData_IGESEntity *, cad_paint>, TDF_Label> products;

    TDF_Label product_of(const entity &item, const cad_paint &color, int depth);
    TDF_Label add_part(const std::vector<entity> &members, const cad_paint &color);
};

TDF_Label iges_walker::product_of(const entity &item, const cad_paint &color, int depth)
{
    const auto instance = Handle(IGESBasic_SingularSubfigure)::DownCast(item);
    const entity holder = instance ? entity(instance->Subfigure()) : item;
    TDF_Label &product = products[{ holder.get(), color }];
    if (!product.IsNull())
        return product;
    product = add_product(instance ? members_of(*instance->Subfigure())
                                   : members_of(*Handle(IGESBasic_Group)::DownCast(item)),
                          color_of(holder, color), depth + 1);
    TDataStd_Name::Set(product, TCollection_ExtendedString(name_of(holder).c_str(), true));
    return product;
}

TDF_Label iges_walker::add_part(const std::vector<entity> &members, const cad_paint &color)
{
    const BRep_Builder builder;
    TopoDS_Compound whole;
    builder.MakeCompound(whole);
    for (const entity &member : members) {
        const Handle(XSControl_TransferReader) transfer = reader.WS()->TransferReader();
        const int first =
            transfer->TransientProcess() ? transfer->TransientProcess()->NbMapped() : 0;
        if (!reader.TransferEntity(member))
            continue;
        const TopoDS_Shape shape = reader.Shape(reader.NbShapes());
        if (shape.IsNull())
            continue;
        builder.Add(whole, shape);
        /* The faces of a solid may have colours of their own. */
        const Handle(Transfer_TransientProcess) process = transfer->TransientProcess();
        for (int i = first + 1; i <= process->NbMapped(); i++)
            if (const entity inner = entity::DownCast(process->Mapped(i)))
                document.note_color(TransferBRep::ShapeResult(process->MapItem(i)),
                                    color_of(inner, {}));
        document.note_color(shape, color_of(member, color));
        document.body_names[shape.TShape().get()] = name_of(member);
    }
    return shapes->AddShape(whole, false, false);
}

TDF_Label iges_walker::add_product(const std::vector<entity> &members, const cad_paint &color,
                                   int depth)
{
    if (depth > MAX_DEPTH)
        document.fail(
            "groups and subfigures hold themselves, or are nested too deeply: the limit is " +
            std::to_string(MAX_DEPTH));
    std::vector<entity> plain;
    std::vector<std::pair<TDF_Label, gp_GTrsf>> components;
    for (const entity &member : members) {
        if (!member || member->BlankStatus() != 0)
            continue;
        if (is_holder(member))
            components.emplace_back(product_of(member, color_of(member, color), depth),
                                    placement_of(member, document.unit));
        else
            plain.push_back(member);
    }
    if (components.empty())
        return add_part(plain, color);
    if (!plain.empty())
        components.emplace_back(add_part(plain, color), gp_GTrsf());
    const TDF_Label assembly = shapes->NewShape();
    for (const auto &[product, placement] : components) {
        /* This is enough to size the model by. */
        gp_Trsf shift;
        shift.SetTranslation(gp_Vec(placement.TranslationPart()));
        const TDF_Label instance = shapes->AddComponent(assembly, product, shift);
        document.placements[{ assembly.Tag(), instance.Tag() }] = placement;
    }
    return assembly;
}

} // namespace

void read_iges(cad_document &document, const char *text, size_t size)
{
    /* This reader takes no stream, but for an empty name it reads the standard input. */
    stdin = fmemopen(const_cast<char *>(text), size, "r");
    if (!stdin)
        throw std::bad_alloc();
    IGESControl_Reader reader;
    if (reader.ReadFile("") != IFSelect_RetDone)
        document.fail("the IGES file cannot be read: its sections are damaged");
    if (const double unit = reader.IGESModel()->GlobalSection().UnitValue(); unit > 0)
        document.unit = unit;
    std::vector<entity> roots;
    for (int i = 1, count = reader.NbRootsForTransfer(); i <= count; i++)
        roots.push_back(entity::DownCast(reader.RootForTransfer(i)));
    iges_walker(document, reader).add_product(roots, {}, 0);
    XCAFDoc_DocumentTool::ShapeTool(document.labels->Main())->UpdateAssemblies();
    document.count_losses(*reader.WS(), STANDARD_TYPE(IGESData_IGESEntity));
}
