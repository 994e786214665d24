/* What the guest's tests cannot do from a shell:
 *
 *     guest-tool console       prints tty1's display and keyboard modes
 *     guest-tool splash        is DRM master and owns tty1, until SIGTERM
 *     guest-tool touchscreen   replays "TYPE CODE VALUE" from standard input; type -1 sleeps
 *     guest-tool touchpad      the same
 *     guest-tool tablet        the same
 *     guest-tool keypad        the same
 *
 * A device is named "Test " and its kind, or else $DEVICE_NAME.
 */
#include <err.h>
#include <fcntl.h>
#include <linux/kd.h>
#include <linux/uinput.h>
#include <linux/vt.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int open_or_exit(const char *path)
{
    const int fd = open(path, O_RDWR | O_NOCTTY);
    if (fd < 0)
        err(EXIT_FAILURE, "%s", path);
    return fd;
}

static void print_console(void)
{
    const int fd = open_or_exit("/dev/tty1");
    int display = 0, keyboard = 0;
    if (ioctl(fd, KDGETMODE, &display) || ioctl(fd, KDGKBMODE, &keyboard))
        err(EXIT_FAILURE, "/dev/tty1");
    printf("%s %s\n", display == KD_TEXT ? "text" : "graphics",
           keyboard == K_OFF ? "muted" : "keys");
}

static void be_a_splash(void)
{
    sigset_t end;
    sigemptyset(&end);
    sigaddset(&end, SIGTERM);
    sigprocmask(SIG_BLOCK, &end, NULL);
    open_or_exit("/dev/dri/card0");
    const int fd = open_or_exit("/dev/tty1");
    ioctl(fd, VT_SETMODE, &(struct vt_mode){ .mode = VT_PROCESS, .relsig = SIGUSR1 });
    ioctl(fd, KDSETMODE, KD_GRAPHICS);
    close(STDOUT_FILENO); /* tells whoever reads it that both are held */
    sigwaitinfo(&end, NULL);
    ioctl(fd, KDSETMODE, KD_TEXT);
    ioctl(fd, VT_SETMODE, &(struct vt_mode){ .mode = VT_AUTO });
}

static void add_touch(int fd, bool is_pad)
{
    static const struct uinput_abs_setup axes[] = {
        { ABS_X, { .maximum = 4095, .resolution = 40 } },
        { ABS_Y, { .maximum = 4095, .resolution = 40 } },
        { ABS_MT_POSITION_X, { .maximum = 4095, .resolution = 40 } },
        { ABS_MT_POSITION_Y, { .maximum = 4095, .resolution = 40 } },
        { ABS_MT_SLOT, { .maximum = 9 } },
        { ABS_MT_TRACKING_ID, { .maximum = 65535 } },
    };
    static const int pad_keys[] = { BTN_LEFT, BTN_RIGHT, BTN_TOOL_FINGER, BTN_TOOL_DOUBLETAP };
    ioctl(fd, UI_SET_PROPBIT, is_pad ? INPUT_PROP_POINTER : INPUT_PROP_DIRECT);
    for (size_t i = 0; is_pad && i < sizeof pad_keys / sizeof pad_keys[0]; i++)
        ioctl(fd, UI_SET_KEYBIT, pad_keys[i]);
    ioctl(fd, UI_SET_EVBIT, EV_ABS);
    ioctl(fd, UI_SET_KEYBIT, BTN_TOUCH);
    for (size_t i = 0; i < sizeof axes / sizeof axes[0]; i++)
        ioctl(fd, UI_ABS_SETUP, &axes[i]);
}

static void add_pen(int fd)
{
    static const int keys[] = { BTN_TOOL_PEN, BTN_STYLUS, BTN_TOUCH };
    ioctl(fd, UI_SET_PROPBIT, INPUT_PROP_DIRECT);
    for (size_t i = 0; i < sizeof keys / sizeof keys[0]; i++)
        ioctl(fd, UI_SET_KEYBIT, keys[i]);
    ioctl(fd, UI_SET_EVBIT, EV_ABS);
    for (__u16 axis = ABS_X; axis <= ABS_Y; axis++)
        ioctl(fd, UI_ABS_SETUP,
              &(struct uinput_abs_setup){ axis, { .maximum = 4095, .resolution = 40 } });
}

static int create_device(const char *kind)
{
    const int fd = open_or_exit("/dev/uinput");
    ioctl(fd, UI_SET_EVBIT, EV_KEY);
    if (!strcmp(kind, "keypad"))
        ioctl(fd, UI_SET_KEYBIT, KEY_KPENTER);
    else if (!strcmp(kind, "tablet"))
        add_pen(fd);
    else
        add_touch(fd, !strcmp(kind, "touchpad"));
    struct uinput_setup setup = { .id.bustype = BUS_VIRTUAL };
    const char *name = getenv("DEVICE_NAME");
    snprintf(setup.name, sizeof setup.name, "%s%s", name ? "" : "Test ", name ? name : kind);
    if (ioctl(fd, UI_DEV_SETUP, &setup) || ioctl(fd, UI_DEV_CREATE))
        err(EXIT_FAILURE, "/dev/uinput");
    return fd;
}

static void replay(int fd)
{
    for (char words[3][16]; scanf("%15s %15s %15s", words[0], words[1], words[2]) == 3;) {
        const long type = strtol(words[0], NULL, 10), value = strtol(words[2], NULL, 10);
        const struct input_event event = { .type = (__u16)type,
                                           .code = (__u16)strtol(words[1], NULL, 10),
                                           .value = (__s32)value };
        if (type < 0)
            usleep((useconds_t)value * 1000);
        else if (write(fd, &event, sizeof event) < 0)
            err(EXIT_FAILURE, "/dev/uinput");
    }
}

int main(int argc, char **argv)
{
    const char *command = argc == 2 ? argv[1] : "";
    if (!strcmp(command, "console")) {
        print_console();
    } else if (!strcmp(command, "splash")) {
        be_a_splash();
    } else if (!strcmp(command, "touchscreen") || !strcmp(command, "touchpad") ||
               !strcmp(command, "tablet") || !strcmp(command, "keypad")) {
        replay(create_device(command));
    } else {
        errx(EXIT_FAILURE, "usage: guest-tool console|splash|touchscreen|touchpad|tablet|keypad");
    }
    return EXIT_SUCCESS;
}
