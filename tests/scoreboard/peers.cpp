// GSL, Boost.Math and libstdc++ as C symbols, named PEER_FAMILY and in our conventions.
#include <algorithm>
#include <cmath>
#include <string>

#include <boost/math/special_functions/bessel.hpp>
#include <boost/math/special_functions/chebyshev.hpp>
#include <boost/math/special_functions/gegenbauer.hpp>
#include <boost/math/special_functions/hermite.hpp>
#include <boost/math/special_functions/jacobi.hpp>
#include <boost/math/special_functions/laguerre.hpp>
#include <boost/math/special_functions/legendre.hpp>
#include <boost/math/special_functions/spherical_harmonic.hpp>
#include <boost/version.hpp>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_integration.h>
#include <gsl/gsl_sf.h>
#include <gsl/gsl_version.h>

namespace bm = boost::math;

// By default GSL aborts where a value underflows, although it has the right answer, 0.
[[maybe_unused]] static const auto handler = gsl_set_error_handler_off();

static void fixed(const gsl_integration_fixed_type *kind, int n, double a, double alpha, double beta,
                  double *node, double *weight) {
    gsl_integration_fixed_workspace *rule = gsl_integration_fixed_alloc(kind, n, a, 1, alpha, beta);
    std::copy_n(gsl_integration_fixed_nodes(rule), n, node);
    std::copy_n(gsl_integration_fixed_weights(rule), n, weight);
    gsl_integration_fixed_free(rule);
}

extern "C" {

const char *gsl_release() { return GSL_VERSION; }
double gsl_legendre(int n, double x) { return gsl_sf_legendre_Pl(n, x); }
double gsl_gegenbauer(int n, double alpha, double x) { return gsl_sf_gegenpoly_n(n, alpha, x); }
double gsl_laguerre(int n, double alpha, double x) { return gsl_sf_laguerre_n(n, alpha, x); }
double gsl_hermite(int n, double x) { return gsl_sf_hermite(n, x); }
double gsl_besselj(double nu, double x) { return gsl_sf_bessel_Jnu(nu, x); }
double gsl_assoc_legendre(int n, int m, double x) { return gsl_sf_legendre_Plm(n, m, x); }

void gsl_gauss_legendre(int n, double *node, double *weight) {
    fixed(gsl_integration_fixed_legendre, n, -1, 0, 0, node, weight);
}
void gsl_gauss_jacobi(int n, double alpha, double beta, double *node, double *weight) {
    fixed(gsl_integration_fixed_jacobi, n, -1, alpha, beta, node, weight);
}
void gsl_gauss_laguerre(int n, double alpha, double *node, double *weight) {
    fixed(gsl_integration_fixed_laguerre, n, 0, alpha, 0, node, weight);
}
void gsl_gauss_hermite(int n, double *node, double *weight) {
    fixed(gsl_integration_fixed_hermite, n, 0, 0, 0, node, weight);
}

const char *boost_release() { return BOOST_LIB_VERSION; }
double boost_legendre(int n, double x) { return bm::legendre_p(n, x); }
double boost_chebyshev_t(int n, double x) { return bm::chebyshev_t(n, x); }
double boost_gegenbauer(int n, double alpha, double x) { return bm::gegenbauer(n, alpha, x); }
double boost_jacobi(int n, double alpha, double beta, double x) { return bm::jacobi(n, alpha, beta, x); }
double boost_laguerre(int n, double alpha, double x) { return bm::laguerre(n, unsigned(alpha), x); }
double boost_hermite(int n, double x) { return bm::hermite(n, x); }
double boost_besselj(double nu, double x) { return bm::cyl_bessel_j(nu, x); }
double boost_assoc_legendre(int n, int m, double x) { return bm::legendre_p(n, m, x); }
double boost_sph_legendre(int n, int m, double theta) { return bm::spherical_harmonic_r(n, m, theta, 0.0); }

const char *std_release() {
    static const std::string release = std::to_string(_GLIBCXX_RELEASE);
    return release.c_str();
}
double std_legendre(int n, double x) { return std::legendre(n, x); }
double std_laguerre(int n, double alpha, double x) { return std::assoc_laguerre(n, unsigned(alpha), x); }
double std_hermite(int n, double x) { return std::hermite(n, x); }
double std_besselj(double nu, double x) { return std::cyl_bessel_j(nu, x); }
double std_sph_legendre(int n, int m, double theta) { return std::sph_legendre(n, m, theta); }
// The C++ standard leaves out the Condon–Shortley phase here.
double std_assoc_legendre(int n, int m, double x) { return (m % 2 ? -1 : 1) * std::assoc_legendre(n, m, x); }
}
