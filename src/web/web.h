/* The page, and the control protocol over HTTP. docs/web.md describes both.
 *
 * It has a thread and a loop of its own, where it encodes pictures and writes files, and it meets
 * the kiosk in two places: the bridge takes input and control clients there, and the mirror brings
 * frames back.
 *
 *     module -> routes -> gate
 *                  |-> protocol -> relay -> bridge
 *                  |-> picture: viewer, stream, tiles, thumbnails
 *                  '-> files: uploads, scene_text -> draft
 */
#pragma once

#include "kiosk/stage/stage.h"
#include "web/options.h"

struct web;

/* These belong to the kiosk's thread. The stage must have the same confinement, and must outlive
 * the page. */
struct web *web_create(struct kiosk *kiosk, struct stage *stage, const struct web_options *options,
                       struct error *error);
void web_destroy(struct web *web);
/* With the token, from malloc. */
char *web_url(const struct web *web);
