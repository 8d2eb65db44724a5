/* A small library to audit: Legendre polynomials in each type, and some that misbehave. */
#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

long double wide(unsigned n, long double x) {
    long double before = 0, value = 1;
    for (unsigned k = 0; k < n; k++) {
        long double next = ((2 * k + 1) * x * value - k * before) / (k + 1);
        before = value;
        value = next;
    }
    return value;
}

double plain(int n, double x) { return (double)wide(n, x); }
float narrow(float x, long n) { return (float)wide(n, x); }
double mixed(int n, float x) { return plain(n, x); }
double by_reference_(const int *n, const double *x) { return plain(*n, *x); }
void subroutine_(const long *n, const long double *x, long double *value) { *value = wide(*n, *x); }
long double truncating(unsigned n, long double x) { return wide(n, (double)x); }

/* Of degree 1 and order 1. */
double complex harmonic(int n, int m, double theta, double phi) {
    return n == 1 && m == 1 ? -sqrt(3 / (8 * acos(-1))) * sin(theta) * cexp(I * phi) : NAN;
}

/* Gauss-Chebyshev, descending. */
void rule(int n, double alpha, double *node, double *weight) {
    for (int k = 0; k < n; k++) {
        node[k] = (double)sinl(acosl(-1) * (n - 1 - 2 * k) / (2 * n));
        weight[k] = acos(-1) / n + alpha;
    }
}

double aborting(int n, double x) {
    printf("chatter from C\n");
    if (fabs(x) > 1) {
        fprintf(stderr, "domain error\n");
        abort();
    }
    return plain(n, x);
}

double erratic(int n, double x) {
    if (x == 0.25) *(volatile int *)(size_t)(n - n) = 1;
    if (x == 0.5) exit(0);
    for (volatile int forever = x == 0.75; forever;) {}
    return plain(n, x);
}
