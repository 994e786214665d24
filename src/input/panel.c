#include "input/panel.h"

#include <fnmatch.h>
#include <libinput.h>
#include <libudev.h>
#include <strings.h>

#include "base/log.h"

/* The text itself comes first, since names can hold what a pattern would read otherwise. */
static bool fits(const char *pattern, const char *text)
{
    return text && (!strcasecmp(pattern, text) || !fnmatch(pattern, text, FNM_CASEFOLD));
}

static bool is_named(const struct input_panel *panel, const char *name, struct udev_device *node)
{
    const char *pattern = panel->devices;
    if (!pattern)
        return false;
    for (struct udev_list_entry *link = udev_device_get_devlinks_list_entry(node); link;
         link = udev_list_entry_get_next(link))
        if (fits(pattern, udev_list_entry_get_name(link)))
            return true;
    return fits(pattern, name) || fits(pattern, udev_device_get_devnode(node)) ||
           fits(pattern, udev_device_get_property_value(node, "ID_PATH"));
}

static const struct input_panel *find_owner(const struct input_panel *panels, size_t count,
                                            const char *name, struct udev_device *node)
{
    const char *output = udev_device_get_property_value(node, "WL_OUTPUT");
    for (const struct input_panel *panel = panels; panel < panels + count; panel++)
        if (is_named(panel, name, node))
            return panel;
    for (const struct input_panel *panel = panels; output && panel < panels + count; panel++)
        if (panel->connector && !strcasecmp(panel->connector, output))
            return panel;
    return NULL;
}

static const struct input_panel *find_spare(const struct input_panel *panels, size_t count)
{
    for (const struct input_panel *panel = panels; panel < panels + count; panel++)
        if (!panel->devices)
            return panel;
    return panels;
}

const struct input_panel *match_panel(const struct input_panel *panels, size_t count,
                                      struct libinput_device *device)
{
    if (count == 1)
        return panels;
    const char *name = libinput_device_get_name(device);
    struct udev_device *node = libinput_device_get_udev_device(device);
    const struct input_panel *owner = find_owner(panels, count, name, node);
    if (libinput_device_has_capability(device, LIBINPUT_DEVICE_CAP_TOUCH) ||
        libinput_device_has_capability(device, LIBINPUT_DEVICE_CAP_TABLET_TOOL)) {
        owner = owner ?: find_spare(panels, count);
        log_info("the touch screen \"%s\" (%s) works screen %td", name,
                 udev_device_get_property_value(node, "ID_PATH") ?: udev_device_get_devnode(node) ?: "",
                 owner - panels + 1);
    }
    udev_device_unref(node);
    return owner ?: panels;
}
