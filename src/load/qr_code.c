#include "load/qr_code.h"

#include <errno.h>
#include <qrencode.h>
#include <string.h>

enum { QUIET_ZONE = 4 }; /* modules, as ISO/IEC 18004 asks */

int qr_code_draw(struct image *image, const char *text)
{
    QRcode *code = QRcode_encodeString(text, 0, QR_ECLEVEL_M, QR_MODE_8, 1);
    if (!code)
        return -ENOMEM;
    const size_t modules = (size_t)code->width, side = modules + (size_t)2 * QUIET_ZONE;
    const int result = image_init(image, (uint32_t)side, (uint32_t)side);
    if (result == 0)
        memset(image->pixels, UINT8_MAX, side * side * sizeof *image->pixels);
    for (size_t i = 0; result == 0 && i < modules * modules; i++)
        if (code->data[i] & 1)
            memset(image->pixels[(i / modules + QUIET_ZONE) * side + i % modules + QUIET_ZONE], 0,
                   3);
    QRcode_free(code);
    return result;
}
