/* BSD's SPLAY_* macros, one to a function, for tests/porting/. The caller owns all memory. */
#include <bsd/sys/tree.h>
#include <stddef.h>

struct node {
    int key;
    SPLAY_ENTRY(node) link;
};

static int compare(const struct node *a, const struct node *b) {
    return (a->key > b->key) - (a->key < b->key);
}

SPLAY_HEAD(ported, node);
SPLAY_PROTOTYPE(ported, node, link, compare)
SPLAY_GENERATE(ported, node, link, compare)

size_t bsd_entry_size(void) { return sizeof((struct node *)0)->link; }
struct ported bsd_new(void) { return (struct ported)SPLAY_INITIALIZER(NULL); }

struct node *bsd_insert(struct ported *t, struct node *n) { return SPLAY_INSERT(ported, t, n); }
struct node *bsd_remove(struct ported *t, struct node *n) { return SPLAY_REMOVE(ported, t, n); }
struct node *bsd_find(struct ported *t, struct node *n) { return SPLAY_FIND(ported, t, n); }
struct node *bsd_next(struct ported *t, struct node *n) { return SPLAY_NEXT(ported, t, n); }
struct node *bsd_min(struct ported *t) { return SPLAY_MIN(ported, t); }
struct node *bsd_max(struct ported *t) { return SPLAY_MAX(ported, t); }
struct node *bsd_root(struct ported *t) { return SPLAY_ROOT(t); }
struct node *bsd_left(struct node *n) { return SPLAY_LEFT(n, link); }
struct node *bsd_right(struct node *n) { return SPLAY_RIGHT(n, link); }

/* Lists the nodes in `out`, which has room for them all, and returns their number. */
size_t bsd_foreach(struct ported *t, struct node **out) {
    size_t len = 0;
    struct node *n;
    SPLAY_FOREACH(n, ported, t) out[len++] = n;
    return len;
}
