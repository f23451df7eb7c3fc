#include "host/check/port/library.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <link.h>
#include <sys/mman.h>
#include <unistd.h>

#include <map>

#include "asm/text/text.hpp"
#include "host/check/port/exports.hpp"

namespace s360::host {
namespace {

using Exports = std::map<std::string, Export>;

// A library may be large, and little of it is looked at. If it cannot be read, the loader will say why.
Exports exports_of_file(const std::string& path) {
  std::error_code error;
  const std::size_t size = std::filesystem::file_size(path, error);
  const int file = error ? -1 : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return {};
  void* bytes = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file, 0);
  close(file);
  if (bytes == MAP_FAILED) return {};
  Exports exports = exports_of({static_cast<const char*>(bytes), size});
  munmap(bytes, size);
  return exports;
}

std::string short_name(const char* path) { return std::filesystem::path{path}.filename(); }

const link_map* object_of(void* library) {
  link_map* object = nullptr;
  dlinfo(library, RTLD_DI_LINKMAP, static_cast<void*>(&object));
  return object;
}

// The library that holds an address; null if none does.
const link_map* holder_of(void* address) {
  Dl_info unused;
  void* object = nullptr;
  return address != nullptr && dladdr1(address, &unused, &object, RTLD_DL_LINKMAP) != 0
             ? static_cast<link_map*>(object)
             : nullptr;
}

// Each of the names that the checker's own libraries define too, with the library that does.
std::map<std::string, std::string> taken_names(const Exports& exports) {
  std::map<std::string, std::string> taken;
  for (const auto& [name, symbol] : exports) {
    if (symbol.weak) continue;
    if (const link_map* holder = holder_of(dlsym(RTLD_DEFAULT, name.c_str())))
      taken[name] = *holder->l_name != '\0' ? short_name(holder->l_name) : "the checker";
  }
  return taken;
}

struct Clashes {
  Words notes;
  bool of_the_port = false;
  bool of_its_libraries = false;
};

// The objects after the port in the loader's list are those that were loaded for it.
Clashes find_clashes(const link_map* port) {
  constexpr std::size_t most_named = 8;
  std::map<std::pair<std::string, std::string>, Words> hidden;
  Clashes clashes;
  const Exports own = exports_of_file(port->l_name);
  for (const link_map* object = port; object != nullptr; object = object->l_next) {
    const Exports exports = object == port ? own : exports_of_file(object->l_name);
    const std::string library = object == port ? "The port" : short_name(object->l_name);
    for (const auto& [name, holder] : taken_names(exports)) {
      hidden[{library, holder}].push_back(name);
      (object == port ? clashes.of_the_port : clashes.of_its_libraries) = true;
    }
    for (const auto& [name, symbol] : own) {
      if (object != port && !symbol.weak && exports.contains(name))
        hidden[{"The port", library}].push_back(name);
    }
  }
  for (const auto& [libraries, names] : hidden) {
    std::string list;
    for (std::size_t n = 0; n < std::min(names.size(), most_named); ++n)
      list += (n > 0 ? ", " : "") + names[n];
    if (names.size() > most_named) list += fmt::format(" and {} more", names.size() - most_named);
    clashes.notes.push_back(
        fmt::format("{} has its own {}, which hides that of {}.", libraries.first, list, libraries.second));
  }
  return clashes;
}

// Fortran compilers lower the case and add an underscore.
Words spellings_of(const std::string& name) { return {name, lower(name), lower(name) + "_"}; }

// The loader would go on to look in the libraries that this one needs, and find libm's hypot before hypot_.
PortLibrary::Function own_function(void* library, const Exports& exports, const std::string& name) {
  for (const auto& spelling : spellings_of(name)) {
    void* address = dlsym(library, spelling.c_str());
    const auto found = exports.find(spelling);
    if (found != exports.end() ? found->second.function : holder_of(address) == object_of(library))
      return reinterpret_cast<PortLibrary::Function>(address);
  }
  return nullptr;
}

std::string why_not_found(void* library, const std::string& name) {
  for (const auto& spelling : spellings_of(name)) {
    const link_map* holder = holder_of(dlsym(library, spelling.c_str()));
    if (holder != nullptr && holder != object_of(library))
      return fmt::format(" of its own (to check another's, say --port {}:{})", holder->l_name, spelling);
  }
  return "";
}

}  // namespace

PortLibrary::PortLibrary(const Port& port, std::string_view entry) : function_(port.function) {
  namespace fs = std::filesystem;
  if (function_ != nullptr) return;
  std::error_code unreadable;
  const auto colon = fs::exists(port.name, unreadable) ? std::string::npos : port.name.rfind(':');
  file_ = library_ = port.name.substr(0, colon);
  symbol_ = colon == std::string::npos ? entry : port.name.substr(colon + 1);
  if (file_.empty() || symbol_.empty())
    throw Error("a port is FILE:FUNCTION, or FILE alone, such as norm.c:norm");
  // A bare name that is no file here is left to the loader's own search.
  const bool exists = fs::exists(file_, unreadable);
  if (exists) library_ = fs::absolute(file_);
  if (language_of(file_) == Language::none) return;
  if (!exists) throw Error(fmt::format("cannot read the port {}: there is no such file", file_));
  if (!is_python()) library_ = compiled_.emplace(file_, CompiledPort::Kind::library).path();
}

const std::optional<std::vector<bool>>& PortLibrary::character_arguments() const {
  std::call_once(asked_, [this] {
    if (compiled_) characters_ = compiled_->character_arguments(symbol_);
  });
  return characters_;
}

PortLibrary::Loaded PortLibrary::load(const Words& callbacks) const {
  if (function_ != nullptr) return {function_, std::vector<Function>(callbacks.size()), {}};
  // The loader looks for a name in the checker's libraries before the port's, unless it is told to bind deep.
  // That upsets C++ streams and replaced allocators, so it is done only where names clash. The sanitizers do
  // not let dlopen do it.
  const auto opened = [this](bool deep) {
    void* library = deep ? dlmopen(LM_ID_BASE, library_.c_str(), RTLD_NOW | RTLD_DEEPBIND)
                         : dlopen(library_.c_str(), RTLD_NOW | RTLD_LOCAL);
    if (library == nullptr) throw Error(fmt::format("cannot load the port {}: {}", file_, dlerror()));
    return library;
  };
  Loaded loaded;
  void* library = dlopen(library_.c_str(), RTLD_NOW | RTLD_NOLOAD);
  if (library == nullptr) {
    const bool deep = !compiled_ && !taken_names(exports_of_file(library_)).empty();
    library = opened(deep);
    const Clashes clashes = find_clashes(object_of(library));
    loaded.notes = clashes.notes;
    if (!deep && (clashes.of_its_libraries || (clashes.of_the_port && !compiled_))) {
      dlclose(library);
      if (dlopen(library_.c_str(), RTLD_NOW | RTLD_NOLOAD) != nullptr)
        throw Error(clashes.notes[0] +
                    " The loader cannot be made to prefer it: rename it, or link it statically");
      library = opened(true);
    }
  }

  const Exports exports = exports_of_file(object_of(library)->l_name);
  loaded.function = own_function(library, exports, symbol_);
  if (loaded.function == nullptr) {
    throw Error(
        fmt::format("{} has no function {}{}; in C++ declare it extern \"C\", in a Fortran module give it "
                    "bind(C), and in Rust #[unsafe(no_mangle)]",
                    file_, symbol_, why_not_found(library, symbol_)));
  }
  for (const auto& name : callbacks) loaded.callbacks.push_back(own_function(library, exports, name));
  return loaded;
}

}  // namespace s360::host
