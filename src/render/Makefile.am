noinst_LTLIBRARIES += librender.la
libcore_la_LIBADD += librender.la libkernels-generic.la $(VECTOR_KERNELS)
librender_la_SOURCES = \
	src/render/bins.c \
	src/render/bins.h \
	src/render/catalog.c \
	src/render/catalog.h \
	src/render/clip.c \
	src/render/clip.h \
	src/render/damage.c \
	src/render/damage.h \
	src/render/film.c \
	src/render/film.h \
	src/render/frame.h \
	src/render/grid.c \
	src/render/grid.h \
	src/render/ground.c \
	src/render/history.c \
	src/render/history.h \
	src/render/indirect.c \
	src/render/indirect.h \
	src/render/kernels.c \
	src/render/kernels.h \
	src/render/lens.c \
	src/render/lens.h \
	src/render/lighting.c \
	src/render/lighting.h \
	src/render/lod.c \
	src/render/lod.h \
	src/render/pages.h \
	src/render/pass.c \
	src/render/pass.h \
	src/render/plates.c \
	src/render/plates.h \
	src/render/pyramid.c \
	src/render/pyramid.h \
	src/render/quality.h \
	src/render/renderer.c \
	src/render/renderer.h \
	src/render/schedule.c \
	src/render/schedule.h \
	src/render/selection.c \
	src/render/selection.h \
	src/render/shadows.c \
	src/render/shadows.h \
	src/render/simd/avx2.h \
	src/render/simd/avx512.h \
	src/render/simd/gather.h \
	src/render/simd/neon.h \
	src/render/simd/portable.h \
	src/render/simd/simd.h \
	src/render/simd/sse2.h \
	src/render/simd/sse4.h \
	src/render/simd/tables.c \
	src/render/simd/tables.h \
	src/render/simd/vmath.h \
	src/render/simd/x86.h \
	src/render/sort.c \
	src/render/sort.h \
	src/render/splat_pass.c \
	src/render/splat_pass.h \
	src/render/stages.c \
	src/render/stages.h \
	src/render/stopwatch.h \
	src/render/target.c \
	src/render/target.h \
	src/render/workers.c \
	src/render/workers.h \
	src/render/worklist.c \
	src/render/worklist.h

# The kernels are built once for each instruction set. Idle lanes may overflow, hence -fwrapv.
VECTOR_KERNELS =
CHECKED_KERNEL_CFLAGS = $(AM_CFLAGS) -fwrapv -ffp-contract=fast -fno-trapping-math \
	-fvisibility=hidden
KERNEL_CFLAGS = $(CHECKED_KERNEL_CFLAGS) -DNDEBUG
AVX2_CFLAGS = -mavx2 -mfma -mbmi -mbmi2 -mpopcnt
AVX512_CFLAGS = $(AVX2_CFLAGS) -mavx512f -mavx512bw -mavx512cd -mavx512dq -mavx512vl
KERNEL_FILES = \
	src/render/kernel/adaptive.c \
	src/render/kernel/background.c \
	src/render/kernel/bloom.c \
	src/render/kernel/blur.c \
	src/render/kernel/blur.h \
	src/render/kernel/brdf.h \
	src/render/kernel/compose.c \
	src/render/kernel/corners.c \
	src/render/kernel/corners.h \
	src/render/kernel/cull.c \
	src/render/kernel/debug.c \
	src/render/kernel/distinct.c \
	src/render/kernel/encode.c \
	src/render/kernel/environment.c \
	src/render/kernel/eye_dome.c \
	src/render/kernel/eye_dome_raster.c \
	src/render/kernel/fragments.c \
	src/render/kernel/indirect.c \
	src/render/kernel/indirect.h \
	src/render/kernel/interpolate.c \
	src/render/kernel/iridescence.c \
	src/render/kernel/layers.c \
	src/render/kernel/light.c \
	src/render/kernel/lines.c \
	src/render/kernel/maps.c \
	src/render/kernel/occlusion.c \
	src/render/kernel/outlines.c \
	src/render/kernel/optics.c \
	src/render/kernel/optics.h \
	src/render/kernel/patches.c \
	src/render/kernel/patterns.c \
	src/render/kernel/peel.c \
	src/render/kernel/planes.c \
	src/render/kernel/point_colors.c \
	src/render/kernel/points.c \
	src/render/kernel/points.h \
	src/render/kernel/present.c \
	src/render/kernel/raster.c \
	src/render/kernel/refraction.c \
	src/render/kernel/resolve.c \
	src/render/kernel/rows.h \
	src/render/kernel/sampler.h \
	src/render/kernel/section.h \
	src/render/kernel/setup.h \
	src/render/kernel/shade.c \
	src/render/kernel/shade.h \
	src/render/kernel/shadow.c \
	src/render/kernel/splat_blend.c \
	src/render/kernel/splat_compose.c \
	src/render/kernel/splat_cull.c \
	src/render/kernel/splat_project.c \
	src/render/kernel/splat_setup.c \
	src/render/kernel/splat_sort.c \
	src/render/kernel/splats.c \
	src/render/kernel/splats.h \
	src/render/kernel/sprites.c \
	src/render/kernel/srgb.h \
	src/render/kernel/strips.h \
	src/render/kernel/texels.c \
	src/render/kernel/tile.c \
	src/render/kernel/tile.h \
	src/render/kernel/triangles.c \
	src/render/kernel/upscale.c \
	src/render/kernel/visibility.c

noinst_LTLIBRARIES += libkernels-generic.la
libkernels_generic_la_SOURCES = $(KERNEL_FILES)
libkernels_generic_la_CFLAGS = $(KERNEL_CFLAGS) -DSIMD_GENERIC

if HAVE_AVX_KERNELS
noinst_LTLIBRARIES += libkernels-sse4.la
VECTOR_KERNELS += libkernels-sse4.la
libkernels_sse4_la_SOURCES = $(KERNEL_FILES)
libkernels_sse4_la_CFLAGS = $(KERNEL_CFLAGS) -DSIMD_SSE4 -msse4.1 -mpopcnt

noinst_LTLIBRARIES += libkernels-avx2.la
VECTOR_KERNELS += libkernels-avx2.la
libkernels_avx2_la_SOURCES = $(KERNEL_FILES)
libkernels_avx2_la_CFLAGS = $(KERNEL_CFLAGS) -DSIMD_AVX2 $(AVX2_CFLAGS)

noinst_LTLIBRARIES += libkernels-avx512.la
VECTOR_KERNELS += libkernels-avx512.la
libkernels_avx512_la_SOURCES = $(KERNEL_FILES)
libkernels_avx512_la_CFLAGS = $(KERNEL_CFLAGS) -DSIMD_AVX512 $(AVX512_CFLAGS)
endif

if HAVE_NEON_KERNELS
noinst_LTLIBRARIES += libkernels-neon.la
VECTOR_KERNELS += libkernels-neon.la
libkernels_neon_la_SOURCES = $(KERNEL_FILES)
libkernels_neon_la_CFLAGS = $(KERNEL_CFLAGS) -DSIMD_NEON
endif
