#include "cli/commands/ctl_link.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "kiosk/control/control.h"
#include "kiosk/control/socket.h"

int link_init(struct link *link, const char *path, int patience, struct error *error)
{
    *link = (struct link){ 0 };
    const int fd = socket_connect(path, error);
    if (fd < 0)
        return fd;
    setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &(struct timeval){ patience, 0 },
               sizeof(struct timeval));
    link->stream = fdopen(fd, "r");
    if (link->stream)
        return 0;
    close(fd);
    return error_no_memory(error);
}

int link_init_fleet(struct link *link, struct ctl_fleet *fleet, bool may_take_long,
                    struct error *error)
{
    *link = (struct link){ .fleet = fleet };
    return ctl_fleet_open(fleet, may_take_long, error);
}

void link_finish(struct link *link)
{
    if (link->fleet)
        ctl_fleet_close(link->fleet);
    if (link->stream)
        fclose(link->stream);
    free(link->line);
}

static int fail_to_read(struct link *link, struct error *error)
{
    link->is_broken = true;
    const bool timed_out = link->stream && ferror(link->stream) && errno == EAGAIN;
    return error_set(error, -EPIPE, timed_out ? "vitrine does not answer" : "vitrine has hung up");
}

static const char *read_event_of_fleet(struct link *link, struct error *error)
{
    json_t *event = roster_await_event(link->fleet->roster, error);
    char *text = json_dumps(event, JSON_COMPACT | JSON_REAL_PRECISION(10));
    free(link->line);
    if (!text || asprintf(&link->line, "%s\n", text) < 0)
        link->line = NULL;
    free(text);
    json_decref(event);
    return link->line;
}

const char *link_read_line(struct link *link, struct error *error)
{
    if (link->fleet)
        return read_event_of_fleet(link, error);
    const ssize_t length = getline(&link->line, &link->capacity, link->stream);
    if (length > 0 && link->line[length - 1] == '\n')
        return link->line;
    fail_to_read(link, error);
    return NULL;
}

static int send_request(struct link *link, json_t *request, struct error *error)
{
    char line[CONTROL_MAX_LINE_BYTES + 1];
    json_object_set_new(request, "version", json_integer(CONTROL_VERSION));
    size_t length = json_dumpb(request, line, sizeof line - 1, JSON_COMPACT);
    json_decref(request);
    if (length == 0 || length >= sizeof line)
        return error_set(error, -E2BIG, "a request may have at most %d bytes",
                         CONTROL_MAX_LINE_BYTES);
    line[length++] = '\n';
    for (size_t done = 0; done < length;) {
        const ssize_t sent = send(fileno(link->stream), line + done, length - done, MSG_NOSIGNAL);
        if (sent < 0)
            return fail_to_read(link, error);
        done += (size_t)sent;
    }
    return 0;
}

json_t *link_ask(struct link *link, json_t *request, struct error *error)
{
    if (link->fleet) {
        json_t *fields = ctl_fleet_ask(link->fleet, request, error);
        link->is_broken = roster_is_broken(link->fleet->roster);
        return fields;
    }
    if (send_request(link, request, error) < 0 || !link_read_line(link, error))
        return NULL;
    json_t *reply = json_loads(link->line, 0, NULL);
    if (json_is_true(json_object_get(reply, "ok"))) {
        json_object_del(reply, "ok");
        return reply;
    }
    const char *message = json_string_value(json_object_get(reply, "error"));
    error_set(error, -EINVAL, "%s", message ?: "what answers on this socket is not vitrine");
    json_decref(reply);
    return NULL;
}

static bool read_bytes(struct link *link, void *bytes, size_t size)
{
    if (!link->fleet)
        return fread(bytes, size, 1, link->stream) == 1;
    const struct bytes *attachment = roster_attachment(link->fleet->roster);
    if (attachment->size == size)
        memcpy(bytes, attachment->data, size);
    return attachment->size == size;
}

int link_read_picture(struct link *link, json_t *reply, struct framebuffer *picture,
                      struct error *error)
{
    json_int_t width, height, pitch;
    if (json_unpack(reply, "{sI sI sI}", "width", &width, "height", &height, "pitch", &pitch) < 0 ||
        width < 1 || width > MAX_PICTURE_SIDE || height < 1 || height > MAX_PICTURE_SIDE ||
        pitch < 4 * width || pitch > 8 * MAX_PICTURE_SIDE || pitch % 4 != 0)
        return error_set(error, -EPROTO, "the reply does not describe a picture");
    *picture = (struct framebuffer){ malloc((size_t)(pitch * height)), (int32_t)width,
                                     (int32_t)height, (size_t)pitch, PIXEL_FORMAT_XRGB8888 };
    if (!picture->pixels)
        return error_no_memory(error);
    if (read_bytes(link, picture->pixels, picture->pitch * (size_t)height))
        return 0;
    const int result = fail_to_read(link, error);
    free(picture->pixels);
    return result;
}
