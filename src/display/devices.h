/* Device nodes: finding, opening, mapping and watching them. Beside libdrm this is all that the
 * display code asks of the kernel's drivers, so the tests replace the two at link time. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/loop.h"

enum { MAX_DEVICES = 16, DEVICE_PATH_SIZE = 256 };

enum device_class { DEVICE_CARD, DEVICE_FRAMEBUFFER };

struct device_list {
    char paths[MAX_DEVICES][DEVICE_PATH_SIZE];
    size_t count;
};

void devices_list(enum device_class class, struct device_list *list);

/* A non-blocking descriptor, or a negative errno. */
int device_open(const char *path);
void device_close(int fd);
/* False once `path` is gone, or names another device. */
bool device_is_present(int fd, const char *path);
/* Whether a framebuffer device is a card's emulation of one. */
bool device_belongs_to_card(int fd);
int device_control(int fd, unsigned long request, void *argument);
/* NULL on failure, with errno set. */
void *device_map(int fd, size_t size, uint64_t offset);
void device_unmap(void *memory, size_t size);

struct device_monitor;

/* Calls back when a card, a framebuffer or a monitor comes, goes or changes. NULL on failure. */
struct device_monitor *device_monitor_create(struct loop *loop, loop_callback *callback,
                                             void *data);
void device_monitor_destroy(struct device_monitor *monitor);

struct device_job;

/* Runs `work`, which may sleep long in a driver, on a thread of its own, and then `done` on the
 * loop. NULL on failure. */
struct device_job *device_job_create(struct loop *loop, loop_callback *work, loop_callback *done,
                                     void *data);
/* Waits for the work, and does not call `done`. */
void device_job_destroy(struct device_job *job);
