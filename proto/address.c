#include "proto/address.h"

#include <string.h>

static const char SCHEME[] = "unix:";

bool address_parse(const char *text, struct sockaddr_un *address, Error *error) {
    const size_t scheme_length = sizeof SCHEME - 1;
    if (strncmp(text, SCHEME, scheme_length) != 0 || !text[scheme_length]) {
        return FAIL(error, ERROR_USAGE, "'%.200s' is not an address; use unix:PATH", text);
    }
    const char *path = text + scheme_length;
    *address = (struct sockaddr_un){.sun_family = AF_UNIX};
    if (strlen(path) >= sizeof address->sun_path) {
        return FAIL(error, ERROR_USAGE, "%.200s: a socket's path can have at most %zu bytes", text,
                    sizeof address->sun_path - 1);
    }
    memcpy(address->sun_path, path, strlen(path));
    return true;
}
