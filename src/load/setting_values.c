#include "load/setting_values.h"

#include <errno.h>

#include "base/text.h"
#include "load/sections/sections.h"
#include "scene/named_input.h"
#include "scene/variants.h"

static const struct type center_type = { CHOICES({ "center", PIVOT_CENTER },
                                                 SYNONYM("centre", PIVOT_CENTER)) };

static const struct key hinge_keys[] = {
    { "axis", &type_axis },
    { "pivot", EITHER(&center_type, &type_vec3) },
    { 0 },
};

static const struct key turn_keys[] = {
    { .include = hinge_keys },
    { "angle", &type_number, .required = true },
    { 0 },
};

static const struct key spin_keys[] = {
    { .include = hinge_keys },
    { "speed", &type_number, .required = true },
    { 0 },
};

static const struct key blink_keys[] = {
    { "color", &type_color },
    /* More than three flashes a second can bring on a seizure. */
    { "period", A_NUMBER(0.4, 60) },
    { 0 },
};

const struct type live_turn_type = { OPTIONS(&type_number, A_MAP(turn_keys), &type_vec3) };
const struct type live_spin_type = { OPTIONS(&type_number, A_MAP(spin_keys)) };
const struct type live_blink_type = { OPTIONS(&type_bool, &type_color, A_MAP(blink_keys)) };
const struct type reading_type = { TYPE_TEXT, .expected = "a number, or text of up to 256 bytes",
                                   .high = INPUT_MAX_READING_BYTES };

static void take_color(double numbers[3], struct color color)
{
    memcpy(numbers, (double[]){ color.r, color.g, color.b }, 3 * sizeof *numbers);
}

/* About one axis, the angle stays as it was given, so that a needle can sweep past half a turn. */
static void take_euler_angles(double numbers[4], struct vec3 degrees)
{
    struct vec3 axis = degrees;
    numbers[3] = vec3_length(degrees);
    if ((degrees.x != 0) + (degrees.y != 0) + (degrees.z != 0) > 1) {
        const struct quat turn = quat_from_euler(degrees);
        axis = (struct vec3){ turn.x, turn.y, turn.z };
        numbers[3] = 2 * atan2(vec3_length(axis), turn.w) / radians(1);
    }
    axis = vec3_normalize(axis);
    memcpy(numbers, &axis, sizeof axis);
}

static int take_turning(struct setting *setting, const struct document *document,
                        const struct value *value)
{
    const struct value *given = value_get(value, "axis"), *pivot = value_get(value, "pivot");
    if (value->kind == VALUE_LIST) {
        take_euler_angles(setting->numbers, value_vec3(value, (struct vec3){ 0 }));
        return 0;
    }
    const struct vec3 axis = given ? value_axis(given) : (struct vec3){ 0 };
    if (given && vec3_length(axis) == 0)
        return document_fail(document, given, "an axis cannot be [0, 0, 0]");
    memcpy(setting->numbers, &axis, sizeof axis);
    setting->numbers[3] =
        value_number(value_get(value, "angle") ?: value_get(value, "speed") ?: value, 0);
    if (pivot)
        setting->pivot = (struct pivot){ pivot->kind == VALUE_LIST ? PIVOT_POINT : PIVOT_CENTER,
                                         value_vec3(pivot, (struct vec3){ 0 }) };
    return 0;
}

static void take_blink(double numbers[4], const struct value *value)
{
    bool is_on = true;
    const bool is_flag = value->kind == VALUE_SCALAR && scalar_to_bool(value->text, &is_on);
    const struct value *color = value->kind == VALUE_MAP ? value_get(value, "color") : value;
    take_color(numbers, value_color(is_flag ? NULL : color, color_from_hex(0xf03020)));
    numbers[3] = is_on ? value_number(value_get(value, "period"), 1) : 0;
}

int setting_take_numbers(struct setting *setting, const struct document *document,
                         const struct value *value, const struct type *type)
{
    double *numbers = setting->numbers;
    if (type == &live_turn_type || type == &live_spin_type)
        return take_turning(setting, document, value);
    if (type == &type_rotation) {
        const struct quat turn = value_rotation(value);
        memcpy(numbers, &turn, sizeof turn);
    } else if (type == &live_blink_type) {
        take_blink(numbers, value);
    } else if (type == &type_color) {
        take_color(numbers, value_color(value, color_grey(0)));
    } else if (type == &type_bool) {
        numbers[0] = value_bool(value, false);
    } else {
        value_numbers(value, numbers, 3);
    }
    /* A sensor that reads past its range must not hold up the values that come with it. */
    if (setting->property == PROPERTY_ITEM_VALUE)
        numbers[0] = CLAMP(numbers[0], 0, 1);
    return 0;
}

int setting_take_variant(struct setting *setting, const struct scene *scene,
                         const struct document *document, const struct value *name)
{
    if (variants_check(scene, setting->target, name->text, document->error) < 0)
        return document_blame(document, name, -EINVAL);
    setting->text = strdup(name->text);
    return setting->text ? 0 : error_no_memory(document->error);
}

double reading_to_number(const char *text)
{
    double number;
    bool flag;
    if (scalar_to_number(text, &number) && fabs(number) <= TYPE_MAX_NUMBER)
        return number;
    return scalar_to_bool(text, &flag) ? (double)flag : NAN;
}

static bool is_utf8(const char *text)
{
    uint32_t code_point;
    for (size_t length = 1; *text && length > 0; text += length)
        length = text_decode_utf8(text, strnlen(text, 4), &code_point);
    return !*text;
}

int setting_take_reading(struct setting *setting, const struct exhibit *exhibit,
                         const struct document *document, const struct value *value)
{
    static const char blanks[] = " \t\r\n";
    const int result = document_check(document, value, &reading_type);
    if (result < 0)
        return result;
    const char *start = value->text + strspn(value->text, blanks);
    int length = (int)strlen(start);
    while (length > 0 && strchr(blanks, start[length - 1]))
        length--;
    char text[INPUT_MAX_READING_BYTES + 1] = "";
    memcpy(text, start, (size_t)length);
    setting->numbers[0] = reading_to_number(text);
    const bool is_numeric = exhibit->inputs.items[setting->target].is_numeric;
    if (is_numeric ? isnan(setting->numbers[0]) : !is_utf8(text))
        return document_fail(document, value, "expected %s, found \"%.64s\"",
                             is_numeric ? "a number" : "text in UTF-8", text);
    setting->text = strdup(text);
    return setting->text ? 0 : error_no_memory(document->error);
}
