// The forms in which `call` writes a sweep.
#pragma once

#include <string>

#include "host/sweep/block.hpp"

namespace s360::cli {

struct CsvStyle {
  bool hex = false;      // the bits in place of decimal numbers
  bool details = false;  // also the swept arguments before the call, and the instruction count
};

std::string csv_header(const host::Plan& plan, CsvStyle style);
std::string csv_rows(const host::Block& block, CsvStyle style);
std::string raw_records(const host::Block& block);
// Elements of an array, each after a comma.
std::string json_rows(const host::Block& block);

}  // namespace s360::cli
