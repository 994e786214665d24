/* What is the same for every width on x86. See portable.h for what each operation means. */
#pragma once

#include <xmmintrin.h>

#define finish_streaming() _mm_sfence()

#define begin_flushing_denormals begin_flushing_denormals
INLINE uint32_t begin_flushing_denormals(void)
{
    const uint32_t before = _mm_getcsr();
    _mm_setcsr(before | _MM_FLUSH_ZERO_ON);
    return before;
}

#define end_flushing_denormals(before) _mm_setcsr(before)
