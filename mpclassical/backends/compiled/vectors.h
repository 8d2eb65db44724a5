/* The operations of a traced kernel, on a vector of points. Each is exact, or one IEEE operation.
 *
 * A file that defines FUSED first gets fused multiply-adds: on x86-64 with AVX2, which `routine.c` asks the
 * processor for. The vector types are those of GCC and Clang.
 */
#include <float.h>

#include "stage.h"

#if defined(__FAST_MATH__) || FLT_EVAL_METHOD == 1 || FLT_EVAL_METHOD == 2
#error "double-doubles need every operation rounded to a double"
#endif

#if defined(FUSED) && defined(__x86_64__)
#define AVX2
#define LANES 4
#define TARGET __attribute__((target("avx2,fma")))
#else
#define LANES 2
#define TARGET
#endif

#define PRIMITIVE static inline __attribute__((always_inline, unused)) TARGET
#define SUBROUTINE static __attribute__((noinline)) TARGET

typedef double Doubles __attribute__((vector_size(8 * LANES)));
typedef unsigned long long Bits __attribute__((vector_size(8 * LANES)));
typedef int Indices __attribute__((vector_size(4 * LANES)));
typedef double Column __attribute__((vector_size(8 * LANES), aligned(8), may_alias));

#if LANES == 4
#define EACH_LANE(f) ((Doubles){f(0), f(1), f(2), f(3)})
#else
#define EACH_LANE(f) ((Doubles){f(0), f(1)})
#endif

#define SAME(lane) x
#define ENTRY(lane) table[index[lane]]
#define ROOT(lane) __builtin_sqrt(x[lane])
#define WHOLE(lane) __builtin_rint(x[lane])
#define FMA(lane) __builtin_fma(a[lane], b[lane], c[lane])

PRIMITIVE Doubles spread(double x) { return EACH_LANE(SAME); }

PRIMITIVE Doubles magnitude(Doubles x) { return (Doubles)((Bits)x & ~(Bits)spread(-0.0)); }

PRIMITIVE Doubles take(const double *table, Doubles x)
{
    Indices index = __builtin_convertvector(x, Indices);
    return EACH_LANE(ENTRY);
}

/* The largest lane, rounded up, or 0. */
PRIMITIVE ptrdiff_t most(Doubles x)
{
    double largest = 0;
    for (int lane = 0; lane < LANES; lane++)
        largest = x[lane] > largest ? x[lane] : largest;
    ptrdiff_t whole = largest < 0x1p30 ? (ptrdiff_t)largest : 1 << 30;
    return whole + (whole < largest);
}

#ifdef AVX2

/* GCC takes longer to read immintrin.h than to compile a kernel. */
#ifdef __clang__
#include <immintrin.h>
#define INTRINSIC(name, builtin) _mm256_##name##_pd
#else
#define INTRINSIC(name, builtin) __builtin_ia32_##builtin##pd256
#endif

PRIMITIVE Doubles fused(Doubles a, Doubles b, Doubles c) { return INTRINSIC(fmadd, vfmadd)(a, b, c); }
PRIMITIVE Doubles root(Doubles x) { return INTRINSIC(sqrt, sqrt)(x); }
PRIMITIVE Doubles nearest(Doubles x) { return __builtin_ia32_roundpd256(x, 8); }
PRIMITIVE void leave(void) { __builtin_ia32_vzeroupper(); } /* or the SSE code that follows is slow */
PRIMITIVE int any(Bits mask) { return INTRINSIC(movemask, movmsk)((Doubles)mask) != 0; }

PRIMITIVE Doubles choose(Bits mask, Doubles yes, Doubles no)
{
    return INTRINSIC(blendv, blendv)(no, yes, (Doubles)mask);
}

#else

PRIMITIVE void leave(void) {}
PRIMITIVE int any(Bits mask) { return (mask[0] | mask[1]) != 0; }

PRIMITIVE Doubles choose(Bits mask, Doubles yes, Doubles no)
{
    return (Doubles)((mask & (Bits)yes) | (~mask & (Bits)no));
}

#ifdef __x86_64__

#include <emmintrin.h>

PRIMITIVE Doubles root(Doubles x) { return _mm_sqrt_pd(x); }

/* SSE2 has no rounding instruction. From 2^52 on, doubles are whole. */
PRIMITIVE Doubles nearest(Doubles x)
{
    Doubles size = magnitude(x), whole = spread(0x1p52);
    Bits sign = (Bits)x ^ (Bits)size;
    return choose((Bits)(size < whole), (Doubles)((Bits)(size + whole - whole) | sign), x);
}

#elif defined(__aarch64__)

/* arm_neon.h takes longer to read than a kernel to compile. */
PRIMITIVE Doubles fused(Doubles a, Doubles b, Doubles c)
{
    __asm__("fmla %0.2d, %1.2d, %2.2d" : "+w"(c) : "w"(a), "w"(b));
    return c;
}

PRIMITIVE Doubles root(Doubles x)
{
    __asm__("fsqrt %0.2d, %1.2d" : "=w"(x) : "w"(x));
    return x;
}

PRIMITIVE Doubles nearest(Doubles x)
{
    __asm__("frintn %0.2d, %1.2d" : "=w"(x) : "w"(x));
    return x;
}

#else

PRIMITIVE Doubles fused(Doubles a, Doubles b, Doubles c) { return EACH_LANE(FMA); }
PRIMITIVE Doubles root(Doubles x) { return EACH_LANE(ROOT); }
PRIMITIVE Doubles nearest(Doubles x) { return EACH_LANE(WHOLE); }

#endif
#endif
