/* How the library speaks. See vitrine.h for the rules that hold throughout. */
#pragma once

#ifdef __cplusplus
extern "C" {
#endif

/* Of the library that is running, such as "1.0.0". */
const char *vitrine_version(void);

/* Why the last call that failed on this thread did: one line of printable UTF-8, which starts with
 * "file:line:column: " where there is a place to name. It lasts until the next failure there. */
const char *vitrine_last_error(void);

enum vitrine_log_level {
    VITRINE_LOG_ERROR,
    VITRINE_LOG_WARNING,
    VITRINE_LOG_INFO,
    VITRINE_LOG_DEBUG
};

/* Called from any thread, one call at a time, with one line of printable UTF-8. It must not call
 * into the library. */
typedef void vitrine_log_handler(void *data, enum vitrine_log_level level, const char *message);

/* Sets the process's one handler for what is not a failed call: a missing texture, an unplugged
 * monitor. With NULL, as at first, such messages are dropped. */
void vitrine_set_log_handler(vitrine_log_handler *handler, void *data);

#ifdef __cplusplus
}
#endif
