/* Built once for each reader, with TARGET set to one of the functions of exercise.h. */
#include "fuzz/exercise.h"
#include "fuzz/fuzz.h"

#ifndef TARGET
#define TARGET exercise_reply
#endif

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    TARGET(data, size, NULL);
    return 0;
}
