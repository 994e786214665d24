#include "kiosk/stage/commands.h"

#include <errno.h>
#include <stdio.h>

#include "base/confinement.h"
#include "base/json.h"
#include "scene/tools/tools.h"

/* Keep these tickets apart from the content's. */
#define SCREENSHOT_TICKET (UINT64_C(1) << 63)
#define QUERY_TICKET (UINT64_C(1) << 62)

/* A request is answered by its fields, or later by its ticket. */
struct answer {
    json_t *fields;
    uint64_t ticket;
};

static double in_hundredths(double value)
{
    return round(value * 100) / 100;
}

static json_t *text_if_any(const char *text)
{
    return json_text_or_null(*text ? text : NULL);
}

static json_t *describe_display(const struct kiosk_status *status)
{
    return describe_screen(&(struct screen_status){ .state = status->state,
                                                    .backend = status->backend,
                                                    .device = status->device,
                                                    .connector = status->connector,
                                                    .width = rect_width(status->picture),
                                                    .height = rect_height(status->picture),
                                                    .hz = status->hz,
                                                    .rotation = status->rotation });
}

static json_t *describe_progress(struct slide *job)
{
    const struct progress progress = job ? slide_progress(job) : (struct progress){ "" };
    if (!*progress.step)
        return json_null();
    return json_pack("{so ss so}", "file", json_text(job->path), "step", progress.step, "share",
                     progress.share < 0 ? json_null() : json_real(in_hundredths(progress.share)));
}

static json_t *describe_web(const struct commands *commands, enum client_rights rights)
{
    char *url =
        commands->web_url && rights == RIGHTS_LOCAL ? commands->web_url(commands->web) : NULL;
    json_t *value = json_text_or_null(url);
    free(url);
    return value;
}

static json_t *describe_inputs(const struct readings *readings)
{
    json_t *inputs = json_object();
    for (size_t i = 0; readings->exhibit && i < readings->exhibit->inputs.count; i++) {
        const struct reading *reading = &readings->list.items[i];
        const bool is_fresh = reading->is_known && (!reading->is_stale || isnan(reading->time));
        json_object_set_new(inputs, reading->name,
                            json_pack("{so sb}", "value",
                                      json_text_or_null(reading->is_known ? reading->text : NULL),
                                      "stale", !is_fresh));
    }
    return inputs;
}

static json_t *describe(const struct commands *commands, enum client_rights rights)
{
    const struct guide *guide = commands->guide;
    const struct kiosk_status status = kiosk_status(guide->kiosk);
    const struct content_state state = content_state(guide->content);
    return json_pack(
        "{so si si sb so sI sf sf sf sb sb so so so sI so so}", "scene",
        json_text_or_null(state.current ? state.current->path : NULL), "position",
        (int)state.position, "count", (int)state.count, "loading", state.is_loading, "progress",
        describe_progress(state.job), "frames", (json_int_t)status.frames, "fps",
        in_hundredths(status.fps), "frame_ms", in_hundredths(status.frame_ms), "frame_ms_max",
        in_hundredths(status.frame_ms_max), "paused", status.paused, "blanked", status.blanked,
        "hotspot", json_text_or_null(guide_hotspot_name(guide)), "display",
        describe_display(&status), "last_error", text_if_any(commands->last_error->message),
        "scenes_shown", (json_int_t)commands->scenes_shown, "web", describe_web(commands, rights),
        "inputs", describe_inputs(&guide->live.readings));
}

static int await(struct answer *answer, uint64_t ticket, struct error *error)
{
    answer->ticket = ticket;
    return ticket ? 0 : error_no_memory(error);
}

static int override(struct content *content, const struct assignment *value, struct answer *answer,
                    struct error *error)
{
    char *assignment;
    if (asprintf(&assignment, "%s=%s", value->key, value->text) < 0)
        return error_no_memory(error);
    const int result = await(answer, content_override(content, assignment), error);
    free(assignment);
    return result;
}

/* The next visitor finds a tool as a script has left it. */
static void leave_tool(struct tools *tools, struct setting setting)
{
    const int end = setting.property == PROPERTY_MEASURE_TO;
    if (setting.restores)
        tool_state_get(&tools->initial, &setting, setting.numbers);
    tool_state_put(&tools->resting, &setting);
    if (setting.restores && (end || setting.property == PROPERTY_MEASURE_FROM))
        tools->resting.has_end[end] = tools->initial.has_end[end];
}

static int set(struct guide *guide, const struct control_request *request, struct answer *answer,
               struct error *error)
{
    struct tools *tools = guide->scene->tools;
    if (request->values.count == 0)
        live_restore_all(&guide->live, fmax(request->ease, 0));
    if (request->values.count == 0 && tools)
        tools->resting = tools->initial;
    int result = 0;
    for (size_t i = 0; i < request->values.count && result == 0; i++) {
        const struct assignment *value = &request->values.items[i];
        if (value->needs_reload)
            result = override(guide->content, value, answer, error);
        else
            result = live_set(&guide->live, &value->setting, fmax(request->ease, 0), value->key,
                              value->text);
        if (!value->needs_reload && property_is_of_tool(value->setting.property))
            leave_tool(tools, value->setting);
    }
    kiosk_request_frame(guide->kiosk);
    return result == -E2BIG ? error_set(error, result, "too many different values have been set")
           : result < 0     ? error_no_memory(error)
                            : 0;
}

static int32_t next_screenshot_screen(const struct commands *commands)
{
    return commands->screenshot_screens[commands->screenshots_taken % MAX_SCREENSHOTS];
}

static void request_screenshot(const struct commands *commands)
{
    const int32_t screen = next_screenshot_screen(commands);
    if (screen == NONE)
        kiosk_request_capture(commands->guide->kiosk);
    else
        kiosk_request_screen_capture(commands->guide->kiosk, screen);
}

static int take_screenshot(struct commands *commands, int32_t screen, struct answer *answer,
                           struct error *error)
{
    const uint64_t waiting = commands->screenshots_asked - commands->screenshots_taken;
    if (waiting + control_count_transfers(commands->guide->control) >= MAX_SCREENSHOTS)
        return error_set(error, -EBUSY, "too many screenshots at once");
    commands->screenshot_screens[commands->screenshots_asked % MAX_SCREENSHOTS] = screen;
    if (waiting == 0)
        request_screenshot(commands);
    answer->ticket = SCREENSHOT_TICKET | ++commands->screenshots_asked;
    return 0;
}

void commands_captured(struct commands *commands, bool is_whole, const struct framebuffer *picture)
{
    const struct guide *guide = commands->guide;
    if (is_whole != (next_screenshot_screen(commands) == NONE)) { /* it was for a crossfade */
        free(picture ? picture->pixels : NULL);
        return;
    }
    const uint64_t ticket = SCREENSHOT_TICKET | ++commands->screenshots_taken;
    if (commands->screenshots_taken < commands->screenshots_asked)
        request_screenshot(commands);
    if (!picture) {
        control_complete(guide->control, ticket, "out of memory");
        return;
    }
    const size_t size = picture->pitch * (size_t)picture->height;
    json_t *fields =
        json_pack("{si si sI ss sI}", "width", picture->width, "height", picture->height, "pitch",
                  (json_int_t)picture->pitch, "format", "xrgb8888", "bytes", (json_int_t)size);
    control_complete_with_bytes(guide->control, ticket, fields, picture->pixels, size);
}

static int ask_scene(struct commands *commands, const struct control_request *request,
                     struct answer *answer, struct error *error)
{
    struct scene_query *query = ARRAY_APPEND(&commands->queries);
    if (!query)
        return error_no_memory(error);
    const struct rect picture = kiosk_status(commands->guide->kiosk).picture;
    answer->ticket = QUERY_TICKET | ++commands->queries_asked;
    *query = (struct scene_query){ answer->ticket,
                                   request->kind,
                                   { picture.x0 + request->numbers[0],
                                     picture.y0 + request->numbers[1] },
                                   (int32_t)request->numbers[0] };
    kiosk_request_frame(commands->guide->kiosk);
    return 0;
}

void commands_update(struct commands *commands)
{
    for (size_t i = 0; i < commands->queries.count; i++)
        queries_answer(commands->guide, &commands->queries.items[i]);
    commands->queries.count = 0;
    scripted_input_update(&commands->input, commands->guide);
}

void commands_finish(struct commands *commands)
{
    addressee_leave(&commands->addressee);
    ARRAY_FINISH(&commands->queries);
    scripted_input_finish(&commands->input);
}

static int resize(struct kiosk *kiosk, int32_t screen, const double upright[2], struct error *error)
{
    const enum rotation rotation = kiosk_screen_status(kiosk, screen).rotation;
    const bool sideways = rotation == ROTATE_90 || rotation == ROTATE_270;
    const int result =
        kiosk_resize(kiosk, screen, (int32_t)upright[sideways], (int32_t)upright[!sideways]);
    return result < 0 ? error_set(error, result, "this screen cannot take that size") : 0;
}

static bool needs_reload(const struct control_request *request)
{
    for (size_t i = 0; i < request->values.count; i++)
        if (request->values.items[i].needs_reload)
            return true;
    return false;
}

/* The loader confines everything but what a local client has exempted, so it is enough to keep
 * remote ones away from that. */
static int check_rights(struct content *content, enum client_rights rights,
                        const struct control_request *request, struct error *error)
{
    if (rights == RIGHTS_LOCAL)
        return request->file && content_exempt(content, request->file) < 0 ? error_no_memory(error)
                                                                           : 0;
    if (rights == RIGHTS_WATCH && !request_only_looks(request->kind))
        return error_set(error, -EACCES, "this token can only watch");
    const struct content_state state = content_state(content);
    const struct slide *latest = state.ready ?: state.current; /* which a reload would read */
    const char *path = latest && needs_reload(request) ? latest->path : request->file;
    if (path && content_is_exempt(content, path))
        return error_set(error, -EACCES, "%s: " CONFINEMENT_REFUSAL, path);
    return 0;
}

static int carry_out(struct commands *commands, struct client *client,
                     const struct control_request *request, int32_t screen, struct answer *answer,
                     struct error *error)
{
    struct guide *guide = commands->guide;
    if (commands->wall.request && client_rights(client) != RIGHTS_WALL &&
        (answer->ticket = commands->wall.request(commands->wall.data, request)))
        return 0;
    switch (request->kind) {
    case REQUEST_STATUS:
        answer->fields = describe(commands, client_rights(client));
        addressee_describe(&commands->addressee, screen, answer->fields);
        if (commands->describe_fleet)
            commands->describe_fleet(commands->fleet, answer->fields);
        return answer->fields ? 0 : error_no_memory(error);
    case REQUEST_LOAD:
        return await(answer, content_open(guide->content, request->file, ARRIVAL_CUT), error);
    case REQUEST_RELOAD:
        return await(answer, content_reload(guide->content, NULL), error);
    case REQUEST_NEXT:
    case REQUEST_PREVIOUS:
        return await(answer, content_step(guide->content, request->kind == REQUEST_NEXT ? 1 : -1),
                     error);
    case REQUEST_SET:
    case REQUEST_RESET:
        return set(guide, request, answer, error);
    case REQUEST_VIEW:
        guide_request_view(guide, request->index, request->ease);
        break;
    case REQUEST_PLAY:
    case REQUEST_PAUSE:
        guide->held = request->kind == REQUEST_PAUSE;
        kiosk_set_paused(guide->kiosk, guide->held);
        if (request->index != NONE)
            guide_request_clip(guide, request->index);
        break;
    case REQUEST_BLANK:
        addressee_blank(&commands->addressee, screen, request->on);
        break;
    case REQUEST_PATTERN:
        addressee_show_pattern(&commands->addressee, screen, request->on);
        break;
    case REQUEST_SCREENSHOT:
        return take_screenshot(commands, screen, answer, error);
    case REQUEST_EVENTS:
        client_subscribe(client);
        break;
    case REQUEST_LIST:
        answer->fields = queries_list(guide, request->index, (size_t)fmax(request->numbers[1], 0));
        return answer->fields ? 0 : error_no_memory(error);
    case REQUEST_POINT:
    case REQUEST_CAMERA:
    case REQUEST_HIGHLIGHT:
        return ask_scene(commands, request, answer, error);
    case REQUEST_RESIZE:
        return resize(guide->kiosk, MAX(screen, 0), request->numbers, error);
    case REQUEST_TAP:
    case REQUEST_DRAG:
    case REQUEST_KEY:
    case REQUEST_HOTSPOT:
        answer->ticket = QUERY_TICKET | ++commands->queries_asked;
        return scripted_input_add(&commands->input, guide, request, answer->ticket, error);
    }
    return 0;
}

void commands_handle(void *data, struct client *client, const char *line, size_t length)
{
    struct commands *commands =
        addressee_find(&((struct commands *)data)->addressee, line, length)->data;
    int32_t screen = NONE;
    struct control_request request;
    struct answer answer = { 0 };
    struct error error;
    client_turn_to(client, commands->guide->control);
    const int result = request_init(&request, line, length, commands->guide->scene, &error)
                           ?: addressee_locate(&commands->addressee, &request, &screen, &error) ?: check_rights(commands->guide->content, client_rights(client), &request, &error)
                           ?: carry_out(commands, client, &request, screen, &answer, &error);
    if (result == -EAGAIN && !content_state(commands->guide->content).is_stuck)
        client_hold(client); /* the first scene is on its way */
    else if (result == 0 && answer.ticket)
        client_defer(client, json_incref(request.id), answer.ticket);
    else
        client_reply(client, json_incref(request.id), answer.fields,
                     result < 0 ? error.message : NULL);
    request_finish(&request);
}
