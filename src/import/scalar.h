/* Numbers as binary files store them. */
#pragma once

#include <assert.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum scalar {
    SCALAR_INT8,
    SCALAR_UINT8,
    SCALAR_INT16,
    SCALAR_UINT16,
    SCALAR_INT32,
    SCALAR_UINT32,
    SCALAR_FLOAT,
    SCALAR_DOUBLE,
    SCALAR_INT64,
};

static inline size_t scalar_size(enum scalar type)
{
    return type >= SCALAR_DOUBLE ? 8 : type >= SCALAR_INT32 ? 4 : type >= SCALAR_INT16 ? 2 : 1;
}

/* What stands for 1 where a type holds fractions. */
static inline double scalar_full(enum scalar type)
{
    static const double full[] = { INT8_MAX,   UINT8_MAX, INT16_MAX, UINT16_MAX,       INT32_MAX,
                                   UINT32_MAX, 1,         1,         (double)INT64_MAX };
    return full[type];
}

/* Little-endian, at any alignment. */
static inline double scalar_read(const void *bytes, enum scalar type)
{
#define READ_AS(c_type)                      \
    {                                        \
        c_type value;                        \
        memcpy(&value, bytes, sizeof value); \
        return (double)value;                \
    }
    switch (type) {
    case SCALAR_INT8:
        READ_AS(int8_t)
    case SCALAR_UINT8:
        READ_AS(uint8_t)
    case SCALAR_INT16:
        READ_AS(int16_t)
    case SCALAR_UINT16:
        READ_AS(uint16_t)
    case SCALAR_INT32:
        READ_AS(int32_t)
    case SCALAR_UINT32:
        READ_AS(uint32_t)
    case SCALAR_FLOAT:
        READ_AS(float)
    case SCALAR_INT64:
        READ_AS(int64_t)
    default:
        READ_AS(double)
    }
#undef READ_AS
}

static inline uint32_t uint32_read(const void *bytes)
{
    return (uint32_t)scalar_read(bytes, SCALAR_UINT32);
}

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "files are read as little-endian");
