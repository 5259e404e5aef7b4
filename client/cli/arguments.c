#include "client/cli/arguments.h"

#include <string.h>

/* "--name", "--name=value", "-l" or "-lvalue". */
typedef struct {
    const char *word;
    bool is_short;
    size_t name_length;
    const char *attached; /* the value, if it is in the same word */
} Flag;

static Flag split_flag(const char *word) {
    if (word[1] != '-') {
        return (Flag){word, true, 1, word[2] ? word + 2 : NULL};
    }
    const char *equals = strchr(word, '=');
    return (Flag){word, false, strcspn(word + 2, "="), equals ? equals + 1 : NULL};
}

static bool flag_is(const Flag *flag, const char *letter, const char *name) {
    const char *wanted = flag->is_short ? letter : name;
    return wanted && strlen(wanted) == flag->name_length &&
           strncmp(flag->word + (flag->is_short ? 1 : 2), wanted, flag->name_length) == 0;
}

/* The name of the command's option that the flag stands for, or NULL. */
static const char *find_option(const Command *command, const Flag *flag, const char **placeholder) {
    const char *name = NULL;
    for (size_t i = 0; command && (name = kiln_option_text(command->name, i, KILN_OPTION_NAME));
         i++) {
        if (flag_is(flag, kiln_option_text(command->name, i, KILN_OPTION_LETTER), name)) {
            *placeholder = kiln_option_text(command->name, i, KILN_OPTION_PLACEHOLDER);
            break;
        }
    }
    return name;
}

static bool *find_switch(Invocation *invocation, const Flag *flag) {
    return flag_is(flag, NULL, "json")      ? &invocation->wants_json
           : flag_is(flag, "h", "help")     ? &invocation->wants_help
           : flag_is(flag, NULL, "version") ? &invocation->wants_version
                                            : NULL;
}

static const char *find_setting(const Flag *flag, const char **placeholder) {
    for (const ClientFlag *each = CLIENT_FLAGS; each->name; each++) {
        if (flag_is(flag, NULL, each->name)) {
            *placeholder = each->placeholder;
            return each->name;
        }
    }
    return NULL;
}

static bool check_job(const Invocation *invocation, kiln_code code) {
    if (code != KILN_OK) {
        complain("%s", kiln_job_error(invocation->job));
    }
    return code == KILN_OK;
}

static bool set_client(const Invocation *invocation, const char *name, const char *value) {
    const bool set = kiln_client_set(invocation->client, name, value) == KILN_OK;
    if (!set) {
        complain("%s", kiln_client_error(invocation->client));
    }
    return set;
}

/* Where a flag's value is optional, the next word is one only if it is valid as one. */
static bool is_value(const Command *command, const char *option, const char *word) {
    kiln_job *trial = word ? kiln_job_new(command->name) : NULL;
    const bool valid = trial && kiln_job_set(trial, option, word) == KILN_OK;
    kiln_job_free(trial);
    return valid;
}

/* Moves `at` past the flag's value if that is a word of its own. */
static bool read_flag(Invocation *invocation, char ***at) {
    const Command *command = invocation->command;
    const Flag flag = split_flag(**at);
    bool *switched = flag.attached ? NULL : find_switch(invocation, &flag);
    if (switched) {
        *switched = true;
        return true;
    }
    const char *placeholder = "";
    const char *setting = find_setting(&flag, &placeholder);
    const char *option = find_option(command, &flag, &placeholder);
    if (!setting && !option &&
        !(command && command->output != OUTPUT_NONE && flag_is(&flag, "o", "output"))) {
        complain("unknown flag '%.60s'; see kiln %s%s--help", flag.word,
                 command ? command->name : "", command ? " " : "");
        return false;
    }
    const bool takes_value =
        placeholder && (*placeholder != '[' || is_value(command, option, (*at)[1]));
    const char *value = flag.attached ? flag.attached : takes_value ? *++*at : "true";
    if (!value) {
        complain("%s needs a value", flag.word);
        return false;
    }
    if (setting) {
        return set_client(invocation, setting, value);
    }
    invocation->has_output |= !option;
    return check_job(invocation, option ? kiln_job_set(invocation->job, option, value)
                                        : kiln_job_set_output(invocation->job, value));
}

static bool read_command(Invocation *invocation, const char *word) {
    for (size_t i = 0; (invocation->command = command_at(i)); i++) {
        if (strcmp(invocation->command->name, word) == 0) {
            invocation->job = kiln_job_new(word);
            if (!invocation->job) {
                complain("out of memory");
            }
            return invocation->job != NULL;
        }
    }
    complain("unknown command '%.60s'; see kiln --help", word);
    return false;
}

static bool check_complete(const Invocation *invocation) {
    const Command *command = invocation->command;
    if (invocation->wants_help || invocation->wants_version) {
        return true;
    }
    if (!command) {
        complain("no command given; see kiln --help");
        return false;
    }
    if (command->output == OUTPUT_NEEDED && !invocation->has_output) {
        complain("no output given; use kiln %s %s", command->name, command->operands);
        return false;
    }
    return true;
}

bool arguments_read(Invocation *invocation, char **arguments) {
    bool flags_ended = false;
    bool valid = true;
    for (char **at = arguments; valid && *at; at++) {
        const char *word = *at;
        if (!flags_ended && strcmp(word, "--") == 0) {
            flags_ended = true;
        } else if (!flags_ended && word[0] == '-' && word[1]) {
            valid = read_flag(invocation, &at);
        } else if (!invocation->command) {
            valid = read_command(invocation, word);
        } else {
            invocation->last_input = word;
            valid = check_job(invocation, kiln_job_add_file(invocation->job, word));
        }
    }
    return valid && check_complete(invocation);
}
