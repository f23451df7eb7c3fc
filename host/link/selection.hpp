// The first half of linking: which modules make up the program, and which of them defines each name.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "host/link/link.hpp"

namespace s360::host {

class Selection {
 public:
  struct Part {
    const assembler::Output* output = nullptr;
    const assembler::Module* module = nullptr;
    bool from_library = false;
    bool edited = false;         // see LibraryMember
    std::vector<bool> replaced;  // for each section: by an earlier one of its name
  };
  struct Definition {
    std::size_t part = 0;
    assembler::Place place;
  };

  Selection(const Libraries& libraries, const LinkOptions& options)
      : libraries_(&libraries), options_(&options) {}

  void add_file(const Assembly& file) { add(file, false, false); }
  // Returns the member's entry point.
  std::optional<Definition> add_member(const LibraryMember& member, bool from_library);
  // Makes `name` an entry, from a label of the files or from the libraries, if it can.
  void want(const std::string& name);
  void call_externals();

  // What END gives, in the first module from `first_part` on that has one.
  [[nodiscard]] std::optional<Definition> start(std::size_t first_part = 0) const;
  void fault(const Part& part, int line, std::string message);

  std::vector<Part> parts;
  std::map<std::string, Definition> definitions;  // for externals
  std::map<std::string, Definition> wanted;       // where that differs, for the caller
  std::vector<Assembly> sources;
  std::vector<std::string> notes;
  std::vector<Diagnostic> faults;

 private:
  void add(const Assembly& file, bool from_library, bool edited);
  void add_names(std::size_t part);
  void define(const std::string& name, Definition definition);
  std::optional<Definition> supply(const std::string& name);
  [[nodiscard]] std::optional<Definition> label(const std::string& name) const;
  void note_if_hiding(const std::string& name, const Definition& own, bool built_in_too);

  const Libraries* libraries_;
  const LinkOptions* options_;
  std::map<std::string, std::size_t> members_;  // the first part of each that is in, by its source
  std::set<std::string> noted_;
};

// A built-in routine as a member that starts at `entry`.
std::optional<LibraryMember> built_in_member(const std::string& entry);

}  // namespace s360::host
