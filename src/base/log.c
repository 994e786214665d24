#include "base/log.h"

#include <errno.h>
#include <pthread.h>
#include <stdarg.h>

#include "base/text.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static log_handler *current_handler;
static void *current_data;

void log_set_handler(log_handler *handler, void *data)
{
    pthread_mutex_lock(&lock);
    current_handler = handler;
    current_data = data;
    pthread_mutex_unlock(&lock);
}

void log_message(enum log_level level, const char *format, ...)
{
    const int saved_errno = errno;
    char message[1200];
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(message, sizeof message, format, arguments);
    va_end(arguments);

    pthread_mutex_lock(&lock);
    if (current_handler)
        current_handler(current_data, level, message);
    pthread_mutex_unlock(&lock);
    errno = saved_errno;
}
