#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/confinement.h"

int bytes_init(struct bytes *bytes, size_t size)
{
    *bytes = (struct bytes){ .data = size < SIZE_MAX ? malloc(size + 1) : NULL };
    if (!bytes->data)
        return -ENOMEM;
    bytes->size = size;
    bytes->data[size] = '\0';
    return 0;
}

int bytes_init_copy(struct bytes *bytes, const void *data, size_t size)
{
    const int result = bytes_init(bytes, size);
    if (result == 0 && size > 0)
        memcpy(bytes->data, data, size);
    return result;
}

void bytes_finish(struct bytes *bytes)
{
    free(bytes->data);
    *bytes = (struct bytes){ 0 };
}

static int report_errno(const char *path, struct error *error)
{
    const int code = errno;
    return error_set(error, -code, "%s: %s", path, strerror(code));
}

static int check_status(const struct stat *status, const char *path, size_t size_limit,
                        struct error *error)
{
    const double mebibyte = 1 << 20;
    if (S_ISDIR(status->st_mode))
        return error_set(error, -EISDIR, "%s: this is a folder, not a file", path);
    if (!S_ISREG(status->st_mode))
        return error_set(error, -EINVAL, "%s: this is a device, pipe or socket, not a regular file",
                         path);
    if ((uint64_t)status->st_size > size_limit)
        return error_set(error, -EFBIG, "%s: the file is too large: %.1f MiB, the limit is %g MiB",
                         path, (double)status->st_size / mebibyte, (double)size_limit / mebibyte);
    return 0;
}

int file_open(const char *path, size_t size_limit, size_t *size, struct error *error)
{
    if (!confinement_allows(path))
        return error_set(error, -EACCES, "%s: " CONFINEMENT_REFUSAL, path);
    /* Look first, for opening a device can set it going, and again in case of a swap. */
    struct stat status;
    if (stat(path, &status) < 0)
        return report_errno(path, error);
    int result = check_status(&status, path, size_limit, error);
    if (result < 0)
        return result;
    const int fd = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (fd < 0)
        return report_errno(path, error);
    result = fstat(fd, &status) < 0 ? report_errno(path, error)
                                    : check_status(&status, path, size_limit, error);
    if (result < 0) {
        close(fd);
        return result;
    }
    *size = (size_t)status.st_size;
    return fd;
}

/* A file that shrinks meanwhile ends early. */
static int read_all(int fd, struct bytes *bytes)
{
    size_t done = 0;
    while (done < bytes->size) {
        const ssize_t count = read(fd, bytes->data + done, bytes->size - done);
        if (count == 0)
            break;
        if (count < 0 && errno != EINTR)
            return -errno;
        done += (size_t)MAX(count, 0);
    }
    bytes->size = done;
    bytes->data[done] = '\0';
    return 0;
}

int file_read_open(struct bytes *bytes, int fd, size_t size, const char *path, struct error *error)
{
    int result = bytes_init(bytes, size);
    if (result == 0)
        result = read_all(fd, bytes);
    close(fd);
    if (result == 0)
        return 0;
    bytes_finish(bytes);
    return error_set(error, result, "%s: %s", path, strerror(-result));
}

int file_read(struct bytes *bytes, const char *path, size_t size_limit, struct error *error)
{
    *bytes = (struct bytes){ 0 };
    size_t size = 0;
    const int fd = file_open(path, size_limit, &size, error);
    return fd < 0 ? fd : file_read_open(bytes, fd, size, path, error);
}

int file_read_at(int fd, void *bytes, size_t size, size_t offset)
{
    for (size_t done = 0; done < size;) {
        const ssize_t count = pread(fd, (char *)bytes + done, size - done, (off_t)(offset + done));
        if (count == 0)
            return -ENODATA;
        if (count < 0 && errno != EINTR)
            return -errno;
        done += (size_t)MAX(count, 0);
    }
    return 0;
}
