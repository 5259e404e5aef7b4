/* Memory that is freed all at once, and lists and maps in it. If memory runs out, the command ends.
 */
#ifndef KILN_CLIENT_SUPPORT_POOL_H
#define KILN_CLIENT_SUPPORT_POOL_H

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>

/* Start each of these three from a zeroed one. */
typedef struct {
    struct PoolBlock *blocks;
    json_t *values;
} Pool;

typedef struct {
    void **items;
    size_t count;
} List;

typedef struct {
    json_t *places; /* in `values`, by name */
    List values;
} Map;

/* Returns what it is given, unless that is NULL. */
void *needed(void *allocation) __attribute__((returns_nonnull));

/* Zeroed. */
void *pool_take(Pool *pool, size_t count, size_t size) __attribute__((returns_nonnull));
char *pool_print(Pool *pool, const char *format, ...)
    __attribute__((format(printf, 2, 3), returns_nonnull));

/* Takes over the reference. */
json_t *pool_keep(Pool *pool, json_t *value);

void pool_release(Pool *pool);

void list_add(Pool *pool, List *list, const void *item);

/* NULL if there is none. Names may be any bytes. */
void *map_get(const Map *map, const char *name);

/* Returns whether the name is new. A new value takes the old one's place. */
bool map_set(Pool *pool, Map *map, const char *name, const void *value);

#endif
