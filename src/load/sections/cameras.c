/* `camera`, `cameras`, `viewports` and `navigation`. */
#include <errno.h>

#include "load/sections/sections.h"

enum { MAX_USE_DEPTH = 16 };

enum lens { LENS_PERSPECTIVE, LENS_ORTHOGRAPHIC, LENS_ISOMETRIC, LENS_OBLIQUE };

static const struct type type_lens = { CHOICES(
    { "perspective", LENS_PERSPECTIVE }, { "orthographic", LENS_ORTHOGRAPHIC },
    { "isometric", LENS_ISOMETRIC }, { "oblique", LENS_OBLIQUE }) };

#define A_RANGE(of) (&(const struct type){ TYPE_LIST, NULL, "[low, high]", 2, 2, .item = (of) })

static const struct key limit_keys[] = {
    { "azimuth", A_RANGE(&type_number), "Degrees around the target, from the camera's own place.",
      INTO(struct camera_limits, azimuth) },
    { "elevation", A_RANGE(A_NUMBER(-90, 90)), "Degrees above the horizon.",
      INTO(struct camera_limits, elevation) },
    { "distance", A_RANGE(&type_positive), "In multiples of the camera's own.",
      INTO(struct camera_limits, distance) },
    { "pan", &type_bool, "Whether the target may be moved." },
    { 0 },
};

static const struct key oblique_keys[] = {
    { "angle", &type_number, "Of receding lines, in degrees counter-clockwise from the right." },
    { "depth", &type_not_negative, "Their scale: 0.5 is cabinet projection, 1 cavalier." },
    { 0 },
};

static const struct key aim_keys[] = {
    { "eye", &type_vec3, "Where the camera is.", INTO(struct camera, eye) },
    { "target", &type_vec3, "What it looks at.", INTO(struct camera, target) },
    { "fov", A_NUMBER(0.001, 179), "The vertical field of view.", INTO(struct camera, fov) },
    { 0 },
};

DEFINE_ANIMATION(camera_animation, aim_keys);

static const struct key camera_keys[] = {
    { "use", &type_name, "Start from one of `cameras`, or from a model's, by name or number." },
    { .include = aim_keys },
    { "up", &type_vec3, "The way that is up on the screen.", INTO(struct camera, up) },
    { "from", &type_vec3, "With no eye: the direction from the target in which to fit one.",
      INTO(struct camera, from) },
    { "projection", &type_lens, "All but perspective are parallel." },
    { "height", &type_positive, "Of a parallel view, in world units.",
      INTO(struct camera, height) },
    { "oblique", A_MAP(oblique_keys), "How an oblique projection shows depth." },
    { "shift", &type_vec2, "Off-axis: moves the window right and up, in its widths and heights.",
      INTO(struct camera, shift) },
    { "near", &type_number, "The distance of the near plane.", INTO(struct camera, near) },
    { "far", &type_positive, "The distance of the far plane.", INTO(struct camera, far) },
    { "orbit", &type_number, "Degrees a second that the eye circles the target.",
      INTO(struct camera, orbit) },
    { "node", &type_name, "The node that it rides on, in whose space it is placed." },
    { "subject", &type_name,
      "A node, or all: it backs away to keep that whole and clear of cards." },
    { "inside", &type_bool,
      "With no eye: whether it stands inside. By default, it does in a room of splats." },
    { "limits", A_MAP(limit_keys), "How far a visitor may take it." },
    { "animate", &camera_animation, "Keyframes for eye, target and fov." },
    { 0 },
};

static const struct type type_camera = { TYPE_MAP, "camera", .keys = camera_keys };
static const struct type type_extent = { TYPE_NUMBER, .high = 1, .above_low = true };

static const struct key viewport_keys[] = {
    { "x", &type_share, "Its left edge, as a share of the screen.", INTO(struct viewport, x) },
    { "y", &type_share, "Its top edge.", INTO(struct viewport, y) },
    { "width", &type_extent, "By default, to the right edge.", INTO(struct viewport, width) },
    { "height", &type_extent, "By default, to the bottom.", INTO(struct viewport, height) },
    { "camera", &type_name, "One of `cameras`; by default, the main one." },
    { 0 },
};

const struct key view_keys[] = {
    { "camera", &type_camera, "The main camera. What is left out is fitted to the scene." },
    { "cameras", BY_NAME_UP_TO(MAX_CAMERAS, &type_camera), "Further cameras, by name." },
    { "viewports", A_LIST_OF(0, SCENE_MAX_VIEWPORTS, A_MAP(viewport_keys)),
      "Parts of the screen, each with a camera. Later ones lie on top." },
    { "navigation", ONE_OF({ "orbit" }, { "walk" }), "How visitors move." },
    { 0 },
};

static const char *camera_name_at(const void *scene, size_t index)
{
    return ((const struct scene *)scene)->cameras.items[index].name;
}

static int32_t add_camera(struct scene *scene, const struct value *name)
{
    struct camera camera;
    camera_init(&camera);
    return copy_name(name, &camera.name) < 0 ? -ENOMEM : scene_add_camera(scene, &camera);
}

int reserve_main_camera(struct assembly *assembly, const struct value *root)
{
    (void)root;
    return add_camera(assembly->scene, NULL);
}

static void note_given(struct camera *camera, const struct value *map)
{
    static const struct choice parts[] = {
        { "eye", CAMERA_EYE }, { "target", CAMERA_TARGET }, { "near", CAMERA_NEAR },
        { "far", CAMERA_FAR }, { "height", CAMERA_HEIGHT },
    };
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (value_get(map, parts[i].name) || first_keyframed(map, parts[i].name))
            camera->given |= (uint32_t)parts[i].number;
    camera->eye = value_vec3(first_keyframed(map, "eye"), camera->eye);
    camera->target = value_vec3(first_keyframed(map, "target"), camera->target);
}

/* A rider sits at its node's origin and looks along -z, unless it says otherwise. */
static void seat(struct camera *camera)
{
    if (!(camera->given & CAMERA_EYE))
        camera->eye = (struct vec3){ 0 };
    if (!(camera->given & CAMERA_TARGET))
        camera->target = vec3_add(camera->eye, (struct vec3){ 0, 0, -1 });
    camera->given |= CAMERA_EYE | CAMERA_TARGET;
}

static void look_along_diagonal(struct camera *camera)
{
    const bool placed = camera->given & CAMERA_EYE;
    const struct vec3 side = placed ? vec3_sub(camera->eye, camera->target) : camera->from;
    camera->from = (struct vec3){ side.x < 0 ? -1 : 1, side.y < 0 ? -1 : 1, side.z < 0 ? -1 : 1 };
    if (placed && camera->given & CAMERA_TARGET)
        camera->eye =
            vec3_add(camera->target, vec3_scale(camera->from, vec3_length(side) / sqrt(3)));
    else
        camera->given &= ~(uint32_t)CAMERA_EYE;
}

static void read_projection(struct camera *camera, const struct value *map)
{
    const struct value *oblique = value_get(map, "oblique");
    const struct choice *choice = value_choice(value_get(map, "projection"), &type_lens);
    if (!choice && !oblique)
        return;
    const enum lens lens = choice ? (enum lens)choice->number : LENS_OBLIQUE;
    camera->projection =
        lens == LENS_PERSPECTIVE ? PROJECTION_PERSPECTIVE : PROJECTION_ORTHOGRAPHIC;
    const double angle = radians(value_number(value_get(oblique, "angle"), 45));
    const double depth = lens == LENS_OBLIQUE ? value_number(value_get(oblique, "depth"), 0.5) : 0;
    camera->oblique[0] = depth * cos(angle);
    camera->oblique[1] = depth * sin(angle);
    if (lens == LENS_OBLIQUE && !value_get(map, "from"))
        camera->from = (struct vec3){ 0, 0, 1 };
    if (lens == LENS_ISOMETRIC)
        look_along_diagonal(camera);
}

static int read_limits(struct assembly *assembly, const struct value *map,
                       struct camera_limits *limits)
{
    value_store(map, limit_keys, limits);
    limits->no_pan = !value_bool(value_get(map, "pan"), !limits->no_pan);
    for (uint32_t i = 0; i < value_count(map); i++) {
        const struct value *range = &map->pairs[i].value;
        if (range->kind == VALUE_LIST &&
            value_number(&range->items[0], 0) > value_number(&range->items[1], 0))
            return document_fail(assembly->document, range, "the lower limit comes first");
    }
    return 0;
}

static int check_camera(const struct assembly *assembly, const struct value *map,
                        const struct camera *camera)
{
    const struct document *document = assembly->document;
    const struct value *near = value_get(map, "near") ?: map;
    if (camera->given & CAMERA_NEAR && camera->projection == PROJECTION_PERSPECTIVE &&
        camera->near <= 0)
        return document_fail(document, near, "near: must be above 0 in perspective");
    if (camera->given & CAMERA_NEAR && camera->given & CAMERA_FAR && camera->far <= camera->near)
        return document_fail(document, value_get(map, "far") ?: near, "far: must be beyond near");
    if (camera->given & CAMERA_EYE && camera->given & CAMERA_TARGET &&
        vec3_length(vec3_sub(camera->eye, camera->target)) == 0)
        return document_fail(document, value_get(map, "eye") ?: map,
                             "the eye and the target are the same point");
    const int status = assembly_check_direction(assembly, value_get(map, "up"));
    return status < 0 ? status : assembly_check_direction(assembly, value_get(map, "from"));
}

/* The scene's cameras are the main one, then those of models, then those of `cameras`. */
struct camera_list {
    struct assembly *assembly;
    const struct value *named;
    int32_t first_named;
};

static int find_camera(const struct camera_list *list, const struct value *name, int32_t *index)
{
    const struct scene *scene = list->assembly->scene;
    const double number = value_number(name, -1);
    if (number >= 0 && number + 1 < list->first_named && number == floor(number) &&
        scene_find_camera(scene, name->text) == NONE) {
        *index = (int32_t)number + 1;
        return 0;
    }
    return assembly_find_among(list->assembly, name, "camera", camera_name_at, scene->cameras.count,
                               index);
}

static int read_camera(const struct camera_list *list, const struct value *map, int32_t index,
                       int depth);

static int inherit(const struct camera_list *list, const struct value *use, int32_t index,
                   int depth)
{
    int32_t source = NONE;
    const int status = find_camera(list, use, &source);
    if (status < 0 || source == NONE)
        return status;
    if (depth == MAX_USE_DEPTH)
        return document_fail(list->assembly->document, use, "cameras use one another in a circle");
    if (source >= list->first_named)
        return read_camera(list, &list->named->pairs[source - list->first_named].value, index,
                           depth + 1);
    struct camera *cameras = list->assembly->scene->cameras.items;
    char *name = cameras[index].name;
    cameras[index] = cameras[source];
    cameras[index].name = name;
    return 0;
}

/* A node that is named "all" wins. */
static int read_subject(const struct assembly *assembly, const struct value *name,
                        struct camera *camera)
{
    if (!name)
        return 0;
    camera->has_subject = true;
    camera->subject = NONE;
    if (words_match(name->text, "all") && scene_find_node(assembly->scene, name->text) == NONE)
        return 0;
    return assembly_find_node(assembly, name, &camera->subject);
}

static int read_camera(const struct camera_list *list, const struct value *map, int32_t index,
                       int depth)
{
    struct assembly *assembly = list->assembly;
    struct camera *camera = &assembly->scene->cameras.items[index];
    int status = inherit(list, value_get(map, "use"), index, depth);
    if (status < 0 ||
        (status = assembly_find_node(assembly, value_get(map, "node"), &camera->node)) < 0 ||
        (status = read_subject(assembly, value_get(map, "subject"), camera)) < 0 ||
        (status = read_limits(assembly, value_get(map, "limits"), &camera->limits)) < 0)
        return status;
    value_store(map, camera_keys, camera);
    note_given(camera, map);
    if (value_get(map, "fov") || value_get(map, "height"))
        camera->aspect = 0;
    if (value_get(map, "node"))
        seat(camera);
    read_projection(camera, map);
    status = check_camera(assembly, map, camera);
    return status < 0 ? status : read_animation(assembly, map, ANIMATED_CAMERA, index, 0);
}

static int read_viewport(const struct camera_list *list, const struct value *map)
{
    struct viewport *viewport = ARRAY_APPEND(&list->assembly->scene->viewports);
    if (!viewport)
        return -ENOMEM;
    value_store(map, viewport_keys, viewport);
    if (viewport->width == 0)
        viewport->width = 1 - viewport->x;
    if (viewport->height == 0)
        viewport->height = 1 - viewport->y;
    const double rounding = 0.011; /* 0.67 + 0.34 means the edge */
    if (viewport->x == 1 || viewport->x + viewport->width > 1 + rounding || viewport->y == 1 ||
        viewport->y + viewport->height > 1 + rounding)
        return document_fail(list->assembly->document, map,
                             "the viewport reaches off the screen, which runs from 0 to 1");
    viewport->width = fmin(viewport->width, 1 - viewport->x);
    viewport->height = fmin(viewport->height, 1 - viewport->y);
    return find_camera(list, value_get(map, "camera"), &viewport->camera);
}

int read_views(struct assembly *assembly, const struct value *root)
{
    struct scene *scene = assembly->scene;
    const struct value *named = value_get(root, "cameras");
    const struct value *viewports = value_get(root, "viewports");
    const struct camera_list list = { assembly, named, (int32_t)scene->cameras.count };
    scene->walk = words_match(value_text(value_get(root, "navigation"), ""), "walk");
    for (uint32_t i = 0; i < value_count(named); i++)
        if (add_camera(scene, &named->pairs[i].key) < 0)
            return -ENOMEM;
    int status = read_camera(&list, value_get(root, "camera"), 0, 0);
    for (uint32_t i = 0; status == 0 && i < value_count(named); i++)
        status = read_camera(&list, &named->pairs[i].value, list.first_named + (int32_t)i, 0);
    for (uint32_t i = 0; status == 0 && i < value_count(viewports); i++)
        status = read_viewport(&list, &viewports->items[i]);
    return status;
}
