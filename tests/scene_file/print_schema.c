/* Run by `make update-schema`. */
#include <stdio.h>
#include <stdlib.h>

#include "schema.h"

int main(void)
{
    char *text = schema_text();
    const int status = text && puts(text) >= 0 && fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
    free(text);
    return status;
}
