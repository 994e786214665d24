#include "cli/options/web_specs.h"

#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <sys/stat.h>

#include "base/archive_index.h"
#include "base/confinement.h"
#include "base/path.h"
#include "cli/options/values.h"
#include "cli/service.h"
#include "load/folder.h"
#include "web/address.h"

static int parse_address(void *field, const char *text, struct error *error)
{
    return web_address_parse(field, text, error);
}

static int parse_folder(void *field, const char *text, struct error *error)
{
    struct network_options *options = field;
    if (!*text)
        return error_set(error, -EINVAL, "expected a folder");
    const char **folder = ARRAY_APPEND(&options->folders);
    if (!folder)
        return error_no_memory(error);
    *folder = text;
    return 0;
}

#define FIELD(name) offsetof(struct network_options, web.name)
const struct option_spec web_specs[] = {
    { "web", "[ADDRESS:]PORT", "serve the page; a bare port is on 127.0.0.1", parse_address,
      FIELD(address) },
    { "content", "FOLDER", "one more that the network may use", parse_folder, 0 },
    { "web-token", "FILE", "holds the token; default: a random one", parse_text,
      FIELD(token_file) },
    { "web-watch-token", "FILE", "holds the token that can only watch", parse_text,
      FIELD(watch_token_file) },
    { "web-certificate", "FILE", "serve over TLS, with this PEM chain", parse_text,
      FIELD(certificate) },
    { "web-key", "FILE", "its private key, if that is in another file", parse_text, FIELD(key) },
    { "web-host", "NAME,...", "further names by which the page is reached", parse_text,
      FIELD(host_names) },
    { "web-upload-size", "MB", "the largest upload (1024)", parse_count, FIELD(upload_megabytes) },
    { 0 },
};

static int add_parent(char **confinement, const char *file, size_t length, struct error *error)
{
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "%.*s", (int)length, file);
    return confinement_add(confinement, dirname(copy), error);
}

/* A file stands for the folder that it is in, and a link also for that of its target. What is
 * missing is told by its name: it may be on a disk that is yet to come. */
static int add_shown(char **confinement, const char *path, struct error *error)
{
    struct stat status;
    const size_t length = archive_path_length(path) ?: strlen(path);
    if (stat(path, &status) == 0 ? S_ISDIR(status.st_mode)
                                 : !path[length] && !folder_takes_name(path_base_name(path)))
        return confinement_add(confinement, path, error);
    char real[PATH_MAX];
    const int result = add_parent(confinement, path, length, error);
    if (result < 0 || !realpath(path, real) || confinement_holds(*confinement, real))
        return result;
    return add_parent(confinement, real, strlen(real), error)
               ?: confinement_add(confinement, real, error);
}

int network_options_settle(struct network_options *options, char *const *files, size_t file_count,
                           struct error *error)
{
    options->web.inherited_fd = service_listening_socket();
    if (options->fleet.wall && !fleet_is_wanted(&options->fleet))
        return error_set(error, -EINVAL, "--wall needs --mqtt");
    if (!web_is_wanted(&options->web) && !fleet_is_wanted(&options->fleet))
        return 0;
    options->confinement = strdup("");
    int result = options->confinement ? 0 : error_no_memory(error);
    for (size_t i = 0; i < options->folders.count && result == 0; i++)
        result = confinement_add(&options->confinement, options->folders.items[i], error);
    for (size_t i = 0; i < file_count && result == 0; i++)
        result = add_shown(&options->confinement, files[i], error);
    options->web.confinement = options->confinement;
    return result;
}

void network_options_finish(struct network_options *options)
{
    ARRAY_FINISH(&options->folders);
    free(options->confinement);
}
