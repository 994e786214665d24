#include "cli/interruption.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* After this long SIGALRM ends the process: the reader of a pipe may never take the last frame. */
enum { GRACE_SECONDS = 10 };

static atomic_int pending;

static void leave(int number)
{
    (void)number;
    static const char message[] = "\nvitrine: stopped by SIGTERM\n";
    const size_t start = !isatty(STDERR_FILENO); /* the first line break leaves a progress bar */
    (void)!write(STDERR_FILENO, message + start, sizeof message - 1 - start);
    _exit(EXIT_SUCCESS);
}

static void catch_unless_ignored(int number, struct sigaction action)
{
    struct sigaction old;
    if (sigaction(number, NULL, &old) == 0 && old.sa_handler != SIG_IGN)
        sigaction(number, &action, NULL);
}

void interruption_init(void)
{
    catch_unless_ignored(SIGTERM, (struct sigaction){ .sa_handler = leave });
}

static void note(int number)
{
    if (!atomic_exchange(&pending, number))
        alarm(GRACE_SECONDS);
}

void interruption_defer(void)
{
    /* A second Ctrl+C ends it at once. SIGTERM may come twice anyway, as from timeout(1). */
    const struct sigaction once = { .sa_handler = note,
                                    .sa_flags = SA_RESTART | (int)SA_RESETHAND };
    catch_unless_ignored(SIGTERM, (struct sigaction){ .sa_handler = note, .sa_flags = SA_RESTART });
    catch_unless_ignored(SIGHUP, once);
    catch_unless_ignored(SIGINT, once);
}

bool interruption_is_pending(void)
{
    return pending;
}

void interruption_resume(void)
{
    if (pending && pending != SIGTERM) {
        fflush(stdout);
        raise(pending);
    }
}
