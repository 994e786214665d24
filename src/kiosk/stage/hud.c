#include "kiosk/stage/hud.h"

#include <stdio.h>

#include "base/clock.h"
#include "base/path.h"
#include "base/text.h"
#include "kiosk/stage/progress_bar.h"

#define NOTICE_SECONDS 8.0
#define PATIENCE_SECONDS 0.7 /* until a load shows its progress */
#define PROGRESS_PERIOD 0.1
#define FRAME_TIMES_PERIOD 0.5

enum { HELP_ROWS = 28 };

struct hud {
    struct kiosk *kiosk;
    const struct content *content;
    struct exhibit *exhibit;
    struct overlay *overlay;
    bool incomplete; /* memory ran out while it was built */
    struct loop_timer timer;

    int32_t displays[HUD_DISPLAY_COUNT], help_rows[HELP_ROWS];
    int32_t notice, problem, cause, loading, step, bar;
    bool is_stuck, is_loading;
    double notice_until, frame_times_at;
    struct progress_bar progress;
};

static struct overlay_item *item_at(const struct hud *hud, int32_t index)
{
    return &hud->exhibit->items.items[index];
}

/* Item 0 stands in for one that could not be added, until hud_create gives up. */
static int32_t add(struct hud *hud, enum item_kind kind, int32_t parent, const char *text)
{
    const int32_t index = exhibit_add_item(hud->exhibit, kind, parent);
    hud->incomplete |= index < 0 || (text && item_set_text(item_at(hud, index), text) < 0);
    return MAX(index, 0);
}

static int32_t add_hidden(struct hud *hud, enum item_kind kind, enum place place, float width)
{
    const int32_t index = add(hud, kind, NONE, NULL);
    struct overlay_item *item = item_at(hud, index);
    item->place = place;
    item->width = width;
    item->visible = false;
    item_add_backdrop(item);
    return index;
}

static void add_help(struct hud *hud)
{
    const int32_t panel = add_hidden(hud, ITEM_PANEL, PLACE_CENTER, 860);
    hud->displays[HUD_HELP] = panel;
    item_at(hud, panel)->gap = 2;
    item_at(hud, panel)->background_opacity = 0.96F;
    add(hud, ITEM_TITLE, panel, "Keys");
    for (size_t i = 0; i < HELP_ROWS; i++) {
        const int32_t row = add(hud, ITEM_ROW, panel, NULL);
        hud->help_rows[i] = row;
        item_at(hud, row)->align = ALIGN_LEFT;
        struct overlay_item *keys = item_at(hud, add(hud, ITEM_TEXT, row, NULL));
        keys->size = 24;
        keys->width = 300;
        keys->color = (struct tint){ true, hud->exhibit->theme.accent };
        item_at(hud, add(hud, ITEM_TEXT, row, NULL))->size = 24;
    }
}

static void add_items(struct hud *hud)
{
    hud->problem = add_hidden(hud, ITEM_PANEL, PLACE_CENTER, 960);
    add(hud, ITEM_TITLE, hud->problem, "Nothing to show");
    hud->cause = add(hud, ITEM_TEXT, hud->problem, NULL);
    add(hud, ITEM_CAPTION, hud->problem, "The show starts by itself once this is put right.");
    hud->loading = add_hidden(hud, ITEM_PANEL, PLACE_BOTTOM, 640);
    hud->step = add(hud, ITEM_CAPTION, hud->loading, NULL);
    hud->bar = add(hud, ITEM_BAR, hud->loading, NULL);
    hud->notice = add_hidden(hud, ITEM_TEXT, PLACE_BOTTOM, 0);
    hud->displays[HUD_FILE_NAME] = add_hidden(hud, ITEM_TEXT, PLACE_TOP, 0);
    hud->displays[HUD_FRAME_TIMES] = add_hidden(hud, ITEM_TEXT, PLACE_TOP, 0);
    add_help(hud);
}

static void tick(void *data)
{
    kiosk_request_frame(((struct hud *)data)->kiosk);
}

struct hud *hud_create(struct kiosk *kiosk, const struct content *content, struct fonts *fonts)
{
    struct hud *hud = calloc(1, sizeof *hud);
    if (!hud)
        return NULL;
    *hud = (struct hud){ kiosk, content, exhibit_create() };
    loop_timer_init(&hud->timer, kiosk_loop(kiosk), tick, hud);
    if (hud->exhibit && ARRAY_RESERVE(&hud->exhibit->items, 1))
        add_items(hud);
    if (hud->exhibit && hud->exhibit->items.count > 0 && !hud->incomplete)
        hud->overlay = overlay_create(hud->exhibit, fonts);
    if (!hud->overlay) {
        hud_destroy(hud);
        return NULL;
    }
    return hud;
}

void hud_destroy(struct hud *hud)
{
    if (!hud)
        return;
    loop_timer_cancel(&hud->timer);
    overlay_destroy(hud->overlay);
    exhibit_destroy(hud->exhibit);
    free(hud);
}

struct overlay *hud_overlay(const struct hud *hud)
{
    return hud->overlay;
}

/* Without memory for the new text, the old one stays. */
PRINTF_LIKE(3, 4) static void print(struct hud *hud, int32_t index, const char *format, ...)
{
    char text[sizeof(struct error)];
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(text, sizeof text, format, arguments);
    va_end(arguments);
    item_set_text(item_at(hud, index), text);
}

static void wake_by(struct hud *hud, double deadline)
{
    if (!hud->timer.armed || deadline < hud->timer.deadline)
        loop_timer_set(&hud->timer, deadline);
}

void hud_notice_content(struct hud *hud)
{
    const struct content_state state = content_state(hud->content);
    if (state.awaited && !hud->is_loading) {
        progress_bar_init(&hud->progress, clock_seconds());
        wake_by(hud, hud->progress.start + PATIENCE_SECONDS);
    }
    const bool was_seen =
        hud->is_loading && clock_seconds() >= hud->progress.start + PATIENCE_SECONDS;
    if (state.is_stuck || (was_seen && !state.awaited))
        kiosk_request_frame(hud->kiosk);
    hud->is_loading = state.awaited;
    hud->is_stuck |= state.is_stuck;
}

static void fill_help(struct hud *hud)
{
    const struct content_state state = content_state(hud->content);
    const struct exhibit *exhibit = state.current ? state.current->scene->exhibit : NULL;
    struct kiosk_binding bindings[HELP_ROWS] = { 0 };
    size_t count = 0;
    if (state.count > 1)
        bindings[count++] = (struct kiosk_binding){ "Left, Right, swipe", "Previous, next file" };
    if (exhibit && exhibit->hotspots.count > 0)
        bindings[count++] = (struct kiosk_binding){ "Tab, Shift+Tab", "Next, previous hotspot" };
    static const struct kiosk_binding unlocked[] = {
        { "R, F5", "Reload" },
        { "N", "File name" },
        { "Z", "Frame times" },
        { "P", "Print the point under the pointer" },
    };
    count += kiosk_list_bindings(hud->kiosk, bindings + count,
                                 HELP_ROWS - count - COUNT_OF(unlocked) - 1);
    for (size_t i = 0; i < COUNT_OF(unlocked) && !kiosk_status(hud->kiosk).locked; i++)
        bindings[count++] = unlocked[i];
    bindings[count++] = (struct kiosk_binding){ "H", "This help" };
    for (size_t i = 0; i < HELP_ROWS; i++) {
        struct overlay_item *row = item_at(hud, hud->help_rows[i]);
        row->visible = i < count;
        print(hud, row->first_child, "%s", bindings[i].keys ?: "");
        print(hud, row->last_child, "%s", bindings[i].action ?: "");
    }
}

void hud_toggle(struct hud *hud, enum hud_display display)
{
    item_at(hud, hud->displays[display])->visible ^= true;
    hud->frame_times_at = 0;
}

void hud_say(struct hud *hud, const char *text)
{
    print(hud, hud->notice, "%s", text);
    hud->notice_until = clock_seconds() + NOTICE_SECONDS;
}

static const char *title_of(const struct slide *slide)
{
    return *slide->path ? path_base_name(slide->path) : "demo";
}

static void update_progress(struct hud *hud, struct slide *awaited, double now)
{
    const bool visible = awaited && now >= hud->progress.start + PATIENCE_SECONDS;
    item_at(hud, hud->loading)->visible = visible;
    if (awaited)
        wake_by(hud, visible ? now + PROGRESS_PERIOD : hud->progress.start + PATIENCE_SECONDS);
    if (!visible)
        return;
    const struct progress progress = slide_progress(awaited);
    print(hud, hud->step, "Loading %s%s%s", title_of(awaited), *progress.step ? ": " : "",
          progress.step);
    item_at(hud, hud->bar)->value = (float)progress_bar_update(&hud->progress, &progress, now);
}

static void update_frame_times(struct hud *hud, double now)
{
    if (now >= hud->frame_times_at) {
        const struct kiosk_status status = kiosk_status(hud->kiosk);
        print(hud, hud->displays[HUD_FRAME_TIMES],
              "%.0f fps    %.1f ms    worst %.1f ms    %dx%d%s", status.fps, status.frame_ms,
              status.frame_ms_max, status.width, status.height,
              status.quality == QUALITY_FULL ? "" : "    reduced");
        hud->frame_times_at = now + FRAME_TIMES_PERIOD;
    }
    wake_by(hud, hud->frame_times_at);
}

void hud_update(struct hud *hud, const char *last_error, double now)
{
    const struct content_state state = content_state(hud->content);
    loop_timer_cancel(&hud->timer);
    hud->is_stuck = hud->is_stuck && !state.current;
    item_at(hud, hud->problem)->visible = hud->is_stuck;
    if (hud->is_stuck)
        print(hud, hud->cause, "%s", last_error);
    update_progress(hud, state.awaited, now);

    item_at(hud, hud->notice)->visible = now < hud->notice_until;
    if (now < hud->notice_until)
        wake_by(hud, hud->notice_until);
    if (item_at(hud, hud->displays[HUD_HELP])->visible)
        fill_help(hud);
    if (item_at(hud, hud->displays[HUD_FRAME_TIMES])->visible)
        update_frame_times(hud, now);
    if (!state.current || !item_at(hud, hud->displays[HUD_FILE_NAME])->visible)
        return;
    if (state.position > 0 && state.count > 1)
        print(hud, hud->displays[HUD_FILE_NAME], "%s    %zu of %zu", title_of(state.current),
              state.position, state.count);
    else
        print(hud, hud->displays[HUD_FILE_NAME], "%s", title_of(state.current));
}
