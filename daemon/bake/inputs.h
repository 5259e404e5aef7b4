/* A job's inputs. */
#ifndef KILN_DAEMON_BAKE_INPUTS_H
#define KILN_DAEMON_BAKE_INPUTS_H

#include "daemon/bake/job.h"
#include "daemon/plan/passes.h"

Bytes input_bytes(const Job *job, size_t index);

/* Decodes them all, and frees the payload unless an image borrows from it. */
bool inputs_decode(Job *job);

/* Decodes inputs that are the layers, faces or slices of one texture, as the job's shape says, and
 * gives that texture's size. */
bool inputs_stack(Job *job, Texture *texture);

void inputs_release(Job *job);

/* An image's layout, with no flags. */
TexelLayout image_layout(const Image *image);

#endif
