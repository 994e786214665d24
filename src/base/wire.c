#include "base/wire.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/macros.h"

void wire_fail(struct wire *wire, int code)
{
    if (wire->status == 0)
        wire->status = code;
}

bool wire_require(struct wire *wire, bool condition)
{
    if (!condition)
        wire_fail(wire, -EPROTO);
    return wire->status == 0;
}

bool wire_bytes(struct wire *wire, void *bytes, size_t size)
{
    if (wire->status == 0 && size > 0)
        wire->status = wire->move(wire->data, bytes, size);
    return wire->status == 0;
}

uint32_t wire_number(struct wire *wire, size_t value, size_t highest)
{
    uint32_t word = (uint32_t)value;
    wire_bytes(wire, &word, sizeof word);
    return wire_require(wire, word <= highest) ? word : 0;
}

bool wire_flag(struct wire *wire, bool value)
{
    return wire_number(wire, value, 1);
}

int32_t wire_index(struct wire *wire, int32_t value, size_t count)
{
    return (int32_t)wire_number(wire, (size_t)value + 1, count) - 1;
}

static double force_into(double value, double low, double high)
{
    const double number = value == value ? value : 0;
    return CLAMP(number, low, high);
}

void wire_floats(struct wire *wire, void *values, size_t count, float low, float high)
{
    float *numbers = values;
    if (wire->reading && !wire_bytes(wire, values, count * sizeof *numbers))
        return;
    for (size_t i = 0; i < count; i++)
        if (!(numbers[i] >= low && numbers[i] <= high) && wire_require(wire, !wire->reading))
            numbers[i] = (float)force_into(numbers[i], low, high);
    if (!wire->reading)
        wire_bytes(wire, values, count * sizeof *numbers);
}

void wire_doubles(struct wire *wire, void *values, size_t count, double low, double high)
{
    double *numbers = values;
    for (size_t i = 0; i < count && wire->status == 0; i++) {
        double number = wire->reading ? 0 : force_into(numbers[i], low, high);
        wire_bytes(wire, &number, sizeof number);
        numbers[i] = wire_require(wire, number >= low && number <= high) ? number : 0;
    }
}

static void *pointed_to(const void *pointer)
{
    void *memory;
    memcpy(&memory, pointer, sizeof memory);
    return memory;
}

bool wire_allocate(struct wire *wire, void *pointer, size_t count, size_t item_size)
{
    if (!wire->reading || wire->status < 0)
        return wire->status == 0;
    void *memory = count <= wire->budget / item_size ? calloc(MAX(count, 1), item_size) : NULL;
    if (!memory) {
        wire_fail(wire, -ENOMEM);
        return false;
    }
    /* With small pages, faults would cost more than the copying that causes them. */
    ask_for_huge_pages(memory, count * item_size);
    wire->budget -= count * item_size;
    memcpy(pointer, &memory, sizeof memory);
    return true;
}

bool wire_array(struct wire *wire, void *pointer, size_t count, size_t item_size)
{
    return wire_allocate(wire, pointer, count, item_size) &&
           wire_bytes(wire, pointed_to(pointer), count * item_size);
}

void wire_float_array(struct wire *wire, void *pointer, size_t count, float bound)
{
    if (wire_allocate(wire, pointer, count, sizeof(float)))
        wire_floats(wire, pointed_to(pointer), count, -bound, bound);
}

void wire_double_array(struct wire *wire, void *pointer, size_t count, double bound)
{
    if (wire_allocate(wire, pointer, count, sizeof(double)))
        wire_doubles(wire, pointed_to(pointer), count, -bound, bound);
}

void wire_string(struct wire *wire, char **text)
{
    if (!wire_flag(wire, *text != NULL))
        return;
    const size_t length = wire_number(wire, *text ? strnlen(*text, PATH_MAX) : 0, PATH_MAX);
    if (wire_allocate(wire, text, length + 1, 1))
        wire_bytes(wire, *text, length);
}
