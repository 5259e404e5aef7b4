/* A job's dealings with the store as a shared cache. */
#ifndef KILN_DAEMON_STORE_SHARING_H
#define KILN_DAEMON_STORE_SHARING_H

#include "daemon/bake/job.h"
#include "daemon/store/objects.h"

/* After STORE_OK the job has its report and result, which are then also in the daemon's own cache.
 */
StoreAnswer sharing_recall(Objects *objects, Job *job, Error *error);

#endif
