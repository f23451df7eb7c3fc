// check --returns F --abs 1e-9 -- F:0..20 20D:-1000..1000 D F
#include <stdint.h>

int32_t stats(const int32_t* n, const double* x, double* mean, int32_t* where) {
  int count = 0;
  double sum = 0.0;
  *where = 0;
  for (int i = 0; i < *n; i++) {
    if (x[i] == -999.0) continue;
    if (count == 0 || x[i] > x[*where - 1]) *where = i + 1;
    sum += x[i];
    count++;
  }
  *mean = count > 0 ? sum / count : 0.0;
  return count;
}
