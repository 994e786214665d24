/* A screen that nobody sees, in ordinary memory. */
#include <errno.h>
#include <stdlib.h>

#include "display/output.h"

static void destroy(struct output *output)
{
    free(output->buffers[0].framebuffer.pixels);
    free(output);
}

static int modeset(struct output *output, uint32_t buffer)
{
    (void)output;
    (void)buffer;
    return 0;
}

static int revalidate(struct output *output)
{
    (void)output;
    return 0;
}

static int resize(struct output *output, int32_t width, int32_t height)
{
    struct output resized = { .info = output->info };
    resized.info.mode.width = width;
    resized.info.mode.height = height;
    if (output_add_memory_buffer(&resized))
        return -ENOMEM;
    free(output->buffers[0].framebuffer.pixels);
    output->info = resized.info;
    output->buffers[0] = resized.buffers[0];
    return 0;
}

int headless_open(const struct output_request *request, struct output **output, struct error *error)
{
    static const struct output_ops ops = {
        .destroy = destroy, .modeset = modeset, .revalidate = revalidate, .resize = resize
    };
    const struct display_options *options = request->options;
    struct output *headless = calloc(1, sizeof *headless);
    if (!headless)
        return error_no_memory(error);
    headless->ops = &ops;
    headless->info = (struct display_info){
        .backend = DISPLAY_HEADLESS,
        .mode = options->mode.width ? options->mode : (struct display_mode){ 1920, 1080, 0 },
        .format = options->format.bytes ? options->format : PIXEL_FORMAT_XRGB8888,
    };
    headless->info.mode.hz = options->mode.hz > 0 ? options->mode.hz : 60;
    if (output_add_memory_buffer(headless)) {
        destroy(headless);
        return error_no_memory(error);
    }
    *output = headless;
    return 0;
}
