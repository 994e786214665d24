/* The JSON Schema (draft 7) that the reader's own tables amount to. It admits the documented
 * spellings; the reader also forgives letter case, quoted numbers, and yes and no. */
#pragma once

/* The text of scenes/scene.schema.json, from malloc. */
char *schema_text(void);
