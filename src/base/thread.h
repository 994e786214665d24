#pragma once

#include <pthread.h>

/* Starts a thread that takes no signals: they belong to the caller's threads. Its own faults still
 * reach the crash handlers. */
int thread_start(pthread_t *thread, void *(*function)(void *), void *data);
