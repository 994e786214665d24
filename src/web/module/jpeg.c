#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

#include <jpeglib.h>

#include "web/module/parts.h"

struct jpeg_job {
    struct jpeg_compress_struct compressor;
    struct jpeg_error_mgr errors;
    jmp_buf escape;
};

static void escape(j_common_ptr compressor)
{
    longjmp(((struct jpeg_job *)compressor)->escape, 1);
}

static bool compress(struct jpeg_job *job, FILE *stream, const struct framebuffer *picture,
                     int quality)
{
    struct jpeg_compress_struct *compressor = &job->compressor;
    compressor->err = jpeg_std_error(&job->errors);
    job->errors.error_exit = escape;
    if (setjmp(job->escape))
        return false;
    jpeg_create_compress(compressor);
    jpeg_stdio_dest(compressor, stream);
    compressor->image_width = (JDIMENSION)picture->width;
    compressor->image_height = (JDIMENSION)picture->height;
    compressor->input_components = picture->format.bytes;
    compressor->in_color_space = JCS_EXT_BGRX;
    jpeg_set_defaults(compressor);
    jpeg_set_quality(compressor, quality, TRUE);
    jpeg_start_compress(compressor, TRUE);
    while (compressor->next_scanline < compressor->image_height) {
        JSAMPROW row = (JSAMPROW)picture->pixels + compressor->next_scanline * picture->pitch;
        jpeg_write_scanlines(compressor, &row, 1);
    }
    jpeg_finish_compress(compressor);
    return true;
}

void *encode_jpeg(const struct framebuffer *picture, int quality, size_t *size)
{
    char *bytes = NULL;
    FILE *stream = open_memstream(&bytes, size);
    if (!stream)
        return NULL;
    struct jpeg_job job = { 0 };
    const bool is_whole = compress(&job, stream, picture, quality);
    jpeg_destroy_compress(&job.compressor);
    if (fclose(stream) == 0 && is_whole)
        return bytes;
    free(bytes);
    return NULL;
}
