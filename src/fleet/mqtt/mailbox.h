/* Letters from one thread to another, in order. Neither waits for the other. */
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

enum letter_kind {
    LETTER_MESSAGE,
    LETTER_SUBSCRIBE, /* on the way back: it has been done */
    LETTER_UNSUBSCRIBE,
    LETTER_CONNECTED,
    LETTER_DISCONNECTED, /* the payload says why */
    LETTER_REFUSED,      /* likewise */
};

/* One block from malloc. */
struct mqtt_letter {
    struct mqtt_letter *next;
    enum letter_kind kind;
    bool is_retained, is_confirmed;
    double time; /* of its making, on clock_seconds() */
    const char *topic;
    size_t size;
    char payload[]; /* a NUL follows it */
};

struct mailbox {
    pthread_mutex_t lock;
    struct mqtt_letter *first, *last;
    size_t bytes;
    int fd; /* readable while there are letters */
};

/* NULL when memory runs out. */
struct mqtt_letter *letter_create(enum letter_kind kind, const char *topic, const void *payload,
                                  size_t size);

/* Finish it whatever the result. */
int mailbox_init(struct mailbox *mailbox);
void mailbox_finish(struct mailbox *mailbox);

/* Takes over the letter, which may be NULL. */
void mailbox_post(struct mailbox *mailbox, struct mqtt_letter *letter);
/* The oldest, for the caller to free; or NULL. */
struct mqtt_letter *mailbox_take(struct mailbox *mailbox);
void mailbox_clear(struct mailbox *mailbox);
/* The sender should then hold back. */
bool mailbox_is_full(struct mailbox *mailbox);
