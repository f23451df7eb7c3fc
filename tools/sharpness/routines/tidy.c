// check --port-text --returns F -- CL16~
#include <stdint.h>

int32_t tidy(char* name) {
  int length = 0;
  int gap = 0;
  for (int i = 0; i < 16; i++) {
    char c = name[i];
    if (c == ' ') {
      gap = length > 0;
      continue;
    }
    if (gap) name[length++] = ' ';
    gap = 0;
    name[length++] = (char)(c >= 'a' && c <= 'z' ? c - 32 : c);
  }
  for (int i = length; i < 16; i++) name[i] = ' ';
  return length;
}
