/* vitrine bench: times whole frames, from posing the scene to the last pixel in the buffer. */
#include <inttypes.h>
#include <stdio.h>

#include "base/clock.h"
#include "cli/commands/offline.h"
#include "cli/interruption.h"
#include "cli/messages.h"
#include "load/cache/backing.h"

enum { BUFFERS = 2, WARM_UP_FRAMES = 2 * BUFFERS, FRAMES_PER_SECOND = 60 };

struct bench_options {
    struct drawing_options drawing;
    struct picture_size size;
    uint32_t frames;
    enum render_quality quality;
    bool partial, json;
};

#define FIELD(name) offsetof(struct bench_options, name)
static const struct option_spec specs[] = {
    PICTURE_SIZE_OPTION(FIELD(size)),
    { "frames", "N", "how many to time (default: 120)", parse_count, FIELD(frames), 0 },
    { "stages", NULL, "break a frame down by stage, at a small cost", parse_switch,
      FIELD(drawing.renderer.profile), 0 },
    { "partial", NULL, "draw only the tiles that change, as on a display", parse_switch,
      FIELD(partial), 0 },
    MOTION_OPTION(FIELD(quality)),
    { "json", NULL, "print one JSON object", parse_switch, FIELD(json), 0 },
    { 0 },
};

/* Times are in milliseconds; those of stages, and the share of tiles, are means over the frames. */
struct figures {
    double load, first_frame, mean, median, p99;
    double pose, stages[STAGE_COUNT], serial_share, tile_share;
    double resident_mb;
    uint64_t triangles;
    uint32_t frames, threads;
    const char *simd;
};

static double ms_since(double start)
{
    return (clock_seconds() - start) * 1e3;
}

/* Not getrusage: its peak includes that of the program which started this one. */
static double peak_resident_mb(void)
{
    static const char label[] = "VmHWM:";
    FILE *status = fopen("/proc/self/status", "re");
    if (!status)
        return 0;
    double kilobytes = 0;
    char line[256];
    while (fgets(line, sizeof line, status))
        if (!strncmp(line, label, strlen(label)))
            kilobytes = strtod(line + strlen(label), NULL);
    fclose(status);
    return kilobytes / 1024;
}

static int compare_times(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static void add_frame(struct figures *figures, const struct offline_frame *frame)
{
    const double count = ++figures->frames;
    figures->pose += (frame->compose_seconds * 1e3 - figures->pose) / count;
    for (int stage = 0; stage < STAGE_COUNT; stage++)
        figures->stages[stage] +=
            (frame->report.seconds[stage] * 1e3 - figures->stages[stage]) / count;
    const double share = (double)frame->report.tiles_drawn / frame->report.tile_count;
    figures->tile_share += (share - figures->tile_share) / count;
}

static int time_frames(struct offline_renderer *offline, const struct bench_options *options,
                       double *times, struct figures *figures, struct error *error)
{
    uint64_t held[BUFFERS] = { 0 };
    double start = 0;
    for (uint32_t i = 0; i < WARM_UP_FRAMES + options->frames; i++) {
        const uint32_t counted = i < WARM_UP_FRAMES ? 0 : i - WARM_UP_FRAMES;
        struct offline_frame frame = { .seconds = (double)counted / FRAMES_PER_SECOND,
                                       .picture = i % BUFFERS,
                                       .quality = options->quality,
                                       .held_frame = options->partial ? held[i % BUFFERS] : 0 };
        const double frame_start = clock_seconds();
        const int result = offline_draw(offline, &frame, error);
        if (result < 0)
            return result;
        times[counted] = ms_since(frame_start);
        held[i % BUFFERS] = frame.report.frame;
        if (i == 0)
            figures->first_frame = times[0];
        if (i == WARM_UP_FRAMES)
            start = frame_start;
        if (i >= WARM_UP_FRAMES)
            add_frame(figures, &frame);
        if (figures->frames && interruption_is_pending())
            break;
    }
    figures->mean = ms_since(start) / figures->frames;
    return 0;
}

static int measure(struct offline_renderer *offline, const struct bench_options *options,
                   struct figures *figures, struct error *error)
{
    double *times = calloc(options->frames, sizeof *times);
    if (!times)
        return error_no_memory(error);
    /* Or the first run's frames would share the CPU with it. */
    backing_await_writing(offline->offscreen.scene);
    figures->triangles = scene_take_census(offline->offscreen.scene).triangles;
    figures->threads = pool_size(renderer_pool(offline->renderer));
    figures->simd = renderer_simd(offline->renderer);
    int result =
        offline_add_pictures(offline, BUFFERS, options->size, PIXEL_FORMAT_XRGB8888, error);
    if (result == 0)
        result = time_frames(offline, options, times, figures, error);
    if (result == 0) {
        const uint32_t count = figures->frames;
        qsort(times, count, sizeof *times, compare_times);
        figures->median = (times[(count - 1) / 2] + times[count / 2]) / 2;
        figures->p99 = times[DIVIDE_UP(count * 99, 100) - 1];
        /* Skinning shares the pool, so counting all of the pose errs on the high side. */
        figures->serial_share = (figures->pose + figures->stages[STAGE_SERIAL]) / figures->mean;
        figures->resident_mb = peak_resident_mb();
    }
    free(times);
    return result;
}

static json_t *stages_as_json(const struct figures *figures)
{
    json_t *stages = json_pack("{sf}", "pose", figures->pose);
    for (int stage = 0; stage < STAGE_COUNT; stage++)
        json_object_set_new(stages, render_stage_name(stage), json_real(figures->stages[stage]));
    return stages;
}

static json_t *as_json(const struct bench_options *options, const struct figures *figures)
{
    json_t *object = json_pack(
        "{sf sf sf sI si ss si si si sf sf sf}", "ms_mean", figures->mean, "ms_median",
        figures->median, "ms_p99", figures->p99, "triangles", (json_int_t)figures->triangles,
        "threads", (int)figures->threads, "simd", figures->simd, "width", options->size.width,
        "height", options->size.height, "frames", (int)figures->frames, "ms_load", figures->load,
        "ms_first_frame", figures->first_frame, "resident_mb", figures->resident_mb);
    if (options->partial)
        json_object_set_new(object, "tile_share", json_real(figures->tile_share));
    if (options->drawing.renderer.profile) {
        json_object_set_new(object, "ms_stages", stages_as_json(figures));
        json_object_set_new(object, "serial_share", json_real(figures->serial_share));
    }
    return object;
}

static void print_stage(const char *name, double time, const struct figures *figures)
{
    printf("  %-9s %8.3f ms %5.1f%%\n", name, time, 100 * time / figures->mean);
}

static int print_text(const struct bench_options *options, const struct figures *figures)
{
    printf("frame       %.2f ms (%.1f a second); median %.2f ms, 99th percentile %.2f ms\n",
           figures->mean, 1e3 / figures->mean, figures->median, figures->p99);
    if (options->drawing.renderer.profile) {
        print_stage("pose", figures->pose, figures);
        for (int stage = 0; stage < STAGE_COUNT; stage++)
            print_stage(render_stage_name(stage), figures->stages[stage], figures);
        printf("serial      %.1f%% of a frame, with the pose\n", 100 * figures->serial_share);
    }
    if (options->partial)
        printf("redrawn     %.1f%% of the tiles\n", 100 * figures->tile_share);
    printf("frames      %u at %dx%d\n", figures->frames, options->size.width, options->size.height);
    printf("triangles   %" PRIu64 "\n", figures->triangles);
    printf("threads     %u, %s\n", figures->threads, figures->simd);
    printf("start       %.0f ms to load, %.0f ms for the first frame\n", figures->load,
           figures->first_frame);
    printf("memory      %.1f MB resident at most\n", figures->resident_mb);
    return EXIT_SUCCESS;
}

static int bench(const char *path, const struct bench_options *options)
{
    struct offline_renderer offline;
    struct error error;
    const double start = clock_seconds();
    int result = offline_init(&offline, path, &options->drawing, &error);
    struct figures figures = { .load = ms_since(start) };
    if (result == 0) {
        interruption_defer();
        result = measure(&offline, options, &figures, &error);
    }
    const int status = result < 0      ? fail(&error)
                       : options->json ? print_json(as_json(options, &figures))
                                       : print_text(options, &figures);
    offline_finish(&offline);
    interruption_resume();
    return status;
}

static int run(char **words)
{
    struct bench_options options = { .size = DEFAULT_PICTURE_SIZE, .frames = 120 };
    const struct option_group groups[] = {
        { specs, &options },
        { load_specs, &options.drawing },
        { renderer_specs, &options.drawing },
        { 0 },
    };
    int status = options_parse(&bench_command, groups, words);
    if (status == OPTIONS_PARSED)
        status = expect_file(&bench_command, words, false);
    if (status == OPTIONS_PARSED)
        status = bench(words[0], &options);
    drawing_options_finish(&options.drawing);
    return status;
}

const struct command bench_command = {
    .name = "bench",
    .operands = "[FILE]",
    .summary = "Time the frames of a scene or a model, with no display",
    .details = "After a short warm-up it draws the frames at 0, 1/60, 2/60... seconds.\n"
               "With no FILE it times the demo.\n",
    .run = run,
};
