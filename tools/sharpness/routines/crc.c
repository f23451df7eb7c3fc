// check --returns F -- F:0..16 XL16~
#include <stdint.h>

int32_t crc(const int32_t* n, const uint8_t* bytes) {
  int32_t check = 0xFFFF;
  for (int i = 0; i < *n; i++) {
    if (bytes[i] == 0x32 && (i == 0 || bytes[i - 1] != 0x10)) continue;
    check ^= bytes[i];
    for (int bit = 0; bit < 8; bit++) check = check & 1 ? check >> 1 ^ 0xA001 : check >> 1;
  }
  return check;
}
