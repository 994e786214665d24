check_PROGRAMS += test-import
TESTS += test-import
test_import_CPPFLAGS = $(TEST_CPPFLAGS) $(IMPORT_CFLAGS) $(PICTURES_CFLAGS)
test_import_LDADD = $(SUNDRY_LIBS) $(HARNESS_LIBS) $(PICTURES_LIBS)
EXTRA_test_import_DEPENDENCIES = vitrine-import$(EXEEXT) $(CAD_MODULE)
test_import_SOURCES = \
	tests/fuzz/sundry.c \
	tests/import/archived_exhibits.c \
	tests/import/archives.c \
	tests/import/cad_refusals.c \
	tests/import/captures.c \
	tests/import/clouds.c \
	tests/import/collada.c \
	tests/import/crop.c \
	tests/import/draco.c \
	tests/import/draco_streams.c \
	tests/import/fbx.c \
	tests/import/fbx_file.c \
	tests/import/fbx_file.h \
	tests/import/fixture.c \
	tests/import/fixture.h \
	tests/import/glb.c \
	tests/import/glb.h \
	tests/import/gltf_geometry.c \
	tests/import/gltf_looks.c \
	tests/import/gltf_shading.c \
	tests/import/isolation.c \
	tests/import/mutations.c \
	tests/import/obj.c \
	tests/import/packing.c \
	tests/import/packing.h \
	tests/import/paths.c \
	tests/import/pictures.c \
	tests/import/samples.c \
	tests/import/scans.c \
	tests/import/sides.c \
	tests/import/splats.c \
	tests/import/textures.c \
	tests/import/spellings.c \
	tests/import/threemf.c \
	tests/import/tiff_exr.c \
	tests/import/writing.h
EXTRA_DIST += tests/import/large_models.py
EXTRA_DIST += tests/import/cad_files tests/import/laz_files
if HAVE_OPENCASCADE
test_import_SOURCES += tests/import/cad.c
endif
