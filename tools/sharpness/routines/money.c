// check --port-text -- PL4:-9999999..9999999 CL13
#include <stdint.h>

void money(const uint8_t* cents, char* text) {
  int at = 1;
  int first = 6;
  text[0] = ' ';
  for (int i = 0; i < 7; i++) {
    int digit = i % 2 == 0 ? cents[i / 2] >> 4 : cents[i / 2] & 15;
    if (i == 2) text[at++] = first < 3 ? ',' : ' ';
    if (i == 5) text[at++] = '.';
    if (digit != 0 && at < first) first = at;
    text[at] = (char)(at >= first ? '0' + digit : ' ');
    at++;
  }
  text[first - 1] = '$';
  int credit = (cents[3] & 15) == 13;
  text[10] = ' ';
  text[11] = credit ? 'C' : ' ';
  text[12] = credit ? 'R' : ' ';
}
