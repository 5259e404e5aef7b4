/* The daemon's log: lines on standard error. */
#ifndef KILN_DAEMON_LOG_H
#define KILN_DAEMON_LOG_H

/* A private daemon shares its client's standard error, so it keeps routine notes to itself. */
void log_enable_notes(void);

void log_note(const char *format, ...) __attribute__((format(printf, 1, 2)));
void log_warning(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
