/* kiln status, for people. */
#ifndef KILN_CLIENT_CLI_STATUS_H
#define KILN_CLIENT_CLI_STATUS_H

#include <kiln.h>

void status_print(const kiln_job *job);

#endif
