/* Linux's interval tree, for src/summaries/linux.rs. */
#include <linux/interval_tree_generic.h>
#include <stdlib.h>

#include "../peer.h"

/* `Interval` in src/summaries/intervals.rs. */
struct interval {
    uint64_t start, end;
    size_t index;
};

/* Linux's intervals are closed, so `last` is one less than the end. */
struct span {
    uint64_t start, last, greatest_last;
    struct rb_node link;
};

#define START(span) ((span)->start)
#define LAST(span) ((span)->last)
INTERVAL_TREE_DEFINE(struct span, link, uint64_t, greatest_last, START, LAST, static inline, spans)

struct spans {
    struct rb_root_cached tree;
    struct span nodes[];
};

/* Returns NULL if memory runs out. */
struct spans *linux_intervals_create(const struct interval *all, size_t len) {
    struct spans *set = malloc(sizeof *set + len * sizeof(struct span));
    if (!set) return NULL;
    set->tree = RB_ROOT_CACHED;
    for (size_t i = 0; i < len; i++) {
        set->nodes[i] = (struct span){.start = all[i].start, .last = all[i].end - 1};
        spans_insert(&set->nodes[i], &set->tree);
    }
    return set;
}

void linux_intervals_destroy(struct spans *set) { free(set); }

uint64_t linux_intervals_visit(struct spans *set, const struct interval *batch, size_t len) {
    uint64_t checksum = 0;
    for (size_t i = 0; i < len; i++) {
        struct span *taken = &set->nodes[batch[i].index];
        uint64_t point = batch[i].start, covering = 0;
        spans_remove(taken, &set->tree);
        for (struct span *span = spans_iter_first(&set->tree, point, point); span;
             span = spans_iter_next(span, point, point))
            covering = mix(covering, span->start);
        spans_insert(taken, &set->tree);
        checksum = mix(checksum, covering);
    }
    return checksum;
}
