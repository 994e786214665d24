/* Which device, back end, connector, mode and format are chosen, and what is said when none is. */
#include <drm_fourcc.h>

#include "display/survey.h"
#include "display/viewer.h"

static struct mock_card *const card = &mock.cards[0], *const second = &mock.cards[1];
static struct viewer viewer;

static struct display_info show_on(const struct mock_card *expected, struct display_options options)
{
    viewer_start(&viewer, options);
    ck_assert_msg(viewer_is_seen_on(&viewer, expected), "not on screen: %s", mock.log);
    const struct display_info info = *display_info(viewer.display);
    ck_assert_int_eq(expected->screen->mode.hdisplay, info.mode.width);
    viewer_finish(&viewer);
    return info;
}

TEST(atomic_in_the_preferred_mode_is_the_default)
{
    mock_reset();
    const struct display_info info = show_on(card, (struct display_options){ 0 });
    ck_assert_int_eq(info.backend, DISPLAY_KMS);
    ck_assert_int_eq(info.format.bytes, 4);
    ASSERT_HOLDS(mock.log, "using kms on /dev/dri/card0 HDMI-A-1: 94x40@60");
}

LOOP_TEST(legacy_follows_atomic_and_the_log_says_why, 2)
{
    mock_reset();
    card->no_atomic = _i == 0;
    card->driver = _i ? "vmwgfx" : "radeon";
    ck_assert_int_eq(show_on(card, (struct display_options){ 0 }).backend, DISPLAY_KMS_LEGACY);
    ASSERT_HOLDS(mock.log, "not using kms on /dev/dri/card0: ");
}

TEST(a_forced_back_end_has_no_fallback)
{
    mock_reset();
    card->no_atomic = true;
    mock_add_framebuffer(32, 16, PIXEL_FORMAT_RGB565, 1);
    ck_assert(!viewer_init(&viewer, (struct display_options){ .backend = DISPLAY_KMS }));
    ASSERT_HOLDS(viewer.error.message, "no atomic");
}

LOOP_TEST(the_better_card_wins_whatever_its_number, 5)
{
    mock_reset();
    second->present = true;
    card->render_only = _i == 0;
    card->denied = _i == 1;
    card->driver = _i == 2 ? "simpledrm" : "mock";
    if (_i >= 3)
        card->ports[0].connection = _i == 3 ? DRM_MODE_DISCONNECTED : DRM_MODE_UNKNOWNCONNECTION;
    show_on(second, (struct display_options){ 0 });
}

TEST(a_card_can_be_named)
{
    mock_reset();
    second->present = true;
    show_on(second, (struct display_options){ .device = "/dev/dri/card1" });
}

LOOP_TEST(composite_is_used_though_unknown_and_interlaced, 4)
{
    mock_reset();
    card->ports[0].non_desktop = _i / 2;
    if (!card->ports[0].non_desktop)
        card->ports[0].modes[0] = (drmModeModeInfo){ 0 }; /* connected, with no modes */
    card->ports[1] = (struct mock_port){ DRM_MODE_UNKNOWNCONNECTION, { mock_mode(72, 48, 30, 0) } };
    card->ports[1].modes[0].flags = DRM_MODE_FLAG_INTERLACE;
    const struct display_info info =
        show_on(card, (struct display_options){ .backend = kms_backends[_i % 2] });
    ck_assert_str_eq(info.connector, "Composite-1");
    ck_assert_double_eq_tol(info.mode.hz, 60, 1e-9);
}

TEST(a_connector_can_be_named)
{
    mock_reset();
    card->ports[1] = card->ports[0];
    show_on(card, (struct display_options){ .connector = "composite-1" });
    ck_assert_uint_eq(card->screen->port, 1);
    ck_assert(!viewer_init(&viewer, (struct display_options){ .connector = "DP-1" }));
    ASSERT_HOLDS(viewer.error.message,
                 "no connector is named DP-1; there is HDMI-A-1, Composite-1");
}

static const struct {
    struct display_mode mode, max_mode;
    uint32_t refused, late_refused;
    int32_t width, hz;
} mode_cases[] = {
    { .mode = { 64, 32 }, .width = 64, .hz = 60 },
    { .mode = { 64, 32, 50 }, .width = 64, .hz = 50 },
    { .mode = { 640, 480 }, .width = 94, .hz = 60 },
    { .max_mode = { 90, 90 }, .width = 64, .hz = 60 },
    { .max_mode = { 200, 200, 50 }, .width = 64, .hz = 50 },
    { .max_mode = { 8, 8 }, .width = 64, .hz = 60 },
    { .refused = 94, .width = 120, .hz = 60 },
    { .late_refused = 94, .width = 120, .hz = 60 },
    { .refused = 94, .late_refused = 120, .width = 64, .hz = 60 },
};

LOOP_TEST(the_best_mode_that_works_is_used, 2 * COUNT_OF(mode_cases))
{
    const int row = _i / 2;
    mock_reset();
    card->ports[0].modes[3] = mock_mode(64, 32, 50, 0);
    card->refused_width = mode_cases[row].refused;
    card->late_refused_width = mode_cases[row].late_refused;
    const struct display_info info =
        show_on(card, (struct display_options){ .backend = kms_backends[_i % 2],
                                                .mode = mode_cases[row].mode,
                                                .max_mode = mode_cases[row].max_mode });
    ck_assert_int_eq(info.mode.width, mode_cases[row].width);
    ck_assert_double_eq_tol(info.mode.hz, mode_cases[row].hz, 1e-9);
}

static const struct {
    uint16_t video[2];
    struct display_mode mode, max_mode;
    int32_t width, hz;
} probed_cases[] = {
    { .video = { 80, 48 }, .width = 80, .hz = 60 },
    { .video = { 64, 32 }, .width = 64, .hz = 120 },
    { .video = { 80, 48 }, .mode = { 64, 32 }, .width = 64, .hz = 60 },
    { .video = { 64, 32 }, .mode = { 64, 32 }, .width = 64, .hz = 120 },
    { .video = { 200, 48 }, .max_mode = { 100, 100 }, .width = 94, .hz = 60 },
    { .max_mode = { 64, 32 }, .width = 64, .hz = 60 },
    { .max_mode = { 64, 32, 55 }, .width = 64, .hz = 50 },
    { .mode = { 64, 32, 120 }, .width = 64, .hz = 120 },
};

LOOP_TEST(the_kernels_command_line_comes_first_and_ties_go_to_sixty, 2 * COUNT_OF(probed_cases))
{
    const int row = _i / 2;
    mock_reset();
    card->ports[0] = (struct mock_port){ DRM_MODE_CONNECTED,
                                         { mock_mode(94, 40, 60, DRM_MODE_TYPE_PREFERRED),
                                           mock_mode(64, 32, 120, 0), mock_mode(64, 32, 50, 0),
                                           mock_mode(64, 32, 60, 0), mock_mode(32, 16, 60, 0) } };
    mock_probe(&card->ports[0], probed_cases[row].video[0], probed_cases[row].video[1]);
    const struct display_info info =
        show_on(card, (struct display_options){ .backend = kms_backends[_i % 2],
                                                .mode = probed_cases[row].mode,
                                                .max_mode = probed_cases[row].max_mode });
    ck_assert_int_eq(info.mode.width, probed_cases[row].width);
    ck_assert_double_eq_tol(info.mode.hz, probed_cases[row].hz, 1e-9);
}

LOOP_TEST(sixteen_bits_are_used_where_they_are_all_there_is, 8)
{
    mock_reset();
    struct display_options options = { .backend = kms_backends[_i % 2] };
    if (_i / 2 == 0)
        card->formats[1] = DRM_FORMAT_ARGB8888;
    else if (_i / 2 == 1)
        card->preferred_depth = 16;
    else if (_i / 2 == 2)
        card->memory_limit = 30000; /* two of 94x40 take 16 KiB each at 32 bits */
    else
        options.format = PIXEL_FORMAT_RGB565;
    const struct display_info info = show_on(card, options);
    ck_assert_int_eq(info.format.bytes, 2);
    ck_assert_int_eq(info.mode.width, 94);
}

TEST(the_panel_turns_the_picture_unless_the_user_does)
{
    static const char *const sides[] = { "Normal", "Right Side Up", "Upside Down", "Left Side Up" };
    for (enum rotation rotation = ROTATE_0; rotation <= ROTATE_270; rotation++) {
        mock_reset();
        card->ports[0].orientation = sides[rotation];
        ck_assert_int_eq(show_on(card, (struct display_options){ 0 }).rotation, rotation);
    }
    ck_assert_int_eq(show_on(card, (struct display_options){ .rotation_given = true }).rotation,
                     ROTATE_0);
}

LOOP_TEST(each_reason_for_having_no_display_is_told_apart, 4)
{
    static const char *const advice[] = { "there is no display device", "usermod -aG video",
                                          "another program is DRM master", "cma=" };
    mock_reset();
    card->present = _i != 0;
    card->denied = _i == 1;
    card->taken = _i == 2;
    card->memory_limit = _i == 3;
    ck_assert(!viewer_init(&viewer, (struct display_options){ 0 }));
    ASSERT_HOLDS(viewer.error.message, advice[_i]);
}

TEST(the_survey_lists_everything_and_keeps_nothing)
{
    mock_reset();
    second->present = second->denied = true;
    mock_add_framebuffer(32, 16, PIXEL_FORMAT_RGB565, 1);
    card->ports[0].modes[3] = card->ports[0].modes[2];
    card->ports[0].modes[3].flags = DRM_MODE_FLAG_PIC_AR_16_9;
    json_t *survey = display_survey();
    const char *name, *error;
    int width, preferred, bits;
    ck_assert_int_eq(json_unpack(survey, "{s[{s[{ss s[{}{si sb}{}!]}]}{ss}] s[{si}]}", "cards",
                                 "connectors", "name", &name, "modes", "width", &width, "preferred",
                                 &preferred, "error", &error, "framebuffers", "bits_per_pixel",
                                 &bits),
                     0);
    ck_assert_str_eq(name, "HDMI-A-1");
    ck_assert_int_eq(width, 94);
    ck_assert(preferred);
    ck_assert_int_eq(bits, 16);
    ASSERT_HOLDS(error, "permission denied");
    ck_assert_int_eq(mock.held, 0);
    json_decref(survey);
}
