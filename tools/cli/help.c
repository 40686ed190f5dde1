#include "tools/cli/help.h"

#include <string.h>

enum { HELP_COLUMN = 25, LINE_WIDTH = 79, FORM_SIZE = 128 };

static const subcommand_t run_command = {
    .arguments = "[DISK...]\n"
                 "       cobra80 exec [OPTION...] PROGRAM.COM [ARG...]\n"
                 "       cobra80 disk COMMAND ...            (see cobra80 disk --help)",
    .details = "Boots CP/M on a CoBra. Each DISK, an image or a folder, takes the next free\n"
               "drive from A. With no disk for A, it is your own system disk. A DISK may also\n"
               "be a zip of files, a RunCPM tree, or a .COM file to start.\n",
    .examples = "  cobra80                                    our CP/M, on the 1988 CoBra\n"
                "  cobra80 system.imd work/                   an original disk, and a folder as B\n"
                "  echo DIR | cobra80 --headless --scratch system.imd\n"
                "  cobra80 --keys 'STAT\\r' --seconds 20 --screenshot stat.png\n",
};

static const subcommand_t exec_command = {
    .name = "exec",
    .arguments = "PROGRAM.COM [ARG...]",
    .details = "Runs one CP/M program, with the current folder as drive A. PROGRAM is a host\n"
               "file, a command on a disk or on --path ($COBRA80_PATH), one of ours, such as\n"
               "PIP or SUBMIT, or one of the CCP's, such as DIR. An ARG may be a host path.\n"
               "The status is 1 if it sets a failure code (BDOS 108), meets an error of the\n"
               "BDOS or the CCP, prints a --fail-on text, waits for input that it was not\n"
               "given, or if --seconds runs out. A SUBMIT job stops at its first failure.\n",
    .examples = "  cobra80 exec ASM HELLO                     our assembler, on HELLO.ASM\n"
                "  cobra80 exec --path tools --text '*.mac' M80 =src/prog\n"
                "  cobra80 exec --system disk -B cpm22.imd B:STAT    an original system and STAT\n",
};

static const char statuses[] = "0 success; 1 failure, or faults or differences found; 2 bad usage.";

/* As "-o, --output PATH". Empty for a heading. */
static void spell(const option_t *option, char form[FORM_SIZE])
{
    const char *letters = option->letters, *value = option->value ? option->value : "";
    if (!option->name && letters) {
        snprintf(form, FORM_SIZE, "-%c %s ... -%c %s", letters[0], value,
                 letters[strlen(letters) - 1], value);
    } else {
        snprintf(form, FORM_SIZE, "%s%s%s%s%s%s%s", letters ? "-" : "", letters ? letters : "",
                 letters ? ", " : "", option->name ? "--" : "", option->name ? option->name : "",
                 *value ? " " : "", value);
    }
}

static const char *explain(const option_t *option, problem_t *text)
{
    problem_set(text, "%s", option->help);
    for (unsigned i = 0; option->word && option->word(i); i++) {
        size_t length = strlen(text->text);
        snprintf(text->text + length, sizeof text->text - length, "%s %s", i ? "," : ":",
                 option->word(i));
    }
    return text->text;
}

static void print_option(const char *form, const char *help)
{
    int column = printf("  %s", form);
    for (const char *word = help; *word; word += strspn(word, " ")) {
        int length = (int)strcspn(word, " ");
        if (word == help ? column > HELP_COLUMN - 2 : column + 1 + length > LINE_WIDTH) {
            putchar('\n');
            column = 0;
        }
        column +=
            printf("%*s%.*s", column < HELP_COLUMN ? HELP_COLUMN - column : 1, "", length, word);
        word += length;
    }
    putchar('\n');
}

void help_print(option_scope_t scope, const subcommand_t *command)
{
    const subcommand_t *about = command             ? command
                                : scope == FOR_EXEC ? &exec_command
                                                    : &run_command;
    printf("Usage: cobra80%s%s%s [OPTION...] %s\n\n%s%s", command ? " disk" : "",
           about->name ? " " : "", about->name ? about->name : "", about->arguments, about->details,
           command ? "\nOptions:\n" : "");
    for (const option_t *option = option_table; option->help; option++) {
        char form[FORM_SIZE];
        spell(option, form);
        if (option_is_listed(option, scope, command) && *form) {
            print_option(form, explain(option, &(problem_t){""}));
        } else if (option_is_listed(option, scope, command)) {
            printf("\n%s:\n", option->help);
        }
    }
    printf("\nExamples:\n%s", about->examples);
}

void help_list_disk_commands(FILE *stream)
{
    fputs("Usage: cobra80 disk COMMAND [OPTION...] ARGUMENT...\n\n"
          "Look into CP/M disk images and change them. The format is worked out from the disk.\n\n",
          stream);
    for (const subcommand_t *const *command = disk_commands; *command; command++) {
        fprintf(stream, "  %-10s%s\n", (*command)->name, (*command)->summary);
    }
    fprintf(stream,
            "\nExit status: %s\n\nExamples:\n"
            "  cobra80 disk ls games.imd\n"
            "  cobra80 disk get games.imd '*.BAS' -o games\n"
            "  cobra80 disk put --help\n",
            statuses);
}

/* A request of man(7), and then plain text on lines of its own. */
static void print_roff(const char *request, const char *text)
{
    static const char special[] = "\\-'`";
    static const char *const escapes[] = {"\\e", "\\-", "\\(aq", "\\(ga"};
    fputs(request, stdout);
    for (const char *at = text; *at && (*at != '\n' || at[1]); at++) {
        const char *found = strchr(special, *at);
        fputs(at == text || at[-1] == '\n' ? "\\&" : "", stdout);
        fputs(found ? escapes[found - special] : (char[]){*at, '\0'}, stdout);
    }
    putchar('\n');
}

/* The options that `covered` lists have been described already. */
static void print_manual_section(const subcommand_t *about, option_scope_t scope, unsigned covered)
{
    print_roff("", about->details);
    print_roff(".PP\n.nf\n", about->examples);
    puts(".fi");
    for (const option_t *option = option_table; option->help; option++) {
        char form[FORM_SIZE];
        spell(option, form);
        if (option_is_listed(option, scope, scope == FOR_DISK ? about : NULL) &&
            !(option->scope & covered)) {
            print_roff(*form ? ".TP\n.B " : ".SS ", *form ? form : option->help);
            print_roff("", *form ? explain(option, &(problem_t){""}) : "");
        }
    }
}

void help_print_manual(void)
{
    puts(".TH COBRA80 1 \"\" \"cobra80 " COBRA80_VERSION "\"\n.SH NAME\ncobra80 \\- a CoBra "
         "microcomputer that boots any CP/M disk, and a workbench for disk images\n"
         ".SH SYNOPSIS\n.B cobra80\n[OPTION...] [DISK...]\n.br\n.B cobra80 exec\n"
         "[OPTION...] PROGRAM.COM [ARG...]\n.br\n.B cobra80 disk\nCOMMAND [OPTION...] ARGUMENT...\n"
         ".SH THE MACHINE");
    print_manual_section(&run_command, FOR_RUN, 0);
    puts(".SH ONE PROGRAM");
    print_manual_section(&exec_command, FOR_EXEC, FOR_RUN);
    puts(".SH DISK IMAGES\nEach of these commands also takes \\-\\-diskdefs, \\-\\-no\\-catalogue "
         "and \\-\\-verbose.");
    for (const subcommand_t *const *command = disk_commands; *command; command++) {
        printf(".SS cobra80 disk %s ", (*command)->name);
        print_roff("", (*command)->arguments);
        print_manual_section(*command, FOR_DISK, FOR_RUN);
    }
    print_roff(".SH EXIT STATUS\n", statuses);
    puts(".SH FILES\n.TP\n.I $XDG_DATA_HOME/cobra80/system.imd\n"
         "Your own system disk, made on first use. The folder is\n.I ~/.local/share/cobra80\n"
         "by default.\n.SH SEE ALSO\nF1 in the window, HELP at the CP/M prompt, and the manual in\n"
         ".I share/doc/cobra80\nunder the prefix that cobra80 is installed in.");
}
