/* BSD's SPLAY_* macros. */
#include <bsd/sys/tree.h>
#include <stdlib.h>

#include "peer.h"

struct node {
    peer_key key;
    SPLAY_ENTRY(node) link;
};

static inline int compare(const struct node *a, const struct node *b) {
    return key_compare(a->key, b->key);
}

SPLAY_HEAD(tree, node);

/* The macros have no static form. Declaring their functions static first gives them internal
 * linkage, which lets the compiler inline them and lets this file be linked twice. */
static inline void tree_SPLAY(struct tree *, struct node *);
static inline void tree_SPLAY_MINMAX(struct tree *, int);
static inline struct node *tree_SPLAY_INSERT(struct tree *, struct node *);
static inline struct node *tree_SPLAY_REMOVE(struct tree *, struct node *);
SPLAY_PROTOTYPE(tree, node, link, compare)
SPLAY_GENERATE(tree, node, link, compare)

struct set {
    struct tree tree;
    size_t len;
    struct node nodes[];
};

static void *create(const peer_key *keys, size_t len) {
    struct set *set = malloc(sizeof *set + len * sizeof(struct node));
    if (!set) return NULL;
    SPLAY_INIT(&set->tree);
    set->len = len;
    for (size_t i = 0; i < len; i++) set->nodes[i] = (struct node){.key = keys[i]};
    return set;
}

static uint64_t build(void *opaque) {
    struct set *set = opaque;
    uint64_t checksum = 0;
    for (size_t i = 0; i < set->len; i++)
        checksum = mix(checksum, !SPLAY_INSERT(tree, &set->tree, &set->nodes[i]));
    return checksum;
}

static uint64_t find(void *opaque, const peer_key *keys, size_t len) {
    struct set *set = opaque;
    uint64_t checksum = 0;
    for (size_t i = 0; i < len; i++) {
        struct node probe;
        probe.key = keys[i];
        struct node *found = SPLAY_FIND(tree, &set->tree, &probe);
        checksum = mix(checksum, found ? key_digest(found->key) : 0);
    }
    return checksum;
}

static uint64_t churn(void *opaque, const peer_key *keys, size_t len) {
    struct set *set = opaque;
    uint64_t checksum = 0;
    for (size_t i = 0; i < len; i++) {
        struct node probe;
        probe.key = keys[i];
        /* SPLAY_REMOVE returns its argument, not the node that it unlinked, so look that up. */
        struct node *found = SPLAY_FIND(tree, &set->tree, &probe);
        int moved = found && SPLAY_REMOVE(tree, &set->tree, found) &&
                    !SPLAY_INSERT(tree, &set->tree, found);
        checksum = mix(checksum, moved ? key_digest(found->key) : 0);
    }
    return checksum;
}

static uint64_t iterate(void *opaque) {
    struct set *set = opaque;
    uint64_t checksum = 0;
    struct node *node;
    SPLAY_FOREACH(node, tree, &set->tree) checksum = mix(checksum, key_digest(node->key));
    return checksum;
}

const struct routines ROUTINES = {create, free, build, find, churn, iterate};
