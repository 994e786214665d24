/* Windows start whole in the rooms where the picture's rays begin, and spread through the portals,
 * each narrowing them to its own outline, until none grows. A room that is reached by several ways
 * gets the box around them all, so rings of rooms cost no more than rows. */
#include "scene/portals.h"

static const struct window WHOLE = { 0, 0, 1, 1 };
static const struct window SHUT = { 1, 1, 0, 0 };

static struct window window_unite(struct window a, struct window b)
{
    return (struct window){ MIN(a.x0, b.x0), MIN(a.y0, b.y0), MAX(a.x1, b.x1), MAX(a.y1, b.y1) };
}

static bool window_holds(struct window outer, struct window inner)
{
    return inner.x0 >= inner.x1 || inner.y0 >= inner.y1 ||
           (outer.x0 <= inner.x0 && outer.y0 <= inner.y0 && outer.x1 >= inner.x1 &&
            outer.y1 >= inner.y1);
}

static void include_point(struct window *window, const struct view *view, double aspect,
                          struct vec3 point)
{
    double at[2];
    if (view_project(view, aspect, point, at))
        *window = window_unite(*window, (struct window){ at[0], at[1], at[0], at[1] });
}

/* The box around the part of a portal that lies beyond the near plane. */
static struct window project_portal(const struct portal *portal, const struct view *view,
                                    double aspect)
{
    const struct vec3 ahead = vec3_normalize(vec3_sub(view->target, view->eye));
    struct view lenient = *view; /* rounding must not lose a point that is on the plane */
    lenient.near = -INFINITY;
    struct window window = SHUT;
    for (int i = 0; i < 4; i++) {
        const struct vec3 a = portal->corners[i], b = portal->corners[(i + 1) % 4];
        const double from = vec3_dot(vec3_sub(a, view->eye), ahead) - view->near;
        const double to = vec3_dot(vec3_sub(b, view->eye), ahead) - view->near;
        if (from >= 0)
            include_point(&window, &lenient, aspect, a);
        if ((from < 0) != (to < 0))
            include_point(&window, &lenient, aspect, vec3_mix(a, b, from / (from - to)));
    }
    return window;
}

static bool look_through(const struct portal *portal, const struct view *view, double aspect,
                         struct window *windows)
{
    struct window *sides[2] = { &windows[portal->rooms[0] + 1], &windows[portal->rooms[1] + 1] };
    if (window_holds(*sides[0], *sides[1]) && window_holds(*sides[1], *sides[0]))
        return false;
    const struct window opening = project_portal(portal, view, aspect);
    bool grew = false;
    for (int i = 0; i < 2; i++) {
        const struct window from = *sides[i];
        const struct window seen = { MAX(from.x0, opening.x0), MAX(from.y0, opening.y0),
                                     MIN(from.x1, opening.x1), MIN(from.y1, opening.y1) };
        if (!window_holds(*sides[1 - i], seen)) {
            *sides[1 - i] = window_unite(*sides[1 - i], seen);
            grew = true;
        }
    }
    return grew;
}

/* The near plane may cut through a wall, so it decides where the rays begin, not the eye. */
static struct box near_plane_box(const struct view *view, double aspect)
{
    struct box box = BOX_EMPTY;
    for (int i = 0; i < 4; i++) {
        const struct ray ray = view_ray(view, aspect, (double[]){ i & 1, i >> 1 });
        box = box_include(box, vec3_add(ray.origin, vec3_scale(ray.direction, view->near)));
    }
    return box;
}

static bool is_below(struct vec3 a, struct vec3 b)
{
    return a.x <= b.x && a.y <= b.y && a.z <= b.z;
}

static bool has_way_in(const struct scene *scene)
{
    for (size_t i = 0; i < scene->portals.count; i++)
        if (scene->portals.items[i].rooms[0] == NONE || scene->portals.items[i].rooms[1] == NONE)
            return true;
    return false;
}

static void open_first_windows(const struct scene *scene, struct box start, struct window *windows)
{
    bool inside = false, touches = false;
    for (size_t i = 0; i < scene->rooms.count; i++) {
        const struct box room = scene->rooms.items[i].box;
        const bool overlaps = is_below(room.low, start.high) && is_below(start.low, room.high);
        windows[i + 1] = overlaps ? WHOLE : SHUT;
        touches |= overlaps;
        inside |= is_below(room.low, start.low) && is_below(start.high, room.high);
    }
    windows[0] = inside ? SHUT : WHOLE;
    /* Rooms with no way in are being looked at as a doll's house is. */
    if (!touches && !has_way_in(scene))
        for (size_t i = 0; i < scene->rooms.count; i++)
            windows[i + 1] = WHOLE;
}

void portals_find_windows(const struct scene *scene, const struct view *view, double aspect,
                          struct window *windows)
{
    open_first_windows(scene, near_plane_box(view, aspect), windows);
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t i = 0; i < scene->portals.count; i++)
            grew |= look_through(&scene->portals.items[i], view, aspect, windows);
    }
    windows[0] = WHOLE;
}
