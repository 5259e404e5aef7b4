/* A manifest, read and checked, and the tasks that it stands for. */
#ifndef KILN_CLIENT_MANIFEST_MANIFEST_H
#define KILN_CLIENT_MANIFEST_MANIFEST_H

#include "client/manifest/layer.h"
#include "client/plan/pattern.h"

typedef struct {
    const char *name; /* NULL for the one of a manifest that names none */
    const char *folder;
    json_t *options;
} Target;

typedef struct {
    List patterns;
    List targets; /* here and in a job, none means all */
    bool says_skip;
    bool skips;
    json_t *options;
} Rule;

typedef struct {
    const char *origin;
    JobKind kind;
    List inputs; /* these two are as they were written */
    const char *output;
    bool is_each; /* its one input is "input", so a folder or pattern gives a job for each image */
    List targets;
    json_t *options;
} ManifestJob;

typedef struct {
    const char *folder;
    json_t *defaults;
    List targets;
    List rules;
    List jobs;
} Manifest;

/* What the command line adds. */
typedef struct {
    const char *path;
    const char *output_folder; /* NULL for the manifest's own */
    List targets;              /* names; none means all */
    json_t *overrides;
} ManifestCall;

void manifest_plan(Plan *plan, const ManifestCall *call);

/* jobs.c */
void manifest_add_tasks(Plan *plan, const Manifest *manifest, const List *targets,
                        json_t *overrides);

/* schema.c. The caller's to free. */
json_t *manifest_schema(void);

#endif
