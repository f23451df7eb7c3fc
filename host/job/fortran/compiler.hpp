// FORTRAN is compiled by IBM's own compilers, which the user's libraries hold and which run here as guests.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "asm/object/module.hpp"
#include "host/link/libraries.hpp"

namespace s360::host::fortran {

enum class Compiler : std::uint8_t { g, h };

inline std::string member_name(Compiler compiler) { return compiler == Compiler::g ? "IEYFORT" : "IEKAA00"; }

struct Options {
  std::shared_ptr<const Libraries> libraries = Libraries::none();
  Compiler compiler = Compiler::g;
  std::string parm;
};

// As `assembler::translate`: errors are returned. Under G the modules have their lines and variables.
assembler::Output compile(std::string_view content, std::string_view name, const Options& options,
                          assembler::Listing listing = assembler::Listing::no);

}  // namespace s360::host::fortran
