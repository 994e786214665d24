#include "base/path.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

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

/* Appends to `path`, which is empty or ends in a slash, the entry that `name` means. */
static bool append_entry(char path[PATH_MAX], const char *name, size_t length)
{
    const size_t used = strlen(path);
    if (length > NAME_MAX || used + NAME_MAX + 2 > PATH_MAX)
        return false;
    char wanted[NAME_MAX + 1] = "", best[NAME_MAX + 1] = "";
    memcpy(wanted, name, length);
    memcpy(path + used, wanted, length + 1);
    if (access(path, F_OK) == 0)
        return true;
    path[used] = '\0';
    DIR *folder = opendir(used > 0 ? path : ".");
    if (!folder)
        return false;
    /* The least of several matches, so that the order of the entries does not matter. */
    for (const struct dirent *entry; (entry = readdir(folder));)
        if (names_match(entry->d_name, wanted) && (!best[0] || strcmp(entry->d_name, best) < 0))
            snprintf(best, sizeof best, "%s", entry->d_name);
    closedir(folder);
    memcpy(path + used, best, strlen(best) + 1);
    return best[0] != '\0';
}

static char *find_below(const char *folder, const char *name)
{
    char path[PATH_MAX];
    if ((size_t)snprintf(path, sizeof path, "%s", folder) >= sizeof path)
        return NULL;
    for (;;) {
        name += strspn(name, "/\\");
        const size_t length = strcspn(name, "/\\");
        if (length == 0 || !append_entry(path, name, length))
            return NULL;
        name += length;
        if (!*name)
            return strdup(path);
        memcpy(path + strlen(path), "/", sizeof "/");
    }
}

static char *find_in_usual_folders(const char *folder, const char *bare_name)
{
    static const char *const usual[] = { "textures", "../textures", "images", "maps", "tex" };
    char *path = NULL;
    for (size_t i = 0; i < COUNT_OF(usual) && !path; i++) {
        char name[PATH_MAX];
        if ((size_t)snprintf(name, sizeof name, "%s/%s", usual[i], bare_name) < sizeof name)
            path = find_below(folder, name);
    }
    return path;
}

static char *find(const char *folder, const char *name)
{
    char *path = name[0] == '/' ? find_below("/", name) : NULL;
    for (const char *tail = name; !path && *tail; tail += strspn(tail, "/\\")) {
        path = find_below(folder, tail);
        tail += strcspn(tail, "/\\");
    }
    return path ? path : find_in_usual_folders(folder, path_base_name(name));
}

/* Which code page a name was written in is settled by which reading of it exists. */
static char *find_in_other_code_pages(const char *folder, const char *name)
{
    static const char *const code_pages[] = { NULL,     "CP1250", "CP1251",   "CP1253",
                                              "CP1254", "CP932",  "GBK",      "BIG5",
                                              "CP949",  "CP850",  "MACINTOSH" };
    const char *letter = name;
    while (*letter && (uint8_t)*letter < 0x80)
        letter++;
    char *path = NULL;
    for (size_t i = 0; *letter && i < COUNT_OF(code_pages) && !path; i++) {
        char *other = encoding_reinterpret(name, code_pages[i]);
        path = other ? find(folder, other) : NULL;
        free(other);
    }
    return path;
}

static char *resolve_in(const char *folder, const char *name, bool *found)
{
    const char *base = name[0] == '/' ? "" : folder;
    char *expected;
    if (asprintf(&expected, "%s%s", base, name) < 0)
        return NULL;
    *found = name[0] && access(expected, F_OK) == 0;
    if (*found || strlen(name) >= PATH_MAX)
        return expected;
    char *path = find(folder, name);
    if (!path)
        path = find_in_other_code_pages(folder, name);
    if (path) {
        free(expected);
        *found = true;
        return path;
    }
    for (char *slash = expected + strlen(base); (slash = strchr(slash, '\\'));)
        *slash = '/';
    return expected;
}

char *path_resolve(const char *referrer, const char *name, bool *found)
{
    static const char scheme[] = "file://";
    if (!strncmp(name, scheme, strlen(scheme)))
        name += strlen(scheme);
    const char *slash = referrer ? strrchr(referrer, '/') : NULL;
    char *folder = slash ? strndup(referrer, (size_t)(slash + 1 - referrer)) : strdup("");
    bool exists = false;
    char *path = folder ? resolve_in(folder, name, &exists) : NULL;
    free(folder);
    if (found)
        *found = exists;
    return path;
}
