#include "display/seat/vt.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/kd.h>
#include <linux/major.h>
#include <linux/vt.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/sysmacros.h>
#include <termios.h>
#include <unistd.h>

#include "base/log.h"

#define RELEASE_SIGNAL (SIGRTMIN + 4)
#define ACQUIRE_SIGNAL (SIGRTMIN + 5)

/* Where the kernel goes while it suspends (kernel/power/console.c), and what appears once that
 * terminal has been made. */
enum { SUSPEND_CONSOLE = MAX_NR_CONSOLES };
static const char SUSPEND_CONSOLE_PATH[] = "/sys/class/vc/vcs63";

enum { SWITCH_POLLS = 300, SWITCH_POLL_MICROSECONDS = 10000 };

static struct {
    int fd;
    char path[24];
    int32_t number;
    int32_t number_before; /* to go back to, or 0 */
    int keyboard_mode;
    bool borrowed; /* neither our own nor asked for: only the one that was active */
    bool locked, muted;
    atomic_bool taken, release_asked;
    struct loop_bell bell;
    struct sigaction release_before, acquire_before;
    vt_handler *handler;
    void *data;
    int guard_fd;
} vt = { .fd = -1, .guard_fd = -1 };

/* What the guard is told at each change. */
struct claim {
    int32_t number; /* 0: no terminal is taken */
    int keyboard_mode;
};

static int open_terminal(const char *path)
{
    return open(path, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
}

/* A getty that starts on the terminal hangs up everyone else's descriptors. */
static int control(unsigned long request, uintptr_t argument)
{
    if (!ioctl(vt.fd, request, argument))
        return 0;
    if (errno != EIO)
        return -errno;
    const int fresh = open_terminal(vt.path);
    if (fresh < 0)
        return -errno;
    dup3(fresh, vt.fd, O_CLOEXEC);
    close(fresh);
    return ioctl(vt.fd, request, argument) ? -errno : 0;
}

static int32_t number_of(int fd)
{
    unsigned int device;
    if (ioctl(fd, TIOCGDEV, &device) || major(device) != TTY_MAJOR ||
        minor(device) > MAX_NR_CONSOLES)
        return 0;
    return (int32_t)minor(device);
}

/* Which VT a path such as /dev/tty or /dev/tty0 stands for, or 0. */
static int32_t number_behind(const char *path)
{
    const int fd = open_terminal(path);
    if (fd < 0)
        return 0;
    const int32_t number = number_of(fd);
    close(fd);
    return number;
}

static int32_t active_number(void)
{
    struct vt_stat state = { 0 };
    return control(VT_GETSTATE, (uintptr_t)&state) ? 0 : state.v_active;
}

bool vt_is_own_terminal(void)
{
    return number_behind("/dev/tty") > 0;
}

bool vt_is_active(void)
{
    return active_number() == vt.number;
}

void vt_switch(int32_t number)
{
    control(VT_ACTIVATE, (uintptr_t)number);
}

/* VT_WAITACTIVE would wait for ever if the present owner hangs. */
static int switch_and_wait(int32_t number)
{
    const int status = control(VT_ACTIVATE, (uintptr_t)number);
    for (int i = 0; !status && i < SWITCH_POLLS && active_number() != number; i++)
        usleep(SWITCH_POLL_MICROSECONDS);
    return status;
}

int vt_activate(void)
{
    return vt_is_active() ? 0 : switch_and_wait(vt.number);
}

static int open_number(int32_t number, struct error *error)
{
    const int32_t own = number_behind("/dev/tty");
    vt.number = number ? number : own ? own : number_behind("/dev/tty0");
    vt.borrowed = !number && !own;
    if (!vt.number)
        return error_set(error, -ENOTTY, "not started on a virtual terminal");

    /* A service's user may open its terminal as /dev/tty, though not by its own name. */
    snprintf(vt.path, sizeof vt.path, "/dev/tty%d", vt.number);
    vt.fd = open_terminal(vt.number == own ? "/dev/tty" : vt.path);
    return vt.fd < 0 ? error_set(error, -errno, "%s: %s", vt.path, strerror(errno)) : 0;
}

int vt_open(int32_t number, struct error *error)
{
    if (vt.fd >= 0)
        return error_set(error, -EBUSY, "this process already holds a virtual terminal");
    int status = open_number(number, error);
    if (status)
        return status;
    const int32_t active = active_number();
    vt.number_before = number && active != number ? active : 0;
    status = number ? vt_activate() : 0;
    if (!status)
        return 0;
    vt_close();
    return error_set(error, status, "cannot switch to %s: %s", vt.path, strerror(-status));
}

static void note_signal(int signal)
{
    if (signal == RELEASE_SIGNAL)
        vt.release_asked = true;
    loop_bell_ring(&vt.bell);
}

/* With efifb or vesafb, a suspend begins with a switch and waits for it without end, so a locked
 * terminal must allow that one. The request does not say where it leads. But the kernel makes its
 * terminal just before, and a switch that turns out to lead elsewhere is undone. */
static void answer_release(void)
{
    const bool allowed = !vt.locked || !access(SUSPEND_CONSOLE_PATH, F_OK);
    if (allowed)
        vt.handler(vt.data, false);
    control(VT_RELDISP, allowed);
    if (allowed && vt.locked && active_number() != SUSPEND_CONSOLE) {
        log_info("the console is locked; switching back");
        vt_switch(vt.number);
    }
}

/* Signals may be repeated or merged, so the kernel's state decides, not their order. */
static void answer_signals(void *unused)
{
    (void)unused;
    if (atomic_exchange(&vt.release_asked, false))
        answer_release();
    vt.handler(vt.data, vt_is_active());
}

static void tell_guard(int32_t number)
{
    const struct claim claim = { number, vt.keyboard_mode };
    if (vt.guard_fd >= 0)
        send(vt.guard_fd, &claim, sizeof claim, MSG_NOSIGNAL | MSG_DONTWAIT);
}

/* The kernel lets anyone replace the owner, and offers no way to put it back. Nor does it say
 * whether the owner is alive: one that has left the terminal in text mode is taken for gone. */
static bool has_another_owner(void)
{
    struct vt_mode mode = { 0 };
    int display = KD_TEXT;
    control(VT_GETMODE, (uintptr_t)&mode);
    control(KDGETMODE, (uintptr_t)&display);
    return display == KD_GRAPHICS && mode.mode == VT_PROCESS && mode.relsig != RELEASE_SIGNAL;
}

int vt_take(struct loop *loop, bool locked, vt_handler *handler, void *data, struct error *error)
{
    if (vt.borrowed && has_another_owner()) {
        vt_close();
        return error_set(error, -EBUSY, "%s belongs to another program", vt.path);
    }
    vt.locked = locked;
    vt.handler = handler;
    vt.data = data;
    /* K_OFF can only be what a killed program left behind. */
    if (control(KDGKBMODE, (uintptr_t)&vt.keyboard_mode) || vt.keyboard_mode == K_OFF)
        vt.keyboard_mode = K_UNICODE;

    int status = loop_bell_init(&vt.bell, loop, answer_signals, NULL);
    if (!status) {
        const struct sigaction action = { .sa_handler = note_signal, .sa_flags = SA_RESTART };
        sigaction(RELEASE_SIGNAL, &action, &vt.release_before);
        sigaction(ACQUIRE_SIGNAL, &action, &vt.acquire_before);
        vt.taken = true;
        tell_guard(vt.number);
        /* In this order, since a graphics VT that switches automatically never switches. */
        const struct vt_mode mode = { .mode = VT_PROCESS,
                                      .relsig = (short)RELEASE_SIGNAL,
                                      .acqsig = (short)ACQUIRE_SIGNAL };
        status = control(VT_SETMODE, (uintptr_t)&mode);
    }
    if (!status)
        status = control(KDSETMODE, KD_GRAPHICS);
    if (!status)
        return 0;
    vt_close();
    return error_set(error, status, "cannot take %s: %s", vt.path, strerror(-status));
}

void vt_mute(bool muted)
{
    vt.muted = muted;
    if (vt.taken)
        control(KDSKBMODE, (uintptr_t)(muted ? K_OFF : vt.keyboard_mode));
}

bool vt_retake(void)
{
    int mode = KD_GRAPHICS;
    vt_mute(vt.muted); /* a reset need not have touched both */
    if (!vt.taken || control(KDGETMODE, (uintptr_t)&mode) || mode == KD_GRAPHICS)
        return false;
    control(KDSETMODE, KD_GRAPHICS);
    return true;
}

void vt_restore(void)
{
    if (!atomic_exchange(&vt.taken, false))
        return;
    const struct vt_mode automatic = { .mode = VT_AUTO };
    control(KDSKBMODE, (uintptr_t)vt.keyboard_mode);
    control(TCFLSH, TCIFLUSH);
    control(KDSETMODE, KD_TEXT);
    control(VT_SETMODE, (uintptr_t)&automatic);
    tell_guard(0);
}

/* It takes another name and process group, so as not to be killed along with its parent. */
static _Noreturn void keep_guard(int fd)
{
    static const char name[] = "vtguard";
    prctl(PR_SET_NAME, name);
    strncpy(program_invocation_name, name, strlen(program_invocation_name));
    setpgid(0, 0);
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, NULL);
    dup2(fd, STDIN_FILENO);
    closefrom(STDIN_FILENO + 1);

    struct claim last = { 0 };
    for (struct claim next; read(STDIN_FILENO, &next, sizeof next) == sizeof next;)
        last = next;
    vt.keyboard_mode = last.keyboard_mode;
    vt.taken = last.number && !open_number(last.number, NULL);
    vt_restore();
    _exit(0);
}

void vt_guard(void)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends))
        return;
    if (fork() == 0)
        keep_guard(ends[0]);
    close(ends[0]);
    vt.guard_fd = ends[1];
}

void vt_close(void)
{
    if (vt.fd < 0)
        return;
    vt_restore();
    if (vt.number_before && vt_is_active())
        switch_and_wait(vt.number_before);
    if (vt.bell.watch.loop) {
        sigaction(RELEASE_SIGNAL, &vt.release_before, NULL);
        sigaction(ACQUIRE_SIGNAL, &vt.acquire_before, NULL);
    }
    loop_bell_finish(&vt.bell);
    vt.release_asked = false;
    close(vt.fd);
    vt.fd = -1;
}
