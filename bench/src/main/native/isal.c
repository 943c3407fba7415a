// Drives ISA-L for the coding benchmark. NativeCoder.java describes the arguments and the dialogue.
#include <isa-l.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MOST = 32, GAP = 320 };

// Rows of the Vandermonde matrix for the targets, times the inverse of its rows for the sources.
static void coefficients(int data, int first_source, int first_target, int targets, unsigned char *rows) {
    unsigned char powers[MOST][MOST], square[MOST * MOST], inverse[MOST * MOST];
    for (int slot = 0; slot < MOST; slot++)
        for (int column = 0; column < data; column++)
            powers[slot][column] = column == 0 ? 1 : gf_mul(powers[slot][column - 1], slot);
    for (int row = 0; row < data; row++) memcpy(square + row * data, powers[first_source + row], data);
    gf_invert_matrix(square, inverse, data);
    memset(rows, 0, targets * data);
    for (int row = 0; row < targets; row++)
        for (int column = 0; column < data; column++)
            for (int k = 0; k < data; k++)
                rows[row * data + column] ^= gf_mul(powers[first_target + row][k], inverse[k * data + column]);
}

static long long cpu_nanos(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return now.tv_sec * 1000000000LL + now.tv_nsec;
}

int main(int count, char **arguments) {
    if (count != 5) return 2;
    int data = atoi(arguments[1]), parity = atoi(arguments[2]), size = atoi(arguments[3]), lost = atoi(arguments[4]);
    unsigned char *shards[MOST], rows[MOST * MOST], tables[32 * MOST * MOST];
    unsigned char *all = aligned_alloc(64, (size_t) (data + parity) * (size + GAP));
    unsigned noise = 1;
    for (int slot = 0; slot < data + parity; slot++) {
        shards[slot] = all + (size_t) slot * (size + GAP);
        for (int at = 0; at < size; at++) shards[slot][at] = (noise = noise * 1664525 + 1013904223) >> 24;
    }
    coefficients(data, 0, data, parity, rows);
    ec_init_tables(data, parity, rows, tables);
    ec_encode_data(size, data, parity, tables, shards, shards + data);

    unsigned char **outputs = lost ? shards : shards + data;
    int targets = lost == 0 ? parity : lost < data ? lost : data;
    coefficients(data, lost, lost ? 0 : data, targets, rows);
    ec_init_tables(data, targets, rows, tables);
    for (int calls; scanf("%d", &calls) == 1;) {
        for (int row = 0; row < targets; row++) memset(outputs[row], 0, size);
        long long start = cpu_nanos();
        while (calls--) ec_encode_data(size, data, targets, tables, shards + lost, outputs);
        long long nanos = cpu_nanos() - start;
        unsigned crc = 0;
        for (int slot = 0; slot < data + parity; slot++) crc = crc32_gzip_refl(crc, shards[slot], size);
        printf("%lld %u\n", nanos, crc);
        fflush(stdout);
    }
    return 0;
}
