// check --returns F -- H:-32768..32767 H:-32768..32767 H:-32768..32767
#include <stdint.h>

int32_t qmac(int16_t* sum, const int16_t* a, const int16_t* b) {
  int32_t total = *sum + ((*a * *b + 16384) >> 15);
  int32_t held = total;
  if (total > 32767) held = 32767;
  if (total < -32768) held = -32768;
  *sum = (int16_t)held;
  return held != total;
}
