libmodel_la_SOURCES += \
	src/geometry/clusters.h \
	src/geometry/mesh.h \
	src/geometry/shapes.h
