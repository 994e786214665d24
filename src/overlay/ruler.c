/* The line of the measuring tool, and the place of its label. */
#include "overlay/widgets.h"
#include "scene/tools/tools.h"

int32_t ruler_label_pin(const struct overlay *overlay, const struct scene *scene)
{
    const int32_t label = scene->tools ? scene->tools->ruler.label : NONE;
    return label == NONE ? NONE : overlay_item(overlay, label)->pin;
}

/* Liang-Barsky, as shares of the way from the first end. False if none of it is on the screen. */
static bool clip_to_screen(const struct overlay_frame *frame, const double from[2],
                           const double to[2], double shares[2])
{
    shares[0] = 0;
    shares[1] = 1;
    for (int axis = 0; axis < 2; axis++) {
        const double run = to[axis] - from[axis] + 1e-9;
        const double near = -from[axis] / run;
        const double far = ((axis ? frame->height : frame->width) - from[axis]) / run;
        shares[0] = fmax(shares[0], fmin(near, far));
        shares[1] = fmin(shares[1], fmax(near, far));
    }
    return shares[0] <= shares[1];
}

static struct point2 point_between(const double from[2], const double to[2], double share)
{
    return (struct point2){ (float)(from[0] + (to[0] - from[0]) * share),
                            (float)(from[1] + (to[1] - from[1]) * share) };
}

void ruler_project(struct overlay *overlay, const struct overlay_frame *frame)
{
    const int32_t pin = ruler_label_pin(overlay, frame->scene);
    if (pin == NONE)
        return;
    struct ruler_line *line = &overlay->ruler;
    double ends[2][2], shares[2];
    size_t count = 0;
    for (int end = 0; end < 2; end++) {
        struct vec3 point;
        count +=
            ruler_find_end(frame->scene, end, &point) && point_project(frame, point, ends[count]);
    }
    const double *from = ends[0], *to = ends[count == 2];
    line->is_shown = count > 0 && clip_to_screen(frame, from, to, shares);
    overlay->projections[pin] = (struct pin_projection){ 0 };
    if (!line->is_shown)
        return;
    for (int end = 0; end < 2; end++) {
        line->ends[end] = point_between(from, to, shares[end]);
        line->has_dot[end] = shares[end] == end;
    }
    const struct point2 middle = point_between(from, to, (shares[0] + shares[1]) / 2);
    overlay->projections[pin] =
        (struct pin_projection){ count == 2, false, (int32_t)middle.x, (int32_t)middle.y };
}
