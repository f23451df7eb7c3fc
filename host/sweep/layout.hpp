// Reads the notation of a sweep, and lays out the record of a call.
//
//   slot  = field | [copies] "{" field {" " field} "}"
//   field = argument | address | type ":" item {"," item} | type "~" set
//   item  = value | low ".." high ["/" points] | "@" column
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "host/link/image.hpp"
#include "host/sweep/parameter.hpp"
#include "host/sweep/table.hpp"
#include "s360/check.hpp"

namespace s360::host {

struct Layout {
  // Bytes that are set, and are also part of a larger or smaller field that is compared.
  struct Overlap {
    std::size_t from;
    std::size_t to;
    std::size_t size;
  };

  std::vector<Slot> slots;
  std::vector<Parameter> parameters;
  std::vector<Variable> variables;
  std::vector<Table::Column> columns;
  std::vector<Overlap> overlaps;
  Bytes blank;
  std::size_t arguments_size = 0;
};

// Without an image, no label can be named. Throws Error.
Layout lay_out(const Sweep& sweep, bool ieee_exact, const std::shared_ptr<const Image>& image);

// Whether an argument, or the NAME=ARG of a setting, varies.
bool is_sweep(std::string_view argument);
bool is_swept_setting(std::string_view setting);
// The routines that V:NAME asks for, which must be linked.
std::vector<std::string> routines_named(const Sweep& sweep);

}  // namespace s360::host
