/* The framebuffer device. It has no way to tell when a page is free, so frames are drawn in
 * ordinary memory and their damage is copied out: to a hidden page where the driver can pan, and
 * otherwise to the visible one, just after the vertical sync if the driver can wait for that. */
#include <errno.h>
#include <linux/fb.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/log.h"
#include "display/output.h"

struct fbdev {
    struct output output;
    int fd;
    struct fb_fix_screeninfo fixed;
    struct fb_var_screeninfo variable, found;
    uint8_t *memory;
    size_t lead; /* bytes mapped before it, since mappings start on a page */

    pthread_mutex_t lock; /* the painter's thread copies; the loop's hides */
    bool hidden, away, waits_for_sync;
    uint32_t page_count, visible_page;
    uint32_t stale_pages;         /* the next so many copies are whole */
    struct display_buffer copied; /* the last one, for its number and damage */
};

static uint32_t page_row(const struct fbdev *fbdev, uint32_t page)
{
    return fbdev->page_count > 1 ? page * fbdev->variable.yres : fbdev->variable.yoffset;
}

static void copy_rects(const struct fbdev *fbdev, uint32_t page, const struct rect *rects,
                       uint32_t count)
{
    const struct framebuffer *source = &fbdev->output.buffers[0].framebuffer;
    const size_t bytes = source->format.bytes, pitch = fbdev->fixed.line_length;
    uint8_t *target =
        fbdev->memory + page_row(fbdev, page) * pitch + fbdev->variable.xoffset * bytes;
    for (const struct rect *rect = rects; rect < rects + count; rect++) {
        const size_t left = (size_t)rect->x0 * bytes, size = (size_t)(rect->x1 - rect->x0) * bytes;
        for (size_t y = (size_t)rect->y0; y < (size_t)rect->y1; y++)
            memcpy(target + y * pitch + left,
                   (const uint8_t *)source->pixels + y * source->pitch + left, size);
    }
}

static void wait_for_sync(struct fbdev *fbdev)
{
    uint32_t screen = 0;
    if (fbdev->waits_for_sync && device_control(fbdev->fd, FBIO_WAITFORVSYNC, &screen))
        fbdev->waits_for_sync = false;
}

static bool pan(struct fbdev *fbdev, uint32_t page)
{
    struct fb_var_screeninfo panned = fbdev->variable;
    panned.yoffset = page_row(fbdev, page);
    panned.activate = FB_ACTIVATE_VBL;
    if (device_control(fbdev->fd, FBIOPAN_DISPLAY, &panned))
        return false;
    fbdev->variable.yoffset = panned.yoffset;
    fbdev->visible_page = page;
    return true;
}

static void copy_out(struct fbdev *fbdev, const struct display_buffer *buffer)
{
    const struct rect whole = { 0, 0, buffer->framebuffer.width, buffer->framebuffer.height };
    const uint32_t page = (fbdev->visible_page + 1) % fbdev->page_count;
    if (fbdev->page_count == 1)
        wait_for_sync(fbdev);
    if (fbdev->stale_pages) {
        fbdev->stale_pages--;
        copy_rects(fbdev, page, &whole, 1);
    } else {
        copy_rects(fbdev, page, buffer->damage, buffer->damage_count);
        if (fbdev->page_count > 1)
            copy_rects(fbdev, page, fbdev->copied.damage, fbdev->copied.damage_count);
    }
    if (fbdev->page_count > 1 && !pan(fbdev, page)) {
        log_info("%s does not pan after all; drawing on the visible page",
                 fbdev->output.info.device);
        fbdev->page_count = 1;
        fbdev->stale_pages = 0;
        copy_rects(fbdev, 0, &whole, 1);
    }
}

static void flush(struct output *output, const struct display_buffer *buffer)
{
    struct fbdev *fbdev = (struct fbdev *)output;
    pthread_mutex_lock(&fbdev->lock);
    if (fbdev->hidden || fbdev->away || buffer->frame != fbdev->copied.frame + 1)
        fbdev->stale_pages = fbdev->page_count;
    if (!fbdev->hidden && !fbdev->away)
        copy_out(fbdev, buffer);
    fbdev->copied = *buffer;
    pthread_mutex_unlock(&fbdev->lock);
}

static int set_power(const struct fbdev *fbdev, uintptr_t level)
{
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): this ioctl takes a number */
    return device_control(fbdev->fd, FBIOBLANK, (void *)level);
}

static int modeset(struct output *output, uint32_t buffer)
{
    (void)buffer;
    set_power((struct fbdev *)output, FB_BLANK_UNBLANK); /* many drivers cannot blank at all */
    return 0;
}

static int blank(struct output *output, bool blanked)
{
    struct fbdev *fbdev = (struct fbdev *)output;
    pthread_mutex_lock(&fbdev->lock);
    fbdev->hidden = blanked;
    fbdev->stale_pages = fbdev->page_count;
    if (blanked) {
        const size_t pitch = fbdev->fixed.line_length;
        memset(fbdev->memory + fbdev->variable.yoffset * pitch, 0, fbdev->variable.yres * pitch);
        set_power(fbdev, FB_BLANK_POWERDOWN);
    }
    pthread_mutex_unlock(&fbdev->lock);
    return 0;
}

static void leave(struct output *output)
{
    struct fbdev *fbdev = (struct fbdev *)output;
    pthread_mutex_lock(&fbdev->lock);
    if (!fbdev->away && fbdev->memory) {
        if (fbdev->hidden)
            set_power(fbdev, FB_BLANK_UNBLANK);
        if (memcmp(&fbdev->variable, &fbdev->found, sizeof fbdev->found) != 0)
            device_control(fbdev->fd, FBIOPUT_VSCREENINFO, &fbdev->found);
    }
    fbdev->away = true;
    pthread_mutex_unlock(&fbdev->lock);
}

static void destroy(struct output *output)
{
    struct fbdev *fbdev = (struct fbdev *)output;
    leave(output);
    if (fbdev->memory)
        device_unmap(fbdev->memory - fbdev->lead, fbdev->lead + fbdev->fixed.smem_len);
    device_close(fbdev->fd);
    pthread_mutex_destroy(&fbdev->lock);
    free(output->buffers[0].framebuffer.pixels);
    free(fbdev);
}

static int read_geometry(struct fbdev *fbdev)
{
    const int status = device_control(fbdev->fd, FBIOGET_VSCREENINFO, &fbdev->variable);
    return status ? status : device_control(fbdev->fd, FBIOGET_FSCREENINFO, &fbdev->fixed);
}

static bool has_room_for(const struct fbdev *fbdev, uint64_t rows)
{
    return rows * fbdev->fixed.line_length <= fbdev->fixed.smem_len;
}

static void count_pages(struct fbdev *fbdev)
{
    const uint32_t rows = fbdev->variable.yres, step = fbdev->fixed.ypanstep;
    const bool could_pan = step && rows % step == 0 && has_room_for(fbdev, 2 * (uint64_t)rows);
    if (could_pan && fbdev->variable.yres_virtual < 2 * rows) {
        struct fb_var_screeninfo taller = fbdev->variable;
        taller.yres_virtual = 2 * rows;
        taller.activate = FB_ACTIVATE_NOW;
        if (!device_control(fbdev->fd, FBIOPUT_VSCREENINFO, &taller))
            read_geometry(fbdev);
    }
    fbdev->page_count = could_pan && fbdev->variable.yres_virtual >= 2 * rows ? 2 : 1;
    fbdev->visible_page = fbdev->variable.yoffset >= rows;
    fbdev->stale_pages = fbdev->page_count;
}

/* Of a channel with more than eight bits, the highest eight are used. */
static struct pixel_channel channel_from(struct fb_bitfield field)
{
    const uint32_t bits = MIN(field.length, 8);
    return (struct pixel_channel){ (uint8_t)(field.offset + field.length - bits), (uint8_t)bits };
}

static int choose_format(struct fbdev *fbdev, struct pixel_format forced, struct error *error)
{
    const struct fb_var_screeninfo *variable = &fbdev->variable;
    const uint32_t bits = variable->bits_per_pixel, visual = fbdev->fixed.visual;
    struct pixel_format *format = &fbdev->output.info.format;
    if (forced.bytes) {
        *format = forced;
        return 0;
    }
    *format = (struct pixel_format){ .bytes = (uint8_t)DIVIDE_UP(bits, 8),
                                     .red = channel_from(variable->red),
                                     .green = channel_from(variable->green),
                                     .blue = channel_from(variable->blue) };
    if (fbdev->fixed.type != FB_TYPE_PACKED_PIXELS || bits < 8 || bits > 32 ||
        variable->grayscale || (visual != FB_VISUAL_TRUECOLOR && visual != FB_VISUAL_DIRECTCOLOR) ||
        !format->red.bits || !format->green.bits || !format->blue.bits)
        return error_set(error, -ENOTSUP,
                         "its pixels (%u bits) are not packed red, green and blue; "
                         "try fbset -depth 16, or --pixel-format",
                         bits);
    return 0;
}

/* Direct colour sends each channel through a table, which holds the console's palette. */
static void straighten_palette(const struct fbdev *fbdev)
{
    const struct pixel_format format = fbdev->output.info.format;
    const uint8_t bits[3] = { format.red.bits, format.green.bits, format.blue.bits };
    uint16_t ramps[3][256];
    for (int channel = 0; channel < 3; channel++)
        for (uint32_t i = 0; i < 256; i++)
            ramps[channel][i] = (uint16_t)MIN(i * 0xffff / ((1U << bits[channel]) - 1), 0xffff);
    struct fb_cmap map = {
        .len = 1U << format.green.bits, .red = ramps[0], .green = ramps[1], .blue = ramps[2]
    };
    device_control(fbdev->fd, FBIOPUTCMAP, &map);
}

static double refresh_rate(const struct fb_var_screeninfo *v)
{
    const double columns = (double)v->left_margin + v->xres + v->right_margin + v->hsync_len;
    const double rows = (double)v->upper_margin + v->yres + v->lower_margin + v->vsync_len;
    const double hz = v->pixclock ? 1e12 / (v->pixclock * columns * rows) : 0;
    return hz >= 20 && hz <= 250 ? hz : 60; /* the timings are often made up */
}

static int set_up(struct fbdev *fbdev, const struct output_request *request, struct error *error)
{
    const struct fb_var_screeninfo *variable = &fbdev->variable;
    struct display_info *info = &fbdev->output.info;
    if (read_geometry(fbdev))
        return error_set(error, -ENODEV, "not a framebuffer device");
    if (request->strict && device_belongs_to_card(fbdev->fd))
        return error_set(error, -EAGAIN, "it only mirrors a card");
    fbdev->found = *variable;
    const int status = choose_format(fbdev, request->options->format, error);
    if (status)
        return status;
    count_pages(fbdev);
    if (!variable->xres || !variable->yres ||
        MAX(variable->xres, variable->yres) > MAX_PICTURE_SIDE ||
        ((uint64_t)variable->xoffset + variable->xres) * info->format.bytes >
            fbdev->fixed.line_length ||
        !has_room_for(fbdev, (uint64_t)variable->yoffset + variable->yres) ||
        !has_room_for(fbdev, (uint64_t)fbdev->page_count * variable->yres))
        return error_set(error, -ERANGE, "%ux%u pixels of %u bytes do not fit in its memory",
                         variable->xres, variable->yres, info->format.bytes);

    info->mode = (struct display_mode){ (int32_t)variable->xres, (int32_t)variable->yres,
                                        refresh_rate(variable) };
    fbdev->lead = fbdev->fixed.smem_start % (size_t)getpagesize();
    uint8_t *mapping = device_map(fbdev->fd, fbdev->lead + fbdev->fixed.smem_len, 0);
    if (!mapping)
        return error_set(error, -EIO, "cannot map its memory: %s", strerror(errno));
    fbdev->memory = mapping + fbdev->lead;
    if (fbdev->fixed.visual == FB_VISUAL_DIRECTCOLOR)
        straighten_palette(fbdev);
    return output_add_memory_buffer(&fbdev->output) ? error_no_memory(error) : 0;
}

int fbdev_open(const struct output_request *request, struct output **output, struct error *error)
{
    static const struct output_ops ops = {
        .destroy = destroy,
        .modeset = modeset,
        .flush = flush,
        .blank = blank,
        .leave = leave,
    };
    const int fd = device_open(request->path); /* seat managers do not hand these out */
    if (fd < 0)
        return output_open_error(fd, error);
    struct fbdev *fbdev = calloc(1, sizeof *fbdev);
    if (!fbdev) {
        device_close(fd);
        return error_no_memory(error);
    }
    fbdev->output.ops = &ops;
    fbdev->output.info.backend = DISPLAY_FBDEV;
    snprintf(fbdev->output.info.device, DEVICE_PATH_SIZE, "%s", request->path);
    fbdev->fd = fd;
    fbdev->waits_for_sync = true;
    pthread_mutex_init(&fbdev->lock, NULL);
    const int status = set_up(fbdev, request, error);
    if (status)
        destroy(&fbdev->output);
    else
        *output = &fbdev->output;
    return status;
}
