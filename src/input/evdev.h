/* The one thing that libinput does not do for us. It has a file of its own because the kernel's
 * header has another struct input_event. */
#pragma once

/* If the device can type, keeps its keys from everyone else until `fd` is closed. */
void evdev_grab_keyboard(int fd);
