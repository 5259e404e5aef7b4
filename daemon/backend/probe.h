/* Checking that a device gives the CPU's bytes, before a kernel's first use on it. */
#ifndef KILN_DAEMON_BACKEND_PROBE_H
#define KILN_DAEMON_BACKEND_PROBE_H

#include "daemon/backend/backend.h"

typedef enum {
    PROBE_UNKNOWN, /* not run, or it could not finish */
    PROBE_AGREES,
    PROBE_DISAGREES,
} ProbeResult;

/* Sets the error unless the device agrees. */
ProbeResult probe_kernel(KernelId kernel, Backend *device, Backend *cpu, Error *error);

#endif
