/* vitrine-import: decodes one file in a sandbox. scene/transfer.h says how it is called. */
#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "base/confinement.h"
#include "import/archive/archive.h"
#include "import/import.h"
#include "import/look/picture.h"
#include "import/sandbox.h"
#include "import/unpack.h"

enum { EXIT_USAGE = 2, MAX_WORKERS = 8, REPLY_BUFFER_BYTES = 1 << 16 };

static int send_bytes(void *stream, void *bytes, size_t size)
{
    return fwrite(bytes, 1, size, stream) == size ? 0 : -EPIPE;
}

/* These must arrive at once, and even if the reader crashes. */
static void send_notice(void *data, struct reply_message *message)
{
    struct wire *wire = data;
    transfer_message(wire, message);
    fflush(wire->data);
}

static void send_outcome(struct wire *wire, int result, struct error *error)
{
    struct reply_message message = { .kind = result < 0 ? REPLY_FAILURE : REPLY_RESULT,
                                     .code = (uint32_t)-result,
                                     .text = error->message };
    transfer_message(wire, &message);
}

static void answer_picture(struct wire *wire, struct import *import, enum picture_use use)
{
    struct bytes file;
    struct image image;
    int result =
        unpack_path(import) ?: import_read_file(import, &file, import->path, &import->error);
    if (result == 0) {
        result = picture_decode(&image, file.data, file.size, use, &import->error);
        if (result < 0)
            error_prefix(&import->error, result, "%s", import->path);
    }
    send_outcome(wire, result, &import->error);
    if (result == 0)
        transfer_image(wire, &image, use == PICTURE_RADIANCE);
}

static void answer_model(struct wire *wire, struct import *import, char *const options[5])
{
    if (*options[0])
        import->crease = (double)strtol(options[0], NULL, 10) / 1000;
    import->scene_name = *options[1] ? options[1] : NULL;
    import->variant = *options[2] ? options[2] : NULL;
    import->keeps_variants = *options[3];
    static struct box crop;
    import->crop = transfer_parse_box(&crop, options[4]) ? &crop : NULL;
    import->pool = pool_create(MIN(pool_default_size(), MAX_WORKERS));
    const int result = import_model(import);
    send_outcome(wire, result, &import->error);
    if (result == 0)
        transfer_model(wire, import->scene);
}

static void answer_index(struct wire *wire, struct import *import)
{
    const int result = unpack_scenes(import);
    send_outcome(wire, result, &import->error);
    if (result == 0)
        archive_index_transfer(wire, &import->archive->index);
}

/* NONE if the command is not for a picture. */
static int find_picture_use(const char *command)
{
    static const char *const commands[] = PICTURE_COMMANDS;
    for (size_t use = 0; use < COUNT_OF(commands); use++)
        if (!strcmp(command, commands[use]))
            return (int)use;
    return NONE;
}

int main(int argc, char **argv)
{
    const bool wants_model = argc == 8 && !strcmp(argv[1], "model");
    const int use = argc == 3 ? find_picture_use(argv[1]) : NONE;
    const bool wants_index = argc == 3 && !strcmp(argv[1], "index");
    FILE *reply = wants_model || wants_index || use != NONE ? fdopen(REPLY_FD, "w") : NULL;
    if (!reply) {
        fputs("vitrine-import reads files for vitrine, and is not meant to be run by hand\n",
              stderr);
        return EXIT_USAGE;
    }
    static char buffer[REPLY_BUFFER_BYTES];
    setvbuf(reply, buffer, _IOFBF, sizeof buffer);
    confinement_enter_process(getenv(CONFINEMENT_VARIABLE));
    const int filtering = sandbox_enter(transfer_memory_limit());
    struct import import;
    import_init(&import, argv[2]);
    if (filtering < 0)
        import_warn(&import, "read without a system call filter, which this kernel refuses");
    struct wire wire = { .move = send_bytes, .data = reply };
    import.notify = send_notice;
    import.notify_data = &wire;
    wire_number(&wire, REPLY_VERSION, UINT32_MAX);
    if (wants_model)
        answer_model(&wire, &import, argv + 3);
    else if (wants_index)
        answer_index(&wire, &import);
    else
        answer_picture(&wire, &import, (enum picture_use)use);
    /* The kernel frees it all faster than we could. */
    _exit(fflush(reply) == 0 && wire.status == 0 ? EXIT_SUCCESS : EXIT_FAILURE);
}
