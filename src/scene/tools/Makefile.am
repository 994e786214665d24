# The visitors' tools.
libmodel_la_SOURCES += \
	src/scene/tools/caps.c \
	src/scene/tools/caps.h \
	src/scene/tools/explosion.c \
	src/scene/tools/prepare.c \
	src/scene/tools/ruler.c \
	src/scene/tools/section.c \
	src/scene/tools/steps.h \
	src/scene/tools/tools.c \
	src/scene/tools/tools.h \
	src/scene/tools/torch.c
