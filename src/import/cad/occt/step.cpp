/* OpenCASCADE's STEP reader, and what it leaves undone: the file's unit, the names of solids, and
 * colours that hold for one instance only. */
#include <istream>

#include <Interface_EntityIterator.hxx>
#include <Interface_Graph.hxx>
#include <Interface_InterfaceModel.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <Quantity_Color.hxx>
#include <STEPCAFControl_Controller.hxx>
#include <STEPCAFControl_ExternFile.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <STEPConstruct_Styles.hxx>
#include <STEPConstruct_UnitContext.hxx>
#include <StepBasic_ConversionBasedUnitAndLengthUnit.hxx>
#include <StepBasic_MeasureWithUnit.hxx>
#include <StepBasic_SiUnitAndLengthUnit.hxx>
#include <StepRepr_NextAssemblyUsageOccurrence.hxx>
#include <StepRepr_ProductDefinitionShape.hxx>
#include <StepRepr_Representation.hxx>
#include <StepRepr_RepresentationContext.hxx>
#include <StepRepr_RepresentationRelationship.hxx>
#include <StepSelect_WorkLibrary.hxx>
#include <StepShape_ContextDependentShapeRepresentation.hxx>
#include <StepShape_Face.hxx>
#include <StepShape_ShapeDefinitionRepresentation.hxx>
#include <StepShape_SolidModel.hxx>
#include <StepVisual_Colour.hxx>
#include <StepVisual_ContextDependentOverRidingStyledItem.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>

#include "import/cad/occt/document.hpp"

namespace
{

/* The place and the cause in a message of the parser's, which may be a line late. Empty for a
 * message that does not tell of damage to the text. */
std::string fault_in(const std::string &message)
{
    const size_t end = message.find_last_not_of("* \n") + 1;
    const std::string marker = "Line ";
    if (const size_t at = message.find(marker); at != std::string::npos)
        return "near line " + message.substr(at + marker.size(), end - at - marker.size());
    const size_t number = message.rfind('#');
    if (message.rfind("Unresolved Reference, ", 0) != 0 || number == std::string::npos)
        return "";
    return "there is no entity " + message.substr(number, message.find(')', number) - number);
}

/* A reader that gives up says why only by printing it. */
struct fault_printer : Message_Printer {
    mutable std::string first;

    void send(const TCollection_AsciiString &text, Message_Gravity) const override
    {
        if (first.empty())
            first = fault_in(text.ToCString());
    }
};

void warn_of_damage(const cad_document &document, const Interface_Check &check)
{
    for (int i = 1; i <= check.NbFails(); i++)
        if (const std::string fault = fault_in(check.CFail(i)); !fault.empty())
            return document.warn("the STEP file is damaged: " + fault);
}

struct memory_buffer : std::streambuf {
    memory_buffer(const char *text, size_t size)
    {
        char *start = const_cast<char *>(text);
        setg(start, start, start + size);
    }
};

/* An assembly may keep its parts in other files. This has the reader ask the host for them. */
struct host_library : StepSelect_WorkLibrary {
    const cad_host &host;

    explicit host_library(const cad_host &owner) : host(owner)
    {
    }

    Standard_Integer ReadFile(Standard_CString name, Handle(Interface_InterfaceModel) & model,
                              const Handle(Interface_Protocol) & protocol) const override
    {
        size_t size = 0;
        const char *text = host.read_file(host.data, name, &size);
        memory_buffer buffer(text, size);
        std::istream stream(&buffer);
        return text ? ReadStream(name, stream, model, protocol) : -1;
    }
};

struct host_controller : STEPCAFControl_Controller {
    DEFINE_STANDARD_RTTI_INLINE(host_controller, STEPCAFControl_Controller)

    explicit host_controller(const cad_host &host)
    {
        myAdaptorLibrary = new host_library(host);
    }
};

/* 0 for what is not a length. An inch is defined by another unit, and that may be too. */
double millimetres_in(const Handle(Standard_Transient) & unit, int steps_left = 4)
{
    if (const auto si = Handle(StepBasic_SiUnitAndLengthUnit)::DownCast(unit))
        return 1000 *
               (si->HasPrefix() ? STEPConstruct_UnitContext::ConvertSiPrefix(si->Prefix()) : 1);
    const auto derived = Handle(StepBasic_ConversionBasedUnitAndLengthUnit)::DownCast(unit);
    if (!derived || !derived->ConversionFactor() || steps_left == 0)
        return 0;
    const Handle(StepBasic_MeasureWithUnit) factor = derived->ConversionFactor();
    return factor->ValueComponent() *
           millimetres_in(factor->UnitComponent().Value(), steps_left - 1);
}

template <class Kind>
Handle(Kind) first_user(const Interface_Graph &graph, const Handle(Standard_Transient) & entity)
{
    if (!entity)
        return {};
    Interface_EntityIterator users = graph.TypedSharings(entity, STANDARD_TYPE(Kind));
    users.Start();
    return users.More() ? Handle(Kind)::DownCast(users.Value()) : Handle(Kind)();
}

/* Each part has a unit of its own. The file's is that of the product at the top. */
double unit_of(STEPControl_Reader &reader)
{
    const Interface_Graph &graph = reader.WS()->Graph();
    const Handle(Standard_Transient) root = reader.RootForTransfer(1);
    auto link = Handle(StepShape_ShapeDefinitionRepresentation)::DownCast(root);
    if (!link)
        link = first_user<StepShape_ShapeDefinitionRepresentation>(
            graph, first_user<StepRepr_ProductDefinitionShape>(graph, root));
    const auto shape =
        link ? link->UsedRepresentation() : Handle(StepRepr_Representation)::DownCast(root);
    if (!shape || !shape->ContextOfItems())
        return 1;
    Interface_EntityIterator units = graph.Shareds(shape->ContextOfItems());
    for (units.Start(); units.More(); units.Next())
        if (const double size = millimetres_in(units.Value()); size > 0)
            return size;
    return 1;
}

void note_solid_names(cad_document &document, const Handle(XSControl_WorkSession) & session)
{
    const Handle(Transfer_TransientProcess) process = session->TransferReader()->TransientProcess();
    for (int i = 1; process && i <= process->NbMapped(); i++) {
        const auto solid = Handle(StepShape_SolidModel)::DownCast(process->Mapped(i));
        if (!solid || !solid->Name())
            continue;
        const TopoDS_Shape shape = TransferBRep::ShapeResult(process->MapItem(i));
        document.body_names[shape.TShape().get()] = solid->Name()->ToCString();
    }
}

using usage = Handle(StepRepr_NextAssemblyUsageOccurrence);

struct usage_color {
    std::vector<usage> path;
    std::array<float, 4> rgba;
};

/* AP242 names an instance itself, and AP214 the relationship that places it. */
usage usage_named_by(const Interface_Graph &graph, const Handle(Standard_Transient) & context)
{
    if (!context->IsKind(STANDARD_TYPE(StepRepr_RepresentationRelationship)))
        return usage::DownCast(context);
    const auto link = first_user<StepShape_ContextDependentShapeRepresentation>(graph, context);
    return link && link->RepresentedProductRelation()
               ? usage::DownCast(link->RepresentedProductRelation()->Definition().Value())
               : usage();
}

bool decode_color(const STEPConstruct_Styles &styles, const Handle(StepVisual_StyledItem) & item,
                  std::array<float, 4> &rgba)
{
    Handle(StepVisual_Colour) surface, boundary, curve, rendering;
    double transparency = 0;
    bool is_component = false;
    Quantity_Color color;
    if (!item->Styles() ||
        !styles.GetColors(item, surface, boundary, curve, rendering, transparency, is_component) ||
        !STEPConstruct_Styles::DecodeColor(rendering ? rendering : surface, color))
        return false;
    rgba = { color.Rgb().r(), color.Rgb().g(), color.Rgb().b(), float(1 - transparency) };
    return true;
}

/* Version 7.6 would paint every instance in the colour that is meant for one. So these styles are
 * emptied before it sees them. */
std::vector<usage_color> take_usage_colors(const cad_document &document,
                                           const Handle(XSControl_WorkSession) & session)
{
    const Interface_Graph &graph = session->Graph();
    const STEPConstruct_Styles styles(session);
    std::vector<usage_color> colors;
    size_t on_faces = 0;
    for (int i = 1; i <= graph.Size(); i++) {
        const auto item =
            Handle(StepVisual_ContextDependentOverRidingStyledItem)::DownCast(graph.Entity(i));
        usage_color color;
        if (!item || !decode_color(styles, item, color.rgba))
            continue;
        Interface_EntityIterator contexts = graph.Shareds(item);
        for (contexts.Start(); contexts.More(); contexts.Next())
            if (const usage step = usage_named_by(graph, contexts.Value()))
                color.path.push_back(step);
        if (color.path.empty())
            continue;
        item->SetStyles(new StepVisual_HArray1OfPresentationStyleAssignment(1, 1));
        if (Handle(StepShape_Face)::DownCast(item->Item()))
            on_faces++;
        else
            colors.push_back(color);
    }
    document.warn_of(on_faces, "colours for one face of one instance are left out");
    return colors;
}

void note_instance_colors(cad_document &document, const STEPCAFControl_Reader &reader,
                          const std::vector<usage_color> &colors)
{
    const auto shapes = XCAFDoc_DocumentTool::ShapeTool(document.labels->Main());
    const STEPConstruct_Tool tool(reader.Reader().WS());
    for (const usage_color &color : colors) {
        cad_instance_color found = { {}, color.rgba };
        for (const usage &step : color.path)
            found.path.push_back(
                STEPCAFControl_Reader::FindInstance(step, shapes, tool, reader.GetShapeLabelMap()));
        document.instance_colors.push_back(found);
    }
}

void note_outcome(cad_document &document, const Handle(XSControl_WorkSession) & session)
{
    note_solid_names(document, session);
    document.count_losses(*session, STANDARD_TYPE(StepRepr_RepresentationItem));
}

} // namespace

void read_step(cad_document &document, const char *text, size_t size)
{
    const Handle(fault_printer) faults = new fault_printer;
    Message::DefaultMessenger()->AddPrinter(faults);
    STEPCAFControl_Controller::Init();
    Handle(host_controller)(new host_controller(document.host))->AutoRecord();
    STEPCAFControl_Reader reader;
    reader.SetGDTMode(false);
    reader.SetMatMode(false);
    reader.SetPropsMode(false);
    reader.SetViewMode(false);
    memory_buffer buffer(text, size);
    std::istream stream(&buffer);
    if (reader.ChangeReader().ReadStream("", stream) != IFSelect_RetDone)
        document.fail("the STEP file cannot be read: " + faults->first);
    warn_of_damage(document, *reader.Reader().Model()->GlobalCheck());
    if (reader.NbRootsForTransfer() == 0)
        return;
    document.unit = unit_of(reader.ChangeReader());
    const std::vector<usage_color> colors = take_usage_colors(document, reader.Reader().WS());
    reader.Transfer(document.labels);
    note_instance_colors(document, reader, colors);
    note_outcome(document, reader.Reader().WS());
    for (const Handle(STEPCAFControl_ExternFile) & file : reader.ExternFiles()) {
        if (file->GetTransferStatus())
            note_outcome(document, file->GetWS());
        else
            document.lost_files.emplace_back(file->GetName()->ToCString());
    }
}
