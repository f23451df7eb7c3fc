#pragma once

#include <map>
#include <string>
#include <string_view>

namespace s360::host {

struct Export {
  bool function = false;
  bool weak = false;  // it gives way to another definition, as a template's instance does
};

// The names that a shared library itself defines, but for those with an underscore first, which are the
// compilers' own. Nothing, if the bytes are no ELF file of this machine's kind.
std::map<std::string, Export> exports_of(std::string_view library);

}  // namespace s360::host
