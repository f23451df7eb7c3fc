// Assembles System/360 assembler language.
//
//   try {
//     s360::Assembly orbit = s360::assemble_file("orbit.alc");
//     for (const auto& warning : orbit.warnings()) std::cerr << to_string(warning);
//   } catch (const s360::AssemblyError& error) {
//     std::cerr << error.what();  // every error of the file, each with its card and a caret
//   }
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "s360/architecture.hpp"

namespace s360 {

// Input that cannot be used: a file, a listing, a link or an argument. The message is for the user.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Diagnostic {
  enum class Severity : std::uint8_t { note, warning, error };

  Severity severity = Severity::error;
  std::string file;
  int line = 0;    // from 1; 0 if it concerns the whole file
  int column = 0;  // from 1
  std::string message;
  std::string card;
  std::vector<Diagnostic> notes;  // such as the chain of macro calls
};

// "file:line:column: error: message", the card, a caret and the notes; it ends with a line feed.
std::string to_string(const Diagnostic& diagnostic, bool colour = false);

class AssemblyError : public Error {
 public:
  explicit AssemblyError(std::vector<Diagnostic> diagnostics);
  [[nodiscard]] const std::vector<Diagnostic>& diagnostics() const { return *diagnostics_; }

 private:
  std::shared_ptr<const std::vector<Diagnostic>> diagnostics_;
};

struct MemberText {
  std::string name;  // for diagnostics
  std::string text;
};

// Whose habits a program is assembled, linked and run with.
enum class System : std::uint8_t {
  os,
  assist,
  by_job  // ASSIST for a job that calls it, or for a listing that it printed
};

struct AssemblyOptions {
  Architecture architecture = Architecture::s370;
  std::vector<std::filesystem::path> include_folders;  // macros and COPY members
  std::string sysparm;                                 // the value of &SYSPARM
  // Asked for a macro or COPY member, by its name in capitals, before the folders are.
  std::function<std::optional<MemberText>(const std::string& name)> find_member;
  System system = System::os;
};

namespace assembler {
struct Output;
}

// The object modules of one file. Cheap to copy.
class Assembly {
 public:
  explicit Assembly(std::shared_ptr<const assembler::Output> output) : output_(std::move(output)) {}
  [[nodiscard]] const std::vector<Diagnostic>& warnings() const;
  // For the project's own use; its type is not part of the interface.
  [[nodiscard]] const assembler::Output& output() const { return *output_; }

 private:
  std::shared_ptr<const assembler::Output> output_;
};

// Both take source in any common encoding, or an OS/360 object deck, and throw AssemblyError.
Assembly assemble(std::string_view content, std::string_view name = "<source>",
                  const AssemblyOptions& options = {});
Assembly assemble_file(const std::filesystem::path& path, const AssemblyOptions& options = {});

}  // namespace s360
