#include "display/devices.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <libudev.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "base/thread.h"

struct device_job {
    loop_callback *work;
    void *data;
    pthread_t thread;
    struct loop_bell done;
};

struct device_monitor {
    struct udev *udev;
    struct udev_monitor *events;
    struct loop_watch watch;
    loop_callback *callback;
    void *data;
};

void devices_list(enum device_class class, struct device_list *list)
{
    glob_t found;
    list->count = 0;
    if (!glob(class == DEVICE_CARD ? "/dev/dri/card[0-9]*" : "/dev/fb[0-9]*", 0, NULL, &found))
        for (; list->count < found.gl_pathc && list->count < MAX_DEVICES; list->count++)
            snprintf(list->paths[list->count], DEVICE_PATH_SIZE, "%s", found.gl_pathv[list->count]);
    globfree(&found);
}

int device_open(const char *path)
{
    const int fd = open(path, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
    return fd < 0 ? -errno : fd;
}

void device_close(int fd)
{
    close(fd);
}

bool device_is_present(int fd, const char *path)
{
    struct stat opened, named;
    return !fstat(fd, &opened) && !stat(path, &named) && opened.st_rdev == named.st_rdev &&
           opened.st_nlink > 0;
}

/* Its name ends in "drmfb" too, but is cut to 15 characters. */
bool device_belongs_to_card(int fd)
{
    struct stat status;
    if (fstat(fd, &status))
        return false;
    char path[64];
    snprintf(path, sizeof path, "/sys/dev/char/%u:%u/device/drm", major(status.st_rdev),
             minor(status.st_rdev));
    return !access(path, F_OK);
}

int device_control(int fd, unsigned long request, void *argument)
{
    return TEMP_FAILURE_RETRY(ioctl(fd, request, argument)) < 0 ? -errno : 0;
}

void *device_map(int fd, size_t size, uint64_t offset)
{
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, (off_t)offset);
    return memory == MAP_FAILED ? NULL : memory;
}

void device_unmap(void *memory, size_t size)
{
    munmap(memory, size);
}

/* No event's details are trusted: they come out of order, and an overflow loses some. */
static void read_events(void *data)
{
    const struct device_monitor *monitor = data;
    for (struct udev_device *device; (device = udev_monitor_receive_device(monitor->events));)
        udev_device_unref(device);
    monitor->callback(monitor->data);
}

struct device_monitor *device_monitor_create(struct loop *loop, loop_callback *callback, void *data)
{
    struct device_monitor *monitor = calloc(1, sizeof *monitor);
    if (!monitor)
        return NULL;
    monitor->callback = callback;
    monitor->data = data;
    monitor->udev = udev_new();
    monitor->events = udev_monitor_new_from_netlink(monitor->udev, "udev");
    if (!monitor->events ||
        udev_monitor_filter_add_match_subsystem_devtype(monitor->events, "drm", NULL) < 0 ||
        udev_monitor_filter_add_match_subsystem_devtype(monitor->events, "graphics", NULL) < 0 ||
        udev_monitor_enable_receiving(monitor->events) < 0 ||
        loop_watch_init(&monitor->watch, loop, udev_monitor_get_fd(monitor->events), read_events,
                        monitor)) {
        device_monitor_destroy(monitor);
        return NULL;
    }
    return monitor;
}

void device_monitor_destroy(struct device_monitor *monitor)
{
    if (!monitor)
        return;
    loop_watch_finish(&monitor->watch);
    udev_monitor_unref(monitor->events);
    udev_unref(monitor->udev);
    free(monitor);
}

static void *run_job(void *data)
{
    const struct device_job *job = data;
    job->work(job->data);
    loop_bell_ring(&job->done);
    return NULL;
}

struct device_job *device_job_create(struct loop *loop, loop_callback *work, loop_callback *done,
                                     void *data)
{
    struct device_job *job = calloc(1, sizeof *job);
    if (!job)
        return NULL;
    *job = (struct device_job){ .work = work, .data = data };
    if (!loop_bell_init(&job->done, loop, done, data) && !thread_start(&job->thread, run_job, job))
        return job;
    loop_bell_finish(&job->done);
    free(job);
    return NULL;
}

void device_job_destroy(struct device_job *job)
{
    if (!job)
        return;
    pthread_join(job->thread, NULL);
    loop_bell_finish(&job->done);
    free(job);
}
