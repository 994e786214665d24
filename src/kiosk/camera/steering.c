#include "kiosk/camera/steering.h"

/* Degrees for a drag of one viewport height. */
static const double ORBIT_DRAG = 200, WALK_DRAG = 80;
static const double KEY_DEGREES_PER_SECOND = 90, KEY_ZOOM_PER_SECOND = 1.2;
/* The briefest press still makes a step that can be seen. */
static const double SHORTEST_PRESS_SECONDS = 0.1;
/* A fling's speed falls by e in this time. */
static const double SPIN_SECONDS = 0.35;
static const double SLOWEST_SPIN = 2, FASTEST_SPIN = 720;

void steering_add(struct steering *steering, const struct input_event *event, double height,
                  bool walking, double now)
{
    struct camera_motion *motion = &steering->gathered;
    const double per_pixel = (walking ? WALK_DRAG : ORBIT_DRAG) / height;
    const double yaw = -event->dx * per_pixel, pitch = event->dy * per_pixel;
    steering->has_news |= event->kind != INPUT_RELEASE;
    steering_halt(steering);
    if (event->kind == INPUT_DRAG) {
        motion->yaw += yaw;
        motion->pitch += pitch;
    } else if (event->kind == INPUT_PAN) {
        motion->slide[0] -= event->dx / height;
        motion->slide[1] += event->dy / height;
    } else if (event->kind == INPUT_ZOOM && event->factor > 0) {
        motion->zoom += log(event->factor);
    } else if (event->kind == INPUT_RELEASE && !walking) {
        steering->spin[0] = CLAMP(yaw, -FASTEST_SPIN, FASTEST_SPIN);
        steering->spin[1] = CLAMP(pitch, -FASTEST_SPIN, FASTEST_SPIN);
        steering->spin_time = now;
    }
}

void steering_press(struct steering *steering, enum push push, uint32_t key, double now)
{
    struct held_key *held = &steering->keys[push];
    if (held->until == INFINITY)
        return;
    const double owed = fmax(held->until - held->counted_to, 0);
    *held = (struct held_key){ key, now, now - owed, INFINITY };
}

void steering_release(struct steering *steering, uint32_t key, double now)
{
    for (enum push push = 0; push < PUSH_COUNT; push++) {
        struct held_key *held = &steering->keys[push];
        if (held->key == key && held->until == INFINITY)
            held->until = fmax(now, held->pressed_at + SHORTEST_PRESS_SECONDS);
    }
}

static bool is_spinning(const struct steering *steering)
{
    return hypot(steering->spin[0], steering->spin[1]) > SLOWEST_SPIN;
}

bool steering_is_active(const struct steering *steering)
{
    for (enum push push = 0; push < PUSH_COUNT; push++)
        if (steering->keys[push].counted_to < steering->keys[push].until)
            return true;
    return steering->has_news || is_spinning(steering);
}

static double take_seconds(struct held_key *held, double now)
{
    const double seconds = fmax(fmin(now, held->until) - held->counted_to, 0);
    held->counted_to = now < held->until ? fmax(now, held->counted_to) : held->until;
    return seconds;
}

static double take_axis(struct steering *steering, enum push less, enum push more, double now)
{
    return take_seconds(&steering->keys[more], now) - take_seconds(&steering->keys[less], now);
}

struct camera_motion steering_take(struct steering *steering, double now, double seen_at)
{
    struct camera_motion motion = steering->gathered;
    steering->gathered = (struct camera_motion){ 0 };
    steering->has_news = false;
    if (is_spinning(steering)) {
        const double left = exp(-(seen_at - steering->spin_time) / SPIN_SECONDS);
        motion.yaw += steering->spin[0] * SPIN_SECONDS * (1 - left);
        motion.pitch += steering->spin[1] * SPIN_SECONDS * (1 - left);
        steering->spin[0] *= left;
        steering->spin[1] *= left;
        steering->spin_time = seen_at;
    }
    motion.yaw +=
        KEY_DEGREES_PER_SECOND * take_axis(steering, PUSH_TURN_RIGHT, PUSH_TURN_LEFT, now);
    motion.pitch += KEY_DEGREES_PER_SECOND * take_axis(steering, PUSH_TURN_UP, PUSH_TURN_DOWN, now);
    motion.zoom += KEY_ZOOM_PER_SECOND * take_axis(steering, PUSH_ZOOM_OUT, PUSH_ZOOM_IN, now);
    motion.walk[0] = take_axis(steering, PUSH_WALK_LEFT, PUSH_WALK_RIGHT, now);
    motion.walk[1] = take_axis(steering, PUSH_WALK_BACK, PUSH_WALK_FORWARD, now);
    return motion;
}

void steering_halt(struct steering *steering)
{
    steering->spin[0] = steering->spin[1] = 0;
}
