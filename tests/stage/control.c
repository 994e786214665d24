#include "kiosk/control/control.h"
#include "kiosk/control/socket.h"
#include "stage/fixture.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#define WRITE(peer, text) peer_write(peer, text, strlen(text))

static void write_wall(const char *background)
{
    write_file(
        "a.yaml",
        "{lights: [{type: ambient}], background: '%s', camera: {eye: [0, 0, 1], target: [0, 0, 0]},"
        " nodes: [{name: wall, shape: box, size: [0.5, 9, 0.1], spin: {axis: z, speed: 0.001}}],"
        " overlay: [{name: count, text: '0'}]}",
        background);
}

static void start(void)
{
    fixture_init();
    write_wall("#000");
    fixture_start("a.yaml", NULL);
}

static uint32_t wall(void)
{
    return pixel_at(FIXTURE_WIDTH / 2, FIXTURE_HEIGHT / 2);
}

static void assert_still_draws(void)
{
    const uint64_t frames = kiosk_status(fixture.kiosk).frames;
    WAIT_UNTIL(kiosk_status(fixture.kiosk).frames > frames + 3);
    ck_assert_str_eq(status_text("scene"), "a.yaml");
}

TEST(status_has_what_the_manual_promises)
{
    start();
    ASSERT_OK(ask("{'command': 'blank'}"));
    json_error_t problem;
    json_t *progress;
    int version, id, ok, position, count, loading, frames, paused, blanked, width, height, rotation,
        shown;
    double number;
    const char *scene, *state, *text;
    const int result = json_unpack_ex(
        ask("{'command': 'status', 'id': 7, 'version': 1}"), &problem, JSON_STRICT,
        "{si si sb ss si si sb so si sf sf sf sb sb sn s{ss ss sn sn si si sf si} sn si sn s{}}",
        "version", &version, "id", &id, "ok", &ok, "scene", &scene, "position", &position, "count",
        &count, "loading", &loading, "progress", &progress, "frames", &frames, "fps", &number,
        "frame_ms", &number, "frame_ms_max", &number, "paused", &paused, "blanked", &blanked,
        "hotspot", "display", "state", &state, "backend", &text, "device", "connector", "width",
        &width, "height", &height, "hz", &number, "rotation", &rotation, "last_error",
        "scenes_shown", &shown, "web", "inputs");
    ck_assert_msg(result == 0, "%s", problem.text);
    ck_assert_int_eq(version, 1);
    ck_assert_int_eq(id, 7);
    ck_assert_int_eq(shown, 1);
    ck_assert(ok);
    ck_assert(blanked);
    ck_assert(width == FIXTURE_WIDTH);
    ck_assert_int_eq(position, 1);
    ck_assert_str_eq(state, "blanked");
    ck_assert_uint_eq(wall(), 0xffffff);
    fixture_finish();
}

TEST(wrong_requests_are_refused_and_change_nothing)
{
    static const char *const wrong[][2] = {
        { "status", "not JSON at byte" },
        { "[]", "expected an object" },
        { "{'command': 'status'} x", "not JSON" },
        { "{'command': 'st\xff'}", "not JSON" },
        { "{'command': 'status', 'version': 2}", "only version 1" },
        { "{'command': 'status', 'id': {}}", "\"id\" must be" },
        { "{'command': '\\u001b[2J'}", "unknown command \"\\x1b[2J\"" },
        { "{'command': 'screenshot', 'file': 'x.png'}", "has no field \"file\"" },
        { "{'command': 'load'}", "\"file\" must be a path" },
        { "{'command': 'blank', 'on': 1}", "true or false" },
        { "{'command': 'set', 'values': {}}", "1 to 256 keys" },
        { "{'command': 'set', 'values': {'wall.color': '#f00'}, 'ease': -1}", "\"ease\" must be" },
        { "{'command': 'set', 'values': {'wall.color': '#f00', 'wal.scale': 2}}",
          "did you mean \"wall\"" },
        { "{'command': 'set', 'values': {'render.antialias': 3}}", "antialias" },
    };
    start();
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        ASSERT_HOLDS(text_of(ask("%s", wrong[i][0]), "error"), wrong[i][1]);
    ck_assert_uint_eq(wall(), 0xffffff);
    ASSERT_OK(ask("{'command': 'reload'}"));
    fixture_finish();
}

TEST(values_outlast_an_edit_but_not_a_load)
{
    start();
    ASSERT_OK(ask("{'command': 'set', 'values': {'wall.color': [1, 0, 0], 'nodes.wall.size': [0.5, "
                  "9, 0.2]}}"));
    ck_assert_uint_eq(wall(), 0xff0000);
    write_wall("#00f");
    WAIT_UNTIL(pixel_at(0, 100) == 0x0000ff);
    ck_assert_uint_eq(wall(), 0xff0000);
    ASSERT_OK(
        ask("{'command': 'set', 'values': {'background': '#00ff00', 'wall.visible': false}}"));
    ck_assert_uint_eq(wall(), 0x00ff00);
    ASSERT_OK(ask("{'command': 'load', 'file': 'a.yaml'}"));
    ck_assert_uint_eq(wall(), 0xffffff);
    ck_assert_uint_eq(pixel_at(0, 100), 0x0000ff);
    fixture_finish();
}

TEST(thousands_of_updates_do_not_stall_drawing)
{
    start();
    const uint64_t first = kiosk_status(fixture.kiosk).frames;
    for (int i = 0; i < 3000 || kiosk_status(fixture.kiosk).frames < first + 20; i++) {
        const json_t *reply = ask(
            "{'command': 'set', 'values': {'count.text': %d, 'wall.color': [%d, 0, 0]}}", i, i % 2);
        if (!flag_of(reply, "ok") || i > 3000000)
            ck_abort_msg("update %d: %s", i, text_of(reply, "error"));
    }
    ASSERT_OK(ask("{'command': 'set', 'values': {'wall.color': '#00f'}}"));
    ck_assert_uint_eq(wall(), 0x0000ff);
    fixture_finish();
}

TEST(a_client_that_sends_and_leaves_is_still_obeyed)
{
    start();
    struct peer hasty;
    peer_init(&hasty);
    WRITE(&hasty, "{\"command\": \"reload\"}\r\n\n{\"command\": \"screenshot\"}\n"
                  "{\"command\": \"set\", \"values\": {\"wall.color\": \"#00f\"}}");
    peer_finish(&hasty);
    WAIT_UNTIL(wall() == 0x0000ff);
    fixture_finish();
}

TEST(a_slow_writer_holds_up_nobody)
{
    start();
    struct peer slow;
    peer_init(&slow);
    WRITE(&slow, "{\"command\": \"sta");
    assert_still_draws();
    WRITE(&slow, "tus\", \"id\": \"late\"}\n");
    ck_assert_str_eq(text_of(peer_read(&slow), "id"), "late");
    peer_finish(&slow);
    fixture_finish();
}

TEST(a_client_that_never_reads_is_no_longer_read_from)
{
    static const char line[] = "{\"command\": \"status\"}\n";
    start();
    struct peer deaf;
    peer_init(&deaf);
    size_t sent = 0;
    for (int refusals = 0; refusals < 20;) {
        const bool taken = send(deaf.fd, line, strlen(line), MSG_NOSIGNAL) > 0;
        if (!taken)
            fixture_dispatch();
        refusals = taken ? 0 : refusals + 1;
        sent += taken;
        if (sent > 100000)
            ck_abort_msg("the replies are piling up");
    }
    assert_still_draws();
    for (; sent > 0; sent--)
        if (!json_object_get(peer_read(&deaf), "fps"))
            ck_abort_msg("a reply was lost");
    peer_finish(&deaf);
    fixture_finish();
}

TEST(a_listener_that_falls_far_behind_is_dropped)
{
    start();
    enum { TAPS = 10000 };
    for (int i = 0; i < TAPS; i++)
        tap(1, 100);
    assert_still_draws();
    int events = 0;
    while (peer_read(&fixture.listener))
        events++;
    ck_assert_int_lt(events, TAPS);
    assert_still_draws();
    fixture_finish();
}

TEST(an_oversized_line_is_refused_and_the_next_one_served)
{
    start();
    static char junk[20 * CONTROL_MAX_LINE_BYTES];
    memset(junk, '[', sizeof junk);
    peer_write(&fixture.peer, junk, sizeof junk);
    ASSERT_HOLDS(text_of(peer_read(&fixture.peer), "error"), "longer than 65536 bytes");
    WRITE(&fixture.peer, "\n");
    peer_write(&fixture.peer, junk, CONTROL_MAX_LINE_BYTES);
    ASSERT_HOLDS(text_of(ask("%s", ""), "error"), "not JSON");
    assert_still_draws();
    fixture_finish();
}

TEST(silent_clients_cannot_lock_others_out)
{
    start();
    struct peer silent[CONTROL_MAX_CLIENTS + 10];
    for (size_t i = 0; i < COUNT_OF(silent); i++) {
        peer_init(&silent[i]);
        ASSERT_OK(ask("{'command': 'status'}"));
    }
    ck_assert_ptr_null(peer_read(&silent[0]));
    peer_finish(&fixture.peer);
    peer_init(&fixture.peer);
    ASSERT_OK(ask("{'command': 'reload'}"));
    ck_assert(flag_of(next_event("scene"), "reload"));
    for (size_t i = 0; i < COUNT_OF(silent); i++)
        peer_finish(&silent[i]);
    fixture_finish();
}

LOOP_TEST(the_socket_is_for_its_owner_and_group_whatever_the_umask, 2)
{
    const mode_t before = umask(_i ? 0 : 077);
    start();
    umask(before);
    struct stat status;
    ck_assert_int_eq(stat(FIXTURE_SOCKET, &status), 0);
    ck_assert_uint_eq(status.st_mode, S_IFSOCK | 0660);
    fixture_finish();
}

TEST(only_a_dead_socket_is_replaced)
{
    start();
    struct listener listener;
    ck_assert_int_eq(listener_init(&listener, FIXTURE_SOCKET, NULL), -EADDRINUSE);
    ck_assert_int_eq(listener_init(&listener, "a.yaml", NULL), -EEXIST);
    ASSERT_OK(ask("{'command': 'reload'}"));

    ck_assert_int_eq(listener_init(&listener, "old", NULL), 0);
    close(listener.fd); /* as a crash would */
    ck_assert_int_eq(listener_init(&listener, "old", NULL), 0);
    listener_finish(&listener);
    ck_assert_int_eq(access("old", F_OK), -1);
    fixture_finish();
}
