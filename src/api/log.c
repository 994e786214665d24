#include <vitrine/log.h>

#include <pthread.h>
#include <stddef.h>

#include "api/failure.h"
#include "base/log.h"
#include "config.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static vitrine_log_handler *current_handler;

const char *vitrine_version(void)
{
    return PACKAGE_VERSION;
}

struct error *last_error(void)
{
    static _Thread_local struct error error;
    return &error;
}

const char *vitrine_last_error(void)
{
    return last_error()->message;
}

static void forward(void *data, enum log_level level, const char *message)
{
    static const enum vitrine_log_level levels[] = {
        [LOG_LEVEL_ERROR] = VITRINE_LOG_ERROR,
        [LOG_LEVEL_WARNING] = VITRINE_LOG_WARNING,
        [LOG_LEVEL_INFO] = VITRINE_LOG_INFO,
        [LOG_LEVEL_DEBUG] = VITRINE_LOG_DEBUG,
    };
    current_handler(data, levels[level], message);
}

void vitrine_set_log_handler(vitrine_log_handler *handler, void *data)
{
    pthread_mutex_lock(&lock);
    /* Once this returns, no thread is in forward. */
    log_set_handler(NULL, NULL);
    current_handler = handler;
    if (handler)
        log_set_handler(forward, data);
    pthread_mutex_unlock(&lock);
}
