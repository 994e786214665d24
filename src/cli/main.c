#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "cli/command.h"
#include "cli/messages.h"

/* The first runs when no command is named. */
static const struct command *const commands[] = {
    &show_command, &render_command, &bench_command, &check_command, &outputs_command, &ctl_command,
};

static void print_overview(void)
{
    puts("Usage: vitrine [OPTION...] [FILE or FOLDER...]\n"
         "       vitrine COMMAND [OPTION...] ...\n"
         "Show 3D models and scenes fullscreen on a Linux console, drawn by the CPU.\n\n"
         "Commands, each with a --help of its own:");
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        printf("  %-9s %s\n", commands[i]->name, commands[i]->summary);
    printf("\nWith no command named, vitrine runs '%s':\n\n", commands[0]->name);
}

static int run(char **words)
{
    if (!words[0])
        return commands[0]->run(words);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (!strcmp(words[0], commands[i]->name))
            return commands[i]->run(words + 1);
    if (!strcmp(words[0], "--help") || !strcmp(words[0], "-h"))
        print_overview();
    return commands[0]->run(words);
}

int main(int argc, char **argv)
{
    messages_init();
    const int status = run(argc > 0 ? argv + 1 : argv);
    if ((fflush(stdout) || ferror(stdout)) && status == EXIT_SUCCESS) {
        log_error("cannot write to standard output: %s", strerror(errno));
        return EXIT_FAILURE;
    }
    return status;
}
