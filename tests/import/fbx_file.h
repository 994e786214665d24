/* Small FBX files, written as text and saved in any encoding. */
#pragma once

#include "import/fixture.h"

enum { FBX_AS_TEXT, FBX_AS_BINARY, FBX_AS_WIDE_BINARY, FBX_ENCODING_COUNT };

#define P(name, values) "P: \"" name "\", \"\", \"\", \"A\", " values "\n"
#define ARRAY_OF(name, values) name ": *0 { a: " values " }\n"
#define OBJECT(class, id, name, subclass, properties, records)                                  \
    class ": " id ", \"" class "::" name "\", \"" subclass "\" {\nProperties70: {\n" properties \
                               "}\n" records "}\n"
#define LINK(child, parent) "C: \"OO\", " child ", " parent "\n"
#define FEED(child, parent, property) "C: \"OP\", " child ", " parent ", \"" property "\"\n"

#define MODEL(id, name, properties) OBJECT("Model", id, name, "Mesh", properties, "")
/* It reaches 1 along x and 2 along y. */
#define TRIANGLE(id, records)                          \
    OBJECT("Geometry", id, "", "Mesh", "",             \
           ARRAY_OF("Vertices", "0,0,0, 1,0,0, 0,2,0") \
               ARRAY_OF("PolygonVertexIndex", "0,1,-3") "" records)

struct fbx_parts {
    const char *objects, *links;
    const char *creator, *settings; /* may be NULL */
};

/* Returns the file's name. */
const char *put_fbx(int encoding, struct fbx_parts parts);
struct scene *load_fbx(int encoding, const char *objects, const char *links);
