/* A chain of kernels with their data, which Python calls on numbers or on arrays. */
#ifndef ROUTINE_H
#define ROUTINE_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "stage.h"

#define MOST_STAGES 8

typedef struct {
    PyObject_HEAD
    vectorcallfunc call;
    PyObject *stages; /* as they were given; it owns the values */
    int length, inputs, results;
    Code *code[MOST_STAGES];
    const double *values[MOST_STAGES];
} Routine;

typedef double Columns[COLUMNS][BLOCK];

extern PyTypeObject RoutineType;

/* Runs on the first `count` points of `in`, from 1 to BLOCK. The results are in `in` or in `spare`,
 * whichever is returned; both are overwritten. It needs no GIL.
 */
Columns *run_block(const Routine *routine, ptrdiff_t count, Columns *in, Columns *spare);

/* Runs on arrays, which it broadcasts. `results` is NULL for new arrays, and `chosen` for all points. */
PyObject *run_arrays(const Routine *routine, PyObject *const *inputs, PyObject *const *results, PyObject *chosen);

int import_numpy(void);

#endif
