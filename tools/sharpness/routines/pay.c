// check -- PL2:0..999 PL3:0..99999 PL1:0..9 PL5 PL5
#include <stdint.h>

static int64_t get(const uint8_t* field, int length) {
  int64_t value = 0;
  for (int i = 0; i < length - 1; i++) value = value * 100 + (field[i] >> 4) * 10 + (field[i] & 15);
  return value * 10 + (field[length - 1] >> 4);
}

static void put(uint8_t* field, int64_t value) {
  field[4] = value % 10 << 4 | 12;
  value /= 10;
  for (int i = 3; i >= 0; i--, value /= 100) field[i] = value / 10 % 10 << 4 | value % 10;
}

void pay(const uint8_t* hours, const uint8_t* rate, const uint8_t* kin, uint8_t* gross, uint8_t* net) {
  int64_t tenths = get(hours, 2);
  int64_t cents = get(rate, 3);
  if (cents < 160) cents = 160;
  int64_t halves = tenths > 400 ? 3 * tenths - 400 : 2 * tenths;
  int64_t earned = (halves * cents + 10) / 20;
  int64_t taxable = earned - 1440 * get(kin, 1);
  int64_t tax = 0;
  if (taxable > 0) tax = taxable > 20000 ? 280000 + 22 * (taxable - 20000) : 14 * taxable;
  put(gross, earned);
  put(net, earned - (tax + 50) / 100 - (earned >= 5000 ? 150 : 0));
}
