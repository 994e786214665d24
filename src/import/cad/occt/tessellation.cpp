/* From exact surfaces to triangles. Normals come from the surfaces, so shading is smooth however
 * the triangles fall, and an edge is sharp exactly where two faces meet at an angle. */
#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepBndLib.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <GCPnts_TangentialDeflection.hxx>
#include <Message_ProgressIndicator.hxx>
#include <Poly_Triangulation.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include "import/cad/occt/document.hpp"

namespace
{

/* Of the model's diagonal: a quarter of a pixel when it fills a full HD screen. */
constexpr double TOLERANCE_SHARE = 2e-4;
/* Keeps small things round when a visitor comes close. The mesher gives a circle steps of half this
 * angle, which makes 36. */
constexpr double ANGLE = 20 * M_PI / 180;

struct host_progress : Message_ProgressIndicator {
    const cad_host &host;

    explicit host_progress(const cad_host &owner) : host(owner)
    {
    }

    void Show(const Message_ProgressScope &, Standard_Boolean) override
    {
        host.progress(host.data, GetPosition());
    }
};

/* Curves count only where there are no faces: construction lines may run far out. */
double diagonal_of(const TopoDS_Shape &whole)
{
    Bnd_Box box;
    for (TopExp_Explorer faces(whole, TopAbs_FACE); faces.More(); faces.Next())
        BRepBndLib::Add(faces.Current(), box);
    if (box.IsVoid())
        BRepBndLib::Add(whole, box);
    return std::sqrt(box.FinitePart().SquareExtent());
}

cad_vertex vertex_at(const gp_Pnt &point, double unit)
{
    return { { point.X() / unit, point.Y() / unit, point.Z() / unit }, {} };
}

/* At a pole or an apex, moving along one parameter goes nowhere. */
enum singularity { REGULAR, U_COLLAPSES, V_COLLAPSES };

singularity set_normal(cad_vertex &vertex, const BRepAdaptor_Surface &surface, const gp_XY &uv,
                       double sign)
{
    gp_Pnt point;
    gp_Vec along_u, along_v;
    surface.D1(uv.X(), uv.Y(), point, along_u, along_v);
    const double width =
        along_u.Magnitude() * (surface.LastUParameter() - surface.FirstUParameter());
    const double height =
        along_v.Magnitude() * (surface.LastVParameter() - surface.FirstVParameter());
    const gp_Vec normal = along_u.Crossed(along_v);
    const double length = normal.Magnitude();
    constexpr double NEGLIGIBLE = 1e-6;
    if (!(std::min(width, height) > NEGLIGIBLE * std::max(width, height)) ||
        !(length > NEGLIGIBLE * along_u.Magnitude() * along_v.Magnitude()))
        return width < height ? U_COLLAPSES : V_COLLAPSES;
    for (int axis = 0; axis < 3; axis++)
        vertex.normal[axis] = static_cast<float>(sign * normal.Coord(axis + 1) / length);
    return REGULAR;
}

/* A cone's apex has another normal for each triangle that meets there. It is found a little way
 * into the triangle, midway across it. */
gp_XY beside(const gp_XY &corner, const gp_XY &far_middle, singularity kind)
{
    const gp_XY inside = corner + 1e-3 * (far_middle - corner);
    return kind == U_COLLAPSES ? gp_XY(far_middle.X(), inside.Y())
                               : gp_XY(inside.X(), far_middle.Y());
}

} // namespace

double tessellate(const cad_host &host, const TopoDS_Shape &whole)
{
    IMeshTools_Parameters parameters;
    parameters.Deflection =
        std::max(TOLERANCE_SHARE * diagonal_of(whole), 10 * Precision::Confusion());
    parameters.Angle = ANGLE;
    parameters.InParallel = host.threads > 1;
    const Handle(host_progress) progress = new host_progress(host);
    const BRepMesh_IncrementalMesh mesher(whole, parameters, progress->Start());
    return parameters.Deflection;
}

bool append_face(cad_arrays &arrays, const TopoDS_Shape &shape, double unit)
{
    const TopoDS_Face &face = TopoDS::Face(shape);
    TopLoc_Location place, surface_place;
    const Handle(Poly_Triangulation) mesh = BRep_Tool::Triangulation(face, place);
    if (!mesh || mesh->NbTriangles() == 0)
        return false;
    const gp_Trsf matrix = place.Transformation();
    const bool is_flipped = (face.Orientation() == TopAbs_REVERSED) != matrix.IsNegative();
    const double sign = is_flipped ? -1 : 1;
    /* A face of AP242 may be nothing but triangles. */
    const bool has_surface = BRep_Tool::Surface(face, surface_place) && mesh->HasUVNodes();
    BRepAdaptor_Surface surface;
    if (has_surface)
        surface.Initialize(face);

    const size_t first = arrays.vertices.size();
    std::vector<singularity> kinds(mesh->NbNodes(), REGULAR);
    for (int i = 0; i < mesh->NbNodes(); i++) {
        arrays.vertices.push_back(vertex_at(mesh->Node(i + 1).Transformed(matrix), unit));
        if (has_surface)
            kinds[i] = set_normal(arrays.vertices.back(), surface, mesh->UVNode(i + 1).XY(), sign);
    }
    for (int i = 1; i <= mesh->NbTriangles(); i++) {
        int nodes[3];
        mesh->Triangle(i).Get(nodes[0], nodes[is_flipped ? 2 : 1], nodes[is_flipped ? 1 : 2]);
        const auto uv = [&](int corner) { return mesh->UVNode(nodes[corner % 3]).XY(); };
        for (int k = 0; k < 3; k++) {
            size_t index = first + nodes[k] - 1;
            if (const singularity kind = kinds[nodes[k] - 1]; kind != REGULAR) {
                cad_vertex copy = arrays.vertices[index];
                set_normal(copy, surface, beside(uv(k), (uv(k + 1) + uv(k + 2)) / 2, kind), sign);
                index = arrays.vertices.size();
                arrays.vertices.push_back(copy);
            }
            arrays.indices.push_back(static_cast<uint32_t>(index));
        }
    }
    return true;
}

bool append_edge(cad_arrays &arrays, const TopoDS_Shape &edge, double unit, double tolerance)
{
    if (!BRep_Tool::IsGeometric(TopoDS::Edge(edge)))
        return false;
    const BRepAdaptor_Curve curve(TopoDS::Edge(edge));
    if (Precision::IsInfinite(curve.LastParameter() - curve.FirstParameter()))
        return false;
    const GCPnts_TangentialDeflection points(curve, ANGLE / 2, tolerance);
    for (int i = 1; i <= points.NbPoints(); i++) {
        const auto index = static_cast<uint32_t>(arrays.vertices.size());
        arrays.vertices.push_back(vertex_at(points.Value(i), unit));
        if (i > 1)
            arrays.indices.insert(arrays.indices.end(), { index - 1, index });
    }
    return points.NbPoints() > 1;
}
