/* The ruler and the torch by the arrow keys, which move a sight that stands in for a finger. */
#pragma once

#include "kiosk/stage/guide.h"

/* Takes the focus if that tool is in use and needs a finger. It later goes back to the item that
 * had it, or to the model. */
bool aiming_begin(struct guide *guide, enum tool tool);
void aiming_press_arrow(struct guide *guide, uint32_t key);
void aiming_press_enter(struct guide *guide);
