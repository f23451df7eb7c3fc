// From any file that can be linked to its modules: assembler source, FORTRAN or an object deck.
#pragma once

#include <string_view>

#include "asm/object/deck.hpp"
#include "host/job/fortran/compiler.hpp"
#include "host/job/fortran/source.hpp"

namespace s360::host {

struct Translators {
  AssemblyOptions assembly;
  fortran::Options fortran;

  // Errors are returned with the output.
  [[nodiscard]] assembler::Output translate(std::string_view content, std::string_view name,
                                            assembler::Listing listing = assembler::Listing::no) const {
    return !assembler::is_object_deck(content) && fortran::is_fortran(content, name)
               ? fortran::compile(content, name, fortran, listing)
               : assembler::translate(content, name, assembly, listing);
  }
};

}  // namespace s360::host
