#include "import/3mf/slicer.h"

#include <ctype.h>

static uint32_t hex_digit(char digit)
{
    return (uint32_t)(digit <= '9' ? digit - '0' : tolower((uint8_t)digit) - 'a' + 10);
}

uint32_t color_parse(const char *text)
{
    const size_t length = text[0] == '#' ? strspn(text + 1, "0123456789abcdefABCDEF") : 0;
    if (length != 6 && length != 8)
        return 0;
    uint32_t color = 0;
    for (size_t i = 0; i < length / 2; i++)
        color |= (hex_digit(text[1 + 2 * i]) << 4 | hex_digit(text[2 + 2 * i])) << 8 * i;
    /* The lowest bit keeps clear black from meaning none. */
    return length == 6 ? color | (uint32_t)UINT8_MAX << 24 : MAX(color, 1);
}

uint32_t color_make_visible(uint32_t color)
{
    return color == 0 || color >> 24 ? color : color | (uint32_t)UINT8_MAX << 24;
}

/* The list runs from its key to the first of the `enders`. */
static bool read_colors(struct slicer *slicer, const char *text, const char *key,
                        const char *enders)
{
    const char *at = strstr(text, key);
    for (const char *end = at ? at + strcspn(at, enders) : NULL; at && at < end; at++)
        if (*at == '#')
            PUSH(&slicer->filament_colors, color_make_visible(color_parse(at)));
    return slicer->filament_colors.count > 0;
}

static void read_filaments(struct slicer *slicer, struct package *package, const char *name)
{
    const int32_t entry = package_find(package, name);
    struct bytes text;
    if (entry == NONE || package_read(package, entry, &text) < 0)
        return;
    if (!read_colors(slicer, text.data, "\"filament_colour\"", "]") &&
        !read_colors(slicer, text.data, "; extruder_colour =", "\n"))
        read_colors(slicer, text.data, "; filament_colour =", "\n");
    bytes_finish(&text);
}

struct slicer_settings {
    struct slicer *slicer;
    struct slicer_volume object, volume;
    bool in_volume;
};

static int on_start(void *data, const struct xml_element *element)
{
    struct slicer_settings *settings = data;
    struct slicer_volume *volume = settings->in_volume ? &settings->volume : &settings->object;
    const char *key = xml_text(element, "key"), *subtype = xml_text(element, "subtype");
    if (xml_is(element, "object")) {
        settings->object = (struct slicer_volume){ .object = xml_index(element, "id"),
                                                   .last_triangle = INT32_MAX };
    } else if (xml_is(element, "part")) {
        settings->volume = settings->object;
        settings->volume.object = xml_index(element, "id");
        settings->volume.is_hidden = *subtype && strcmp(subtype, "normal_part") != 0;
        settings->in_volume = true;
    } else if (xml_is(element, "volume")) {
        settings->volume = settings->object;
        settings->volume.first_triangle = xml_index(element, "firstid");
        settings->volume.last_triangle = xml_index(element, "lastid");
        settings->in_volume = true;
    } else if (!strcmp(key, "extruder") && xml_index(element, "value") > 0) {
        volume->filament = xml_index(element, "value");
    } else if (!strcmp(key, "volume_type")) {
        volume->is_hidden = strcmp(xml_text(element, "value"), "ModelPart") != 0;
    }
    return 0;
}

static int on_end(void *data, const struct xml_element *element)
{
    struct slicer_settings *settings = data;
    struct slicer *slicer = settings->slicer;
    if (xml_is(element, "part") || xml_is(element, "volume")) {
        dictionary_add(&slicer->first_volumes, (int32_t)slicer->volumes.count, "%d",
                       settings->volume.object);
        PUSH(&slicer->volumes, settings->volume);
        settings->in_volume = false;
    }
    return 0;
}

void slicer_init(struct slicer *slicer, struct package *package)
{
    static const char *const dialects[][2] = {
        { "Metadata/project_settings.config", "Metadata/model_settings.config" },
        { "Metadata/Slic3r_PE.config", "Metadata/Slic3r_PE_model.config" },
    };
    *slicer = (struct slicer){ 0 };
    for (size_t i = 0; i < COUNT_OF(dialects); i++) {
        read_filaments(slicer, package, dialects[i][0]);
        const int32_t entry = package_find(package, dialects[i][1]);
        struct slicer_settings settings = { .slicer = slicer };
        if (entry != NONE &&
            package_read_xml(package, entry, &(struct xml_handlers){ on_start, on_end },
                             &settings) < 0)
            import_add_warning(package->import, package->import->error.message);
    }
}

void slicer_finish(struct slicer *slicer)
{
    ARRAY_FINISH(&slicer->filament_colors);
    ARRAY_FINISH(&slicer->volumes);
    dictionary_finish(&slicer->first_volumes);
}

int32_t slicer_first_volume(const struct slicer *slicer, int32_t object)
{
    return dictionary_find(&slicer->first_volumes, "%d", object);
}

const struct slicer_volume *slicer_volume(const struct slicer *slicer, int32_t *cursor,
                                          int32_t triangle)
{
    if (*cursor == NONE)
        return NULL;
    const struct slicer_volume *volume = &slicer->volumes.items[*cursor];
    const struct slicer_volume *last = &slicer->volumes.items[slicer->volumes.count - 1];
    for (; volume < last && triangle > volume->last_triangle && volume[1].object == volume->object;
         volume++)
        ++*cursor;
    return triangle >= volume->first_triangle && triangle <= volume->last_triangle ? volume : NULL;
}

uint32_t slicer_color(const struct slicer *slicer, int32_t filament)
{
    const size_t index = (size_t)MAX(filament, 1) - 1;
    return index < slicer->filament_colors.count ? slicer->filament_colors.items[index] : 0;
}
