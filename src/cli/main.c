#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/command.h"
#include "cli/interruption.h"
#include "cli/messages.h"
#include "cli/options/options.h"

/* The first runs when no command is named. */
static const struct command *const commands[] = {
    &show_command,  &render_command,  &thumbnail_command, &bench_command,
    &check_command, &outputs_command, &ctl_command,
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

static const struct command *find_command(const char *name)
{
    for (size_t i = 0; name && i < COUNT_OF(commands); i++)
        if (!strcmp(name, commands[i]->name))
            return commands[i];
    return NULL;
}

static int run(char **words)
{
    char **name = options_skip(words);
    const struct command *command = find_command(*name);
    if (command) {
        memmove(words + 1, words, (size_t)(name - words) * sizeof *words);
        return command->run(words + 1);
    }
    const char *first = words[0] ?: "";
    const bool is_stray = *first && !strpbrk(first, "-./") && access(first, F_OK) != 0;
    if (!strcmp(first, "--help") || !strcmp(first, "-h") || (is_stray && !strcmp(first, "help"))) {
        command = find_command(words[1]);
        if (!command)
            print_overview();
        return (command ?: commands[0])->run((char *[]){ (char[]){ "--help" }, NULL });
    }
    const int status = commands[0]->run(words);
    if (is_stray && status != EXIT_SUCCESS)
        log_error("'%s' is not a command or a file; 'vitrine --help' lists the commands.", first);
    return status;
}

int main(int argc, char **argv)
{
    messages_init();
    interruption_init();
    const int status = run(argc > 0 ? argv + 1 : argv);
    if ((fflush(stdout) || ferror(stdout)) && status == EXIT_SUCCESS) {
        log_error("cannot write to standard output: %s", strerror(errno));
        return EXIT_FAILURE;
    }
    return status;
}
