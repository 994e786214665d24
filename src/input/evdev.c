#include "input/evdev.h"

#include <limits.h>
#include <linux/input.h>
#include <stdint.h>
#include <sys/ioctl.h>

#include "base/macros.h"

void evdev_grab_keyboard(int fd)
{
    enum { WORD_BITS = sizeof(long) * CHAR_BIT };
    unsigned long keys[DIVIDE_UP(KEY_CNT, WORD_BITS)] = { 0 };
    ioctl(fd, EVIOCGBIT(EV_KEY, sizeof keys), keys);
    /* Up to Delete they type or edit, so a keypad counts too; power and volume come after. */
    for (uint32_t key = KEY_ESC; key <= KEY_DELETE; key++) {
        if (keys[key / WORD_BITS] >> key % WORD_BITS & 1) {
            ioctl(fd, EVIOCGRAB, 1);
            return;
        }
    }
}
