#include "cli/options/options.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/log.h"
#include "cli/messages.h"
#include "cli/options/values.h"
#include "config.h"

struct common_options {
    bool quiet, verbose, help, version;
};

#define FIELD(name) offsetof(struct common_options, name)
static const struct option_spec common_specs[] = {
    { "quiet", NULL, "report errors only", parse_switch, FIELD(quiet), 'q' },
    { "verbose", NULL, "report details too", parse_switch, FIELD(verbose), 'v' },
    { "help", NULL, "print this help", parse_switch, FIELD(help), 'h' },
    { "version", NULL, "print the version", parse_switch, FIELD(version), 0 },
    { 0 },
};

struct match {
    const struct option_spec *spec; /* NULL if there is none */
    void *field;
};

/* Looks for the short form `letter`, or if that is 0 for the first `length` bytes of `name`. */
static struct match find(const struct option_group *groups, char letter, const char *name,
                         size_t length)
{
    for (; groups->specs; groups++)
        for (const struct option_spec *spec = groups->specs; spec->name; spec++)
            if (letter ? spec->letter == letter
                       : strlen(spec->name) == length && !strncmp(spec->name, name, length))
                return (struct match){ spec, (char *)groups->values + spec->offset };
    return (struct match){ 0 };
}

int options_set(const struct option_group *groups, const char *name, const char *text,
                struct error *error)
{
    const struct match match = find(groups, 0, name, strlen(name));
    if (!match.spec)
        return error_set(error, -ENOENT, "unknown option '%s'", name);
    const int result = match.spec->parse(match.field, text, error);
    return result < 0 ? error_prefix(error, result, "%s", name) : 0;
}

/* Reads --name, --name=VALUE, --name VALUE, -nVALUE or -n VALUE. Returns the words it took. */
static int parse_option(const struct option_group *groups, const struct option_group *common,
                        char *const *words, struct error *error)
{
    const char *word = words[0];
    const bool is_long = word[1] == '-';
    const char letter = is_long ? 0 : word[1];
    const size_t length = is_long ? strcspn(word + 2, "=") : 0;
    struct match match = find(groups, letter, word + 2, length);
    if (!match.spec)
        match = find(common, letter, word + 2, length);
    if (!match.spec)
        return error_set(error, -ENOENT, "unknown option '%.*s'", (int)length + 2, word);

    const bool attached = word[2 + length] != '\0';
    const char *text =
        attached ? word + 2 + length + is_long : (match.spec->value ? words[1] : "true");
    if (!text)
        return error_set(error, -EINVAL, "%s needs a value: %s", word, match.spec->value);
    const int result = match.spec->parse(match.field, text, error);
    if (result < 0)
        return error_prefix(error, result, "--%s", match.spec->name);
    return match.spec->value && !attached ? 2 : 1;
}

static void print_options(const struct option_group *groups)
{
    enum { HELP_COLUMN = 28 };
    for (; groups->specs; groups++) {
        for (const struct option_spec *spec = groups->specs; spec->name; spec++) {
            int column = spec->letter ? printf("  -%c, ", spec->letter) : printf("      ");
            column += printf("--%s", spec->name);
            if (spec->value)
                column += printf(" %s", spec->value);
            if (column + 2 > HELP_COLUMN) {
                putchar('\n');
                column = 0;
            }
            printf("%*s%s\n", HELP_COLUMN - column, "", spec->help);
        }
    }
}

static void print_help(const struct command *command, const struct option_group *groups,
                       const struct option_group *common)
{
    printf("Usage: vitrine %s [OPTION...]%s%s\n%s.\n\nOptions:\n", command->name,
           command->operands[0] ? " " : "", command->operands, command->summary);
    print_options(groups);
    print_options(common);
    if (command->details)
        printf("\n%s", command->details);
}

int options_parse(const struct command *command, const struct option_group *groups, char **words)
{
    struct common_options options = { 0 };
    const struct option_group common[] = { { common_specs, &options }, { 0 } };
    char **operand = words;
    bool only_operands = false;
    while (*words) {
        if (only_operands || (*words)[0] != '-' || !(*words)[1]) {
            *operand++ = *words++;
        } else if (!strcmp(*words, "--")) {
            only_operands = true;
            words++;
        } else {
            struct error error;
            const int taken = parse_option(groups, common, words, &error);
            if (taken < 0)
                return usage_error(command, "%s", error.message);
            words += taken;
        }
    }
    *operand = NULL;

    if (options.quiet || options.verbose)
        messages_set_level(options.verbose ? LOG_LEVEL_DEBUG : LOG_LEVEL_ERROR);
    if (options.help)
        print_help(command, groups, common);
    else if (options.version)
        puts(PACKAGE_STRING);
    return options.help || options.version ? EXIT_SUCCESS : OPTIONS_PARSED;
}

char **options_skip(char **words)
{
    struct common_options options;
    const struct option_group common[] = { { common_specs, &options }, { 0 } };
    while (*words && (*words)[0] == '-' && (*words)[1] && strcmp(*words, "--") != 0) {
        const char *word = *words++;
        const bool is_long = word[1] == '-';
        const bool attached = is_long ? strchr(word, '=') != NULL : word[2] != '\0';
        if (*words && !attached &&
            !find(common, is_long ? 0 : word[1], word + 2, strlen(word + 2)).spec)
            words++;
    }
    return words;
}

int expect_file(const struct command *command, char *const *operands, bool required)
{
    if (!operands[0] && required)
        return usage_error(command, "name a scene or a model");
    if (operands[0] && operands[1])
        return usage_error(command, "expected one file, but '%s' follows it", operands[1]);
    return OPTIONS_PARSED;
}

int usage_error(const struct command *command, const char *format, ...)
{
    char message[sizeof(struct error)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    log_error("vitrine %s: %s", command->name, message);
    log_error("See 'vitrine %s --help'.", command->name);
    return EXIT_USAGE;
}
