#include "display/viewer.h"

static struct mock_framebuffer *const device = &mock.framebuffer;
static struct viewer viewer;

static bool is_seen(void)
{
    const size_t pitch = device->fixed.line_length;
    return !device->blanked && viewer_frame_is_in(&viewer,
                                                  device->memory + device->fixed.smem_start +
                                                      device->variable.yoffset * pitch,
                                                  pitch);
}

static void add_only(struct pixel_format format, uint32_t pages)
{
    mock_reset();
    mock.cards[0].present = false;
    mock_add_framebuffer(45, 20, format, pages);
}

LOOP_TEST(the_layout_is_the_devices, 5)
{
    const struct pixel_format formats[] = {
        PIXEL_FORMAT_XBGR8888,
        PIXEL_FORMAT_RGB888,
        PIXEL_FORMAT_BGR565,
        { 2, { 10, 5 }, { 5, 5 }, { 0, 5 } },
        { 1, { 5, 3 }, { 2, 3 }, { 0, 2 } },
    };
    add_only(formats[_i], 1);
    device->fixed.smem_start = 64 * (size_t)_i; /* it need not start on a page */
    viewer_start(&viewer, (struct display_options){ 0 });
    ck_assert_mem_eq(&display_info(viewer.display)->format, &formats[_i], sizeof formats[_i]);
    ck_assert(is_seen());
    ASSERT_HOLDS(mock.log, "not using kms");
    viewer_finish(&viewer);
}

LOOP_TEST(every_frame_is_whole_whether_or_not_it_pans, 3)
{
    add_only(PIXEL_FORMAT_XRGB8888, _i ? 2 : 1);
    device->refuses_to_pan = _i == 2;
    viewer_start(&viewer, (struct display_options){ .device = "/dev/fb0" });
    for (int frame = 0; frame < 6; frame++) {
        viewer.frame += frame == 3;
        viewer.wanted = true;
        viewer_run(&viewer, 0.1);
        ck_assert(is_seen());
    }
    ck_assert_uint_eq(device->pans, _i == 1 ? 7 : 0);
    viewer_finish(&viewer);
    ck_assert_int_eq(device->variable.yres_virtual, 20);
    ck_assert_int_eq(device->variable.yoffset, 0);
}

TEST(a_device_that_lies_needs_a_format_and_one_that_fits)
{
    add_only(PIXEL_FORMAT_XRGB8888, 1);
    device->fixed.visual = FB_VISUAL_PSEUDOCOLOR;
    ck_assert(!viewer_init(&viewer, (struct display_options){ 0 }));
    ASSERT_HOLDS(viewer.error.message, "--pixel-format");
    viewer_start(&viewer, (struct display_options){ .format = PIXEL_FORMAT_XBGR8888 });
    ck_assert(is_seen());
    viewer_finish(&viewer);

    add_only(PIXEL_FORMAT_RGB565, 1);
    ck_assert(!viewer_init(&viewer, (struct display_options){ .format = PIXEL_FORMAT_XRGB8888 }));
    ASSERT_HOLDS(viewer.error.message, "do not fit");
}

LOOP_TEST(a_frame_that_ends_while_away_or_blanked_is_not_shown, 2)
{
    void (*const set[])(struct display *, bool) = { display_set_blanked, display_set_active };
    add_only(PIXEL_FORMAT_XRGB8888, 1);
    viewer_start(&viewer, (struct display_options){ 0 });
    viewer.wanted = true;
    viewer_run(&viewer, 0);
    set[_i](viewer.display, !_i);
    memset(device->memory, 0, sizeof device->memory);
    viewer_run(&viewer, 1);
    for (size_t i = 0; i < device->fixed.smem_len; i++)
        if (device->memory[i])
            ck_abort_msg("byte %zu was written", i);
    set[_i](viewer.display, _i);
    viewer.wanted = true;
    viewer_run(&viewer, 0.1);
    ck_assert(is_seen());
    viewer_finish(&viewer);
}

TEST(a_small_panel_beside_a_card_with_no_monitor_is_used)
{
    add_only(PIXEL_FORMAT_RGB565, 1);
    mock.cards[0].present = true;
    mock.cards[0].ports[0].connection = DRM_MODE_DISCONNECTED;
    viewer_start(&viewer, (struct display_options){ 0 });
    ck_assert(is_seen());
    viewer_finish(&viewer);
}
