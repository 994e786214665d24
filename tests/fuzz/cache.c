/* Entries of the cache. `fuzz-cache --seeds` writes its seeds into the working folder. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz/fuzz.h"
#include "fuzz/records.h"

int LLVMFuzzerInitialize(int *count, char ***arguments);

/* NOLINTNEXTLINE(readability-non-const-parameter): libFuzzer chooses the types. */
int LLVMFuzzerInitialize(int *count, char ***arguments)
{
    if (*count != 2 || strcmp((*arguments)[1], "--seeds") != 0)
        return 0;
    for (int i = 0; i < RECORD_SEED_COUNT; i++) {
        struct bytes seed = records_make_seed(i);
        FILE *file = fopen((char[]){ (char)('0' + i), '\0' }, "we");
        if (!file || fwrite(seed.data, 1, seed.size, file) != seed.size || fclose(file) != 0)
            exit(EXIT_FAILURE);
        bytes_finish(&seed);
    }
    exit(EXIT_SUCCESS);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    records_exercise(data, size);
    return 0;
}
