/* Files that tell other programs about a run. Each complains if it fails. */
#ifndef KILN_CLIENT_RUN_RECORDS_H
#define KILN_CLIENT_RUN_RECORDS_H

#include "client/plan/plan.h"

/* depfile.c. Rules for make and ninja: one for each output, or one for `stamp` unless that is NULL.
 */
bool depfile_write(Plan *plan, const char *path, const char *stamp);
bool stamp_touch(const char *path);

/* junit.c */
bool junit_write(const Plan *plan, const char *path);

#endif
