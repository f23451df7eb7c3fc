#include "asm/listing/pages.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "asm/text/text.hpp"

namespace s360::assembler {
namespace {

constexpr int lines_per_page = 56;

}  // namespace

void Pages::begin_part(std::string_view title, std::string_view heading) {
  heading_ = heading;
  set_title(title);
}

void Pages::set_title(std::string_view title) {
  title_ = title;
  eject();
}

void Pages::space(int lines) {
  for (int i = std::min(lines, lines_left_); i > 0; --i) print("");
}

void Pages::print(std::string_view line) {
  if (lines_left_ == 0) {
    ++page_;
    text_ += fmt::format("{}         {:101.100} PAGE {:4}\n\n{}\n\n", page_ > 1 ? "\f" : "", title_, page_,
                         heading_);
    lines_left_ = lines_per_page;
  }
  text_.append(trim_right(line)) += '\n';
  --lines_left_;
}

}  // namespace s360::assembler
