check_PROGRAMS += test-scene-file
TESTS += test-scene-file
test_scene_file_CPPFLAGS = $(TEST_CPPFLAGS)
test_scene_file_LDADD = $(TEST_LDADD)
test_scene_file_SOURCES = \
	tests/scene_file/files.c \
	tests/scene_file/fixture.c \
	tests/scene_file/fixture.h \
	tests/scene_file/look.c \
	tests/scene_file/messages.c \
	tests/scene_file/mutations.c \
	tests/scene_file/nodes.c \
	tests/scene_file/schema.c \
	tests/scene_file/schema.h \
	tests/scene_file/shipped.c

check_PROGRAMS += print-schema
print_schema_LDADD = libcore.la
print_schema_SOURCES = tests/scene_file/print_schema.c tests/scene_file/schema.c

PHONY_TARGETS += update-schema
update-schema: print-schema$(EXEEXT)
	./print-schema$(EXEEXT) >scene.schema.tmp && mv scene.schema.tmp $(srcdir)/scenes/scene.schema.json
