#include "client/cli/help.h"

#include <stdio.h>
#include <string.h>

enum {
    TEXT_COLUMN = 30,
    LINE_WIDTH = 96,
};

/* Prints words from `column` on, wrapping to TEXT_COLUMN. Returns the column reached. */
static int print_words(int column, const char *text) {
    while (*text) {
        const int length = (int)strcspn(text, " ");
        if (column + 1 + length > LINE_WIDTH) {
            putchar('\n');
            column = 0;
        }
        const int gap = column < TEXT_COLUMN ? TEXT_COLUMN - column : 1;
        column += printf("%*s%.*s", gap, "", length, text);
        text += length + (text[length] == ' ');
    }
    return column;
}

static int print_flag(const char *letter, const char *name, const char *placeholder,
                      const char *help) {
    int column = letter ? printf("  -%s, ", letter) : printf("      ");
    column += printf("--%s %s", name, placeholder ? placeholder : "");
    return print_words(column, help);
}

static void print_own_flag(const char *letter, const char *name, const char *placeholder,
                           const char *help) {
    print_flag(letter, name, placeholder, help);
    putchar('\n');
}

static void print_option(const char *kind, size_t option) {
    print_own_flag(kiln_option_text(kind, option, KILN_OPTION_LETTER),
                   kiln_option_text(kind, option, KILN_OPTION_NAME),
                   kiln_option_text(kind, option, KILN_OPTION_PLACEHOLDER),
                   kiln_option_text(kind, option, KILN_OPTION_HELP));
    if (!kiln_option_text(kind, option, KILN_OPTION_PLACEHOLDER)) {
        return;
    }
    const char *fallback = kiln_option_text(kind, option, KILN_OPTION_DEFAULT);
    const char *choice = NULL;
    int column = 0;
    for (size_t i = 0;
         kiln_option_choice(kind, option, 1) && (choice = kiln_option_choice(kind, option, i));
         i++) {
        column = print_words(print_words(column, i ? "|" : ""), choice);
    }
    if (fallback) {
        char text[128];
        snprintf(text, sizeof text, "(default: %s)", fallback);
        column = print_words(column, text);
    }
    if (column > 0) {
        putchar('\n');
    }
}

static void print_common_flags(void) {
    for (const ClientFlag *flag = CLIENT_FLAGS; flag->name; flag++) {
        print_own_flag(NULL, flag->name, flag->placeholder, flag->help);
    }
    print_own_flag(NULL, "json", NULL, "Print the job's report as one line of JSON.");
    print_own_flag("h", "help", NULL, "Show this text.");
    print_own_flag(NULL, "version", NULL, "Show the version.");
}

void help_print_overview(void) {
    puts("Usage: kiln COMMAND [OPTION...]\n"
         "Bakes textures, with the same bytes on every GPU, CPU and thread count.\n");
    const Command *command = NULL;
    for (size_t i = 0; (command = command_at(i)); i++) {
        print_words(printf("  %s %s", command->name, command->operands), command->summary);
        putchar('\n');
    }
    putchar('\n');
    print_common_flags();
    puts("\nkiln COMMAND --help lists a command's options.\n"
         "Exit status: 0 done, 1 a job failed, 2 wrong usage, 3 no daemon reached.");
}

void help_print_command(const Command *command) {
    printf("Usage: kiln %s %s%s[OPTION...]\n%s\n\n", command->name, command->operands,
           *command->operands ? " " : "", command->summary);
    if (command->output != OUTPUT_NONE) {
        print_own_flag("o", "output", "OUT",
                       command->output == OUTPUT_NEEDED
                           ? "The file to write; its ending sets the container."
                           : "A PNG file to show the differences in.");
    }
    for (size_t i = 0; kiln_option_text(command->name, i, KILN_OPTION_NAME); i++) {
        print_option(command->name, i);
    }
    print_common_flags();
}
