// The bytes as FORTRAN source, and what follows a form feed as a compiler's listing of it.
#include <algorithm>
#include <cstdint>
#include <string_view>

#include "host/job/fortran/listing.hpp"
#include "host/job/fortran/statements.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  using namespace s360::host::fortran;
  const std::string_view bytes{reinterpret_cast<const char*>(data), size};
  const std::size_t page = std::min(bytes.find('\f'), size);
  is_fortran(bytes, "fuzz");
  const Source source = read_source(bytes.substr(0, page), "fuzz");
  for (const auto& unit : source.units) {
    static_cast<void>(Declarations{unit}.symbol("A"));
    for (const auto& statement : unit) later_feature(statement.text);
  }
  for (const auto& diagnostic : read_listing(bytes.substr(page), source).diagnostics) to_string(diagnostic);
  return 0;
} catch (const s360::Error&) {
  return 0;
}
