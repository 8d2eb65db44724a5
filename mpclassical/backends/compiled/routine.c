/* The extension module, and its type Routine. See `kernel.Routine` for how Python uses it. */
#include "routine.h"

#include <structmember.h>

static int has_fma(void)
{
#if defined(__x86_64__)
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#elif defined(__aarch64__) || defined(__FP_FAST_FMA)
    return 1;
#else
    return 0;
#endif
}

Columns *run_block(const Routine *routine, ptrdiff_t count, Columns *in, Columns *spare)
{
    for (ptrdiff_t point = count; point % MOST_LANES; point++)
        for (int column = 0; column < routine->inputs; column++)
            (*in)[column][point] = (*in)[column][count - 1];
    for (int stage = 0; stage < routine->length; stage++) {
        Columns *out = spare;
        routine->code[stage](count, routine->values[stage], (double *)in, (double *)out);
        spare = in;
        in = out;
    }
    return in;
}

/* Apart from `call`, so that arrays do not have its columns on the stack as well as their own. */
static __attribute__((noinline)) PyObject *run_numbers(const Routine *routine, PyObject *const *inputs)
{
    _Alignas(64) Columns in, spare;
    for (int column = 0; column < routine->inputs; column++) {
        PyObject *input = inputs[column];
        in[column][0] = PyFloat_Check(input) ? PyFloat_AS_DOUBLE(input) : PyLong_AsDouble(input);
        if (in[column][0] == -1 && PyErr_Occurred())
            return NULL;
    }
    Columns *out = run_block(routine, 1, &in, &spare);
    if (routine->results == 1)
        return PyFloat_FromDouble((*out)[0][0]);
    PyObject *results = PyTuple_New(routine->results);
    for (int column = 0; results && column < routine->results; column++) {
        PyObject *result = PyFloat_FromDouble((*out)[column][0]);
        if (result)
            PyTuple_SET_ITEM(results, column, result);
        else
            Py_CLEAR(results);
    }
    return results;
}

static PyObject *call(PyObject *self, PyObject *const *inputs, size_t count, PyObject *keywords)
{
    const Routine *routine = (Routine *)self;
    if (keywords || PyVectorcall_NARGS(count) != routine->inputs)
        return PyErr_Format(PyExc_TypeError, "the routine takes %d inputs, by position", routine->inputs);
    for (int column = 0; column < routine->inputs; column++)
        if (!PyLong_Check(inputs[column]) && !PyFloat_Check(inputs[column]))
            return run_arrays(routine, inputs, NULL, NULL);
    return run_numbers(routine, inputs);
}

static PyObject *into(PyObject *self, PyObject *arguments, PyObject *keywords)
{
    static char *names[] = {"results", "inputs", "chosen", NULL};
    const Routine *routine = (Routine *)self;
    PyObject *results, *inputs, *chosen = Py_None, *done = NULL;
    if (!PyArg_ParseTupleAndKeywords(arguments, keywords, "OO|O", names, &results, &inputs, &chosen))
        return NULL;
    results = PySequence_Tuple(results);
    inputs = results ? PySequence_Tuple(inputs) : NULL;
    if (inputs && PyTuple_GET_SIZE(inputs) == routine->inputs && PyTuple_GET_SIZE(results) == routine->results)
        done = run_arrays(
            routine, PySequence_Fast_ITEMS(inputs), PySequence_Fast_ITEMS(results), chosen == Py_None ? NULL : chosen
        );
    else if (inputs)
        PyErr_Format(PyExc_TypeError, "the routine has %d inputs and %d results", routine->inputs, routine->results);
    Py_XDECREF(results);
    Py_XDECREF(inputs);
    return done;
}

/* A stage is the kernel's place in KERNELS, whether to take its fused version, and its values as bytes. */
static int add_stage(Routine *routine, PyObject *stage)
{
    int place, fused;
    PyObject *values;
    if (!PyArg_ParseTuple(stage, "ipS", &place, &fused, &values))
        return -1;
    if (place < 0 || place >= KERNEL_COUNT || (fused && !has_fma()) || routine->length == MOST_STAGES
        || (routine->length && KERNELS[place].inputs != routine->results)) {
        PyErr_SetString(PyExc_ValueError, "these stages do not make a routine");
        return -1;
    }
    if (!routine->length)
        routine->inputs = KERNELS[place].inputs;
    routine->results = KERNELS[place].results;
    routine->code[routine->length] = fused ? KERNELS[place].fused : KERNELS[place].baseline;
    routine->values[routine->length++] = (const double *)(const void *)PyBytes_AS_STRING(values);
    return 0;
}

static PyObject *create(PyTypeObject *type, PyObject *stages, PyObject *Py_UNUSED(keywords))
{
    Routine *routine = (Routine *)type->tp_alloc(type, 0);
    if (!routine)
        return NULL;
    routine->call = call;
    routine->stages = Py_NewRef(stages);
    for (Py_ssize_t stage = 0; routine && stage < PyTuple_GET_SIZE(stages); stage++)
        if (add_stage(routine, PyTuple_GET_ITEM(stages, stage)))
            Py_CLEAR(routine);
    return (PyObject *)routine;
}

static void destroy(PyObject *self)
{
    Py_XDECREF(((Routine *)self)->stages);
    Py_TYPE(self)->tp_free(self);
}

static PyObject *is_compiled(PyObject *Py_UNUSED(self), void *Py_UNUSED(closure)) { Py_RETURN_TRUE; }

static PyMethodDef methods[] = {
    {"into", (PyCFunction)(void (*)(void))into, METH_VARARGS | METH_KEYWORDS, NULL},
    {0},
};
static PyMemberDef members[] = {{"stages", T_OBJECT, offsetof(Routine, stages), READONLY, NULL}, {0}};
static PyGetSetDef properties[] = {{"compiled", is_compiled, NULL, NULL, NULL}, {0}};

PyTypeObject RoutineType = {
    PyVarObject_HEAD_INIT(NULL, 0)
    .tp_name = "mpclassical.backends.compiled._kernels.Routine",
    .tp_basicsize = sizeof(Routine),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_VECTORCALL,
    .tp_new = create,
    .tp_dealloc = destroy,
    .tp_call = PyVectorcall_Call,
    .tp_vectorcall_offset = offsetof(Routine, call),
    .tp_methods = methods,
    .tp_members = members,
    .tp_getset = properties,
};

static int add_names(PyObject *module)
{
    PyObject *names = PyList_New(0);
    for (int place = 0; names && place < KERNEL_COUNT; place++) {
        PyObject *name = PyUnicode_FromString(KERNELS[place].name);
        if (!name || PyList_Append(names, name))
            Py_CLEAR(names);
        Py_XDECREF(name);
    }
    int failed = PyModule_AddObjectRef(module, "NAMES", names);
    Py_XDECREF(names);
    return failed;
}

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "_kernels", .m_size = -1};

__attribute__((visibility("default"))) PyMODINIT_FUNC PyInit__kernels(void)
{
    PyObject *module = PyModule_Create(&definition);
    if (!module || import_numpy() || add_names(module) || PyModule_AddType(module, &RoutineType)
        || PyModule_AddStringConstant(module, "SOURCES", SOURCES)
        || PyModule_AddIntConstant(module, "HAS_FMA", has_fma())) {
        Py_XDECREF(module);
        return NULL;
    }
#ifdef Py_GIL_DISABLED
    PyUnstable_Module_SetGIL(module, Py_MOD_GIL_NOT_USED);
#endif
    return module;
}
