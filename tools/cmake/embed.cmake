# Writes OUTPUT, a C++ source whose function FUNCTION returns FILES, named without their folders.
set(rows "")
foreach(path IN LISTS FILES)
  cmake_path(GET path FILENAME name)
  file(READ "${path}" text)
  string(APPEND rows "      {\"${name}\", R\"embedded(${text})embedded\"},\n")
endforeach()
file(WRITE "${OUTPUT}" "#include <initializer_list>
#include \"asm/text/embedded.hpp\"
std::span<const s360::EmbeddedFile> s360::${FUNCTION}() {
  static const std::initializer_list<EmbeddedFile> files{
${rows}  };
  return {files.begin(), files.size()};
}
")
