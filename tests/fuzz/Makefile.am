# libFuzzer targets. They need clang, so only run.sh builds them.
FUZZ_CPPFLAGS = $(AM_CPPFLAGS) -I$(top_srcdir)/tests -DSOURCE_DIR='"$(abs_top_srcdir)"'
FUZZ_LINKING = -fsanitize=fuzzer
EXTRA_DIST += tests/fuzz/fuzz.h tests/fuzz/run.sh tests/fuzz/seeds

check_LTLIBRARIES += libexercise.la
libexercise_la_CPPFLAGS = $(FUZZ_CPPFLAGS) $(IMPORT_CFLAGS)
libexercise_la_SOURCES = \
	tests/fuzz/archive.c \
	tests/fuzz/archive.h \
	tests/fuzz/exercise.c \
	tests/fuzz/exercise.h
EXERCISE_LIBS = libexercise.la libimport.la libmodelfile.la libmodel.la
SUNDRY_LIBS = libexercise.la libimport.la libcli.la libcore.la

EXTRA_PROGRAMS += fuzz-3mf
fuzz_3mf_SOURCES = tests/fuzz/importer.c
fuzz_3mf_CPPFLAGS = $(FUZZ_CPPFLAGS) -DTARGET=exercise_3mf
fuzz_3mf_LDFLAGS = $(FUZZ_LINKING)
fuzz_3mf_LDADD = $(EXERCISE_LIBS)

EXTRA_PROGRAMS += fuzz-cache
fuzz_cache_SOURCES = tests/fuzz/cache.c tests/fuzz/records.c tests/fuzz/records.h
fuzz_cache_CPPFLAGS = $(FUZZ_CPPFLAGS)
fuzz_cache_LDFLAGS = $(FUZZ_LINKING)
fuzz_cache_LDADD = libcore.la

EXTRA_PROGRAMS += fuzz-draco
fuzz_draco_SOURCES = tests/fuzz/importer.c
fuzz_draco_CPPFLAGS = $(FUZZ_CPPFLAGS) -DTARGET=exercise_draco
fuzz_draco_LDFLAGS = $(FUZZ_LINKING)
fuzz_draco_LDADD = $(EXERCISE_LIBS)

EXTRA_PROGRAMS += fuzz-archive
fuzz_archive_SOURCES = tests/fuzz/importer.c
fuzz_archive_CPPFLAGS = $(FUZZ_CPPFLAGS) -DTARGET=exercise_archive
fuzz_archive_LDFLAGS = $(FUZZ_LINKING)
fuzz_archive_LDADD = $(EXERCISE_LIBS)

EXTRA_PROGRAMS += fuzz-fbx
fuzz_fbx_SOURCES = tests/fuzz/importer.c
fuzz_fbx_CPPFLAGS = $(FUZZ_CPPFLAGS) -DTARGET=exercise_fbx
fuzz_fbx_LDFLAGS = $(FUZZ_LINKING)
fuzz_fbx_LDADD = $(EXERCISE_LIBS)

EXTRA_PROGRAMS += fuzz-gltf
fuzz_gltf_SOURCES = tests/fuzz/importer.c
fuzz_gltf_CPPFLAGS = $(FUZZ_CPPFLAGS) -DTARGET=exercise_gltf
fuzz_gltf_LDFLAGS = $(FUZZ_LINKING)
fuzz_gltf_LDADD = $(EXERCISE_LIBS)

EXTRA_PROGRAMS += fuzz-mtl
fuzz_mtl_SOURCES = tests/fuzz/importer.c
fuzz_mtl_CPPFLAGS = $(FUZZ_CPPFLAGS) -DTARGET=exercise_mtl
fuzz_mtl_LDFLAGS = $(FUZZ_LINKING)
fuzz_mtl_LDADD = $(EXERCISE_LIBS)

EXTRA_PROGRAMS += fuzz-obj
fuzz_obj_SOURCES = tests/fuzz/importer.c
fuzz_obj_CPPFLAGS = $(FUZZ_CPPFLAGS) -DTARGET=exercise_obj
fuzz_obj_LDFLAGS = $(FUZZ_LINKING)
fuzz_obj_LDADD = $(EXERCISE_LIBS)

EXTRA_PROGRAMS += fuzz-off
fuzz_off_SOURCES = tests/fuzz/importer.c
fuzz_off_CPPFLAGS = $(FUZZ_CPPFLAGS) -DTARGET=exercise_off
fuzz_off_LDFLAGS = $(FUZZ_LINKING)
fuzz_off_LDADD = $(EXERCISE_LIBS)

EXTRA_PROGRAMS += fuzz-ply
fuzz_ply_SOURCES = tests/fuzz/importer.c
fuzz_ply_CPPFLAGS = $(FUZZ_CPPFLAGS) -DTARGET=exercise_ply
fuzz_ply_LDFLAGS = $(FUZZ_LINKING)
fuzz_ply_LDADD = $(EXERCISE_LIBS)

EXTRA_PROGRAMS += fuzz-reply
fuzz_reply_SOURCES = tests/fuzz/importer.c
fuzz_reply_CPPFLAGS = $(FUZZ_CPPFLAGS)
fuzz_reply_LDFLAGS = $(FUZZ_LINKING)
fuzz_reply_LDADD = $(EXERCISE_LIBS)

EXTRA_PROGRAMS += fuzz-stl
fuzz_stl_SOURCES = tests/fuzz/importer.c
fuzz_stl_CPPFLAGS = $(FUZZ_CPPFLAGS) -DTARGET=exercise_stl
fuzz_stl_LDFLAGS = $(FUZZ_LINKING)
fuzz_stl_LDADD = $(EXERCISE_LIBS)

EXTRA_PROGRAMS += fuzz-las
fuzz_las_SOURCES = tests/fuzz/importer.c
fuzz_las_CPPFLAGS = $(FUZZ_CPPFLAGS) -DTARGET=exercise_las
fuzz_las_LDFLAGS = $(FUZZ_LINKING)
fuzz_las_LDADD = $(EXERCISE_LIBS)

EXTRA_PROGRAMS += fuzz-pcd
fuzz_pcd_SOURCES = tests/fuzz/importer.c
fuzz_pcd_CPPFLAGS = $(FUZZ_CPPFLAGS) -DTARGET=exercise_pcd
fuzz_pcd_LDFLAGS = $(FUZZ_LINKING)
fuzz_pcd_LDADD = $(EXERCISE_LIBS)

EXTRA_PROGRAMS += fuzz-sog
fuzz_sog_SOURCES = tests/fuzz/importer.c
fuzz_sog_CPPFLAGS = $(FUZZ_CPPFLAGS) -DTARGET=exercise_archive
fuzz_sog_LDFLAGS = $(FUZZ_LINKING)
fuzz_sog_LDADD = $(EXERCISE_LIBS)

EXTRA_PROGRAMS += fuzz-splat
fuzz_splat_SOURCES = tests/fuzz/importer.c
fuzz_splat_CPPFLAGS = $(FUZZ_CPPFLAGS) -DTARGET=exercise_splat
fuzz_splat_LDFLAGS = $(FUZZ_LINKING)
fuzz_splat_LDADD = $(EXERCISE_LIBS)

EXTRA_PROGRAMS += fuzz-spz
fuzz_spz_SOURCES = tests/fuzz/importer.c
fuzz_spz_CPPFLAGS = $(FUZZ_CPPFLAGS) -DTARGET=exercise_spz
fuzz_spz_LDFLAGS = $(FUZZ_LINKING)
fuzz_spz_LDADD = $(EXERCISE_LIBS)

EXTRA_PROGRAMS += fuzz-xyz
fuzz_xyz_SOURCES = tests/fuzz/importer.c
fuzz_xyz_CPPFLAGS = $(FUZZ_CPPFLAGS) -DTARGET=exercise_xyz
fuzz_xyz_LDFLAGS = $(FUZZ_LINKING)
fuzz_xyz_LDADD = $(EXERCISE_LIBS)

EXTRA_PROGRAMS += fuzz-sundry
fuzz_sundry_SOURCES = tests/fuzz/importer.c tests/fuzz/sundry.c
fuzz_sundry_CPPFLAGS = $(FUZZ_CPPFLAGS) $(IMPORT_CFLAGS) -DTARGET=exercise_sundry
fuzz_sundry_LDFLAGS = $(FUZZ_LINKING)
fuzz_sundry_LDADD = $(SUNDRY_LIBS)

EXTRA_PROGRAMS += fuzz-protocol
fuzz_protocol_SOURCES = tests/fuzz/protocol.c tests/fuzz/protocol.h
fuzz_protocol_CPPFLAGS = $(FUZZ_CPPFLAGS)
fuzz_protocol_LDFLAGS = $(FUZZ_LINKING)
fuzz_protocol_LDADD = libcore.la

EXTRA_PROGRAMS += fuzz-scene
fuzz_scene_SOURCES = tests/fuzz/scene.c
fuzz_scene_CPPFLAGS = $(FUZZ_CPPFLAGS)
fuzz_scene_LDFLAGS = $(FUZZ_LINKING) -Wl,--wrap=image_load,--wrap=model_load
fuzz_scene_LDADD = libscenefile.la libcache.la libmodelfile.la libmodel.la $(CORE_LIBS)
