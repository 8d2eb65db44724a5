/* mpclassical-table {"format": "mpclassical-table", "version": 1, "family": "jacobi", "norm": "standard", "derivative": 0, "dps": 20, "columns": ["n", "alpha", "beta", "x", "value", "radius", "double", "envelope", "inputs"]} */
#ifndef MPCLASSICAL_JACOBI_H
#define MPCLASSICAL_JACOBI_H

#include <math.h>

#define MPCLASSICAL_JACOBI_VERSION 1
#define MPCLASSICAL_JACOBI_COUNT (sizeof mpclassical_jacobi / sizeof mpclassical_jacobi[0])

struct mpclassical_jacobi_row {
    long long n;
    double alpha, beta, x;
    double value; /* correctly rounded */
    double envelope;
    struct { const char *n, *alpha, *beta, *x, *value, *radius, *rounded, *envelope, *inputs; } text;
};

static const struct mpclassical_jacobi_row mpclassical_jacobi[] = {
    {10, 0x1.5555555555555p-2, 0x1.0000000000000p-2, -0x1.0000000000000p+0, 0x1.fdf6843000000p+0, 0x1.fd70a3d70a3d7p+0, {"10", "1/3", "0.25", "-1", "1.9920427910983562469", "4.9e-20", "1.9920427910983562", "1.99", "decimal"}},
    {10, 0x1.5555555555555p-2, 0x1.0000000000000p-2, 0x1.3333333333333p-2, 0x1.378d4e0f96b29p-2, 0x1.3d70a3d70a3d7p-2, {"10", "1/3", "0.25", "0.3", "0.30424997301240581806", "1.6e-21", "0.3042499730124058", "0.31", "decimal"}},
    {10, 0x1.5555555555555p-2, 0x1.0000000000000p-2, 0x1.8000000000000p+0, 0x1.1e9d7e608e6c2p+12, 0x1.7160000000000p+12, {"10", "1/3", "0.25", "1.5", "4585.8433538020487635", "4.6e-17", "4585.843353802049", "5.91e+03", "decimal"}},
    {1000000, 0x1.5555555555555p-2, 0x1.0000000000000p-2, -0x1.0000000000000p+0, 0x1.171b1a53819d8p+5, 0x1.1733333333333p+5, {"1000000", "1/3", "0.25", "-1", "34.888233806984941438", "1.6e-20", "34.88823380698494", "34.9", "decimal"}},
    {1000000, 0x1.5555555555555p-2, 0x1.0000000000000p-2, 0x1.3333333333333p-2, -0x1.a09eb1f78cedbp-11, 0x1.0e0221426fe72p-10, {"1000000", "1/3", "0.25", "0.3", "-0.00079463940250553848502", "3.7e-24", "-0.0007946394025055385", "0.00103", "decimal"}},
    {1000000, 0x1.5555555555555p-2, 0x1.0000000000000p-2, 0x1.8000000000000p+0, HUGE_VAL, HUGE_VAL, {"1000000", "1/3", "0.25", "1.5", "1.8893353489594785942e+417972", "4.5e+417952", "inf", "2.67e+417972", "decimal"}},
};

#endif
