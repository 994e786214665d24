/* An exhibit by the arrow keys and Enter alone. The focus goes round the controls in the order of
 * the file, then the hotspots, then the model. While a card is open it goes round that. */
#pragma once

#include "kiosk/stage/guide.h"

/* Between frames. Whether the arrows should now come here, and not go to the camera. */
bool focus_wants_arrows(const struct guide *guide);
/* Between frames. False if the key is not for the focus. */
bool focus_press_key(struct guide *guide, const struct input_event *event);
