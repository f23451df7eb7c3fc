// check --returns F -- F:0..9999 F:0..99 F:0..99
#include <stdint.h>

int32_t yday(const int32_t* year, const int32_t* month, const int32_t* day) {
  int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
  if (*year < 1583 || *month < 1 || *month > 12) return 0;
  if (*year % 4 == 0 && (*year % 100 != 0 || *year % 400 == 0)) days[1] = 29;
  if (*day < 1 || *day > days[*month - 1]) return 0;
  int total = *day;
  for (int m = 0; m < *month - 1; m++) total += days[m];
  return total;
}
