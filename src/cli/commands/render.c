/* vitrine render: a still, a run of numbered stills, or a video. */
#include <errno.h>
#include <strings.h>
#include <unistd.h>

#include "base/path.h"
#include "cli/commands/offline.h"
#include "cli/export/frame_name.h"
#include "cli/export/outfile.h"
#include "cli/export/png_writer.h"
#include "cli/export/y4m_writer.h"
#include "cli/interruption.h"
#include "cli/messages.h"

enum format { FORMAT_BY_NAME, FORMAT_PNG, FORMAT_Y4M };

/* Compressing a picture takes longer than drawing it, so several are compressed side by side. */
enum { MAX_BATCH = 16, MAX_BATCH_PIXELS = 64 << 20 };

struct render_options {
    struct drawing_options drawing;
    const char *output;
    enum format format;
    struct picture_size size;
    struct canvas_place place;
    double time, fps;
    uint32_t frames; /* 0: one still, with no number in its name */
    enum render_quality quality;
    bool transparent;
};

static int parse_format(void *field, const char *text, struct error *error)
{
    const int choice = text_to_choice(text, (const char *const[]){ "png", "y4m", NULL }, error);
    if (choice < 0)
        return choice;
    *(enum format *)field = choice ? FORMAT_Y4M : FORMAT_PNG;
    return 0;
}

static int parse_fps(void *field, const char *text, struct error *error)
{
    return text_to_number(text, 0.001, 1000, field, error);
}

#define FIELD(name) offsetof(struct render_options, name)
static const struct option_spec specs[] = {
    { "output", "FILE", "where to write; - is standard output", parse_text, FIELD(output), 'o' },
    PICTURE_SIZE_OPTION(FIELD(size)),
    { "time", "SECONDS", "of the first frame (default: 0)", parse_seconds, FIELD(time), 0 },
    { "frames", "N", "write a run of frames", parse_count, FIELD(frames), 0 },
    { "fps", "RATE", "frames a second in a run (default: 60)", parse_fps, FIELD(fps), 0 },
    { "format", "NAME", "png or y4m; default: by the output's name", parse_format, FIELD(format),
      0 },
    MOTION_OPTION(FIELD(quality)),
    { "transparent", NULL, "leave the background out of a PNG", parse_switch, FIELD(transparent),
      0 },
    { 0 },
};

/* Whether the run goes on to frame `number`. The first is always written. */
static bool continues(const struct render_options *options, uint32_t number)
{
    if (number == 0)
        return true;
    if (number < options->frames && interruption_is_pending()) {
        progress_end();
        log_warning("stopped after %u of %u frames", number, options->frames);
        return false;
    }
    return number < options->frames;
}

static int draw(struct offline_renderer *offline, const struct render_options *options,
                uint32_t number, uint32_t picture, struct error *error)
{
    char step[64];
    snprintf(step, sizeof step, "frame %u of %u", number + 1, options->frames);
    if (options->frames > 1)
        progress_show(NULL, step, (double)number / options->frames);
    struct offline_frame frame = { .seconds = options->time + number / options->fps,
                                   .picture = picture,
                                   .quality = options->quality,
                                   .place = options->place };
    return offline_draw(offline, &frame, error);
}

struct frame_batch {
    const struct render_options *options;
    const struct framebuffer *pictures;
    uint32_t first, count;
    int results[MAX_BATCH];
    struct error errors[MAX_BATCH];
};

static void save_one(void *data, uint32_t index, uint32_t worker)
{
    (void)worker;
    struct frame_batch *batch = data;
    const char *pattern = batch->options->output;
    const bool numbered = batch->options->frames && strcmp(pattern, "-") != 0;
    char *name = numbered ? frame_name(pattern, batch->first + index) : strdup(pattern);
    batch->results[index] = name ? save_png(name, &batch->pictures[index], &batch->errors[index])
                                 : error_no_memory(&batch->errors[index]);
    free(name);
}

static int write_batch(struct offline_renderer *offline, struct frame_batch *batch,
                       struct error *error)
{
    for (uint32_t i = 0; i < batch->count; i++) {
        const int result = draw(offline, batch->options, batch->first + i, i, error);
        if (result < 0)
            return result;
    }
    pool_run(renderer_pool(offline->renderer), save_one, batch, batch->count);
    for (uint32_t i = 0; i < batch->count; i++)
        if (batch->results[i] < 0)
            return error_set(error, batch->results[i], "%s", batch->errors[i].message);
    return 0;
}

static uint32_t batch_size(const struct offline_renderer *offline,
                           const struct render_options *options)
{
    if (!strcmp(options->output, "-"))
        return 1;
    const uint32_t workers = pool_size(renderer_pool(offline->renderer));
    const uint32_t affordable = MAX_BATCH_PIXELS / (options->size.width * options->size.height);
    const uint32_t useful = MIN(workers, options->frames);
    return CLAMP(MIN(useful, affordable), 1, (uint32_t)MAX_BATCH);
}

static int write_pngs(struct offline_renderer *offline, const struct render_options *options,
                      struct error *error)
{
    const uint32_t frames = MAX(options->frames, 1), size = batch_size(offline, options);
    int result = offline_add_pictures(
        offline, size, options->size,
        options->transparent ? PIXEL_FORMAT_ARGB8888 : PIXEL_FORMAT_XRGB8888, error);
    struct frame_batch batch = { .options = options, .pictures = offline->pictures.items };
    for (; result == 0 && continues(options, batch.first); batch.first += size) {
        batch.count = MIN(size, frames - batch.first);
        result = write_batch(offline, &batch, error);
    }
    return result;
}

static int write_video(struct offline_renderer *offline, const struct render_options *options,
                       struct error *error)
{
    struct outfile file;
    int result = offline_add_pictures(offline, 1, options->size, PIXEL_FORMAT_XRGB8888, error);
    if (result < 0 || outfile_open(&file, options->output, error) < 0)
        return -EIO;
    struct y4m_writer writer;
    result = y4m_writer_init(&writer, file.stream, options->size.width, options->size.height,
                             options->fps);
    for (uint32_t i = 0; result == 0 && continues(options, i); i++) {
        result = draw(offline, options, i, 0, error);
        if (result == 0)
            result =
                y4m_writer_add(&writer, offline->pictures.items, renderer_pool(offline->renderer));
    }
    y4m_writer_finish(&writer);
    return outfile_close(&file, result, error);
}

static int settle_options(struct render_options *options)
{
    if (!options->output)
        return usage_error(&render_command, "say where to write, as in -o picture.png");
    struct error error;
    if (canvas_check(&options->place, &error))
        return usage_error(&render_command, "%s", error.message);
    const bool piped = !strcmp(options->output, "-");
    if (options->format == FORMAT_BY_NAME) {
        if (outfile_names_another_format(options->output))
            return usage_error(&render_command, "%s: expected a name that ends in .png or .y4m",
                               options->output);
        const bool video =
            piped ? options->frames : !strcasecmp(path_suffix(options->output), "y4m");
        options->format = video ? FORMAT_Y4M : FORMAT_PNG;
    }
    if (options->transparent && options->format == FORMAT_Y4M)
        return usage_error(&render_command, "--transparent needs PNG: Y4M has no alpha");
    if (piped && isatty(STDOUT_FILENO))
        return usage_error(&render_command, "standard output is a terminal: pipe or redirect it");
    return OPTIONS_PARSED;
}

static int render(const char *path, const struct render_options *options)
{
    struct offline_renderer offline;
    struct error error;
    int result = offline_init(&offline, path, &options->drawing, &error);
    if (result == 0) {
        interruption_defer();
        result =
            (options->format == FORMAT_Y4M ? write_video : write_pngs)(&offline, options, &error);
    }
    progress_end();
    offline_finish(&offline);
    interruption_resume();
    return result < 0 ? fail(&error) : EXIT_SUCCESS;
}

static int run(char **words)
{
    struct render_options options = { .size = DEFAULT_PICTURE_SIZE, .fps = 60 };
    const struct option_group groups[] = {
        { specs, &options },
        { canvas_specs, &options.place },
        { load_specs, &options.drawing },
        { renderer_specs, &options.drawing },
        { 0 },
    };
    int status = options_parse(&render_command, groups, words);
    if (status == OPTIONS_PARSED)
        status = expect_file(&render_command, words, false);
    if (status == OPTIONS_PARSED)
        status = settle_options(&options);
    if (status == OPTIONS_PARSED)
        status = render(words[0], &options);
    drawing_options_finish(&options.drawing);
    return status;
}

const struct command render_command = {
    .name = "render",
    .operands = "[FILE] -o OUT.png",
    .summary = "Draw a scene or a model into a picture or a video, with no display",
    .details = "With no FILE it draws the demo. Examples:\n"
               "  vitrine render part.stl -o part.png --size 800x600 --transparent\n"
               "  vitrine render part.stl -o turn-%03d.png --frames 120\n"
               "  vitrine render part.stl -o - --frames 600 | ffmpeg -i - turn.mp4\n",
    .run = run,
};
