/* Stands in for every system's <tgmath.h>, which picks its functions through compiler builtins. */
#ifndef __BOUNDWISE_TGMATH_H
#define __BOUNDWISE_TGMATH_H

#include <complex.h>
#include <math.h>

/* A value of the type that an argument counts as: integers count as double. It is never evaluated. */
#define __TG_LIKE(x) \
    _Generic((x), float: 0.0f, long double: 0.0l, default: 0.0, \
             float _Complex: (x), double _Complex: (x), long double _Complex: (x))
#define __TG_BOTH(x, y) (__TG_LIKE(x) + __TG_LIKE(y))
#define __TG_REAL(x, name) _Generic((x), float: name##f, long double: name##l, default: name)
#define __TG_ANY(x, real, imaginary) \
    _Generic((x), float: real##f, long double: real##l, default: real, float _Complex: imaginary##f, \
             double _Complex: imaginary, long double _Complex: imaginary##l)

#define acos(x) __TG_ANY(x, acos, cacos)(x)
#define asin(x) __TG_ANY(x, asin, casin)(x)
#define atan(x) __TG_ANY(x, atan, catan)(x)
#define acosh(x) __TG_ANY(x, acosh, cacosh)(x)
#define asinh(x) __TG_ANY(x, asinh, casinh)(x)
#define atanh(x) __TG_ANY(x, atanh, catanh)(x)
#define cos(x) __TG_ANY(x, cos, ccos)(x)
#define sin(x) __TG_ANY(x, sin, csin)(x)
#define tan(x) __TG_ANY(x, tan, ctan)(x)
#define cosh(x) __TG_ANY(x, cosh, ccosh)(x)
#define sinh(x) __TG_ANY(x, sinh, csinh)(x)
#define tanh(x) __TG_ANY(x, tanh, ctanh)(x)
#define exp(x) __TG_ANY(x, exp, cexp)(x)
#define log(x) __TG_ANY(x, log, clog)(x)
#define sqrt(x) __TG_ANY(x, sqrt, csqrt)(x)
#define carg(x) __TG_ANY(x, carg, carg)(x)
#define cimag(x) __TG_ANY(x, cimag, cimag)(x)
#define conj(x) __TG_ANY(x, conj, conj)(x)
#define cproj(x) __TG_ANY(x, cproj, cproj)(x)
#define creal(x) __TG_ANY(x, creal, creal)(x)
#define cbrt(x) __TG_REAL(x, cbrt)(x)
#define ceil(x) __TG_REAL(x, ceil)(x)
#define erf(x) __TG_REAL(x, erf)(x)
#define erfc(x) __TG_REAL(x, erfc)(x)
#define exp2(x) __TG_REAL(x, exp2)(x)
#define expm1(x) __TG_REAL(x, expm1)(x)
#define floor(x) __TG_REAL(x, floor)(x)
#define ilogb(x) __TG_REAL(x, ilogb)(x)
#define lgamma(x) __TG_REAL(x, lgamma)(x)
#define llrint(x) __TG_REAL(x, llrint)(x)
#define llround(x) __TG_REAL(x, llround)(x)
#define log10(x) __TG_REAL(x, log10)(x)
#define log1p(x) __TG_REAL(x, log1p)(x)
#define log2(x) __TG_REAL(x, log2)(x)
#define logb(x) __TG_REAL(x, logb)(x)
#define lrint(x) __TG_REAL(x, lrint)(x)
#define lround(x) __TG_REAL(x, lround)(x)
#define nearbyint(x) __TG_REAL(x, nearbyint)(x)
#define rint(x) __TG_REAL(x, rint)(x)
#define round(x) __TG_REAL(x, round)(x)
#define tgamma(x) __TG_REAL(x, tgamma)(x)
#define trunc(x) __TG_REAL(x, trunc)(x)
#define frexp(x, y) __TG_REAL(x, frexp)(x, y)
#define ldexp(x, y) __TG_REAL(x, ldexp)(x, y)
#define nexttoward(x, y) __TG_REAL(x, nexttoward)(x, y)
#define scalbn(x, y) __TG_REAL(x, scalbn)(x, y)
#define scalbln(x, y) __TG_REAL(x, scalbln)(x, y)
#define atan2(x, y) __TG_REAL(__TG_BOTH(x, y), atan2)(x, y)
#define copysign(x, y) __TG_REAL(__TG_BOTH(x, y), copysign)(x, y)
#define fdim(x, y) __TG_REAL(__TG_BOTH(x, y), fdim)(x, y)
#define fmax(x, y) __TG_REAL(__TG_BOTH(x, y), fmax)(x, y)
#define fmin(x, y) __TG_REAL(__TG_BOTH(x, y), fmin)(x, y)
#define fmod(x, y) __TG_REAL(__TG_BOTH(x, y), fmod)(x, y)
#define hypot(x, y) __TG_REAL(__TG_BOTH(x, y), hypot)(x, y)
#define nextafter(x, y) __TG_REAL(__TG_BOTH(x, y), nextafter)(x, y)
#define remainder(x, y) __TG_REAL(__TG_BOTH(x, y), remainder)(x, y)
#define fabs(x) __TG_ANY(x, fabs, cabs)(x)
#define pow(x, y) __TG_ANY(__TG_BOTH(x, y), pow, cpow)(x, y)
#define remquo(x, y, quotient) __TG_REAL(__TG_BOTH(x, y), remquo)(x, y, quotient)
#define fma(x, y, z) __TG_REAL(__TG_BOTH(x, y) + __TG_LIKE(z), fma)(x, y, z)

#endif
