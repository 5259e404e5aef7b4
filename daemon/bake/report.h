/* What a job tells its client about itself. */
#ifndef KILN_DAEMON_BAKE_REPORT_H
#define KILN_DAEMON_BAKE_REPORT_H

#include "daemon/bake/job.h"

/* Adds a warning that the CPU had to stand in for the device. */
void report_fallback(Job *job, const Error *cause);

void report_foreign_profile(Job *job, size_t input);

/* A table's centre as an array, or NULL if it has none. */
json_t *report_center(const Texture *texture);

/* Sets the report of a job whose plan has run, or else its error. */
bool report_bake(Job *job);

#endif
