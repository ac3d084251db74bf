/* A queue of timers on Linux's `rb_root_cached`, for src/queue/linux.rs. */
#include <linux/rbtree.h>
#include <stdlib.h>

#include "../peer.h"

/* `Reset` in src/queue/resets.rs. */
struct reset {
    size_t timer;
    uint64_t was_due, due;
};

struct timer {
    uint64_t due;
    struct rb_node link;
};

/* Never empty, and between calls every node is in the tree. */
struct timers {
    struct rb_root_cached tree;
    struct timer nodes[];
};

static inline struct timer *timer_of(struct rb_node *link) {
    return rb_entry(link, struct timer, link);
}

static inline struct timer *earliest(struct timers *queue) {
    return timer_of(rb_first_cached(&queue->tree));
}

/* A timer goes after those with an equal deadline. */
static inline void enqueue(struct timers *queue, struct timer *timer) {
    struct rb_node **place = &queue->tree.rb_root.rb_node, *parent = NULL;
    bool is_first = true;
    while (*place) {
        parent = *place;
        if (timer->due < timer_of(parent)->due) {
            place = &parent->rb_left;
        } else {
            place = &parent->rb_right;
            is_first = false;
        }
    }
    rb_link_node(&timer->link, parent, place);
    rb_insert_color_cached(&timer->link, &queue->tree, is_first);
}

/* Some timer has this deadline, so the descent cannot fall off the tree. */
static inline struct timer *timer_due_at(struct timers *queue, uint64_t due) {
    struct rb_node *link = queue->tree.rb_root.rb_node;
    while (timer_of(link)->due != due)
        link = due < timer_of(link)->due ? link->rb_left : link->rb_right;
    return timer_of(link);
}

/* Returns the old deadline. */
static inline uint64_t requeue(struct timers *queue, struct timer *timer, uint64_t due) {
    uint64_t was_due = timer->due;
    rb_erase_cached(&timer->link, &queue->tree);
    timer->due = due;
    enqueue(queue, timer);
    return was_due;
}

/* Returns NULL if memory runs out. */
struct timers *linux_timers_create(const uint64_t *deadlines, size_t len) {
    struct timers *queue = malloc(sizeof *queue + len * sizeof(struct timer));
    if (!queue) return NULL;
    queue->tree = RB_ROOT_CACHED;
    for (size_t i = 0; i < len; i++) {
        queue->nodes[i] = (struct timer){.due = deadlines[i]};
        enqueue(queue, &queue->nodes[i]);
    }
    return queue;
}

void linux_timers_destroy(struct timers *queue) { free(queue); }

uint64_t linux_timers_postpone(struct timers *queue, const uint64_t *delays, size_t len) {
    uint64_t checksum = 0;
    for (size_t i = 0; i < len; i++) {
        struct timer *timer = earliest(queue);
        checksum = mix(checksum, requeue(queue, timer, timer->due + delays[i]));
    }
    return checksum;
}

uint64_t linux_timers_reset_by_address(struct timers *queue, const struct reset *resets, size_t len) {
    uint64_t checksum = 0;
    for (size_t i = 0; i < len; i++)
        checksum = mix(checksum, requeue(queue, &queue->nodes[resets[i].timer], resets[i].due));
    return mix(checksum, earliest(queue)->due);
}

uint64_t linux_timers_reset_by_key(struct timers *queue, const struct reset *resets, size_t len) {
    uint64_t checksum = 0;
    for (size_t i = 0; i < len; i++) {
        struct timer *timer = timer_due_at(queue, resets[i].was_due);
        checksum = mix(checksum, requeue(queue, timer, resets[i].due));
    }
    return mix(checksum, earliest(queue)->due);
}

/* The checksum of all the deadlines, in order. */
uint64_t linux_timers_list(struct timers *queue) {
    uint64_t checksum = 0;
    for (struct rb_node *link = rb_first_cached(&queue->tree); link; link = rb_next(link))
        checksum = mix(checksum, timer_of(link)->due);
    return checksum;
}
