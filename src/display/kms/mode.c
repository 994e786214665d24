/* Choosing a mode and a pixel format: the best pair that has memory and that the driver takes. */
#include <drm_fourcc.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "display/kms/kms.h"

/* Tells 59.94 Hz from 50 or 75, not from 60. */
static const double HZ_TOLERANCE = 0.5;
/* The kernel lists the fastest rate of a size first, but a CPU has enough to do at this one. */
static const double USUAL_HZ = 60;

struct kms_format {
    uint32_t fourcc;
    struct pixel_format layout;
};

/* In the order in which they are tried. */
enum mode_class {
    MODE_ASKED_FOR,    /* of the size in the options */
    MODE_COMMAND_LINE, /* video= marks it USERDEF, and the kernel's console too takes it first */
    MODE_PREFERRED,
    MODE_OTHER,      /* from large to small */
    MODE_OVER_LIMIT, /* from small to large */
};

/* Compared member by member; the lowest is tried first. */
struct ranked_mode {
    enum mode_class class;
    int64_t order; /* within the class */
    double miss;   /* of the rate, in Hz */
    const drmModeModeInfo *mode;
};

struct display_mode kms_describe_mode(const drmModeModeInfo *mode)
{
    double hz = mode->clock * 1e3 / ((double)mode->htotal * mode->vtotal * MAX(mode->vscan, 1));
    if (mode->flags & DRM_MODE_FLAG_INTERLACE)
        hz *= 2; /* fields, each with its own vertical blank */
    if (mode->flags & DRM_MODE_FLAG_DBLSCAN)
        hz /= 2;
    if (!(hz >= 1 && hz <= 1000))
        hz = mode->vrefresh ? mode->vrefresh : 60;
    return (struct display_mode){ mode->hdisplay, mode->vdisplay, hz };
}

static bool exceeds(struct display_mode mode, struct display_mode limit)
{
    return (limit.width && (mode.width > limit.width || mode.height > limit.height)) ||
           (limit.hz > 0 && mode.hz > limit.hz + HZ_TOLERANCE);
}

static struct ranked_mode rank_mode(const drmModeModeInfo *info,
                                    const struct display_options *options)
{
    const struct display_mode mode = kms_describe_mode(info), wanted = options->mode;
    const enum mode_class class = info->type & DRM_MODE_TYPE_USERDEF     ? MODE_COMMAND_LINE
                                  : info->type & DRM_MODE_TYPE_PREFERRED ? MODE_PREFERRED
                                                                         : MODE_OTHER;
    const bool is_interlaced = info->flags & DRM_MODE_FLAG_INTERLACE;
    const double penalty = is_interlaced && class == MODE_OTHER ? HZ_TOLERANCE : 0;
    const double miss = fabs(mode.hz - USUAL_HZ) + penalty;
    const int64_t area = (int64_t)mode.width * mode.height;
    const bool is_asked_for = mode.width == wanted.width && mode.height == wanted.height;
    if (is_asked_for && wanted.hz > 0)
        return (struct ranked_mode){ MODE_ASKED_FOR, 0, fabs(mode.hz - wanted.hz) + penalty, info };
    if (is_asked_for)
        return (struct ranked_mode){ MODE_ASKED_FOR, class, miss, info };
    if (exceeds(mode, options->max_mode))
        return (struct ranked_mode){ MODE_OVER_LIMIT, area, miss, info };
    return (struct ranked_mode){ class, -area, miss, info };
}

static int compare_ranks(const void *left, const void *right)
{
    const struct ranked_mode *a = left, *b = right;
    if (a->class != b->class)
        return a->class < b->class ? -1 : 1;
    if (a->order != b->order)
        return a->order < b->order ? -1 : 1;
    if (a->miss != b->miss)
        return a->miss < b->miss ? -1 : 1;
    return (a->mode > b->mode) - (a->mode < b->mode);
}

static bool offers(const struct kms_output *kms, uint32_t fourcc)
{
    for (uint32_t i = 0; kms->primary && i < kms->primary->count_formats; i++)
        if (kms->primary->formats[i] == fourcc)
            return true;
    return !kms->primary;
}

/* A 16-bit panel takes XRGB8888 only to drop the low bits, without dithering. */
static bool is_shallow(const struct kms_output *kms)
{
    uint64_t depth = 0;
    drmGetCap(kms->card->fd, DRM_CAP_DUMB_PREFERRED_DEPTH, &depth);
    return depth == 16 && !(kms->primary && offers(kms, DRM_FORMAT_RGB888));
}

static size_t list_formats(const struct kms_output *kms, struct pixel_format forced,
                           struct kms_format formats[5])
{
    const struct kms_format known[5] = {
        { DRM_FORMAT_XRGB8888, PIXEL_FORMAT_XRGB8888 },
        { DRM_FORMAT_XBGR8888, PIXEL_FORMAT_XBGR8888 },
        { DRM_FORMAT_RGB565, PIXEL_FORMAT_RGB565 },
        { DRM_FORMAT_RGB888, PIXEL_FORMAT_RGB888 },
        { DRM_FORMAT_BGR888, PIXEL_FORMAT_BGR888 },
    };
    const size_t first = is_shallow(kms) ? 2 : 0;
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        const struct kms_format *format = &known[(first + i) % COUNT_OF(known)];
        if (offers(kms, format->fourcc) &&
            (!forced.bytes || !memcmp(&forced, &format->layout, sizeof forced)))
            formats[count++] = *format;
    }
    return count;
}

static int try_format(struct kms_output *kms, const struct kms_format *format)
{
    kms->fourcc = format->fourcc;
    kms->output.info.format = format->layout;
    int status = 0;
    while (!status && kms->output.buffer_count < 2)
        status = kms_add_buffer(&kms->output);
    if (!status)
        status = kms->commits->set_mode(kms, kms->buffers[0].id, true);
    if (status)
        kms_remove_buffers(kms);
    return status;
}

static int try_mode(struct kms_output *kms, const drmModeModeInfo *mode,
                    const struct kms_format *formats, size_t format_count)
{
    kms->mode = *mode;
    kms->output.info.mode = kms_describe_mode(mode);
    if (MAX(mode->hdisplay, mode->vdisplay) > MAX_PICTURE_SIDE)
        return -ERANGE;
    int status = -EINVAL;
    for (size_t i = 0; i < format_count && status; i++)
        status = try_format(kms, &formats[i]);
    return status;
}

static const char *explain(int status)
{
    return status == -ENOMEM
               ? "out of video memory (on ARM, raise cma= on the kernel's command line)"
               : strerror(-status);
}

int kms_choose_mode(struct kms_output *kms, const struct output_request *request,
                    struct error *error)
{
    const struct display_info *info = &kms->output.info;
    struct kms_format formats[5];
    const size_t format_count = list_formats(kms, request->options->format, formats);
    if (!format_count)
        return error_set(error, -ENOTSUP, "%s does not take the pixel format", info->connector);

    const size_t count = (size_t)kms->port->count_modes;
    struct ranked_mode *ranked = calloc(count, sizeof *ranked);
    if (!ranked)
        return error_no_memory(error);
    for (size_t i = 0; i < count; i++)
        ranked[i] = rank_mode(&kms->port->modes[i], request->options);
    qsort(ranked, count, sizeof *ranked, compare_ranks);

    int status = -EINVAL;
    for (size_t i = 0, passed = 0; i < count && status; i++) {
        status = try_mode(kms, ranked[i].mode, formats, format_count);
        if (status) {
            log_info("%s refuses %dx%d@%.4g: %s", info->connector, info->mode.width,
                     info->mode.height, info->mode.hz, explain(status));
        } else if (passed++ < request->refused_modes) {
            kms_remove_buffers(kms);
            status = -EINVAL;
        }
    }
    free(ranked);
    return status ? error_set(error, -EINVAL, "no mode of %s works: %s", info->connector,
                              explain(status))
                  : 0;
}
