#include "render/kernels.h"

#include <errno.h>
#include <stdbool.h>
#include <string.h>

#include "config.h"
#include "render/simd/tables.h"

enum { MOST_BUILDS = 4 };

/* Best first. */
static size_t list_usable(const struct kernels *usable[MOST_BUILDS])
{
    size_t count = 0;
#if defined(HAVE_AVX_KERNELS)
    __builtin_cpu_init(); /* in case a constructor is the caller */
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                      __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
    if (avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512cd") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl"))
        usable[count++] = &kernels_avx512;
    if (avx2)
        usable[count++] = &kernels_avx2;
    if (__builtin_cpu_supports("sse4.1") && __builtin_cpu_supports("popcnt"))
        usable[count++] = &kernels_sse4;
#elif defined(HAVE_NEON_KERNELS)
    usable[count++] = &kernels_neon;
#endif
    usable[count++] = &kernels_generic;
    return count;
}

const struct kernels *kernels_choose(const char *name, struct error *error)
{
    tables_init();
    const struct kernels *usable[MOST_BUILDS];
    const size_t count = list_usable(usable);
    for (size_t i = 0; i < count; i++)
        if (!name || !strcmp(name, "auto") || !strcmp(name, usable[i]->name))
            return usable[i];
    error_set(error, -ENOTSUP, "this CPU cannot run the '%s' kernels; its best are '%s'", name,
              usable[0]->name);
    return NULL;
}
