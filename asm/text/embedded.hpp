// The sources that the build puts into the binary.
#pragma once

#include <span>
#include <string_view>

namespace s360 {

struct EmbeddedFile {
  std::string_view name;  // the file name, such as "kepler.alc"
  std::string_view text;
};

std::span<const EmbeddedFile> embedded_library();   // library/
std::span<const EmbeddedFile> embedded_macros();    // macros/ and library/macros/, found by their stem
std::span<const EmbeddedFile> embedded_examples();  // examples/
std::span<const EmbeddedFile> embedded_python();    // host/check/port/server.py

}  // namespace s360
