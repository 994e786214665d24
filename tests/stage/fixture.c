#include "stage/fixture.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#include "kiosk/control/socket.h"
#include "scratch.h"

/* Unlike Check's assertions, this allocates nothing and costs no system call. */
#define REQUIRE(condition) ((condition) ? (void)0 : ck_abort_msg("%s", #condition))

struct stage_fixture fixture;

void fixture_init(void)
{
    fixture = (struct stage_fixture){ STAGE_DEFAULTS };
    scratch_enter();
    fixture.options.socket = FIXTURE_SOCKET;
    fixture.options.content.threads = 1;
    fixture.options.content.duration = fixture.options.content.fade = fixture.options.idle = 0;
    /* Scenes change once a frame at most, so a quick screen keeps the tests short. */
    const struct kiosk_options options = {
        .display = { DISPLAY_HEADLESS, .mode = { FIXTURE_WIDTH, FIXTURE_HEIGHT, 1000 } },
        .renderer.threads = 1,
    };
    struct error error;
    fixture.kiosk = kiosk_create(&options, &error);
    ck_assert_msg(fixture.kiosk, "%s", error.message);
}

static void create_stage(const char *const *files, size_t count)
{
    struct stage_options options = fixture.options;
    options.content.files = files;
    options.content.file_count = count;
    struct error error;
    fixture.stage = stage_create(fixture.kiosk, &options, &error);
    ck_assert_msg(fixture.stage, "%s", error.message);
    peer_init(&fixture.peer);
    peer_init(&fixture.listener);
}

void fixture_open(const char *file)
{
    create_stage(&file, 1);
}

void fixture_start(const char *first, ...)
{
    const char *files[8] = { first };
    size_t count = 0;
    va_list more;
    va_start(more, first);
    while (files[count])
        files[++count] = va_arg(more, const char *);
    va_end(more);
    create_stage(files, count);
    fixture_settle();
    static const char subscribe[] = "{\"command\": \"events\"}\n";
    peer_write(&fixture.listener, subscribe, strlen(subscribe));
    ASSERT_OK(peer_read(&fixture.listener));
}

void fixture_finish(void)
{
    peer_finish(&fixture.peer);
    peer_finish(&fixture.listener);
    json_decref(fixture.last);
    stage_destroy(fixture.stage);
    kiosk_destroy(fixture.kiosk);
}

void fixture_dispatch(void)
{
    poll(&(struct pollfd){ kiosk_fd(fixture.kiosk), POLLIN }, 1, 10);
    REQUIRE(kiosk_dispatch(fixture.kiosk, NULL) == 0);
}

void fixture_run_for(double seconds)
{
    const double end = clock_seconds() + seconds;
    WAIT_UNTIL(clock_seconds() > end);
}

void fixture_settle(void)
{
    WAIT_UNTIL(!flag_of(ask("{'command': 'status'}"), "loading"));
}

void write_file(const char *path, const char *format, ...)
{
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    scratch_write_text(path, text);
}

void write_scene(const char *path, uint32_t rgb)
{
    write_file(path, "lights: []\nbackground: '#%06x'\n", rgb);
}

void peer_init(struct peer *peer)
{
    *peer = (struct peer){ socket_connect(FIXTURE_SOCKET, NULL) };
    REQUIRE(peer->fd > 0 && fcntl(peer->fd, F_SETFL, O_NONBLOCK) == 0);
}

void peer_finish(struct peer *peer)
{
    if (peer->fd > 0)
        close(peer->fd);
    ARRAY_FINISH(&peer->input);
    peer->fd = 0;
}

static bool send_more(struct peer *peer, const char **text, size_t *size)
{
    const ssize_t sent = send(peer->fd, *text, *size, MSG_NOSIGNAL);
    REQUIRE(sent >= 0 || errno == EAGAIN);
    *text += MAX(sent, 0);
    *size -= (size_t)MAX(sent, 0);
    return *size == 0;
}

void peer_write(struct peer *peer, const char *text, size_t size)
{
    WAIT_UNTIL(send_more(peer, &text, &size));
}

/* True once there are `size` bytes, or with 0 a line, or the kiosk has hung up. */
static bool has_input(struct peer *peer, size_t size)
{
    enum { CHUNK = 65536 };
    while (size ? peer->input.count < size
                : !peer->input.count || !memchr(peer->input.items, '\n', peer->input.count)) {
        REQUIRE(ARRAY_RESERVE(&peer->input, peer->input.count + CHUNK));
        const ssize_t got = read(peer->fd, peer->input.items + peer->input.count, CHUNK);
        if (got <= 0)
            return got == 0 || errno != EAGAIN;
        peer->input.count += (size_t)got;
    }
    return true;
}

static void consume(struct peer *peer, size_t size)
{
    peer->input.count -= size;
    memmove(peer->input.items, peer->input.items + size, peer->input.count);
}

json_t *peer_read(struct peer *peer)
{
    WAIT_UNTIL(has_input(peer, 0));
    const char *end = memchr(peer->input.items, '\n', peer->input.count);
    if (!end)
        return NULL;
    json_decref(fixture.last);
    fixture.last = json_loadb(peer->input.items, (size_t)(end - peer->input.items), 0, NULL);
    REQUIRE(fixture.last);
    consume(peer, (size_t)(end + 1 - peer->input.items));
    return fixture.last;
}

json_t *ask(const char *format, ...)
{
    char line[1024];
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    for (char *quote = line; (quote = strchr(quote, '\''));)
        *quote = '"';
    line[length] = '\n';
    peer_write(&fixture.peer, line, (size_t)length + 1);
    REQUIRE(peer_read(&fixture.peer));
    return fixture.last;
}

json_t *next_event(const char *name)
{
    do
        REQUIRE(peer_read(&fixture.listener));
    while (strcmp(text_of(fixture.last, "event"), name) != 0);
    return fixture.last;
}

const char *text_of(const json_t *object, const char *key)
{
    REQUIRE(object);
    return json_string_value(json_object_get(object, key)) ?: "";
}

bool flag_of(const json_t *object, const char *key)
{
    const json_t *flag = json_object_get(object, key);
    REQUIRE(json_is_boolean(flag));
    return json_is_true(flag);
}

const char *status_text(const char *key)
{
    return text_of(ask("{'command': 'status'}"), key);
}

/* It lasts until the next is taken. */
static struct screenshot {
    uint32_t pixels[FIXTURE_MOST_PIXELS];
    size_t width, count;
} shot;

static void take_screenshot(const char *screen)
{
    const json_t *reply = screen ? ask("{'command': 'screenshot', 'screen': '%s'}", screen)
                                 : ask("{'command': 'screenshot'}");
    const size_t size = (size_t)json_integer_value(json_object_get(reply, "bytes"));
    REQUIRE(size > 0 && size <= sizeof shot.pixels);
    shot.width = (size_t)json_integer_value(json_object_get(reply, "pitch")) / sizeof *shot.pixels;
    shot.count = size / sizeof *shot.pixels;
    WAIT_UNTIL(has_input(&fixture.peer, size));
    memcpy(shot.pixels, fixture.peer.input.items, size);
    consume(&fixture.peer, size);
}

uint32_t pixel_on(const char *screen, int32_t x, int32_t y)
{
    take_screenshot(screen);
    return shot.pixels[(size_t)y * shot.width + (size_t)x] & 0xffffff;
}

uint32_t pixel_at(int32_t x, int32_t y)
{
    return pixel_on(NULL, x, y);
}

size_t count_ink(void)
{
    take_screenshot(NULL);
    size_t count = 0;
    for (size_t i = 0; i < shot.count; i++)
        count += shot.pixels[i] != shot.pixels[0];
    return count;
}

void press(uint32_t key)
{
    kiosk_feed_input(fixture.kiosk,
                     &(struct input_event){ INPUT_KEY, .key = key, .pressed = true });
    kiosk_feed_input(fixture.kiosk, &(struct input_event){ INPUT_KEY, .key = key });
}

void tap(double x, double y)
{
    static const enum input_kind kinds[] = { INPUT_GRAB, INPUT_RELEASE, INPUT_TAP };
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        kiosk_feed_input(fixture.kiosk, &(struct input_event){ kinds[i], x, y });
}
