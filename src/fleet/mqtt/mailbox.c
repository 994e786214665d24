#include "fleet/mqtt/mailbox.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/clock.h"

enum { FULL_BYTES = 4 << 20 };

struct mqtt_letter *letter_create(enum letter_kind kind, const char *topic, const void *payload,
                                  size_t size)
{
    const size_t topic_size = strlen(topic) + 1;
    struct mqtt_letter *letter = malloc(sizeof *letter + size + 1 + topic_size);
    if (!letter)
        return NULL;
    *letter = (struct mqtt_letter){ .kind = kind, .time = clock_seconds(), .size = size };
    if (size > 0)
        memcpy(letter->payload, payload, size);
    letter->payload[size] = '\0';
    letter->topic = memcpy(letter->payload + size + 1, topic, topic_size);
    return letter;
}

static size_t weight(const struct mqtt_letter *letter)
{
    return sizeof *letter + letter->size + strlen(letter->topic);
}

int mailbox_init(struct mailbox *mailbox)
{
    *mailbox = (struct mailbox){ .fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK) };
    const int result = mailbox->fd < 0 ? -errno : 0;
    pthread_mutex_init(&mailbox->lock, NULL);
    return result;
}

void mailbox_finish(struct mailbox *mailbox)
{
    mailbox_clear(mailbox);
    pthread_mutex_destroy(&mailbox->lock);
    if (mailbox->fd >= 0)
        close(mailbox->fd);
}

void mailbox_post(struct mailbox *mailbox, struct mqtt_letter *letter)
{
    if (!letter)
        return;
    pthread_mutex_lock(&mailbox->lock);
    if (mailbox->first) {
        mailbox->last->next = letter;
    } else {
        mailbox->first = letter;
        eventfd_write(mailbox->fd, 1);
    }
    mailbox->last = letter;
    mailbox->bytes += weight(letter);
    pthread_mutex_unlock(&mailbox->lock);
}

struct mqtt_letter *mailbox_take(struct mailbox *mailbox)
{
    pthread_mutex_lock(&mailbox->lock);
    struct mqtt_letter *letter = mailbox->first;
    if (letter) {
        mailbox->first = letter->next;
        mailbox->bytes -= weight(letter);
        if (!mailbox->first)
            eventfd_read(mailbox->fd, &(eventfd_t){ 0 });
    }
    pthread_mutex_unlock(&mailbox->lock);
    return letter;
}

void mailbox_clear(struct mailbox *mailbox)
{
    for (struct mqtt_letter *letter; (letter = mailbox_take(mailbox));)
        free(letter);
}

bool mailbox_is_full(struct mailbox *mailbox)
{
    pthread_mutex_lock(&mailbox->lock);
    const bool is_full = mailbox->bytes >= FULL_BYTES;
    pthread_mutex_unlock(&mailbox->lock);
    return is_full;
}
