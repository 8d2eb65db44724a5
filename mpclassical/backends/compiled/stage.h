/* What the generated C and the C written by hand agree on. */
#ifndef STAGE_H
#define STAGE_H

#include <stddef.h>

#define BLOCK 96  /* points at a time, so that their columns stay in the first cache */
#define COLUMNS 32 /* the most inputs or results of a kernel */
#define MOST_LANES 4

/* From the columns `in` to the columns `out`, each BLOCK long, for the points before `count`.
 * It works on whole vectors: the columns must be filled up to a multiple of MOST_LANES.
 */
typedef void Code(ptrdiff_t count, const double *values, const double *restrict in, double *restrict out);

typedef struct {
    const char *name;
    int inputs, results;
    Code *baseline, *fused;
} Kernel;

extern const Kernel KERNELS[];
extern const int KERNEL_COUNT;
extern const char SOURCES[]; /* a line for each file that the kernels were made from: its digest and its path */

#endif
