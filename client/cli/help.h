/* Help texts. A command's options come from the library's table. */
#ifndef KILN_CLIENT_CLI_HELP_H
#define KILN_CLIENT_CLI_HELP_H

#include "client/cli/command.h"

void help_print_overview(void);
void help_print_command(const Command *command);

#endif
