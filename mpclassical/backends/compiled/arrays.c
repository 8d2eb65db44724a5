/* Running a routine over arrays. It reads them as buffers, so one build serves every version of numpy. */
#include "routine.h"

#include <string.h>
#include <time.h>

#define MOST_AXES 64
#define BLOCKS_BETWEEN_CLOCKS 8
#define SECONDS_BETWEEN_SIGNALS 0.05 /* a look at them may wait 5 ms for the GIL */

typedef struct {
    int axes;
    Py_ssize_t lengths[MOST_AXES], size;
} Shape;

/* An array, or a number, which is a view with no axes and no owner. */
typedef struct {
    Py_buffer view;
    double number;
    int is_whole; /* whether it has the common shape, in one piece and in C's order */
} Operand;

static PyObject *numpy_array, *numpy_empty;

int import_numpy(void)
{
    PyObject *numpy = PyImport_ImportModule("numpy");
    numpy_array = numpy ? PyObject_GetAttrString(numpy, "array") : NULL;
    numpy_empty = numpy_array ? PyObject_GetAttrString(numpy, "empty") : NULL;
    Py_XDECREF(numpy);
    return numpy_empty ? 0 : -1;
}

static int fail(PyObject *kind, const char *message)
{
    PyErr_SetString(kind, message);
    return -1;
}

static int has_format(const Py_buffer *view, const char *letters)
{
    const char *format = view->format + (view->format[0] == '=');
    return format[0] && !format[1] && strchr(letters, format[0]);
}

static int open_input(Operand *operand, PyObject *input)
{
    if (PyFloat_Check(input) || PyLong_Check(input)) {
        operand->number = PyFloat_AsDouble(input);
        operand->view = (Py_buffer){.buf = &operand->number, .len = sizeof(double), .itemsize = sizeof(double)};
        return operand->number == -1 && PyErr_Occurred() ? -1 : 0;
    }
    if (PyObject_GetBuffer(input, &operand->view, PyBUF_RECORDS_RO))
        PyErr_Clear();
    else if (has_format(&operand->view, "d"))
        return 0;
    else
        PyBuffer_Release(&operand->view);
    PyObject *doubles = PyObject_CallFunctionObjArgs(numpy_array, input, &PyFloat_Type, NULL);
    int failed = !doubles || PyObject_GetBuffer(doubles, &operand->view, PyBUF_RECORDS_RO);
    Py_XDECREF(doubles);
    return -failed;
}

static int open_result(Operand *operand, PyObject *result, const Shape *shape)
{
    Py_buffer *view = &operand->view;
    if (PyObject_GetBuffer(result, view, PyBUF_RECORDS))
        return -1;
    int fits = view->ndim == shape->axes && has_format(view, "db?");
    for (int axis = 0; fits && axis < shape->axes; axis++)
        fits = view->shape[axis] == shape->lengths[shape->axes - 1 - axis];
    if (fits)
        return 0;
    PyBuffer_Release(view);
    return fail(PyExc_ValueError, "a result must have the inputs' shape, and the type float64, int8 or bool");
}

/* A shape's axes are counted from the last. */
static int broadcast(Shape *shape, const Py_buffer *view)
{
    for (int axis = 0; axis < view->ndim; axis++) {
        Py_ssize_t length = view->shape[view->ndim - 1 - axis];
        if (axis == shape->axes)
            shape->lengths[shape->axes++] = length;
        else if (shape->lengths[axis] == 1)
            shape->lengths[axis] = length;
        else if (length != 1 && length != shape->lengths[axis])
            return fail(PyExc_ValueError, "the inputs cannot be broadcast together");
    }
    return 0;
}

static PyObject *new_result(const Shape *shape)
{
    PyObject *lengths = PyTuple_New(shape->axes);
    for (int axis = 0; lengths && axis < shape->axes; axis++) {
        PyObject *length = PyLong_FromSsize_t(shape->lengths[axis]);
        if (length)
            PyTuple_SET_ITEM(lengths, shape->axes - 1 - axis, length);
        else
            Py_CLEAR(lengths);
    }
    PyObject *result = lengths ? PyObject_CallOneArg(numpy_empty, lengths) : NULL;
    Py_XDECREF(lengths);
    return result;
}

static Py_ssize_t stride(const Py_buffer *view, int axis)
{
    int own = view->ndim - 1 - axis;
    return own < 0 || view->shape[own] == 1 ? 0 : view->strides[own];
}

/* Where each of these points lies in the operand. */
static void locate(
    const Py_buffer *view, const Shape *shape, const Py_ssize_t *chosen, Py_ssize_t first, int count, char **places
)
{
    Py_ssize_t step = stride(view, 0);
    if (shape->axes <= 1) {
        for (int point = 0; point < count; point++)
            places[point] = (char *)view->buf + step * (chosen ? chosen[first + point] : first + point);
        return;
    }
    for (int point = 0; point < count;) {
        char *row = view->buf;
        Py_ssize_t rest = (first + point) / shape->lengths[0], index = (first + point) % shape->lengths[0];
        for (int axis = 1; axis < shape->axes; rest /= shape->lengths[axis++])
            row += rest % shape->lengths[axis] * stride(view, axis);
        while (point < count && index < shape->lengths[0])
            places[point++] = row + step * index++;
    }
}

static void run_points(
    const Routine *routine, const Operand *operand, const Shape *shape, const Py_ssize_t *chosen, Py_ssize_t first,
    int count
)
{
    _Alignas(64) Columns in, spare;
    char *places[BLOCK];
    for (int column = 0; column < routine->inputs; column++, operand++) {
        if (operand->is_whole) {
            memcpy(in[column], (char *)operand->view.buf + first * sizeof(double), count * sizeof(double));
        } else if (operand->view.len == sizeof(double)) {
            double number;
            memcpy(&number, operand->view.buf, sizeof(double));
            for (int point = 0; point < count; point += MOST_LANES)
                for (int lane = 0; lane < MOST_LANES; lane++)
                    in[column][point + lane] = number;
        } else {
            locate(&operand->view, shape, chosen, first, count, places);
            for (int point = 0; point < count; point++)
                memcpy(&in[column][point], places[point], sizeof(double));
        }
    }
    Columns *out = run_block(routine, count, &in, &spare);
    for (int column = 0; column < routine->results; column++, operand++) {
        const double *values = (*out)[column];
        int is_double = operand->view.itemsize == sizeof(double);
        if (operand->is_whole && is_double) {
            memcpy((char *)operand->view.buf + first * sizeof(double), values, count * sizeof(double));
        } else if (operand->is_whole) {
            signed char *restrict bytes = (signed char *)operand->view.buf + first;
            for (int point = 0; point < count; point++)
                bytes[point] = (signed char)values[point];
        } else {
            locate(&operand->view, shape, chosen, first, count, places);
            for (int point = 0; point < count; point++)
                if (is_double)
                    memcpy(places[point], &values[point], sizeof(double));
                else
                    *places[point] = (signed char)values[point];
        }
    }
}

static double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec + 1e-9 * now.tv_nsec;
}

/* Beyond one block it lets go of the GIL, and takes it back now and then to look for Ctrl-C. */
static int run_all(
    const Routine *routine, const Operand *operands, const Shape *shape, const Py_ssize_t *chosen, Py_ssize_t size
)
{
    if (size <= BLOCK) {
        if (size)
            run_points(routine, operands, shape, chosen, 0, (int)size);
        return 0;
    }
    for (Py_ssize_t first = 0; first < size;) {
        Py_BEGIN_ALLOW_THREADS
        double pause = seconds() + SECONDS_BETWEEN_SIGNALS;
        do {
            int count = (int)Py_MIN(BLOCK, size - first);
            run_points(routine, operands, shape, chosen, first, count);
            first += count;
        } while (first < size && (first % (BLOCKS_BETWEEN_CLOCKS * BLOCK) || seconds() < pause));
        Py_END_ALLOW_THREADS
        if (PyErr_CheckSignals())
            return -1;
    }
    return 0;
}

static int run_chosen(const Routine *routine, const Operand *operands, const Shape *shape, PyObject *chosen)
{
    Py_buffer view;
    if (PyObject_GetBuffer(chosen, &view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT))
        return -1;
    const Py_ssize_t *indices = view.buf, count = view.len / (Py_ssize_t)sizeof(Py_ssize_t);
    int fits = shape->axes == 1 && has_format(&view, "ilqn") && view.itemsize == sizeof(Py_ssize_t);
    for (Py_ssize_t point = 0; fits && point < count; point++)
        fits = indices[point] >= 0 && indices[point] < shape->size;
    int failed = fits ? run_all(routine, operands, shape, indices, count)
                      : fail(PyExc_IndexError, "chosen must hold indices, of type intp, into inputs of one axis");
    PyBuffer_Release(&view);
    return failed;
}

PyObject *run_arrays(const Routine *routine, PyObject *const *inputs, PyObject *const *results, PyObject *chosen)
{
    Operand operands[2 * COLUMNS];
    Shape shape;
    int opened = 0;
    PyObject *arrays = PyTuple_New(routine->results), *done = NULL;
    if (!arrays)
        return NULL;
    shape.axes = 0;
    while (opened < routine->inputs)
        if (open_input(&operands[opened], inputs[opened]) || broadcast(&shape, &operands[opened++].view))
            goto close;
    for (int column = 0; column < routine->results; column++, opened++) {
        PyObject *array = results ? Py_NewRef(results[column]) : new_result(&shape);
        PyTuple_SET_ITEM(arrays, column, array);
        if (!array || open_result(&operands[opened], array, &shape))
            goto close;
    }
    shape.size = 1;
    for (int axis = 0; axis < shape.axes; axis++)
        shape.size *= shape.lengths[axis];
    for (Operand *operand = operands; operand < operands + opened; operand++) {
        const Py_buffer *view = &operand->view;
        operand->is_whole = !chosen && view->len == shape.size * view->itemsize && PyBuffer_IsContiguous(view, 'C');
    }
    if (!(chosen ? run_chosen(routine, operands, &shape, chosen) : run_all(routine, operands, &shape, NULL, shape.size)))
        done = Py_NewRef(routine->results == 1 ? PyTuple_GET_ITEM(arrays, 0) : arrays);
close:
    while (opened)
        PyBuffer_Release(&operands[--opened].view);
    Py_DECREF(arrays);
    return done;
}
