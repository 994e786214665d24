#include "display/search.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/hash.h"
#include "base/log.h"
#include "display/backend.h"

enum { MAX_REJECTIONS = 12 };

struct attempts {
    struct output_search *search;
    struct output *output;
    int status; /* the weightiest so far */
    struct error cause;
    struct error rejections[MAX_REJECTIONS];
    size_t rejection_count;
};

/* What waiting will mend outweighs what the user can, which outweighs a device being unfit. */
static int weight(int status)
{
    static const int order[] = { 0, -ENODEV, -ENXIO, -EINVAL, -EACCES, -ENOLINK, -EBUSY };
    for (int i = 0; i < (int)COUNT_OF(order); i++)
        if (order[i] == status)
            return i;
    return 3;
}

/* Whether the fault lies with the way the device was driven, so that another way may work. */
static bool is_backend_fault(int status)
{
    return status != -EAGAIN && weight(status) == weight(-EINVAL);
}

static int attempt(struct attempts *attempts, enum display_backend backend, const char *path,
                   bool strict)
{
    const struct output_search *search = attempts->search;
    const struct backend_record *record = &search->records[backend];
    /* A mode gets a second chance, for a link does not always train at the first. */
    const struct output_request request = { search->options, search->context,      path,
                                            backend,         record->refusals / 2, strict };
    struct error error;
    const int status = record->stalls ? error_set(&error, -ETIMEDOUT, "its flips never complete")
                                      : backend_open(&request, &attempts->output, &error);
    if (!status || status == -EAGAIN)
        return status;

    if (attempts->rejection_count < MAX_REJECTIONS)
        error_set(&attempts->rejections[attempts->rejection_count++], 0, "not using %s on %s: %s",
                  display_backend_names[backend], path, error.message);
    if (weight(status) > weight(attempts->status))
        attempts->status = error_set(&attempts->cause, status, "%s: %s", path, error.message);
    return status;
}

static void list_devices(const struct display_options *options, enum device_class class,
                         struct device_list *list)
{
    list->count = 1;
    if (options->device)
        snprintf(list->paths[0], DEVICE_PATH_SIZE, "%s", options->device);
    else
        devices_list(class, list);
}

static int attempt_card(struct attempts *attempts, const char *path, bool strict)
{
    const enum display_backend wanted = attempts->search->options->backend;
    const int status =
        attempt(attempts, wanted == DISPLAY_AUTO ? DISPLAY_KMS : wanted, path, strict);
    if (wanted == DISPLAY_AUTO && is_backend_fault(status))
        return attempt(attempts, DISPLAY_KMS_LEGACY, path, strict);
    return status;
}

static void attempt_cards(struct attempts *attempts)
{
    struct device_list cards;
    bool second_rate[MAX_DEVICES] = { false };
    list_devices(attempts->search->options, DEVICE_CARD, &cards);
    if (!cards.count)
        error_set(&attempts->rejections[attempts->rejection_count++], 0,
                  "not using kms: there is no /dev/dri/card*");
    for (size_t i = 0; i < cards.count && !attempts->output; i++)
        second_rate[i] = attempt_card(attempts, cards.paths[i], cards.count > 1) == -EAGAIN;
    for (size_t i = 0; i < cards.count && !attempts->output; i++)
        if (second_rate[i])
            attempt_card(attempts, cards.paths[i], false);
}

/* A card's own framebuffer device opens well enough while the card has no monitor or another
 * master, but nobody would see it. */
static void attempt_framebuffers(struct attempts *attempts)
{
    const bool strict = attempts->status == -EBUSY || attempts->status == -ENOLINK;
    struct device_list framebuffers;
    list_devices(attempts->search->options, DEVICE_FRAMEBUFFER, &framebuffers);
    for (size_t i = 0; i < framebuffers.count && !attempts->output; i++)
        attempt(attempts, DISPLAY_FBDEV, framebuffers.paths[i], strict);
}

static void describe(const struct display_info *info, const struct display_options *options)
{
    const struct display_mode mode = info->mode, wanted = options->mode;
    const struct pixel_format format = info->format;
    if (wanted.width && (mode.width != wanted.width || mode.height != wanted.height ||
                         (wanted.hz > 0 && fabs(mode.hz - wanted.hz) > 1)))
        log_warning("the mode asked for is not available; `vitrine outputs` lists those that are");
    log_info("using %s%s%s%s%s: %dx%d@%.4g, %d bits of colour, turned by %d",
             display_backend_names[info->backend], *info->device ? " on " : "", info->device,
             *info->connector ? " " : "", info->connector, mode.width, mode.height, mode.hz,
             format.red.bits + format.green.bits + format.blue.bits, 90 * (int)info->rotation);
}

static void report(const struct attempts *attempts)
{
    uint64_t outcome = attempts->output != NULL;
    for (size_t i = 0; i < attempts->rejection_count; i++)
        outcome = hash_bytes(outcome, attempts->rejections[i].message,
                             strlen(attempts->rejections[i].message));
    /* A lone rejection is the caller's error message. */
    if (outcome != attempts->search->last_outcome &&
        (attempts->output || attempts->rejection_count > 1))
        for (size_t i = 0; i < attempts->rejection_count; i++)
            log_info("%s", attempts->rejections[i].message);
    attempts->search->last_outcome = outcome;
}

int search_output(struct output_search *search, struct output **output, struct error *error)
{
    const struct display_options *options = search->options;
    const enum display_backend wanted = options->backend;
    struct attempts attempts = { .search = search };
    const struct output_request request = { options, search->context, .backend = wanted };
    if (!display_backend_can(wanted, DISPLAY_HOTPLUGS)) /* there is no device to look for */
        attempts.status = backend_open(&request, &attempts.output, &attempts.cause);
    else if (wanted != DISPLAY_FBDEV)
        attempt_cards(&attempts);
    const bool device_is_card = options->device && attempts.status != -ENODEV;
    if (wanted == DISPLAY_FBDEV ||
        (wanted == DISPLAY_AUTO && !options->connector && !device_is_card))
        attempt_framebuffers(&attempts);
    report(&attempts);

    *output = attempts.output;
    if (*output) {
        if (options->rotation_given)
            (*output)->info.rotation = options->rotation;
        describe(&(*output)->info, options);
        return 0;
    }
    if (attempts.status)
        return error_set(error, attempts.status, "%s", attempts.cause.message);
    return error_set(error, -ENODEV,
                     "there is no display device (%s); load the graphics driver, or draw to a file "
                     "with `vitrine render`",
                     wanted == DISPLAY_FBDEV  ? "/dev/fb*"
                     : wanted == DISPLAY_AUTO ? "/dev/dri/card* or /dev/fb*"
                                              : "/dev/dri/card*");
}
