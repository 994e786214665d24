#include "cli/messages.h"

#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/text.h"
#include "cli/repeats.h"

static const double progress_delay_seconds = 0.4, progress_step_seconds = 0.1;

static struct {
    pthread_mutex_t lock;
    enum log_level level;
    bool to_journal, to_terminal;
    struct repeats repeats;
    bool bar_visible;
    double bar_due; /* 0 while nothing is in progress */
} state = { .lock = PTHREAD_MUTEX_INITIALIZER, .level = LOG_LEVEL_INFO };

/* The variable is inherited, so it counts only if it names our own standard error. */
static bool writes_to_journal(void)
{
    const char *stream = getenv("JOURNAL_STREAM");
    struct stat status;
    if (!stream || fstat(STDERR_FILENO, &status) < 0)
        return false;
    char ours[48];
    snprintf(ours, sizeof ours, "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
    return !strcmp(stream, ours);
}

static void erase_bar(void)
{
    if (state.bar_visible)
        fputs("\r\033[K", stderr);
    state.bar_visible = false;
}

static void print_message(void *unused, enum log_level level, const char *message)
{
    static const char *const journal_prefixes[] = { "<3>", "<4>", "<6>", "<7>" };
    static const char *const plain_prefixes[] = { "", "warning: ", "", "debug: " };
    (void)unused;
    char note[REPEAT_NOTE_SIZE];
    pthread_mutex_lock(&state.lock);
    if (level <= state.level && repeats_admit(&state.repeats, message, clock_seconds(), note)) {
        erase_bar();
        fprintf(stderr, "%s%s%s\n", (state.to_journal ? journal_prefixes : plain_prefixes)[level],
                message, note);
    }
    pthread_mutex_unlock(&state.lock);
}

void messages_init(void)
{
    const char *terminal = getenv("TERM");
    state.to_journal = writes_to_journal();
    state.to_terminal = isatty(STDERR_FILENO) && terminal && strcmp(terminal, "dumb") != 0;
    log_set_handler(print_message, NULL);
}

void messages_set_level(enum log_level level)
{
    pthread_mutex_lock(&state.lock);
    state.level = level;
    pthread_mutex_unlock(&state.lock);
}

int fail(const struct error *error)
{
    log_error("%s", error->message);
    return EXIT_FAILURE;
}

static void draw_bar(const char *step, double share)
{
    static const char full[] = "########################";
    enum { BAR_WIDTH = sizeof full - 1, USUAL_COLUMNS = 80 };
    char line[256], fitted[sizeof line];
    const double done = MIN(share, 1);
    if (share >= 0)
        snprintf(line, sizeof line, "[%-*.*s] %3.0f%% %s", BAR_WIDTH, (int)(done * BAR_WIDTH), full,
                 done * 100, step);
    else
        snprintf(line, sizeof line, "%s...", step);

    /* A line that wraps could not be erased. */
    struct winsize window = { 0 };
    ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
    const size_t columns = window.ws_col ? window.ws_col : USUAL_COLUMNS;
    text_copy_printable(fitted, MIN(columns, sizeof fitted), line);
    fprintf(stderr, "\r%s\033[K", fitted);
    state.bar_visible = true;
}

void progress_show(void *unused, const char *step, double share)
{
    (void)unused;
    const double now = clock_seconds();
    pthread_mutex_lock(&state.lock);
    if (state.bar_due == 0)
        state.bar_due = now + progress_delay_seconds;
    if (state.to_terminal && state.level >= LOG_LEVEL_INFO && now >= state.bar_due) {
        draw_bar(step, share);
        state.bar_due = now + progress_step_seconds;
    }
    pthread_mutex_unlock(&state.lock);
}

void progress_end(void)
{
    pthread_mutex_lock(&state.lock);
    erase_bar();
    state.bar_due = 0;
    pthread_mutex_unlock(&state.lock);
}

int print_json(json_t *value)
{
    if (!value) {
        log_error("out of memory");
        return EXIT_FAILURE;
    }
    /* As ASCII, so that no character of a file's name can drive the terminal. */
    json_dumpf(value, stdout, JSON_ENSURE_ASCII | JSON_REAL_PRECISION(15));
    putchar('\n');
    json_decref(value);
    return EXIT_SUCCESS;
}
