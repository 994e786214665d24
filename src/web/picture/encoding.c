#include "web/picture/encoding.h"

#include <errno.h>

#include "kiosk/png.h"

int encode_png(struct bytes *png, const struct framebuffer *picture)
{
    *png = (struct bytes){ 0 };
    FILE *stream = open_memstream(&png->data, &png->size);
    if (!stream)
        return -ENOMEM;
    const int result = picture_write_png(stream, picture);
    if (fclose(stream) == 0 && result == 0)
        return 0;
    bytes_finish(png);
    return -ENOMEM;
}
