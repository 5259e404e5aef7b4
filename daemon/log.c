#include "daemon/log.h"

#include <stdarg.h>
#include <stdio.h>

#include "proto/error.h"

static bool notes_enabled;

void log_enable_notes(void) {
    notes_enabled = true;
}

__attribute__((format(printf, 2, 0))) static void write_line(const char *label, const char *format,
                                                             va_list arguments) {
    char text[ERROR_MESSAGE_BYTES];
    vsnprintf(text, sizeof text, format, arguments);
    fprintf(stderr, "kilnd: %s%s\n", label, text);
}

void log_note(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (notes_enabled) {
        write_line("", format, arguments);
    }
    va_end(arguments);
}

void log_warning(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    write_line("warning: ", format, arguments);
    va_end(arguments);
}
