// check --returns F --abs 1e-9 -- D:-2000..100000 D
#include <stdint.h>

int32_t atmos(const double* h, double* t) {
  static const double base[] = {0.0, 11000.0, 20000.0, 32000.0, 47000.0, 51000.0, 71000.0, 84852.0};
  static const double lapse[] = {-0.0065, 0.0, 0.001, 0.0028, 0.0, -0.0028, -0.002};
  *t = 288.15;
  for (int layer = 0; layer < 7; layer++) {
    if (*h < base[layer + 1]) {
      *t += lapse[layer] * (*h - base[layer]);
      return layer + 1;
    }
    *t += lapse[layer] * (base[layer + 1] - base[layer]);
  }
  return 0;
}
