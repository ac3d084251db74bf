/* First fit on Linux's augmented red-black tree. The algorithm is that of `Holes` in
 * src/summaries/first_fit.rs, case for case. */
#include <linux/rbtree_augmented.h>
#include <stdlib.h>

#include "../peer.h"

/* `Step` in src/summaries/first_fit.rs. */
struct step {
    uint32_t slot, len;
    bool frees;
};

struct hole {
    uint64_t start, len, greatest_len;
    struct rb_node link;
};

#define LEN(hole) ((hole)->len)
RB_DECLARE_CALLBACKS_MAX(static, longest, struct hole, link, uint64_t, greatest_len, LEN)

struct holes {
    struct rb_root tree;
    /* The top of a stack of unlinked nodes, which follows `nodes` in the same allocation. */
    struct hole **spare;
    struct hole nodes[];
};

static inline struct hole *hole_of(struct rb_node *link) {
    return rb_entry(link, struct hole, link);
}

static inline void reshape(struct hole *hole, uint64_t start, uint64_t len) {
    hole->start = start;
    hole->len = len;
    longest_propagate(&hole->link, NULL);
}

static inline void discard(struct holes *holes, struct hole *hole) {
    rb_erase_augmented(&hole->link, &holes->tree, &longest);
    *holes->spare++ = hole;
}

static inline void add(struct holes *holes, uint64_t start, uint64_t len, struct rb_node *parent,
                       struct rb_node **place) {
    struct hole *hole = *--holes->spare;
    hole->start = start;
    hole->len = hole->greatest_len = len;
    rb_link_node(&hole->link, parent, place);
    longest_propagate(parent, NULL);
    rb_insert_augmented(&hole->link, &holes->tree, &longest);
}

/* The last hole fits anything, so the descent cannot fall off the tree. */
static inline uint64_t allocate(struct holes *holes, uint64_t len) {
    struct rb_node *link = holes->tree.rb_node;
    for (;;) {
        if (link->rb_left && hole_of(link->rb_left)->greatest_len >= len) link = link->rb_left;
        else if (hole_of(link)->len >= len) break;
        else link = link->rb_right;
    }
    struct hole *hole = hole_of(link);
    uint64_t start = hole->start;
    if (hole->len == len) discard(holes, hole);
    else reshape(hole, start + len, hole->len - len);
    return start;
}

/* One descent finds both neighbours, and the place for a new hole. */
static inline void release(struct holes *holes, uint64_t start, uint64_t len) {
    struct rb_node **place = &holes->tree.rb_node, *parent = NULL;
    struct hole *below = NULL, *above = NULL;
    while (*place) {
        parent = *place;
        if (start < hole_of(parent)->start) {
            above = hole_of(parent);
            place = &parent->rb_left;
        } else {
            below = hole_of(parent);
            place = &parent->rb_right;
        }
    }
    bool joins_below = below && below->start + below->len == start;
    bool joins_above = above && above->start == start + len;
    if (joins_below && joins_above) {
        reshape(above, below->start, below->len + len + above->len);
        discard(holes, below);
    } else if (joins_below) {
        reshape(below, below->start, below->len + len);
    } else if (joins_above) {
        reshape(above, start, len + above->len);
    } else {
        add(holes, start, len, parent, place);
    }
}

/* One hole of `space` bytes, and `nodes` nodes in all. Returns NULL if memory runs out. */
struct holes *linux_holes_create(size_t nodes, uint64_t space) {
    struct holes *holes = malloc(sizeof *holes + nodes * (sizeof(struct hole) + sizeof(void *)));
    if (!holes) return NULL;
    holes->tree = RB_ROOT;
    holes->spare = (struct hole **)(holes->nodes + nodes);
    for (size_t i = nodes; i--;) {
        /* Written now, so that its page is mapped before the clock starts. */
        holes->nodes[i] = (struct hole){.len = 1};
        *holes->spare++ = &holes->nodes[i];
    }
    add(holes, 0, space, NULL, &holes->tree.rb_node);
    return holes;
}

void linux_holes_destroy(struct holes *holes) { free(holes); }

uint64_t linux_holes_replay(struct holes *holes, const struct step *steps, size_t len,
                            uint64_t *blocks) {
    uint64_t checksum = 0;
    for (size_t i = 0; i < len; i++) {
        struct step step = steps[i];
        if (step.frees) release(holes, blocks[step.slot], step.len);
        else checksum = mix(checksum, blocks[step.slot] = allocate(holes, step.len));
    }
    return checksum;
}
