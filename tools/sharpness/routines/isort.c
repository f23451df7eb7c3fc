// check --returns F -- F:0..12 12F:-2147483648..2147483647
#include <stdint.h>

int32_t isort(const int32_t* n, int32_t* k) {
  int moves = 0;
  for (int i = 1; i < *n; i++) {
    int32_t key = k[i];
    int j = i - 1;
    while (j >= 0 && k[j] > key) {
      k[j + 1] = k[j];
      j--;
      moves++;
    }
    k[j + 1] = key;
  }
  return moves;
}
