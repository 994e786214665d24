/* Device nodes, udev and the framebuffer device. */
#include "display/devices.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "mock/kernel.h"

struct mock_monitor {
    struct loop_bell bell;
};

struct mock_job {
    struct loop_timer done;
};

static const char *const card_paths[MOCK_CARDS] = { "/dev/dri/card0", "/dev/dri/card1" };
static struct mock_monitor *monitors[MOCK_PORTS];
static int framebuffer_fd = -1;

void devices_list(enum device_class class, struct device_list *list)
{
    list->count = 0;
    for (size_t i = 0; i < MOCK_CARDS; i++)
        if (class == DEVICE_CARD && mock.cards[i].present)
            snprintf(list->paths[list->count++], DEVICE_PATH_SIZE, "%s", card_paths[i]);
    if (class == DEVICE_FRAMEBUFFER && mock.framebuffer.present)
        snprintf(list->paths[list->count++], DEVICE_PATH_SIZE, "/dev/fb0");
}

static int new_descriptor(void)
{
    mock.held++;
    return eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
}

int device_open(const char *path)
{
    if (mock_fails())
        return -errno;
    for (size_t i = 0; i < MOCK_CARDS; i++) {
        struct mock_card *card = &mock.cards[i];
        if (strcmp(path, card_paths[i]) != 0 || !card->present)
            continue;
        if (card->denied)
            return -EACCES;
        REQUIRE(!kernels[i].fd, "%s was opened twice, so it could not become master", path);
        kernels[i] =
            (struct kernel){ .card = card, .fd = new_descriptor(), .was_master = !card->taken };
        card->is_master = !card->taken;
        mock_show_console(card);
        return kernels[i].fd;
    }
    if (strcmp(path, "/dev/fb0") != 0 || !mock.framebuffer.present)
        return -ENOENT;
    framebuffer_fd = new_descriptor();
    return framebuffer_fd;
}

static struct kernel *kernel_of(int fd)
{
    for (size_t i = 0; i < MOCK_CARDS; i++)
        if (kernels[i].fd == fd)
            return &kernels[i];
    REQUIRE(fd == framebuffer_fd, "descriptor %d is not open", fd);
    return NULL;
}

int kernel_refuse(int code)
{
    errno = code;
    return -code;
}

struct kernel *kernel_enter(int fd, bool needs_master)
{
    struct kernel *kernel = kernel_of(fd);
    if (mock_fails())
        return NULL;
    errno = !kernel                                    ? ENOTTY
            : kernel->dead                             ? ENODEV
            : needs_master && !kernel->card->is_master ? EACCES
                                                       : 0;
    return errno ? NULL : kernel;
}

void device_close(int fd)
{
    struct kernel *kernel = kernel_of(fd);
    mock.held--;
    close(fd);
    if (!kernel) {
        framebuffer_fd = -1;
        return;
    }
    const bool could_clean_up = !mock.fail_first && !kernel->dead;
    for (size_t i = 0; i < COUNT_OF(kernel->dumbs); i++) {
        REQUIRE(!kernel->dumbs[i].mapped, "a mapping outlives its card, and keeps it open");
        REQUIRE(!could_clean_up || (!kernel->dumbs[i].memory && !kernel->blobs[i].size),
                "a buffer or a blob was left behind");
        kernel_free_buffer(kernel, &kernel->dumbs[i]);
    }
    kernel->card->is_master = false;
    kernel->card->stuck[0] |= kernel->card->dead_vblank; /* the console sets its mode again */
    kernel_stop_scanning(kernel);
    kernel->fd = 0;
}

bool device_is_present(int fd, const char *path)
{
    const struct kernel *kernel = kernel_of(fd);
    return !kernel->dead && !strcmp(path, card_paths[kernel - kernels]);
}

bool device_belongs_to_card(int fd)
{
    return !kernel_of(fd) && mock.framebuffer.belongs_to_card;
}

void *device_map(int fd, size_t size, uint64_t offset)
{
    struct kernel *kernel = kernel_of(fd);
    if (mock_fails())
        return NULL;
    mock.held++;
    if (!kernel)
        return mock.framebuffer.memory;
    struct dumb *dumb = kernel_buffer(kernel, offset >> 32);
    REQUIRE(dumb && size == dumb->shape.size, "mapped something other than a whole buffer");
    dumb->mapped = true;
    return dumb->memory;
}

void device_unmap(void *memory, size_t size)
{
    mock.held--;
    for (struct kernel *kernel = kernels; kernel < kernels + MOCK_CARDS; kernel++)
        for (size_t i = 0; i < COUNT_OF(kernel->dumbs); i++)
            if (kernel->dumbs[i].memory == memory && kernel->dumbs[i].shape.size == size)
                kernel->dumbs[i].mapped = false;
}

int device_control(int fd, unsigned long request, void *argument)
{
    struct mock_framebuffer *framebuffer = &mock.framebuffer;
    const struct fb_var_screeninfo *asked = argument;
    if (mock_fails())
        return -errno;
    if (kernel_of(fd))
        return -ENOTTY;
    switch (request) {
    case FBIOGET_FSCREENINFO:
        *(struct fb_fix_screeninfo *)argument = framebuffer->fixed;
        return 0;
    case FBIOGET_VSCREENINFO:
        *(struct fb_var_screeninfo *)argument = framebuffer->variable;
        return 0;
    case FBIOPUT_VSCREENINFO:
        framebuffer->variable = *asked;
        return 0;
    case FBIOPAN_DISPLAY:
        if (framebuffer->refuses_to_pan ||
            asked->yoffset + asked->yres > framebuffer->variable.yres_virtual)
            return -EINVAL;
        framebuffer->variable.yoffset = asked->yoffset;
        framebuffer->pans++;
        return 0;
    case FBIOBLANK:
        framebuffer->blanked = argument;
        return 0;
    default:
        return -ENOTTY;
    }
}

void mock_add_framebuffer(uint32_t width, uint32_t height, struct pixel_format format,
                          uint32_t pages)
{
    const uint32_t pitch = width * format.bytes + 20;
    mock.framebuffer.present = true;
    mock.framebuffer.fixed = (struct fb_fix_screeninfo){ .id = "mock",
                                                         .smem_len = pitch * height * pages,
                                                         .visual = FB_VISUAL_TRUECOLOR,
                                                         .ypanstep = pages > 1,
                                                         .line_length = pitch };
    mock.framebuffer.variable = (struct fb_var_screeninfo){
        .xres = width,
        .yres = height,
        .xres_virtual = width,
        .yres_virtual = height,
        .bits_per_pixel = 8U * format.bytes,
        .red = { format.red.shift, format.red.bits },
        .green = { format.green.shift, format.green.bits },
        .blue = { format.blue.shift, format.blue.bits },
    };
}

struct device_monitor *device_monitor_create(struct loop *loop, loop_callback *callback, void *data)
{
    struct mock_monitor **slot = &monitors[monitors[0] != NULL];
    REQUIRE(!*slot, "too many displays");
    *slot = calloc(1, sizeof **slot);
    REQUIRE(*slot && !loop_bell_init(&(*slot)->bell, loop, callback, data), "no monitor");
    mock.held++;
    return (struct device_monitor *)*slot;
}

void device_monitor_destroy(struct device_monitor *monitor)
{
    if (!monitor)
        return;
    struct mock_monitor **slot = &monitors[monitors[0] != (struct mock_monitor *)monitor];
    loop_bell_finish(&(*slot)->bell);
    free(*slot);
    *slot = NULL;
    mock.held--;
}

/* The work is done at once, and reported after as long as the kernel would have held it. */
struct device_job *device_job_create(struct loop *loop, loop_callback *work, loop_callback *done,
                                     void *data)
{
    struct mock_job *job = calloc(1, sizeof *job);
    REQUIRE(job, "out of memory");
    const double before = mock.blocked_seconds;
    work(data);
    loop_timer_init(&job->done, loop, done, data);
    loop_timer_set(&job->done, mock.now + mock.blocked_seconds - before);
    mock.blocked_seconds = before;
    mock.held++;
    return (struct device_job *)job;
}

void device_job_destroy(struct device_job *job)
{
    if (!job)
        return;
    loop_timer_cancel(&((struct mock_job *)job)->done);
    free(job);
    mock.held--;
}

void mock_send_hotplug(void)
{
    for (size_t i = 0; i < COUNT_OF(monitors); i++)
        if (monitors[i])
            loop_bell_ring(&monitors[i]->bell);
}
