// check --returns D --rel 1e-13 -- D:-200..200
#include <math.h>

double hypsin(const double* x) {
  double size = fabs(*x);
  if (size < 1e-8) return *x;
  if (size < 0.5) {
    double sum = 1.0;
    for (int k = 12; k > 0; k -= 2) sum = 1.0 + sum * size * size / (k * (k + 1));
    return *x * sum;
  }
  if (size > 174.0) return copysign(1e75, *x);
  double grown = exp(size);
  if (size <= 20.0) grown -= 1.0 / grown;
  return copysign(grown / 2.0, *x);
}
