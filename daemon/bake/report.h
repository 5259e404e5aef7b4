/* What a job tells its client about itself. */
#ifndef KILN_DAEMON_BAKE_REPORT_H
#define KILN_DAEMON_BAKE_REPORT_H

#include "daemon/bake/job.h"
#include "daemon/metrics/metrics.h"

/* Adds a warning that the CPU had to stand in for the device. */
void report_fallback(Job *job, const Error *cause);

void report_warning(Job *job, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Adds a table's centre, or a scale and bias, if the texture has them. Takes over the report, and
 * gives NULL if memory runs out. */
json_t *report_numbers(json_t *report, const Texture *texture);

/* Sets the report of a job whose plan has run, or else its error. */
bool report_bake(Job *job);
bool report_comparison(Job *job, const Comparison *comparison);

#endif
