/* Names and live values, as a scene file's taps and the control socket both give them.
 *
 * These read only the names in a scene, so they may run while another thread poses and draws it. */
#pragma once

#include "load/document.h"
#include "scene/exhibit.h"
#include "scene/scene.h"

enum subject {
    SUBJECT_NODE,
    SUBJECT_MATERIAL,
    SUBJECT_LIGHT,
    SUBJECT_ITEM,
    SUBJECT_HOTSPOT,
    SUBJECT_TOOL,
    SUBJECT_CAMERA,
    SUBJECT_CLIP, /* also by number */
};

/* The index of what a name refers to, or -EINVAL with the nearest name suggested. */
int32_t subject_read(const struct scene *scene, enum subject subject,
                     const struct document *document, const struct value *name);
int32_t subject_parse(const struct scene *scene, enum subject subject, const char *name,
                      struct error *error);

/* The key is "NAME.property", or with its section as in "nodes.NAME.property"; or the name
 * of an input. On success the setting's text is the caller's to free. */
int setting_read(struct setting *setting, const struct scene *scene,
                 const struct document *document, const struct pair *pair);
/* A setting that gives the key's value back to the file's. */
int setting_read_reset(struct setting *setting, const struct scene *scene,
                       const struct document *document, const struct value *key);

enum { SETTING_NEEDS_RELOAD = 1 };

/* The value is written as for --set. Gives SETTING_NEEDS_RELOAD for a key that may belong in the
 * scene file, but cannot change while the scene is on show. */
int setting_parse(struct setting *setting, const struct scene *scene, const char *key,
                  const char *value, struct error *error);
int setting_parse_reset(struct setting *setting, const struct scene *scene, const char *key,
                        struct error *error);
