/* vitrine show: the kiosk, as a program and as a service. */
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "base/clock.h"
#include "cli/messages.h"
#include "cli/options/configuration.h"
#include "cli/service.h"
#include "cli/signals.h"
#include "fleet/fleet.h"
#include "web/web.h"

/* One check may find a frame in a long step that shows no progress, and the next must still be in
 * time. */
enum { CHECKS_PER_WATCHDOG_PERIOD = 3 };

struct show {
    char *const *words;
    struct config *config;
    struct kiosk *kiosk;
    struct stage *stage;
    /* For the screens that have content of their own. */
    struct kiosk *other_kiosks[MAX_SCREENS];
    struct stage *other_stages[MAX_SCREENS];
    uint32_t other_count;
    struct web *web;
    struct fleet *fleet;
    int signal_fd;
    double check_seconds, next_check; /* for the watchdog; 0 without one */
    char announced[384];
};

static void stop(struct show *show)
{
    fleet_destroy(show->fleet);
    web_destroy(show->web);
    while (show->other_count) {
        stage_destroy(show->other_stages[--show->other_count]);
        kiosk_destroy(show->other_kiosks[show->other_count]);
    }
    stage_destroy(show->stage);
    kiosk_destroy(show->kiosk);
    show->fleet = NULL;
    show->web = NULL;
    show->stage = NULL;
    show->kiosk = NULL;
}

/* More people read the journal than may use the control socket, so the token stays out of it. */
static bool start_page(struct show *show, const struct web_options *options, struct error *error)
{
    if (!web_is_wanted(options))
        return true;
    show->web = web_create(show->kiosk, show->stage, options, error);
    char *url = show->web ? web_url(show->web) : NULL;
    if (url && service_is_supervised())
        log_info("the page is at %.*s; 'vitrine ctl status' has the link with its token",
                 (int)strcspn(url, "?"), url);
    else if (url)
        log_info("the page is at %s", url);
    free(url);
    return show->web;
}

static bool join_fleet(struct show *show, const struct fleet_options *options, struct error *error)
{
    if (!fleet_is_wanted(options))
        return true;
    show->fleet = fleet_create(show->kiosk, show->stage, options, error);
    return show->fleet;
}

static bool start_others(struct show *show, const struct config *config, struct error *error)
{
    for (uint32_t content = 1; content < config->content_count; content++) {
        const struct stage_options options = config_stage(config, content);
        struct kiosk *kiosk = kiosk_create_beside(show->kiosk, content, error);
        struct stage *stage =
            kiosk ? stage_create_beside(show->stage, kiosk, &options, error) : NULL;
        show->other_kiosks[show->other_count] = kiosk;
        show->other_stages[show->other_count++] = stage;
        if (!stage)
            return false;
    }
    return true;
}

static void reload_stages(struct show *show, const struct config *fresh)
{
    stage_reload(show->stage, fresh ? &fresh->stage : NULL);
    for (uint32_t i = 0; i < show->other_count; i++) {
        const struct stage_options options = config_stage(fresh ?: show->config, i + 1);
        stage_reload(show->other_stages[i], fresh ? &options : NULL);
    }
}

/* A service's card may be yet to come; a person would rather hear that there is none. */
static int start(struct show *show, struct config *config, bool may_wait, struct error *error)
{
    for (size_t i = 0; i < config->screens.count; i++)
        config->screens.items[i].display.awaits_device = may_wait && service_is_supervised();
    show->kiosk = kiosk_create(&config->kiosk, error);
    show->stage = show->kiosk ? stage_create(show->kiosk, &config->stage, error) : NULL;
    if (show->stage && start_others(show, config, error) &&
        start_page(show, &config->network.web, error) &&
        join_fleet(show, &config->network.fleet, error))
        return 0;
    stop(show);
    return -EINVAL;
}

/* Settings that do not work leave the old ones in force. */
static int reload(struct show *show, struct error *error)
{
    struct config *fresh = NULL;
    int status = 0;
    log_info("reloading");
    kiosk_reclaim_console(show->kiosk); /* systemd resets the terminal on its way to the signal */
    if (config_create(&fresh, show->words) != OPTIONS_PARSED)
        log_warning("keeping the old configuration");
    if (fresh && fresh->devices_hash != show->config->devices_hash) {
        const bool had_screen = *kiosk_status(show->kiosk).backend;
        stop(show);
        if (!start(show, fresh, !had_screen, error)) {
            config_destroy(show->config);
            show->config = fresh;
            return 0;
        }
        log_error("%s", error->message);
        log_warning("going back to the old display settings");
        status = start(show, show->config, true, error);
    }
    /* Files that were meant for other screens are of no use to these. */
    const bool fits = fresh && fresh->content_count == show->config->content_count;
    if (!status)
        reload_stages(show, fits ? fresh : NULL);
    config_destroy(fresh);
    return status;
}

static void announce(struct show *show)
{
    const struct kiosk_status status = kiosk_status(show->kiosk);
    char line[sizeof show->announced];
    snprintf(line, sizeof line, "STATUS=%s %s %s", status.state, status.backend, status.connector);
    if (strcmp(line, show->announced) != 0)
        service_notify(line);
    memcpy(show->announced, line, sizeof line);
}

/* Returns how many milliseconds may pass until the next call, as poll takes them. */
static int feed_watchdog(struct show *show)
{
    if (show->check_seconds <= 0)
        return -1;
    const double now = clock_seconds();
    if (now >= show->next_check) {
        show->next_check = now + show->check_seconds;
        if (kiosk_check_progress(show->kiosk))
            service_notify("WATCHDOG=1");
        else
            log_warning("a frame has made no progress for %.3g s", show->check_seconds);
    }
    return (int)ceil(fmin(show->next_check - now, 3600) * 1e3);
}

/* Gives 0 when asked to end. */
static int serve(struct show *show, struct error *error)
{
    service_notify("READY=1");
    for (;;) {
        announce(show);
        struct pollfd sources[] = { { kiosk_fd(show->kiosk), POLLIN, 0 },
                                    { show->signal_fd, POLLIN, 0 } };
        if (poll(sources, COUNT_OF(sources), feed_watchdog(show)) < 0 && errno != EINTR)
            return error_set(error, -errno, "cannot wait for events: %s", strerror(errno));
        const int number = sources[1].revents ? signals_read(show->signal_fd) : 0;
        if (number && number != SIGHUP)
            return 0;
        int status;
        if (number) {
            service_notify("RELOADING=1");
            status = reload(show, error);
            service_notify("READY=1");
        } else {
            status = kiosk_dispatch(show->kiosk, error);
        }
        if (status)
            return MIN(status, 0);
    }
}

/* Someone who mistypes the only file wants to hear of it, not to see a screen that says so. A
 * service stays up, since its file may be on a disk that is yet to come. */
static int check_file(const struct content_options *options, struct error *error)
{
    if (options->file_count != 1 || !isatty(STDERR_FILENO) || !access(options->files[0], R_OK))
        return 0;
    return error_set(error, -errno, "%s: %s", options->files[0], strerror(errno));
}

static int run(char **words)
{
    struct show show = { .words = words,
                         .check_seconds = service_watchdog_seconds() / CHECKS_PER_WATCHDOG_PERIOD };
    int status = config_create(&show.config, words);
    if (status != OPTIONS_PARSED)
        return status;
    /* A unit has TTYReset= for that. */
    if (display_backend_can(show.config->kiosk.display.backend, DISPLAY_TAKES_CONSOLE) &&
        !service_is_supervised())
        kiosk_guard_console();
    struct error error;
    show.signal_fd = signals_take();
    if (show.signal_fd < 0)
        status =
            error_set(&error, show.signal_fd, "cannot take signals: %s", strerror(-show.signal_fd));
    else
        status = check_file(&show.config->stage.content, &error);
    if (!status)
        status = start(&show, show.config, true, &error);
    if (!status)
        status = serve(&show, &error);
    stop(&show);
    config_destroy(show.config);
    if (show.signal_fd >= 0)
        close(show.signal_fd);
    return status ? fail(&error) : EXIT_SUCCESS;
}

const struct command show_command = {
    .name = "show",
    .operands = "[FILE or FOLDER...]",
    .summary = "Show scenes and models fullscreen; with no file, the demo",
    .details =
        "Drag or use the arrows to orbit. Enter resets the view, H lists the keys, Q quits.\n"
        "Each option can also be a line of the configuration file: see vitrine.conf(5).\n",
    .run = run,
};
