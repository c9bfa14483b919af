/* Rounding of each floating type, special values, conversions and <math.h>. */
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static float half(float x) { return x / 2; }

int main(void)
{
    float sum = 0;
    double exact = 0;
    for (int i = 1; i <= 20; i++) {
        sum += 1.0f / i;
        exact += 1.0 / i;
    }
    printf("%.10f %.17g %e %G\n", sum, exact, half(sum), exact * 1e-9);
    double zero = 0, infinite = 1 / zero, invalid = fabs(infinite - infinite);
    printf("%f %f %f %f\n", infinite, -1 / zero, invalid, -zero);
    printf("%d %d %d %d %d\n", invalid == invalid, invalid != invalid, invalid < 1, !(invalid >= 1), !invalid);
    printf("%d %d %d %d\n", isnan(invalid) != 0, isinf(infinite) != 0, isfinite(exact), signbit(-zero) != 0);
    printf("%d %d\n", fpclassify(zero) == FP_ZERO, fpclassify(DBL_MIN / 2) == FP_SUBNORMAL);
    long long odd = (1LL << 60) + (1LL << 36) + 1;
    printf("%.1f %.1f %.1f\n", (float)odd, (double)odd, (float)16777217);
    double near = -0.9;
    printf("%d %u %d %ld %d\n", (int)-2.9, (unsigned)near, (_Bool)0.1, (long)1e18, (unsigned char)255.9);
    float large = FLT_MAX;
    printf("%f %g %g %g\n", large * 2, (double)large * 2, 0x1.8p3, (double)0.1f);
    printf("%.12f %.12f %.12f %.6f\n", sin(exact), pow(exact, 2.5), sqrt(exact), cosf(sum));
    printf("%g %g %g %g %ld\n", floor(-exact), ceil(exact), fmod(exact, 0.7), log(zero), lround(exact));
    int exponent;
    double whole, fraction = frexp(exact, &exponent), rest = modf(exact, &whole);
    printf("%g %d %g %g %g\n", fraction, exponent, whole, rest, ldexp(exact, 4));
    long double wide = exact;
    printf("%Lf %g %g\n", -wide, atof(" -1.25e2x"), strtod("0x1p-2", NULL));
    return 0;
}
