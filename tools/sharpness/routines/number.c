// check --port-text --compare R15 -- CL8~ F
#include <stdint.h>

void number(const char* text, int32_t* value, int32_t* code) {
  int at = 0;
  int sign = 1;
  int total = 0;
  while (at < 8 && text[at] == ' ') at++;
  if (at < 8 && (text[at] == '+' || text[at] == '-')) sign = text[at++] == '-' ? -1 : 1;
  int start = at;
  while (at < 8 && text[at] >= '0' && text[at] <= '9') total = total * 10 + (text[at++] - '0');
  *code = at == start ? 4 : 0;
  while (at < 8 && text[at] == ' ') at++;
  if (*code == 0 && at < 8) *code = 8;
  *value = *code == 0 ? sign * total : 0;
}
