#include "host/check/port/library.hpp"

#include <dlfcn.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <iterator>
#include <sstream>
#include <utility>

namespace s360::host {
namespace {

namespace fs = std::filesystem;

struct Language {
  std::string_view extensions;
  const char* compiler_variable;
  const char* compiler;
  const char* flags_variable;
  std::string_view flags;
};

// Fused multiply-add is off, so that a port gives the same bits on every processor.
constexpr auto languages = std::to_array<Language>({
    {" .c ", "CC", "cc", "CFLAGS", "-O2 -ffp-contract=off -shared -fPIC -Wl,--no-as-needed -lm"},
    {" .cpp .cc .cxx ", "CXX", "c++", "CXXFLAGS", "-std=c++20 -O2 -ffp-contract=off -shared -fPIC"},
    {" .f90 .f95 .f03 .f08 .f .for ", "FC", "gfortran", "FFLAGS", "-O2 -ffp-contract=off -shared -fPIC"},
    {" .rs ", "RUSTC", "rustc", "RUSTFLAGS", "-O --crate-type cdylib --crate-name port"},
});

std::string lower(std::string text) {
  std::transform(text.begin(), text.end(), text.begin(), [](unsigned char c) { return std::tolower(c); });
  return text;
}

std::string variable_or(const char* name, const char* otherwise) {
  const char* value = std::getenv(name);
  return value != nullptr && *value != '\0' ? value : otherwise;
}

}  // namespace

PortLibrary::TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  if (!path.empty()) fs::remove_all(path, ignored);
}

PortLibrary::PortLibrary(const Port& port, std::string_view entry) : function_(port.function) {
  if (function_ != nullptr) return;
  const auto colon = fs::exists(port.name) ? std::string::npos : port.name.rfind(':');
  file_ = library_ = port.name.substr(0, colon);
  symbol_ = colon == std::string::npos ? entry : port.name.substr(colon + 1);
  // A bare name that is no file here is left to the loader's own search.
  if (fs::exists(file_)) library_ = fs::absolute(file_);

  const std::string extension = " " + lower(fs::path{file_}.extension()) + " ";
  const auto* language = std::find_if(languages.begin(), languages.end(), [&](const auto& l) {
    return l.extensions.find(extension) != std::string_view::npos;
  });
  if (language == languages.end()) return;
  if (!fs::exists(file_)) throw Error(fmt::format("cannot read the port {}: there is no such file", file_));
  std::istringstream words{fmt::format("{} {} {}",
                                       variable_or(language->compiler_variable, language->compiler),
                                       language->flags, variable_or(language->flags_variable, ""))};
  std::vector<std::string> command{std::istream_iterator<std::string>{words}, {}};

  std::string folder = fs::temp_directory_path() / "s360-port-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr) throw Error("cannot make a temporary folder to compile the port in");
  folder_.path = folder;
  // Fortran would leave its module files in the user's folder.
  if (language->compiler == std::string_view{"gfortran"}) command.push_back("-J" + folder);
  compile(std::move(command));
}

void PortLibrary::compile(std::vector<std::string> command) {
  const std::string source = std::exchange(library_, folder_.path / "port.so");
  command.insert(command.end(), {source, "-o", library_});
  std::vector<char*> argv;
  argv.reserve(command.size() + 1);
  for (auto& word : command) argv.push_back(word.data());
  argv.push_back(nullptr);

  pid_t compiler = 0;
  if (posix_spawnp(&compiler, argv[0], nullptr, nullptr, argv.data(), environ) != 0) {
    throw Error(fmt::format("cannot start {} to compile {}; is it installed?", command[0], file_));
  }
  int status = 0;
  while (waitpid(compiler, &status, 0) < 0 && errno == EINTR) {
  }
  if (status != 0) throw Error(fmt::format("{} could not compile {}", command[0], file_));
}

PortLibrary::Function PortLibrary::load() const {
  if (function_ != nullptr) return function_;
  void* library = dlopen(library_.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) throw Error(fmt::format("cannot load the port {}: {}", file_, dlerror()));
  // Fortran compilers lower the case and add an underscore.
  for (const auto& name : {symbol_, lower(symbol_), lower(symbol_) + "_"}) {
    if (void* address = dlsym(library, name.c_str())) return reinterpret_cast<Function>(address);
  }
  throw Error(fmt::format(
      "{} has no function {}; in C++ declare it extern \"C\", and in a Fortran module give it bind(C)", file_,
      symbol_));
}

}  // namespace s360::host
