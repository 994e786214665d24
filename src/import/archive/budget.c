#include "import/archive/budget.h"

#include <errno.h>
#include <inttypes.h>

enum { USUAL_GROWTH = 100, MAX_EXCESS_MIB = 512 };

static uint64_t excess_of(uint64_t packed, uint64_t size)
{
    return size / USUAL_GROWTH > packed ? size - packed * USUAL_GROWTH : 0;
}

int unpack_afford(const struct unpack_budget *budget, uint64_t packed, uint64_t size,
                  struct error *error)
{
    if (size > budget->limit - budget->unpacked)
        return error_set(error, -EFBIG, "too many bytes of unpacked data: the limit is %" PRIu64,
                         budget->limit);
    if (budget->excess + excess_of(packed, size) > (uint64_t)MAX_EXCESS_MIB << 20)
        return error_set(error, -EFBIG,
                         "too many bytes of unpacked data: the limit is %d times the packed size, "
                         "and %d MiB more",
                         USUAL_GROWTH, MAX_EXCESS_MIB);
    return 0;
}

int unpack_spend(struct unpack_budget *budget, uint64_t packed, uint64_t size, struct error *error)
{
    const int result = unpack_afford(budget, packed, size, error);
    if (result == 0) {
        budget->unpacked += size;
        budget->excess += excess_of(packed, size);
    }
    return result;
}
