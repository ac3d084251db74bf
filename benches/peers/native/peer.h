/* What a C or C++ peer exports, mirrored by `Routines` in src/sets/native.rs.
 *
 * Each routine runs a whole batch, so comparisons inline and no call crosses languages inside a
 * timed loop. The build defines TEXT_KEYS as 0 or 1, and ROUTINES as the symbol to export. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if TEXT_KEYS
typedef struct {
    const unsigned char *bytes;
    size_t len;
} peer_key;

static inline int key_compare(peer_key a, peer_key b) {
    int order = memcmp(a.bytes, b.bytes, a.len < b.len ? a.len : b.len);
    return order ? order : (a.len > b.len) - (a.len < b.len);
}

static inline int key_less(peer_key a, peer_key b) { return key_compare(a, b) < 0; }
static inline uint64_t key_digest(peer_key key) { return key.len + key.bytes[key.len - 1]; }
#else
typedef uint64_t peer_key;

static inline int key_compare(peer_key a, peer_key b) { return a < b ? -1 : a > b; }
static inline int key_less(peer_key a, peer_key b) { return a < b; }
static inline uint64_t key_digest(peer_key key) { return key; }
#endif

/* The same as `mix` in src/race.rs. */
static inline uint64_t mix(uint64_t checksum, uint64_t answer) {
    return (checksum << 1 | checksum >> 63) + answer;
}

struct routines {
    /* Lays out one unlinked node for each key. Returns NULL if memory runs out. */
    void *(*create)(const peer_key *keys, size_t len);
    void (*destroy)(void *set);
    uint64_t (*build)(void *set);
    uint64_t (*find)(void *set, const peer_key *keys, size_t len);
    uint64_t (*churn)(void *set, const peer_key *keys, size_t len);
    uint64_t (*iterate)(void *set);
};
