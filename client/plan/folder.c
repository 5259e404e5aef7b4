#include "client/plan/folder.h"

#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "client/support/paths.h"

static bool is_same_folder(const char *a, const char *b) {
    struct stat first;
    struct stat second;
    return stat(path_to_open(a), &first) == 0 && stat(path_to_open(b), &second) == 0 &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

void plan_add_mirror(Plan *plan, const Mirror *mirror, const List *images) {
    Pool *pool = &plan->pool;
    const bool is_in_place = mirror->to && is_same_folder(mirror->from, mirror->to);
    for (size_t i = 0; i < images->count; i++) {
        const char *image = images->items[i];
        const char *path = path_join(pool, mirror->from, image);
        const Recipe *recipe = mirror->choose(mirror->chooser, path);
        const char *ending = path_ending(image);
        /* In place, the last run's outputs are among the images. */
        if (!recipe || (is_in_place && *ending && strcasecmp(ending + 1, recipe->ending) == 0)) {
            continue;
        }
        Task task = {.recipe = recipe,
                     .root = mirror->root,
                     .is_in_place = is_in_place,
                     .origin = mirror->origin};
        if (mirror->to) {
            task.output =
                path_join(pool, mirror->to, path_with_ending(pool, image, recipe->ending));
        }
        list_add(pool, &task.files, path);
        plan_add(plan, task);
    }
}

void plan_join_images(Plan *plan, const char *folder, const List *images, const char *output,
                      Task *task) {
    const char *output_key = output ? plan_key(plan, output) : "";
    for (size_t i = 0; i < images->count; i++) {
        const char *path = path_join(&plan->pool, folder, images->items[i]);
        if (strcmp(plan_key(plan, path), output_key) != 0) {
            task_add_input(&plan->pool, task, path, images->items[i]);
        }
    }
}
