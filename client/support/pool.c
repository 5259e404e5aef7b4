#include "client/support/pool.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "client/support/console.h"

struct PoolBlock {
    struct PoolBlock *next;
    max_align_t data[];
};

void *needed(void *allocation) {
    if (!allocation) {
        complain("out of memory");
        _Exit(EXIT_JOB_FAILED);
    }
    return allocation;
}

void *pool_take(Pool *pool, size_t count, size_t size) {
    struct PoolBlock *block =
        needed(count < SIZE_MAX / 2 / size ? calloc(1, sizeof *block + count * size) : NULL);
    block->next = pool->blocks;
    pool->blocks = block;
    return block->data;
}

char *pool_print(Pool *pool, const char *format, ...) {
    char *printed = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&printed, format, arguments);
    va_end(arguments);
    needed(length < 0 ? NULL : printed);
    char *text = memcpy(pool_take(pool, (size_t)length + 1, 1), printed, (size_t)length);
    free(printed);
    return text;
}

json_t *pool_keep(Pool *pool, json_t *value) {
    pool->values = pool->values ? pool->values : json_array();
    json_array_append_new(pool->values, value);
    return value;
}

void pool_release(Pool *pool) {
    for (struct PoolBlock *block; (block = pool->blocks);) {
        pool->blocks = block->next;
        free(block);
    }
    json_decref(pool->values);
    pool->values = NULL;
}

/* A list is full when its count is a power of two. */
void list_add(Pool *pool, List *list, const void *item) {
    if ((list->count & (list->count - 1)) == 0) {
        void **items = pool_take(pool, list->count ? 2 * list->count : 1, sizeof *items);
        list->items = list->count ? memcpy(items, list->items, list->count * sizeof *items) : items;
    }
    list->items[list->count++] = (void *)item;
}

void *map_get(const Map *map, const char *name) {
    const json_t *place = json_object_get(map->places, name);
    return place ? map->values.items[json_integer_value(place)] : NULL;
}

bool map_set(Pool *pool, Map *map, const char *name, const void *value) {
    map->places = map->places ? map->places : pool_keep(pool, json_object());
    const json_t *place = json_object_get(map->places, name);
    if (place) {
        map->values.items[json_integer_value(place)] = (void *)value;
    } else {
        json_object_set_new_nocheck(map->places, name, json_integer((json_int_t)map->values.count));
        list_add(pool, &map->values, value);
    }
    return !place;
}
