// Boost.Intrusive's splay_set, with its cheapest hook and no element count.
#include <boost/intrusive/splay_set.hpp>
#include <new>
#include <vector>

#include "peer.h"

namespace {

namespace intrusive = boost::intrusive;

struct Node : intrusive::bs_set_base_hook<intrusive::link_mode<intrusive::normal_link>> {
    explicit Node(peer_key key) : key(key) {}
    peer_key key;
};

struct KeyOf {
    using type = peer_key;
    const type &operator()(const Node &node) const { return node.key; }
};

struct Less {
    bool operator()(peer_key a, peer_key b) const { return key_less(a, b); }
};

using Tree = intrusive::splay_set<Node, intrusive::key_of_value<KeyOf>, intrusive::compare<Less>,
                                  intrusive::constant_time_size<false>>;

struct Set {
    std::vector<Node> nodes;
    Tree tree;
};

Tree &tree_of(void *set) { return static_cast<Set *>(set)->tree; }

void *create(const peer_key *keys, size_t len) try {
    return new Set{std::vector<Node>(keys, keys + len), Tree()};
} catch (const std::bad_alloc &) {
    return nullptr;
}

void destroy(void *set) { delete static_cast<Set *>(set); }

uint64_t build(void *set) {
    uint64_t checksum = 0;
    for (Node &node : static_cast<Set *>(set)->nodes)
        checksum = mix(checksum, tree_of(set).insert(node).second);
    return checksum;
}

uint64_t find(void *set, const peer_key *keys, size_t len) {
    Tree &tree = tree_of(set);
    uint64_t checksum = 0;
    for (size_t i = 0; i < len; i++) {
        Tree::iterator found = tree.find(keys[i]);
        checksum = mix(checksum, found == tree.end() ? 0 : key_digest(found->key));
    }
    return checksum;
}

uint64_t churn(void *set, const peer_key *keys, size_t len) {
    Tree &tree = tree_of(set);
    uint64_t checksum = 0;
    for (size_t i = 0; i < len; i++) {
        uint64_t answer = 0;
        Tree::iterator found = tree.find(keys[i]);
        if (found != tree.end()) {
            Node &node = *found;
            tree.erase(found);
            if (tree.insert(node).second) answer = key_digest(node.key);
        }
        checksum = mix(checksum, answer);
    }
    return checksum;
}

uint64_t iterate(void *set) {
    uint64_t checksum = 0;
    for (const Node &node : tree_of(set)) checksum = mix(checksum, key_digest(node.key));
    return checksum;
}

}  // namespace

extern "C" const routines ROUTINES = {create, destroy, build, find, churn, iterate};
