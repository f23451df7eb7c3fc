// The little that we need to know of FORTRAN's grammar. The text is as in `Statement`, unless it says
// otherwise.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "host/job/fortran/source.hpp"

namespace s360::host::fortran {

// Whether the first card of a statement, in capitals but with its blanks, could hardly be anything else.
bool looks_like_statement(std::string_view typed);
// SUBROUTINE, FUNCTION or BLOCK DATA.
bool is_subprogram(std::string_view text);

// What in the statement came after FORTRAN IV, and what to write instead; or nothing.
std::string later_feature(std::string_view text);

// The line of the first statement that has this name or statement number in it, or 0.
int first_mention(const Unit& unit, std::string_view word);

// The types and dimensions of a unit's variables, which G's listing does not give.
class Declarations {
 public:
  explicit Declarations(const Unit& unit);

  // All but where it is.
  [[nodiscard]] assembler::Symbol symbol(const std::string& name) const;

 private:
  struct Type {
    char letter = 'E';  // as in DC; C here is COMPLEX
    std::uint32_t length = 4;
  };

  static bool take_type(std::string_view& text, Type& type);
  void take_implicit(std::string_view text);
  void take_arguments(std::string_view text);
  void take_names(std::string_view text, const Type* type);

  std::map<std::string, Type> types_;  // by name; or by a star and the first letter, from IMPLICIT
  std::map<std::string, std::vector<std::uint32_t>> extents_;
  std::set<std::string> arguments_;
  std::set<std::string> by_location_;  // arguments written between slashes
};

}  // namespace s360::host::fortran
