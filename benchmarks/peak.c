/* Multiply-adds that depend on nothing but themselves: the most that one core can do. */

#if defined(__AVX512F__)
#define BYTES 64
#elif defined(__AVX__)
#define BYTES 32
#else
#define BYTES 16
#endif

typedef double vec __attribute__((vector_size(BYTES)));

/* Return the number of operations done. */
double spin(long rounds, double factor)
{
    vec sums[12];
    for (int i = 0; i < 12; i++)
        sums[i] = (vec){0} + (double)i;
    for (long round = 0; round < rounds; round++) {
        _Pragma("GCC unroll 12") for (int i = 0; i < 12; i++)
            sums[i] = sums[i] * factor + factor;
    }
    volatile vec kept;
    for (int i = 0; i < 12; i++)
        kept = sums[i];
    (void)kept;
    return 2.0 * 12 * (BYTES / 8) * (double)rounds;
}
