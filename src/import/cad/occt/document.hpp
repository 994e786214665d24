/* The module's steps:
 *
 *     text -> read_step or read_iges -> a document -> tessellate -> report_assembly -> the host */
#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include <TDocStd_Document.hxx>
#include <TopoDS_Shape.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <gp_GTrsf.hxx>

extern "C" {
#include "import/cad/module.h"
}

/* Thrown once the host has the message. */
struct cad_failure {
    int code;
};

inline int checked(int result)
{
    if (result < 0)
        throw cad_failure{ result };
    return result;
}

using cad_paint = std::optional<std::array<float, 4>>; /* linear, with opacity */

/* For what lies inside all of these instances. */
struct cad_instance_color {
    std::vector<TDF_Label> path;
    std::array<float, 4> rgba;
};

struct cad_document {
    const cad_host &host;
    Handle(TDocStd_Document) labels; /* the assembly tree, with names and colours */
    double unit = 1;                 /* the file's, in the millimetres that the shapes are in */
    std::unordered_map<const TopoDS_TShape *, std::string> body_names;
    std::unordered_map<const TopoDS_TShape *, cad_paint> shape_colors;
    /* A label cannot scale or mirror. By the tags of an assembly and of its instance. */
    std::map<std::pair<int, int>, gp_GTrsf> placements;
    std::vector<cad_instance_color> instance_colors;
    std::vector<std::string> lost_files;
    size_t lost_entities = 0;

    void note_color(const TopoDS_Shape &shape, const cad_paint &color)
    {
        if (color)
            shape_colors[shape.TShape().get()] = color;
    }

    /* Those that never became a shape, and not the many with flaws that were mended. */
    void count_losses(const XSControl_WorkSession &session, const Handle(Standard_Type) & kind)
    {
        const Handle(Transfer_TransientProcess) process =
            session.TransferReader()->TransientProcess();
        for (int i = 1; process && i <= process->NbMapped(); i++) {
            const Handle(Transfer_Binder) outcome = process->MapItem(i);
            /* The failure to find an entity is filed under none. */
            const bool counts = !process->Mapped(i) || process->Mapped(i)->IsKind(kind);
            lost_entities +=
                counts && outcome && outcome->Check()->HasFailed() && !outcome->HasResult();
        }
    }

    [[noreturn]] void fail(const std::string &message) const
    {
        throw cad_failure{ host.fail(host.data, message.c_str()) };
    }

    void warn(const std::string &message) const
    {
        host.warn(host.data, message.c_str());
    }

    void warn_of(size_t count, const std::string &message) const
    {
        if (count > 0)
            warn(message + ": " + std::to_string(count));
    }
};

struct cad_arrays {
    std::vector<cad_vertex> vertices;
    std::vector<uint32_t> indices;
};

void read_step(cad_document &document, const char *text, size_t size);
void read_iges(cad_document &document, const char *text, size_t size);

/* Leaves triangles on each face. Returns how far they may stray from it. */
double tessellate(const cad_host &host, const TopoDS_Shape &whole);
/* Each gives false if there is nothing to draw. */
bool append_face(cad_arrays &arrays, const TopoDS_Shape &shape, double unit);
bool append_edge(cad_arrays &arrays, const TopoDS_Shape &edge, double unit, double tolerance);

void report_assembly(const cad_document &document);
