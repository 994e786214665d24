/* Dumb buffers. The driver chooses their pitch and size. */
#include <assert.h>

#include "display/kms/kms.h"

static void remove_buffer(struct kms_output *kms, uint32_t index)
{
    const struct kms_buffer *buffer = &kms->buffers[index];
    void *pixels = kms->output.buffers[index].framebuffer.pixels;
    if (pixels)
        device_unmap(pixels, buffer->size);
    if (buffer->id)
        drmModeRmFB(kms->card->fd, buffer->id);
    struct drm_mode_destroy_dumb request = { .handle = buffer->handle };
    drmIoctl(kms->card->fd, DRM_IOCTL_MODE_DESTROY_DUMB, &request);
}

int kms_add_buffer(struct output *output)
{
    assert(output->buffer_count < OUTPUT_MAX_BUFFERS);
    struct kms_output *kms = (struct kms_output *)output;
    struct drm_mode_create_dumb dumb = { .width = kms->mode.hdisplay,
                                         .height = kms->mode.vdisplay,
                                         .bpp = 8U * output->info.format.bytes };
    if (drmIoctl(kms->card->fd, DRM_IOCTL_MODE_CREATE_DUMB, &dumb))
        return kms_failure();

    const uint32_t index = output->buffer_count;
    struct kms_buffer *buffer = &kms->buffers[index];
    struct framebuffer *framebuffer = &output->buffers[index].framebuffer;
    *buffer = (struct kms_buffer){ .handle = dumb.handle, .size = (size_t)dumb.size };
    *framebuffer = (struct framebuffer){ NULL, kms->mode.hdisplay, kms->mode.vdisplay, dumb.pitch,
                                         output->info.format };

    const uint32_t handles[4] = { dumb.handle }, pitches[4] = { dumb.pitch }, offsets[4] = { 0 };
    struct drm_mode_map_dumb map = { .handle = dumb.handle };
    if (!drmModeAddFB2(kms->card->fd, dumb.width, dumb.height, kms->fourcc, handles, pitches,
                       offsets, &buffer->id, 0) &&
        !drmIoctl(kms->card->fd, DRM_IOCTL_MODE_MAP_DUMB, &map))
        framebuffer->pixels = device_map(kms->card->fd, buffer->size, map.offset);
    if (!framebuffer->pixels) {
        const int status = kms_failure();
        remove_buffer(kms, index);
        return status;
    }
    output->buffer_count++;
    return 0;
}

void kms_remove_buffers(struct kms_output *kms)
{
    while (kms->output.buffer_count)
        remove_buffer(kms, --kms->output.buffer_count);
}
