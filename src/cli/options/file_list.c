#include "cli/options/file_list.h"

int file_list_add(struct file_list *list, char *path, int32_t screen, struct error *error)
{
    const size_t count = list->paths.count;
    if (!path || !ARRAY_RESERVE(&list->paths, count + 1) ||
        !ARRAY_RESERVE(&list->screens, count + 1)) {
        free(path);
        return error_no_memory(error);
    }
    size_t at = count;
    for (; at > 0 && list->screens.items[at - 1] > screen; at--) {
        list->paths.items[at] = list->paths.items[at - 1];
        list->screens.items[at] = list->screens.items[at - 1];
    }
    list->paths.items[at] = path;
    list->screens.items[at] = screen;
    list->paths.count = list->screens.count = count + 1;
    return 0;
}

void file_list_keep_common(struct file_list *list)
{
    while (list->paths.count && list->screens.items[list->paths.count - 1] != NONE) {
        free(list->paths.items[--list->paths.count]);
        list->screens.count--;
    }
}

void file_list_finish(struct file_list *list)
{
    while (list->paths.count)
        free(list->paths.items[--list->paths.count]);
    ARRAY_FINISH(&list->paths);
    ARRAY_FINISH(&list->screens);
}

size_t file_list_find(const struct file_list *list, int32_t screen, const char *const **paths)
{
    size_t first = 0, count = 0;
    for (size_t i = 0; i < list->paths.count; i++) {
        first += list->screens.items[i] < screen;
        count += list->screens.items[i] == screen;
    }
    *paths = count ? (const char *const *)list->paths.items + first : NULL;
    return count;
}
