#include "base/suffixes.h"

#include <string.h>
#include <strings.h>

#include "base/macros.h"
#include "base/path.h"

static bool ends_with(const char *name, size_t length, const char *suffix)
{
    const size_t tail = strlen(suffix);
    return length > tail && name[length - tail - 1] == '.' &&
           !strncasecmp(name + length - tail, suffix, tail);
}

bool suffix_is(const char *name, const char *suffix)
{
    const size_t length = strlen(name);
    return ends_with(name, length - (ends_with(name, length, "gz") ? strlen(".gz") : 0), suffix);
}

bool suffix_is_archive(const char *name)
{
    return suffix_is(name, "zip") || suffix_is(name, "tar") || suffix_is(name, "tgz");
}

bool suffix_is_scene(const char *name)
{
    return suffix_is(name, "yaml") || suffix_is(name, "yml") || suffix_is(name, "yaml.txt") ||
           suffix_is(name, "yml.txt");
}

/* Formats that keep materials and animation weigh more, and so do compact ones. A .gltf is only
 * the table of contents of its model. Blender's files are seldom of a version that assimp reads. */
double suffix_model_weight(const char *name)
{
    static const struct {
        const char *suffix;
        double weight;
    } models[] = {
        { "gltf", 1e6 }, { "glb", 500 }, { "vrm", 500 },    { "fbx", 100 }, { "3mf", 100 },
        { "zae", 50 },   { "kmz", 50 },  { "obj", 15 },     { "dae", 10 },  { "ply", 4 },
        { "3ds", 4 },    { "stl", 1 },   { "off", 1 },      { "step", 1 },  { "stp", 1 },
        { "iges", 0.1 }, { "igs", 0.1 }, { "amf", 1 },      { "ase", 1 },   { "ac", 1 },
        { "b3d", 1 },    { "dxf", 0.1 }, { "ifc", 0.1 },    { "iqm", 1 },   { "lwo", 1 },
        { "lxo", 1 },    { "md2", 1 },   { "md3", 1 },      { "ms3d", 1 },  { "ogex", 1 },
        { "x", 1 },      { "x3d", 0.1 }, { "blend", 1e-6 }, { "sog", 60 },  { "spz", 40 },
        { "splat", 8 },  { "las", 1 },   { "laz", 1 },      { "pcd", 1 },   { "pts", 0.1 },
        { "xyz", 0.1 },
    };
    for (size_t i = 0; i < COUNT_OF(models); i++)
        if (suffix_is(name, models[i].suffix))
            return models[i].weight;
    return 0;
}

bool suffix_may_be_model(const char *name)
{
    return suffix_is(name, "csv") || !strcasecmp(path_base_name(name), SOG_CONTENTS);
}
