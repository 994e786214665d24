/* The virtual terminal under the picture. A process can hold only one, since the kernel asks for
 * it back by signal. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"
#include "base/loop.h"

/* On leaving, it must have let go of the display by the time that it returns. */
typedef void vt_handler(void *data, bool active);

/* Whether the process's controlling terminal is a VT. */
bool vt_is_own_terminal(void);

/* Opens VT `number` and switches to it. 0 only opens the process's own, or else the active one. */
int vt_open(int32_t number, struct error *error);
/* Switches to it, and waits a while for that to happen. */
int vt_activate(void);
/* Stops the kernel from drawing on it, and takes part in switching, which `locked` refuses
 * unless the machine is suspending. A failure closes it. */
int vt_take(struct loop *loop, bool locked, vt_handler *handler, void *data, struct error *error);
/* While muted, keys reach neither the shell nor the kernel's own key bindings. */
void vt_mute(bool muted);
/* Undoes another program's reset of the terminal. True if that had put it in text mode. */
bool vt_retake(void);
bool vt_is_active(void);
void vt_switch(int32_t number);
/* Undoes vt_take and vt_mute in the kernel. Safe in a signal handler. */
void vt_restore(void);
/* Forks a process that does so if this one dies first, even of SIGKILL. Call it before there are
 * threads or mapped devices. */
void vt_guard(void);
void vt_close(void);
