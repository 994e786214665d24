/* The .splat files of antimatter15's viewer: rows of 32 bytes, with no header. */
#include "import/readers.h"
#include "import/splats/capture.h"

struct bare_splat {
    float position[3], scale[3];
    uint8_t color[3], opacity;
    uint8_t rotation[4]; /* w, x, y, z; 128 is zero */
};

static void decode_splat(const void *data, uint32_t index, const char *row,
                         struct stored_splat *stored)
{
    (void)data;
    (void)index;
    struct bare_splat bare;
    memcpy(&bare, row, sizeof bare);
    for (int i = 0; i < 3; i++) {
        stored->position[i] = bare.position[i];
        stored->splat.scale[i] = bare.scale[i];
        stored->splat.color[i] = (float)bare.color[i] / UINT8_MAX;
    }
    for (int i = 0; i < 4; i++)
        stored->splat.rotation[i] = (float)(bare.rotation[(i + 1) % 4] - 128);
    stored->splat.opacity = (float)bare.opacity / UINT8_MAX;
}

int bare_splats_read(struct import *import, const struct input_file *input)
{
    const struct rows rows = { input, 0, sizeof(struct bare_splat) };
    if (input->size % rows.size != 0)
        return import_fail(
            import,
            "the file is cut short, or is not a .splat file: its size is no multiple "
            "of %zu bytes",
            rows.size);
    capture_turn_over(import);
    return capture_add(
        import, &(struct capture){ input->size / rows.size, .decode = decode_splat, .rows = rows });
}
