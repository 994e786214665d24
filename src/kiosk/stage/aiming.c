/* Keys do not repeat, and a ruler needs its very point. So a step is halved whenever the sight
 * turns back, and doubled again while it keeps going one way. */
#include "kiosk/stage/aiming.h"

#include "kiosk/stage/tool_use.h"

enum { STEPS_ACROSS = 20, STEPS_BEFORE_GROWING = 3 };

static double longest_step(const struct guide *guide)
{
    const struct kiosk_status status = kiosk_status(guide->kiosk);
    return fmax(MIN(status.width, status.height) / (double)STEPS_ACROSS, 1);
}

bool aiming_begin(struct guide *guide, enum tool tool)
{
    if ((tool != TOOL_MEASURE && tool != TOOL_TORCH) || !tool_is_in_use(guide, tool))
        return false;
    const struct kiosk_status status = kiosk_status(guide->kiosk);
    struct visit *visit = &guide->scene->exhibit->visit;
    const double step = longest_step(guide);
    visit->sight =
        (struct sight){ tool, { status.width / 2.0, status.height / 2.0 }, { step, step } };
    if (tool == TOOL_TORCH)
        tool_use_find_torch(guide, visit->sight.position);
    visit->focus =
        (struct focus){ FOCUS_AIMING, visit->focus.kind == FOCUS_ITEM ? visit->focus.index : NONE };
    return true;
}

void aiming_press_arrow(struct guide *guide, uint32_t key)
{
    const struct kiosk_status status = kiosk_status(guide->kiosk);
    struct sight *sight = &guide->scene->exhibit->visit.sight;
    const int axis = key == KEY_UP || key == KEY_DOWN;
    const int32_t direction = key == KEY_RIGHT || key == KEY_DOWN ? 1 : -1;
    const int32_t run = sight->runs[axis] * direction;
    if (run < 0)
        sight->steps[axis] = fmax(sight->steps[axis] / 2, 1);
    else if (run >= STEPS_BEFORE_GROWING)
        sight->steps[axis] = fmin(sight->steps[axis] * 2, longest_step(guide));
    sight->runs[axis] = direction * CLAMP(run + 1, 1, STEPS_BEFORE_GROWING);
    sight->position[axis] = CLAMP(sight->position[axis] + direction * sight->steps[axis], 0,
                                  (axis ? status.height : status.width) - 1);
    if (sight->tool == TOOL_TORCH)
        tool_use_move_torch(guide, sight->position[0], sight->position[1]);
}

/* Enter beside the model is the way out for one who has changed their mind. */
void aiming_press_enter(struct guide *guide)
{
    struct visit *visit = &guide->scene->exhibit->visit;
    struct sight *sight = &visit->sight;
    const bool goes_on = sight->tool == TOOL_MEASURE &&
                         tool_use_measure(guide, sight->position[0], sight->position[1]) == 1;
    if (goes_on)
        sight->steps[0] = sight->steps[1] = longest_step(guide);
    else
        visit->focus.kind = visit->focus.index == NONE ? FOCUS_MODEL : FOCUS_ITEM;
}
