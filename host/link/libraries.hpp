// Where programs are found by name: for externals, --entry, LOAD and EXEC PGM=. Members are decoded when
// first asked for. Once filled, the libraries may be searched from several threads.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "asm/object/module.hpp"
#include "host/media/data_set.hpp"

namespace s360::host {

struct LibraryMember {
  std::string name;  // for an alias, that of the member itself
  std::vector<Assembly> files;
  // The entry point is a place in the first module, else a name, else what END gives.
  std::optional<assembler::Place> entry;
  std::string entry_name;
  bool edited = false;  // by a linkage editor, so what is unresolved has been let through
  bool reusable = false;
  bool reentrant = false;
  Bytes user_data;  // of its directory entry
};

class Libraries {
 public:
  static std::shared_ptr<const Libraries> none();

  // Each is searched after those before it. All throw Error.
  // A folder of object decks, one deck, or a container or a data set in one.
  void open(const std::string& path);
  // A deck or a container that is in memory.
  void add(const std::string& name, std::string_view content);
  // A library of load modules or decks, or a sequence of decks. Any other data set adds nothing.
  void add(const std::shared_ptr<const DataSet>& data_set);
  void add(std::map<std::string, LibraryMember> members);
  void add(const Libraries& others);

  // By member name or alias; a deck is also found by its entries. Null if there is none. Throws Error if the
  // member is damaged. The result lives as long as the libraries.
  [[nodiscard]] const LibraryMember* find(const std::string& name) const;
  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] bool empty() const { return libraries_.empty(); }

  class Library;

 private:
  std::vector<std::shared_ptr<Library>> libraries_;
};

// A list with colons. A capitalised name or a number after a file, if it is no path itself, is a data set
// there.
std::vector<std::string> library_paths(const std::string& list);

}  // namespace s360::host
