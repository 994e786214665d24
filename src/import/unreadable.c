#include "import/unreadable.h"

#include "base/suffixes.h"
#include "import/signature.h"

#define EXPORT(name, instead) name " files cannot be read; export the model as " instead
#define ARTWORK(name) EXPORT(name, "glTF (.glb), FBX or OBJ")
#define CAD(name) EXPORT(name, "STEP, 3MF or STL")
#define SCAN(name)                                                                          \
    name " files cannot be read; convert the scan to LAS or PLY, with CloudCompare or the " \
         "scanner's own program"
#define SPLATS(name) name " files cannot be read; convert the splats to PLY, SPZ or SOG"
#define ARCHIVE(name) name " archives cannot be read; unpack it first, or pack it again as a ZIP"

static const struct {
    const char *refusal;
    const char *signatures[2];
    const char *suffixes[4];
} formats[] = {
    { ARTWORK("USD"), { "PXR-USDC", "#usda " }, { "usd", "usda", "usdc", "usdz" } },
    { ARTWORK("VRML"), { "#VRML", "#X3D V" }, { "wrl", "wrz", "vrml", "x3dv" } },
    { ARTWORK("Open Inventor"), { "#Inventor V" }, { "iv" } },
    { ARTWORK("Alembic"), { "Ogawa\xff" }, { "abc" } },
    { ARTWORK("3ds Max"), { NULL }, { "max" } },
    { ARTWORK("Cinema 4D"), { NULL }, { "c4d" } },
    { ARTWORK("Maya"), { "//Maya ASCII" }, { "ma", "mb" } },
    { ARTWORK("SketchUp"), { "\xff\xfe\xff\x0eS" }, { "skp" } },
    { ARTWORK("ZBrush"), { NULL }, { "ztl", "zpr" } },
    { ARTWORK("Rhino"), { "3D Geometry File Format" }, { "3dm" } },
    { ARTWORK("Unity and Unreal"), { "UnityFS" }, { "unitypackage", "uasset" } },
    { ARTWORK("Apple Reality"), { NULL }, { "reality" } },
    { EXPORT("Revit", "FBX or IFC"), { NULL }, { "rvt", "rfa" } },
    { EXPORT("DWG", "DXF, FBX or STL"), { "AC10" }, { "dwg" } },
    { CAD("SolidWorks"), { NULL }, { "sldprt", "sldasm" } },
    { CAD("Autodesk Inventor"), { NULL }, { "ipt", "iam" } },
    { CAD("Fusion"), { NULL }, { "f3d", "f3z" } },
    { CAD("CATIA"), { "V5_CFV2" }, { "catpart", "catproduct" } },
    { CAD("FreeCAD"), { NULL }, { "fcstd" } },
    { CAD("Parasolid"), { "**ABCDEFGHIJKLMNOPQRSTUVWXYZ" }, { "x_t", "x_b" } },
    { CAD("JT"), { NULL }, { "jt" } },
    { EXPORT("OpenSCAD", "3MF or STL"), { NULL }, { "scad" } },
    { EXPORT("G-code", "3MF or STL"), { NULL }, { "gcode", "bgcode" } },
    { SCAN("E57"), { "ASTM-E57" }, { "e57" } },
    { SCAN("PTX"), { NULL }, { "ptx" } },
    { SCAN("ReCap"), { NULL }, { "rcp", "rcs" } },
    { SCAN("FARO"), { NULL }, { "fls" } },
    { SCAN("Esri grid"), { "ncols ", "NCOLS " } },
    { SPLATS("KSPLAT"), { NULL }, { "ksplat" } },
    { SPLATS("LCC"), { NULL }, { "lcc", "lcc2" } },
    { ARCHIVE("7z"), { "7z\xbc\xaf" }, { "7z" } },
    { ARCHIVE("RAR"), { "Rar!\x1a" }, { "rar" } },
    { ARCHIVE("xz"), { "\3757zXZ" }, { "xz", "txz" } },
    { ARCHIVE("bzip2"), { "BZh91AY&SY" }, { "bz2", "tbz2" } },
    { ARCHIVE("LZ4"), { "\x04\x22\x4d\x18" }, { "lz4" } },
    /* Blender compresses its files this way since 3.0. */
    { "Zstandard files cannot be read; unpack it first, or if it is Blender's, export it as glTF",
      { "\x28\xb5\x2f\xfd" },
      { "zst" } },
};

const char *unreadable_by_content(const struct bytes *head)
{
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        for (size_t j = 0; j < COUNT_OF(formats[i].signatures) && formats[i].signatures[j]; j++)
            if (has_signature(head->data, head->size, 0, formats[i].signatures[j]))
                return formats[i].refusal;
    return NULL;
}

const char *unreadable_by_name(const char *path)
{
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        for (size_t j = 0; j < COUNT_OF(formats[i].suffixes) && formats[i].suffixes[j]; j++)
            if (suffix_is(path, formats[i].suffixes[j]))
                return formats[i].refusal;
    return NULL;
}
