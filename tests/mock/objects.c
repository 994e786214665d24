/* The calls of libdrm that make and destroy things, and those about being master. */
#include <drm_fourcc.h>
#include <errno.h>
#include <string.h>
#include <sys/mman.h>

#include "mock/kernel.h"

int drmIsMaster(int fd)
{
    const struct kernel *kernel = kernel_enter(fd, true);
    return kernel != NULL;
}

int drmSetMaster(int fd)
{
    const struct kernel *kernel = kernel_enter(fd, false);
    if (!kernel || (!kernel->was_master && kernel_refuse(EACCES)) ||
        (kernel->card->taken && kernel_refuse(EBUSY)))
        return -1;
    kernel->card->is_master = true;
    return 0;
}

int drmDropMaster(int fd)
{
    const struct kernel *kernel = kernel_enter(fd, true);
    if (!kernel)
        return -1;
    kernel->card->is_master = false;
    for (uint32_t port = 0; port < MOCK_PORTS; port++)
        kernel->card->screens[port].lit = false;
    return 0;
}

int drmSetClientCap(int fd, uint64_t capability, uint64_t value)
{
    struct kernel *kernel = kernel_enter(fd, false);
    const bool atomic = capability == DRM_CLIENT_CAP_ATOMIC;
    if (!kernel || (atomic && kernel->card->no_atomic && kernel_refuse(EOPNOTSUPP)))
        return -1;
    kernel->atomic |= atomic && value;
    kernel->universal_planes = value;
    return 0;
}

struct dumb *kernel_buffer(struct kernel *kernel, uint64_t id)
{
    const uint64_t index = id - FIRST_BUFFER;
    return index < COUNT_OF(kernel->dumbs) && kernel->dumbs[index].memory ? &kernel->dumbs[index]
                                                                          : NULL;
}

void kernel_free_buffer(struct kernel *kernel, struct dumb *dumb)
{
    if (!dumb->memory)
        return;
    munmap(dumb->memory, dumb->shape.size);
    *dumb = (struct dumb){ 0 };
    kernel->card->buffers--;
}

/* Rows are padded, and not to a multiple of any vector's size. */
static int create_dumb(struct kernel *kernel, struct drm_mode_create_dumb *request)
{
    request->pitch = ROUND_UP(request->width * request->bpp / 8, 16) + 12;
    request->size = ROUND_UP((uint64_t)request->pitch * request->height, 4096);
    size_t total = request->size;
    struct dumb *vacant = NULL;
    for (struct dumb *dumb = kernel->dumbs; dumb < kernel->dumbs + COUNT_OF(kernel->dumbs);
         dumb++) {
        total += dumb->shape.size;
        vacant = dumb->memory ? vacant : dumb;
    }
    if (!vacant || (kernel->card->memory_limit && total > kernel->card->memory_limit))
        return kernel_refuse(ENOMEM);
    request->handle = FIRST_BUFFER + (uint32_t)(vacant - kernel->dumbs);
    vacant->shape = *request;
    vacant->memory =
        mmap(NULL, request->size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    kernel->card->buffers++;
    return 0;
}

static int destroy_dumb(struct kernel *kernel, const struct drm_mode_destroy_dumb *request)
{
    struct dumb *dumb = kernel_buffer(kernel, request->handle);
    REQUIRE(dumb && !dumb->mapped, "destroyed a buffer that is mapped, or is none");
    kernel_free_buffer(kernel, dumb);
    return 0;
}

int drmIoctl(int fd, unsigned long request, void *argument)
{
    struct kernel *kernel = kernel_enter(fd, request == DRM_IOCTL_MODE_ATOMIC);
    if (!kernel)
        return -1;
    if (request == DRM_IOCTL_MODE_ATOMIC)
        return kernel_commit_atomic(kernel, argument) ? -1 : 0;
    if (request == DRM_IOCTL_MODE_CREATE_DUMB)
        return create_dumb(kernel, argument) ? -1 : 0;
    if (request == DRM_IOCTL_MODE_DESTROY_DUMB)
        return destroy_dumb(kernel, argument);
    REQUIRE(request == DRM_IOCTL_MODE_MAP_DUMB, "unknown ioctl %lx", request);
    struct drm_mode_map_dumb *map = argument;
    map->offset = (uint64_t)map->handle << 32;
    return 0;
}

int drmModeAddFB2(int fd, uint32_t width, uint32_t height, uint32_t format,
                  const uint32_t handles[4], const uint32_t pitches[4], const uint32_t offsets[4],
                  uint32_t *id, uint32_t flags)
{
    struct kernel *kernel = kernel_enter(fd, false);
    if (!kernel)
        return -errno;
    struct dumb *dumb = kernel_buffer(kernel, handles[0]);
    REQUIRE(dumb && width == dumb->shape.width && height == dumb->shape.height &&
                pitches[0] == dumb->shape.pitch && !offsets[0] && !flags &&
                (format == DRM_FORMAT_RGB565) == (dumb->shape.bpp == 16),
            "the framebuffer does not describe its buffer");
    for (size_t i = 0; i < COUNT_OF(kernel->card->formats); i++)
        dumb->registered |= kernel->card->formats[i] == format;
    if (!dumb->registered)
        return kernel_refuse(EINVAL);
    *id = handles[0];
    return 0;
}

int drmModeRmFB(int fd, uint32_t id)
{
    struct kernel *kernel = kernel_enter(fd, false);
    if (!kernel)
        return -errno;
    struct dumb *dumb = kernel_buffer(kernel, id);
    REQUIRE(dumb && dumb->registered, "%u is no framebuffer", id);
    dumb->registered = false;
    for (uint32_t port = 0; port < MOCK_PORTS; port++) {
        if (kernel->state.values[FIRST_PRIMARY + port][P_FB_ID] == id)
            kernel_switch_off(kernel, port);
    }
    return 0;
}

int drmModeCreatePropertyBlob(int fd, const void *data, size_t size, uint32_t *id)
{
    struct kernel *kernel = kernel_enter(fd, false);
    if (!kernel)
        return -errno;
    REQUIRE(size && size <= sizeof kernel->blobs[0].rects, "a blob of %zu bytes", size);
    for (uint32_t i = 0; i < COUNT_OF(kernel->blobs); i++) {
        if (!kernel->blobs[i].size) {
            kernel->blobs[i].size = size;
            memcpy(kernel->blobs[i].rects, data, size);
            *id = FIRST_BLOB + i;
            return 0;
        }
    }
    REQUIRE(mock.fail_first, "blobs are leaking");
    return kernel_refuse(ENOMEM);
}

int drmModeDestroyPropertyBlob(int fd, uint32_t id)
{
    struct kernel *kernel = kernel_enter(fd, false);
    if (!kernel)
        return -errno;
    REQUIRE(id - FIRST_BLOB < COUNT_OF(kernel->blobs) && kernel->blobs[id - FIRST_BLOB].size,
            "%u is no blob", id);
    kernel->blobs[id - FIRST_BLOB].size = 0;
    return 0;
}
