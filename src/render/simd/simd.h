/* The vector layer. Kernels are written once against it and compiled for each instruction set.
 *
 * Arithmetic is the compiler's own, on GNU vector types as wide as the machine's registers. What
 * C cannot say is defined in portable.h, which is also its documentation; each instruction set's
 * header replaces what it can do better. A mask has one truth value a lane, and takes &, | and ~.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#if defined(SIMD_AVX512)
#define LANES 16
#define SIMD_NAME(name) name##_avx512
#define SIMD_LABEL "avx512"
#elif defined(SIMD_AVX2)
#define LANES 8
#define SIMD_NAME(name) name##_avx2
#define SIMD_LABEL "avx2"
#elif defined(SIMD_SSE4)
#define LANES 4
#define SIMD_NAME(name) name##_sse4
#define SIMD_LABEL "sse4"
#elif defined(SIMD_NEON)
#define LANES 4
#define SIMD_NAME(name) name##_neon
#define SIMD_LABEL "neon"
#else
#define LANES 4
#define SIMD_NAME(name) name##_generic
#define SIMD_LABEL "generic"
#endif

#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16")

typedef float vf __attribute__((vector_size(LANES * 4), may_alias));
typedef int32_t vi __attribute__((vector_size(LANES * 4), may_alias));
typedef uint32_t vu __attribute__((vector_size(LANES * 4), may_alias));
typedef uint16_t vh __attribute__((vector_size(LANES * 4), may_alias)); /* two halves a lane */

#if defined(SIMD_AVX512)
#include "render/simd/avx512.h"
#elif defined(SIMD_AVX2)
#include "render/simd/avx2.h"
#elif defined(SIMD_SSE4)
#include "render/simd/sse4.h"
#elif defined(SIMD_NEON)
#include "render/simd/neon.h"
#elif defined(__SSE2__)
#include "render/simd/sse2.h"
#endif

#include "render/simd/portable.h"
