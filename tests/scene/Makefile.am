check_PROGRAMS += test-scene
TESTS += test-scene
test_scene_CPPFLAGS = $(TEST_CPPFLAGS)
test_scene_LDADD = libmodel.la $(HARNESS_LIBS)
test_scene_SOURCES = \
	tests/scene/animation.c \
	tests/scene/camera.c \
	tests/scene/deform.c \
	tests/scene/environment.c \
	tests/scene/pick.c \
	tests/scene/portals.c \
	tests/scene/props.c \
	tests/scene/props.h \
	tests/scene/relief.c \
	tests/scene/scene.c
