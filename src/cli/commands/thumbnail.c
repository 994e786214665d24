/* vitrine thumbnail: what a file manager shows for a model.
 *
 * The camera is fitted for a whole turn and for all of an animation, which leaves much of a small
 * picture empty. So the view is narrowed to what a trial picture shows, whatever that is made of.
 */
#include <errno.h>

#include "cli/commands/offline.h"
#include "cli/export/outfile.h"
#include "cli/export/png_writer.h"
#include "cli/messages.h"
#include "scene/indirect/illumination.h"

enum { DEFAULT_SIDE = 256, MOST_SIDE = 4096, TRIAL_SIDE = 192, TRIALS = 2 };
enum { TRIAL_PICTURE, FINAL_PICTURE };

/* More than a draft of the light would take a second, for a difference that an icon does not show.
 */
enum { MOST_LIT_SIDE = 256 };
/* Haze that is fainter does not count as part of the model. */
enum { LEAST_ALPHA = 8 };

static const double FILL = 0.97;

struct thumbnail_options {
    struct drawing_options drawing;
    const char *output;
    uint32_t side;
};

static int parse_side(void *field, const char *text, struct error *error)
{
    return text_to_integer(text, 1, MOST_SIDE, field, error);
}

#define FIELD(name) offsetof(struct thumbnail_options, name)
static const struct option_spec specs[] = {
    { "output", "FILE", "where to write the PNG", parse_text, FIELD(output), 'o' },
    { "size", "PIXELS", "of each side (default: 256)", parse_side, FIELD(side), 0 },
    { 0 },
};

static struct rect find_covered(const struct framebuffer *picture)
{
    struct rect covered = { 0 };
    for (int32_t y = 0; y < picture->height; y++) {
        const uint32_t *row = (const void *)((char *)picture->pixels + (size_t)y * picture->pitch);
        for (int32_t x = 0; x < picture->width; x++)
            if (row[x] >> picture->format.alpha.shift >= LEAST_ALPHA)
                covered = rect_unite(covered, (struct rect){ x, y, x + 1, y + 1 });
    }
    return covered;
}

static void close_in(struct view *view, struct rect covered)
{
    const double middle[] = { (covered.x0 + covered.x1) / (2.0 * TRIAL_SIDE),
                              (covered.y0 + covered.y1) / (2.0 * TRIAL_SIDE) };
    const int32_t side = MAX(covered.x1 - covered.x0, covered.y1 - covered.y0);
    view_crop(view, middle, side / (FILL * TRIAL_SIDE));
}

static int draw_view(struct offline_renderer *offline, const struct view *view, uint32_t picture,
                     struct error *error)
{
    const struct frame_request request = { .scene = offline->offscreen.scene, .views = view };
    const int result =
        renderer_draw(offline->renderer, NULL, &request, &offline->pictures.items[picture], NULL);
    return result < 0 ? error_set(error, result, "cannot draw: %s", strerror(-result)) : 0;
}

static int frame_tightly(struct offline_renderer *offline, struct view *view, const char *path,
                         struct error *error)
{
    for (int i = 0; i < TRIALS; i++) {
        const int result = draw_view(offline, view, TRIAL_PICTURE, error);
        if (result < 0)
            return result;
        const struct rect covered = find_covered(&offline->pictures.items[TRIAL_PICTURE]);
        if (rect_is_empty(covered))
            return error_set(error, -ENODATA, "%s: there is nothing to see", path);
        close_in(view, covered);
    }
    return 0;
}

static int draw_thumbnail(struct offline_renderer *offline, const char *path, int32_t side,
                          struct error *error)
{
    struct scene *scene = offline->offscreen.scene;
    struct pool *pool = renderer_pool(offline->renderer);
    const int32_t camera = scene->viewports.items->camera;
    scene->viewports.items[0] = (struct viewport){ 0, 0, 1, 1, camera };
    scene->viewports.count = 1;
    scene->settings.ground_shadow = 0;
    struct view view = camera_view(scene, &scene->cameras.items[camera], 0, 1);
    const int result = frame_tightly(offline, &view, path, error);
    if (result < 0)
        return result;
    const int64_t lit_side = MIN(side, MOST_LIT_SIDE);
    const struct illumination_request light = {
        .pixels = lit_side * lit_side, .waits = true, .pool = pool, .takes_draft = true
    };
    scene_illuminate(scene, &light);
    scene->settings.samples = 16;
    return draw_view(offline, &view, FINAL_PICTURE, error);
}

static int make_thumbnail(const char *path, const struct thumbnail_options *options)
{
    const int32_t sides[] = {
        [TRIAL_PICTURE] = TRIAL_SIDE, [FINAL_PICTURE] = (int32_t)options->side
    };
    struct offline_renderer offline;
    struct error error;
    int result = offline_init(&offline, path, &options->drawing, &error);
    for (size_t i = 0; result == 0 && i < COUNT_OF(sides); i++)
        result = offline_add_pictures(&offline, 1, (struct picture_size){ sides[i], sides[i] },
                                      PIXEL_FORMAT_ARGB8888, &error);
    if (result == 0)
        result = draw_thumbnail(&offline, path, sides[FINAL_PICTURE], &error);
    if (result == 0)
        result = save_png(options->output, &offline.pictures.items[FINAL_PICTURE], &error);
    offline_finish(&offline);
    return result < 0 ? fail(&error) : EXIT_SUCCESS;
}

static int check_output(const char *output)
{
    if (!output)
        return usage_error(&thumbnail_command, "say where to write, as in -o picture.png");
    if (outfile_names_another_format(output))
        return usage_error(&thumbnail_command, "%s: expected a name that ends in .png", output);
    return OPTIONS_PARSED;
}

static int run(char **words)
{
    /* Browsing a folder must not push the exhibits out of the cache. */
    struct thumbnail_options options = { .drawing.cache_folder = "none", .side = DEFAULT_SIDE };
    const struct option_group groups[] = {
        { specs, &options },
        { load_specs, &options.drawing },
        { renderer_specs, &options.drawing },
        { 0 },
    };
    int status = options_parse(&thumbnail_command, groups, words);
    if (status == OPTIONS_PARSED)
        status = expect_file(&thumbnail_command, words, true);
    if (status == OPTIONS_PARSED)
        status = check_output(options.output);
    if (status == OPTIONS_PARSED)
        status = make_thumbnail(words[0], &options);
    drawing_options_finish(&options.drawing);
    return status;
}

const struct command thumbnail_command = {
    .name = "thumbnail",
    .operands = "FILE -o OUT.png",
    .summary = "Draw a model as an icon: square, tightly framed and with a clear background",
    .details = "File managers run it by themselves. It uses the cache only if --cache names one.\n",
    .run = run,
};
