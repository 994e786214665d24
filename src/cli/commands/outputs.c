/* vitrine outputs: what there is to show on. */
#include <stdio.h>

#include "base/text.h"
#include "cli/messages.h"
#include "cli/options/options.h"
#include "cli/options/values.h"
#include "display/survey.h"

static const struct option_spec specs[] = {
    { "json", NULL, "print one JSON object", parse_switch, 0, 0 },
    { 0 },
};

static void print_member(const char *before, const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    char printable[sizeof(struct error)];
    text_copy_printable(printable, sizeof printable, text ? text : "");
    if (text)
        printf("%s%s", before, printable);
}

static double number(const json_t *object, const char *key)
{
    return json_number_value(json_object_get(object, key));
}

static const char *remark(const json_t *object, const char *key, const char *text)
{
    return json_is_true(json_object_get(object, key)) ? text : "";
}

static void print_connector(const json_t *connector)
{
    print_member("  ", connector, "name");
    print_member(": ", connector, "status");
    if (number(connector, "rotation") > 0)
        printf(", turned by %g", number(connector, "rotation"));
    putchar('\n');
    const json_t *modes = json_object_get(connector, "modes"), *mode;
    for (size_t i = 0; (mode = json_array_get(modes, i)); i++)
        printf("    %gx%g@%g%s%s\n", number(mode, "width"), number(mode, "height"),
               number(mode, "hz"), remark(mode, "interlaced", " interlaced"),
               remark(mode, "preferred", " preferred"));
}

static size_t print_devices(const json_t *devices)
{
    for (size_t i = 0; i < json_array_size(devices); i++) {
        const json_t *device = json_array_get(devices, i);
        const json_t *connectors = json_object_get(device, "connectors");
        print_member("", device, "device");
        print_member(": ", device, "error");
        print_member(": ", device, "driver");
        if (number(device, "width") > 0)
            printf(", %gx%g, %g bits a pixel", number(device, "width"), number(device, "height"),
                   number(device, "bits_per_pixel"));
        printf("%s%s\n", remark(device, "atomic", ", atomic"),
               remark(device, "busy", ", in use by another program"));
        for (size_t j = 0; j < json_array_size(connectors); j++)
            print_connector(json_array_get(connectors, j));
    }
    return json_array_size(devices);
}

static int run(char **words)
{
    bool json = false;
    const struct option_group groups[] = { { specs, &json }, { 0 } };
    const int status = options_parse(&outputs_command, groups, words);
    if (status != OPTIONS_PARSED)
        return status;
    if (words[0])
        return usage_error(&outputs_command, "unexpected '%s'", words[0]);
    json_t *survey = display_survey();
    if (json || !survey)
        return print_json(survey);
    const size_t cards = print_devices(json_object_get(survey, "cards"));
    if (!print_devices(json_object_get(survey, "framebuffers")) && !cards)
        log_info("there is no display device (/dev/dri/card* or /dev/fb*)");
    json_decref(survey);
    return EXIT_SUCCESS;
}

const struct command outputs_command = {
    .name = "outputs",
    .operands = "",
    .summary = "List the cards, connectors and modes",
    .run = run,
};
