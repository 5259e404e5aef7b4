/* The addresses at which a daemon listens. */
#ifndef KILN_PROTO_ADDRESS_H
#define KILN_PROTO_ADDRESS_H

#include <sys/socket.h>
#include <sys/un.h>

#include "proto/error.h"

/* Reads "unix:PATH". A path too long for a socket is an error, never shortened. */
bool address_parse(const char *text, struct sockaddr_un *address, Error *error);

#endif
