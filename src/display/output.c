#include "display/output.h"

#include <assert.h>
#include <errno.h>

#include "base/array.h"

int output_open_error(int status, struct error *error)
{
    if (status == -EACCES || status == -EPERM)
        return error_set(error, -EACCES,
                         "permission denied; add this user to the groups video and input "
                         "(usermod -aG video,input USER) and log in again");
    return error_set(error, status == -EBUSY ? -EBUSY : -ENODEV, "%s", strerror(-status));
}

int output_add_memory_buffer(struct output *output)
{
    assert(output->buffer_count < OUTPUT_MAX_BUFFERS);
    const struct display_info *info = &output->info;
    const size_t pitch = ROUND_UP((size_t)info->mode.width * info->format.bytes, CACHE_LINE_BYTES);
    void *pixels = allocate_aligned((size_t)info->mode.height, pitch);
    if (!pixels)
        return -ENOMEM;
    output->buffers[output->buffer_count++].framebuffer =
        (struct framebuffer){ pixels, info->mode.width, info->mode.height, pitch, info->format };
    return 0;
}
