/* What the program itself says on screen, as a small exhibit of its own. */
#pragma once

#include "kiosk/content/content.h"

struct hud;

enum hud_display { HUD_HELP, HUD_FRAME_TIMES, HUD_FILE_NAME, HUD_DISPLAY_COUNT };

/* NULL when memory runs out. */
struct hud *hud_create(struct kiosk *kiosk, const struct content *content, struct fonts *fonts);
void hud_destroy(struct hud *hud);

/* At any time: looks at the content's state, and asks for a frame if that must be seen. */
void hud_notice_content(struct hud *hud);

/* Between frames. */
void hud_toggle(struct hud *hud, enum hud_display display);
/* For a few seconds. */
void hud_say(struct hud *hud, const char *text);
void hud_update(struct hud *hud, const char *last_error, double now);

/* On the painter's thread. */
struct overlay *hud_overlay(const struct hud *hud);
