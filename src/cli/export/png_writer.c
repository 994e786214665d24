#include "cli/export/png_writer.h"

#include "cli/export/outfile.h"
#include "kiosk/png.h"

int save_png(const char *name, const struct framebuffer *picture, struct error *error)
{
    struct outfile file;
    const int result = outfile_open(&file, name, error);
    return result < 0 ? result
                      : outfile_close(&file, picture_write_png(file.stream, picture), error);
}
