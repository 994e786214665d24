#include "base/thread.h"

#include <signal.h>

#include "base/macros.h"

int thread_start(pthread_t *thread, void *(*function)(void *), void *data)
{
    static const int faults[] = { SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT };
    sigset_t blocked, previous;
    sigfillset(&blocked);
    for (size_t i = 0; i < COUNT_OF(faults); i++)
        sigdelset(&blocked, faults[i]);
    pthread_sigmask(SIG_SETMASK, &blocked, &previous);
    const int status = pthread_create(thread, NULL, function, data);
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    return -status;
}
