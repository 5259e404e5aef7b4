/* The Vulkan backend. */
#ifndef KILN_DAEMON_BACKEND_VULKAN_VULKAN_H
#define KILN_DAEMON_BACKEND_VULKAN_VULKAN_H

#include "daemon/backend/backend.h"

/* Bands in flight at once: one being uploaded, one computed and one downloaded. */
enum {
    VULKAN_SLOTS = 3
};

/* Opens the best device, which takes a tenth of a second or more. Compiled pipelines are kept in
 * `cache_folder`, which may be NULL and must outlive the backend. NULL if there is no device. */
Backend *vulkan_open(const char *cache_folder, Error *error);

#endif
