// Tries whichever malloc it is run with. `exercise NAME` runs one of the cases at the end.
// Build it with: cc -O2 -fno-builtin -pthread exercise.c

#define _GNU_SOURCE
#undef NDEBUG
#include <assert.h>
#include <errno.h>
#include <malloc.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define MIB ((size_t)1 << 20)
#define COUNT(array) (sizeof(array) / sizeof(*(array)))

static uint32_t below(uint64_t *seed, uint32_t limit) {
    *seed = *seed * 6364136223846793005u + 1442695040888963407u;
    return (*seed >> 32) * limit >> 32;
}

static void *filled(size_t size) {
    void *block = malloc(size);
    assert(block);
    return memset(block, 7, size);
}

static void on_threads(size_t count, void *(*work)(void *)) {
    pthread_t threads[count];
    for (size_t nth = 0; nth < count; nth++)
        assert(pthread_create(&threads[nth], NULL, work, (void *)nth) == 0);
    for (size_t nth = 0; nth < count; nth++)
        assert(pthread_join(threads[nth], NULL) == 0);
}

static void expect_little_resident(void) {
    size_t pages;
    FILE *file = fopen("/proc/self/statm", "r");
    assert(file && fscanf(file, "%*u %zu", &pages) == 1);
    fclose(file);
    printf("%.1f MiB resident\n", (double)pages * getpagesize() / MIB);
    fflush(stdout);
    assert(pages * getpagesize() < 16 * MIB);
}

// Checks a block's alignment, and that it can grow and be freed.
static void accept(char *block, size_t align, size_t size) {
    assert(block && (uintptr_t)block % align == 0 && malloc_usable_size(block) >= size);
    memset(block, 7, malloc_usable_size(block));
    block = realloc(block, size + 300);
    assert(block && (size == 0 || block[size - 1] == 7));
    errno = EBADF;
    free(block);
    assert(errno == EBADF);
}

#define REFUSED(call, error) assert((errno = 0, !(call)) && errno == (error))

static void functions(void) {
    volatile size_t huge = SIZE_MAX, page = getpagesize();
    void *block = NULL;
    // The later rounds go through the thread's cache.
    for (size_t size = 0; size < 300000; size += 1 + size / 4) {
        accept(malloc(size), 16, size);
        accept(realloc(NULL, size), 16, size);
        accept(aligned_alloc(64, size), 64, size);
        accept(memalign(100, size), 128, size);
        accept(valloc(size), page, size);
        accept(pvalloc(size), page, (size + page - 1) / page * page);
        assert(posix_memalign(&block, 8192, size) == 0);
        accept(block, 8192, size);
        char *zeroes = calloc(size, 1);
        for (size_t nth = 0; nth < size; nth++)
            assert(zeroes[nth] == 0);
        accept(zeroes, 16, size);
    }
    block = filled(10);
    for (volatile size_t size = huge; size > huge / 8; size /= 2) {
        REFUSED(malloc(size), ENOMEM);
        REFUSED(calloc(size, 16), ENOMEM);
        REFUSED(realloc(block, size), ENOMEM);
        REFUSED(memalign(64, size), ENOMEM);
        REFUSED(pvalloc(size), ENOMEM);
        assert(posix_memalign(&block, 64, size) == ENOMEM);
    }
    REFUSED(aligned_alloc(page - 1, 8), EINVAL);
    assert(posix_memalign(&block, 24, 8) == EINVAL && posix_memalign(&block, 2, 8) == EINVAL);
    assert(((char *)block)[9] == 7 && !realloc(block, 0) && malloc_usable_size(NULL) == 0);
    free(NULL);
}

static void rising(void) {
    for (size_t size = 4096; size < 1024 * MIB; size += size / 10) {
        char *buffer = malloc(size);
        assert(buffer);
        buffer[0] = buffer[size - 1] = 7;
        free(buffer);
    }
    size_t pages;
    FILE *file = fopen("/proc/self/statm", "r");
    assert(file && fscanf(file, "%zu", &pages) == 1);
    printf("%.1f MiB mapped\n", (double)pages * getpagesize() / MIB);
    assert(pages * getpagesize() < 80 * MIB);
}

static void pinned(void) {
    void *large = filled(256 * MIB);
    // One of them is too large for any gap before the first.
    filled(100), filled(MIB);
    free(large);
    expect_little_resident();
}

static void sparse(void) {
    static void *blocks[250000];
    uint64_t seed = 1;
    for (size_t nth = 0; nth < COUNT(blocks); nth++)
        blocks[nth] = filled(16 + below(&seed, 2000));
    for (size_t nth = 0; nth < COUNT(blocks); nth++)
        if (nth % 500)
            free(blocks[nth]);
    assert(malloc_trim(0) == 1);
    expect_little_resident();
}

static void *fill_a_cache(void *unused) {
    void *blocks[1000];
    for (size_t nth = 0; nth < COUNT(blocks); nth++)
        blocks[nth] = filled(nth % 512);
    for (size_t nth = 0; nth < COUNT(blocks); nth++)
        free(blocks[nth]);
    return unused;
}

static void short_threads(void) {
    for (int round = 0; round < 1000; round++)
        on_threads(4, fill_a_cache);
    expect_little_resident();
}

static atomic_int forks_left = 200;

static void *fork_or_grow(void *nth) {
    while (nth && forks_left > 0) {
        free(filled(MIB));
        malloc_trim(0);
    }
    for (; !nth && forks_left > 0; forks_left--) {
        int status;
        pid_t child = fork();
        if (child == 0) {
            alarm(20); // A child that hangs is killed, which fails the case.
            free(filled(4 * MIB));
            malloc_trim(0);
            _exit(0);
        }
        assert(waitpid(child, &status, 0) == child && status == 0);
    }
    return NULL;
}

static void allocate_in_a_handler(void) {
    free(filled(2 * MIB));
}

// This runs before any library's constructor, so its handlers run inside the library's own.
static void add_handlers(void) {
    pthread_atfork(allocate_in_a_handler, allocate_in_a_handler, allocate_in_a_handler);
}
__attribute__((section(".preinit_array"), used)) static void (*const early)(void) = add_handlers;

static void forks(void) {
    on_threads(3, fork_or_grow);
}

// Each step frees one of 1,000 blocks and allocates another of up to 512 bytes.
static void *replace_blocks(void *nth) {
    char *blocks[1000] = {0};
    uint64_t seed = (uintptr_t)nth;
    for (int step = 0; step < 20000000; step++) {
        char **slot = &blocks[below(&seed, COUNT(blocks))];
        free(*slot);
        *(*slot = malloc(1 + below(&seed, 512))) = 7;
    }
    return NULL;
}

static size_t round_len;

// Each round allocates `round_len` blocks of up to 512 bytes, and then frees them all.
static void *build_and_free(void *nth) {
    char **blocks = filled(round_len * sizeof *blocks);
    uint64_t seed = (uintptr_t)nth;
    for (size_t round = 0; round < 10000000 / round_len; round++) {
        for (size_t at = 0; at < round_len; at++)
            *(blocks[at] = malloc(1 + below(&seed, 512))) = 7;
        for (size_t at = 0; at < round_len; at++)
            free(blocks[at]);
    }
    return NULL;
}

static double processor_time(void *(*work)(void *)) {
    clock_t start = clock();
    on_threads(2, work);
    return (double)(clock() - start) / CLOCKS_PER_SEC;
}

static void speed(void) {
    printf("%.2f s to replace blocks", processor_time(replace_blocks));
    for (round_len = 1000; round_len <= 100000; round_len *= 100)
        printf(", %.2f s in rounds of %zu", processor_time(build_and_free), round_len);
    puts("");
}

int main(int count, char **arguments) {
    const struct { const char *name; void (*run)(void); } cases[] = {
        {"functions", functions}, {"rising", rising}, {"pinned", pinned}, {"sparse", sparse},
        {"threads", short_threads}, {"forks", forks}, {"speed", speed},
    };
    for (size_t nth = 0; nth < COUNT(cases); nth++)
        if (count == 2 && strcmp(arguments[1], cases[nth].name) == 0)
            return cases[nth].run(), 0;
    fputs("name one case:", stderr);
    for (size_t nth = 0; nth < COUNT(cases); nth++)
        fprintf(stderr, " %s", cases[nth].name);
    fputs("\n", stderr);
    return 2;
}
