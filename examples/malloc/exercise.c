// Tries whichever malloc it is run with. `exercise NAME` runs one of the cases at the end.
// Build it with: cc -O2 -fno-builtin -pthread exercise.c

#define _GNU_SOURCE
#undef NDEBUG
#include <assert.h>
#include <errno.h>
#include <limits.h>
#include <malloc.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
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

static void expect_resident_under(size_t mib) {
    size_t pages;
    FILE *file = fopen("/proc/self/statm", "r");
    assert(file && fscanf(file, "%*u %zu", &pages) == 1);
    fclose(file);
    printf("%.1f MiB resident\n", (double)pages * getpagesize() / MIB);
    fflush(stdout);
    assert(pages * getpagesize() < mib * MIB);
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
    for (size_t size = 0; size < 20 * MIB; size += 1 + size / 4) {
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
    // Into a mapping of its own and out again.
    char *text = strdup("kept");
    for (size_t nth = 0; nth < 5; nth++) {
        text = realloc(text, (size_t[]){2 * MIB, 40 * MIB, MIB, 5000, 5}[nth]);
        assert(text && strcmp(text, "kept") == 0);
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
    // Its alignment keeps it in the heap.
    void *large = memset(aligned_alloc(64, 256 * MIB), 7, 256 * MIB);
    // One of them is too large for any gap before the first.
    filled(100), filled(MIB);
    free(large);
    expect_resident_under(16);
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
    expect_resident_under(16);
}

#define STEP (64 << 10)

static void fenced(void) {
    char *buffer = NULL;
    for (size_t size = STEP; size <= 24 * MIB; size += STEP) {
        memset((buffer = realloc(buffer, size)) + size - STEP, 7, STEP);
        filled(1000);
    }
    expect_resident_under(32);
}

// A block that is copied gets new pages, so the count of faults shows a copy without a clock.
static void two_buffers(void) {
    char *buffers[2] = {0};
    for (size_t size = STEP; size <= 96 * MIB; size += STEP)
        for (size_t nth = 0; nth < 2; nth++)
            memset((buffers[nth] = realloc(buffers[nth], size)) + size - STEP, 7, STEP);
    struct rusage usage;
    assert(getrusage(RUSAGE_SELF, &usage) == 0);
    printf("%ld page faults\n", usage.ru_minflt);
    assert((size_t)usage.ru_minflt * getpagesize() < 256 * MIB);
    expect_resident_under(210);
}

static void zeroes(void) {
    for (int round = 0; round < 2; round++) {
        char *block = calloc(1024, MIB);
        assert(block && block[MIB] == 0);
        block[MIB] = 7;
        filled(100);
        expect_resident_under(16);
        free(block);
    }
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
    expect_resident_under(16);
}

static pthread_barrier_t all_idle;
static pthread_mutex_t one_at_a_time = PTHREAD_MUTEX_INITIALIZER;

static void *use_every_size_and_idle(void *nth) {
    void *blocks[200];
    pthread_mutex_lock(&one_at_a_time);
    for (size_t size = 8; size <= 1024; size += 16) {
        for (size_t at = 0; at < COUNT(blocks); at++)
            blocks[at] = filled(size);
        for (size_t at = 0; at < COUNT(blocks); at++)
            free(blocks[at]);
    }
    pthread_mutex_unlock(&one_at_a_time);
    pthread_barrier_wait(&all_idle);
    if (!nth)
        expect_resident_under(100);
    pthread_barrier_wait(&all_idle);
    return NULL;
}

static void idle_threads(void) {
    pthread_barrier_init(&all_idle, NULL, 256);
    on_threads(256, use_every_size_and_idle);
    expect_resident_under(32);
}

static pthread_key_t late_key;

// It allocates only in the last round of destructors, after the library's own.
static void allocate_late(void *rounds) {
    if ((size_t)rounds < PTHREAD_DESTRUCTOR_ITERATIONS)
        pthread_setspecific(late_key, (char *)rounds + 1);
    else
        fill_a_cache(NULL);
}

// One thread in three makes no call, one makes its first too late, and one is ordinary at first.
static void *end_late(void *nth) {
    static atomic_int started;
    int kind = started++ % 3;
    if (kind > 0)
        pthread_setspecific(late_key, (void *)1);
    return kind == 2 ? fill_a_cache(nth) : NULL;
}

static void late_calls(void) {
    assert(pthread_key_create(&late_key, allocate_late) == 0);
    for (int round = 0; round < 3000; round++)
        on_threads(1 + round % 2, end_late);
    expect_resident_under(16);
}

static atomic_int forks_left = 200;
static pthread_mutex_t of_a_library = PTHREAD_MUTEX_INITIALIZER;

static void *fork_or_grow(void *nth) {
    FILE *lines = fopen("/proc/self/maps", "r");
    assert(lines);
    while (nth && forks_left > 0) {
        char *line = NULL;
        size_t room = 0;
        switch ((size_t)nth) {
        case 1: // Calls to the source.
            free(filled(MIB));
            malloc_trim(0);
            break;
        case 2: // This allocates under a stream's lock, for which the next waits under the list's.
            if (getline(&line, &room, lines) < 0)
                rewind(lines);
            free(realloc(line, 5000));
            malloc_trim(0);
            break;
        case 3:
            fflush(NULL);
            break;
        default:
            pthread_mutex_lock(&of_a_library);
            free(filled(5000));
            pthread_mutex_unlock(&of_a_library);
            sched_yield();
        }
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

static void before_a_fork(void) {
    pthread_mutex_lock(&of_a_library);
    free(filled(2 * MIB));
}

static void after_a_fork(void) {
    free(filled(2 * MIB));
    pthread_mutex_unlock(&of_a_library);
}

// This runs before the constructor of any ordinary library.
static void add_handlers(void) {
    pthread_atfork(before_a_fork, after_a_fork, after_a_fork);
}
__attribute__((section(".preinit_array"), used)) static void (*const early)(void) = add_handlers;

static void forks(void) {
    on_threads(5, fork_or_grow);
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

// As that, with blocks of up to 1,000 bytes, in arrays that the threads swap now and then.
static void *swap_blocks(void *nth) {
    static char *arrays[3][5000];
    static _Atomic(char **) spare = arrays[2];
    char **blocks = arrays[(size_t)nth];
    uint64_t seed = (uintptr_t)nth;
    for (int step = 1; step <= 20000000; step++) {
        char **slot = &blocks[below(&seed, COUNT(*arrays))];
        free(*slot);
        *(*slot = malloc(8 + below(&seed, 993))) = 7;
        if (step % 100000 == 0)
            blocks = atomic_exchange(&spare, blocks);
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
    printf(", %.2f s to swap them", processor_time(swap_blocks));
    for (round_len = 1000; round_len <= 100000; round_len *= 100)
        printf(", %.2f s in rounds of %zu", processor_time(build_and_free), round_len);
    puts("");
}

int main(int count, char **arguments) {
    const struct { const char *name; void (*run)(void); } cases[] = {
        {"functions", functions}, {"rising", rising}, {"pinned", pinned}, {"sparse", sparse},
        {"fenced", fenced}, {"buffers", two_buffers}, {"zeroes", zeroes},
        {"threads", short_threads}, {"idle", idle_threads}, {"late", late_calls},
        {"forks", forks}, {"speed", speed},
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
