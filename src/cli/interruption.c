#include "cli/interruption.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

#include "base/macros.h"

/* After this long SIGALRM ends the process: the reader of a pipe may never take the last frame. */
enum { GRACE_SECONDS = 10 };

static atomic_int pending;

static void note(int number)
{
    if (!atomic_exchange(&pending, number))
        alarm(GRACE_SECONDS);
}

void interruption_defer(void)
{
    static const int numbers[] = { SIGHUP, SIGINT, SIGTERM };
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        /* A second Ctrl+C ends it at once. SIGTERM may come twice anyway, as from timeout(1). */
        const struct sigaction action = {
            .sa_handler = note,
            .sa_flags = SA_RESTART | (numbers[i] == SIGTERM ? 0 : (int)SA_RESETHAND),
        };
        struct sigaction old;
        if (sigaction(numbers[i], NULL, &old) == 0 && old.sa_handler != SIG_IGN)
            sigaction(numbers[i], &action, NULL);
    }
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
