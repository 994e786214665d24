libmodel_la_SOURCES += \
	src/geometry/builder.c \
	src/geometry/builder.h \
	src/geometry/cluster_bounds.c \
	src/geometry/cluster_check.c \
	src/geometry/clusters.c \
	src/geometry/clusters.h \
	src/geometry/displace.c \
	src/geometry/displace.h \
	src/geometry/edges.c \
	src/geometry/edges.h \
	src/geometry/mesh.c \
	src/geometry/mesh.h \
	src/geometry/normals.c \
	src/geometry/outline.c \
	src/geometry/patch.c \
	src/geometry/polygon.c \
	src/geometry/revolve.h \
	src/geometry/shapes.c \
	src/geometry/shapes.h \
	src/geometry/tangents.c \
	src/geometry/topology.c \
	src/geometry/topology.h \
	src/geometry/vertices.c \
	src/geometry/vertices.h \
	src/geometry/winding.c
