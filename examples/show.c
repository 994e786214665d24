/* Shows a file on the console from a poll loop of its own. A tap makes a part glow.
 *
 *     cc show.c -o show $(pkg-config --cflags --libs vitrine)
 *     ./show [FILE [auto|kms|kms-legacy|fbdev|headless]] */
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/signalfd.h>
#include <vitrine/vitrine.h>

struct viewer {
    struct vitrine_scene *scene;
    int glow, chosen;
};

static void on_tap(void *data, int node, const double *position)
{
    (void)position;
    struct viewer *viewer = data;
    if (viewer->chosen != VITRINE_NONE)
        vitrine_node_set_material(viewer->scene, viewer->chosen, VITRINE_NONE);
    if (node != VITRINE_NONE)
        vitrine_node_set_material(viewer->scene, node, viewer->glow);
    viewer->chosen = node;
}

/* A crash must not leave the console without its keyboard. */
static void on_crash(int number)
{
    vitrine_rescue_console();
    raise(number);
}

/* Runs until the quit key or a signal. */
static int run(struct vitrine_display *display, int signal_fd)
{
    struct pollfd fds[] = { { vitrine_display_fd(display), POLLIN, 0 }, { signal_fd, POLLIN, 0 } };
    int result = 0;
    while (result == 0 && !fds[1].revents) {
        poll(fds, 2, -1);
        result = vitrine_display_dispatch(display);
    }
    return result;
}

static int show(struct vitrine_display *display, struct vitrine_scene *scene, const char *backend)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    const struct sigaction crash = { .sa_handler = on_crash, .sa_flags = SA_RESETHAND };
    sigaction(SIGSEGV, &crash, NULL);
    sigaction(SIGABRT, &crash, NULL);

    struct viewer viewer = { scene, vitrine_material_add(scene, VITRINE_SURFACE_PBR),
                             VITRINE_NONE };
    vitrine_display_on_tap(display, on_tap, &viewer);
    if (vitrine_material_set_emissive(scene, viewer.glow, 1.0F, 0.3F, 0.0F) < 0 ||
        vitrine_display_set_backend(display, backend) < 0 || vitrine_display_open(display) < 0 ||
        vitrine_display_show(display, scene) < 0)
        return -1;
    return run(display, signalfd(-1, &signals, SFD_CLOEXEC));
}

int main(int argc, char **argv)
{
    struct vitrine_scene *scene = vitrine_scene_load(argc > 1 ? argv[1] : NULL, NULL);
    struct vitrine_display *display = vitrine_display_create();
    const bool failed = !scene || !display || show(display, scene, argc > 2 ? argv[2] : "auto") < 0;
    if (failed)
        fprintf(stderr, "%s\n", vitrine_last_error());
    vitrine_display_destroy(display);
    vitrine_scene_destroy(scene);
    return failed;
}
