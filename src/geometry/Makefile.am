libmodel_la_SOURCES += \
	src/geometry/cluster_bounds.c \
	src/geometry/clusters.c \
	src/geometry/clusters.h \
	src/geometry/mesh.h \
	src/geometry/shapes.h
