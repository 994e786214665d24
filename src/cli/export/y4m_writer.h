/* YUV4MPEG2, the raw video that ffmpeg and the encoders read: 4:2:0, in limited range. */
#pragma once

#include <stdio.h>

#include "base/pixels.h"
#include "base/pool.h"

struct y4m_writer {
    FILE *stream;
    uint8_t *planes;
    size_t frame_size;
};

/* Each gives 0 or a negative errno. */
int y4m_writer_init(struct y4m_writer *writer, FILE *stream, int32_t width, int32_t height,
                    double fps);
/* Takes an XRGB8888 picture of that size. `pool` may be NULL. */
int y4m_writer_add(struct y4m_writer *writer, const struct framebuffer *picture, struct pool *pool);
void y4m_writer_finish(struct y4m_writer *writer);
