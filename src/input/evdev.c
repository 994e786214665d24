#include "input/evdev.h"

#include <limits.h>
#include <linux/input.h>
#include <sys/ioctl.h>

#include "base/macros.h"

void evdev_grab_keyboard(int fd)
{
    enum { WORD_BITS = sizeof(long) * CHAR_BIT };
    unsigned long keys[DIVIDE_UP(KEY_CNT, WORD_BITS)] = { 0 };
    ioctl(fd, EVIOCGBIT(EV_KEY, sizeof keys), keys);
    /* Power buttons and the like have keys too, but no letters. */
    if (keys[KEY_Q / WORD_BITS] >> KEY_Q % WORD_BITS & 1)
        ioctl(fd, EVIOCGRAB, 1);
}
