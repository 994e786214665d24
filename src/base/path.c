#include "base/path.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/confinement.h"
#include "base/encoding.h"
#include "base/text.h"

const char *path_base_name(const char *path)
{
    const char *name = path;
    for (; *path; path++)
        if (*path == '/' || *path == '\\')
            name = path + 1;
    return name;
}

const char *path_suffix(const char *path)
{
    const char *dot = strrchr(path_base_name(path), '.');
    return dot ? dot + 1 : "";
}

/* Lower case for Latin-1, Greek and Cyrillic, whatever the locale. Accents go too, because macOS
 * stores them as characters of their own. */
static uint32_t fold(uint32_t letter)
{
    static const char unaccented[] = "aaaaaa-ceeeeiiii-nooooo--uuuuy-y";
    if ((letter >= 'A' && letter <= 'Z') || (letter >= 0xc0 && letter <= 0xde) ||
        (letter >= 0x391 && letter <= 0x3ab) || (letter >= 0x410 && letter <= 0x42f))
        letter += 0x20;
    else if (letter >= 0x400 && letter <= 0x40f)
        letter += 0x50;
    if (letter >= 0xe0 && letter <= 0xff && unaccented[letter - 0xe0] != '-')
        return (uint32_t)unaccented[letter - 0xe0];
    return letter;
}

/* 0 at the end. */
static uint32_t next_letter(const char **text)
{
    while (**text) {
        uint32_t letter = (uint8_t)(*text)[0];
        const size_t length = text_decode_utf8(*text, strnlen(*text, 4), &letter);
        *text += MAX(length, 1);
        const bool is_combining = letter >= 0x300 && letter < 0x370;
        if (!is_combining)
            return fold(letter);
    }
    return 0;
}

static bool names_match(const char *a, const char *b)
{
    for (;;) {
        const uint32_t letter = next_letter(&a);
        if (letter != next_letter(&b))
            return false;
        if (letter == 0)
            return true;
    }
}

static bool exists_on_disk(const void *data, const char *path)
{
    (void)data;
    return confinement_allows(path) && access(path, F_OK) == 0;
}

static void list_on_disk(const void *data, const char *path, name_visitor *visit, void *context)
{
    (void)data;
    DIR *folder = confinement_allows(path) ? opendir(*path ? path : ".") : NULL;
    if (!folder)
        return;
    for (const struct dirent *entry; (entry = readdir(folder));)
        visit(context, entry->d_name);
    closedir(folder);
}

const struct file_tree disk_tree = { exists_on_disk, list_on_disk, NULL };

struct name_search {
    char wanted[NAME_MAX + 1], best[NAME_MAX + 1];
};

/* Keeps the least of several matches, so that the order of the entries does not matter. */
static void consider_name(void *context, const char *name)
{
    struct name_search *search = context;
    if (names_match(name, search->wanted) && (!search->best[0] || strcmp(name, search->best) < 0))
        snprintf(search->best, sizeof search->best, "%s", name);
}

/* Appends to `path`, which is empty or ends in a slash, the entry that `name` means. */
static bool append_entry(const struct file_tree *tree, char path[PATH_MAX], const char *name,
                         size_t length)
{
    const size_t used = strlen(path);
    if (length > NAME_MAX || used + NAME_MAX + 2 > PATH_MAX)
        return false;
    struct name_search search = { "", "" };
    memcpy(search.wanted, name, length);
    memcpy(path + used, search.wanted, length + 1);
    if (tree->exists(tree->data, path))
        return true;
    path[used] = '\0';
    tree->list(tree->data, path, consider_name, &search);
    memcpy(path + used, search.best, strlen(search.best) + 1);
    return search.best[0] != '\0';
}

static char *find_below(const struct file_tree *tree, const char *folder, const char *name)
{
    char path[PATH_MAX];
    if ((size_t)snprintf(path, sizeof path, "%s", folder) >= sizeof path)
        return NULL;
    for (;;) {
        name += strspn(name, "/\\");
        const size_t length = strcspn(name, "/\\");
        if (length == 0 || !append_entry(tree, path, name, length))
            return NULL;
        name += length;
        if (!*name)
            return strdup(path);
        memcpy(path + strlen(path), "/", sizeof "/");
    }
}

static char *find_in_usual_folders(const struct file_tree *tree, const char *folder,
                                   const char *bare_name)
{
    static const char *const usual[] = { "textures", "../textures", "images", "maps", "tex" };
    char *path = NULL;
    for (size_t i = 0; i < COUNT_OF(usual) && !path; i++) {
        char name[PATH_MAX];
        if ((size_t)snprintf(name, sizeof name, "%s/%s", usual[i], bare_name) < sizeof name)
            path = find_below(tree, folder, name);
    }
    return path;
}

static char *find(const struct file_tree *tree, const char *folder, const char *name)
{
    char *path = name[0] == '/' ? find_below(tree, "/", name) : NULL;
    for (const char *tail = name; !path && *tail; tail += strspn(tail, "/\\")) {
        path = find_below(tree, folder, tail);
        tail += strcspn(tail, "/\\");
    }
    return path ? path : find_in_usual_folders(tree, folder, path_base_name(name));
}

/* Frees the spelling, which may be NULL. It is first tried whole, since the second byte of a
 * Japanese or Chinese letter can be that of a backslash. */
static char *find_spelling(const struct file_tree *tree, const char *folder, char *spelling)
{
    char whole[PATH_MAX], *path = NULL;
    if (spelling && (size_t)snprintf(whole, sizeof whole, "%s%s", folder, spelling) < sizeof whole)
        path = tree->exists(tree->data, whole) ? strdup(whole) : find(tree, folder, spelling);
    free(spelling);
    return path;
}

/* Which code page a name was written in is settled by which reading of it exists. Windows writes
 * text in its ANSI page, but the names in a ZIP file in its OEM page. */
static char *find_in_other_code_pages(const struct file_tree *tree, const char *folder,
                                      const char *name)
{
    static const struct {
        const char *ansi, *oem;
    } pages[] = {
        { NULL, "CP850" },     { "CP1250", "CP852" },     { "CP1251", "CP866" },
        { "CP1253", "CP737" }, { "CP1254", "CP857" },     { "CP932", "CP932" },
        { "GBK", "GBK" },      { "BIG5", "BIG5" },        { "CP949", "CP949" },
        { "CP850", "CP437" },  { "MACINTOSH", "CP1252" },
    };
    const char *letter = name;
    while (*letter && (uint8_t)*letter < 0x80)
        letter++;
    char *path = NULL;
    for (size_t i = 0; *letter && i < COUNT_OF(pages) && !path; i++) {
        char *reading = encoding_reinterpret(name, pages[i].ansi);
        if (reading)
            path = find_spelling(tree, folder, strdup(reading))
                       ?: find_spelling(tree, folder, encoding_encode(reading, pages[i].oem));
        if (!path)
            path = find_spelling(tree, folder, encoding_encode(name, pages[i].oem));
        free(reading);
    }
    return path;
}

static char *resolve_from(const struct file_tree *tree, const char *folder, const char *name,
                          bool *found)
{
    const char *base = name[0] == '/' ? "" : folder;
    char *expected;
    if (asprintf(&expected, "%s%s", base, name) < 0)
        return NULL;
    *found = name[0] && tree->exists(tree->data, expected);
    if (*found || strlen(name) >= PATH_MAX)
        return expected;
    char *path = find(tree, folder, name);
    if (!path)
        path = find_in_other_code_pages(tree, folder, name);
    if (path) {
        free(expected);
        *found = true;
        return path;
    }
    for (char *slash = expected + strlen(base); (slash = strchr(slash, '\\'));)
        *slash = '/';
    return expected;
}

char *path_resolve_in(const struct file_tree *tree, const char *referrer, const char *name,
                      bool *found)
{
    static const char scheme[] = "file://";
    if (!strncmp(name, scheme, strlen(scheme)))
        name += strlen(scheme);
    const char *slash = referrer ? strrchr(referrer, '/') : NULL;
    char *folder = slash ? strndup(referrer, (size_t)(slash + 1 - referrer)) : strdup("");
    bool exists = false;
    char *path = folder ? resolve_from(tree, folder, name, &exists) : NULL;
    free(folder);
    if (found)
        *found = exists;
    return path;
}

char *path_resolve(const char *referrer, const char *name, bool *found)
{
    return path_resolve_in(&disk_tree, referrer, name, found);
}
