// check --keep-state --returns F -- F:0..999 F
#include <stdint.h>

int32_t meter(const int32_t* reading, int32_t* mean) {
  static int ring[] = {0, 0, 0, 0};
  static int next = 0;
  static int sum = 0;
  static int alarm = 0;
  int value = *reading == 999 ? ring[(next + 3) % 4] : *reading;
  sum += value - ring[next];
  ring[next] = value;
  next = (next + 1) % 4;
  *mean = (sum + 2) / 4;
  if (*mean >= 700) alarm = 1;
  if (*mean < 400) alarm = 0;
  return alarm;
}
