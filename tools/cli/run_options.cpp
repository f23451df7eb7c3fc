#include "tools/cli/run_options.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "asm/input/deck.hpp"
#include "asm/text/files.hpp"
#include "tools/cli/program_options.hpp"
#include "tools/cli/terminal.hpp"

namespace s360::cli {
namespace {

namespace fs = std::filesystem;
using Kind = host::File::Kind;

constexpr std::string_view standard_stream = "-";

std::string dd_name(std::string text) {
  std::transform(text.begin(), text.end(), text.begin(), [](unsigned char c) { return std::toupper(c); });
  if (text.empty() || text.size() > 8)
    throw Error(fmt::format("\"{}\" is no DD name, which has 1 to 8 characters", text));
  return text;
}

// From any common encoding and line ending.
std::string as_lines(std::string_view bytes) {
  std::string text = assembler::decode_data(bytes);
  if (text.ends_with('\x1A')) text.pop_back();
  if (text.find('\n') == std::string::npos) std::replace(text.begin(), text.end(), '\r', '\n');
  return text;
}

}  // namespace

void RunOptions::declare(Command& command) {
  command.option({"--parm", "TEXT", "The text that register 1 leads to, as EXEC's PARM= gives it"}, parm_);
  command.option({"--dd", "NAME=PATH", "The file for a DD name; - is standard input or output"},
                 assignments_);
  command.option({"--binary", "NAME", "That DD name's file holds the records' bytes, not lines of text"},
                 binary_);
  command.option({"--carriage",
                  "auto|always|never",
                  "Whether an XPRNT line starts with a control character",
                  {"auto", "always", "never"}},
                 carriage_);
  command.flag("--strict", strict_, "End an XPRNT program at an MP whose lengths a real machine refuses");
}

void RunOptions::name_file(const std::string& assignment) {
  const auto equals = assignment.find('=');
  if (equals == std::string::npos || equals + 1 == assignment.size())
    throw Error(fmt::format("--dd takes NAME=PATH, not \"{}\"", assignment));
  const std::string name = dd_name(assignment.substr(0, equals));
  const std::string path = assignment.substr(equals + 1);
  if (!files_.emplace(name, HostFile{path}).second) throw Error(fmt::format("--dd names {} twice", name));

  if (path == standard_stream) {
    files_[name].file.kind = Kind::standard;
  } else if (fs::is_directory(path)) {
    throw Error(fmt::format("--dd {}: that is a folder, not a file", assignment));
  } else if (!fs::is_directory(fs::absolute(path).parent_path())) {
    throw Error(fmt::format("--dd {}: there is no such folder", assignment));
  }
}

host::Devices RunOptions::lend_files(host::Devices devices, const host::Image& program) {
  for (const auto& source : program.sources) {
    for (const auto& file : source.output().files) {
      if (std::error_code ignored; fs::exists(file.name, ignored)) sources_.push_back(file.name);
    }
  }
  for (const auto& assignment : assignments_) name_file(assignment);
  for (const auto& name : binary_) {
    const auto named = files_.find(dd_name(name));
    if (named == files_.end() || named->second.path == standard_stream)
      throw Error(fmt::format("--binary {0} needs --dd {0}=PATH", name));
    named->second.file.kind = Kind::binary;
  }
  devices.warn = print_warning;
  devices.strict = strict_;
  devices.find_file = [this](const std::string& name, host::Access access) {
    return find_file(name, access);
  };
  if (carriage_ == "always") devices.carriage = host::Carriage::always;
  if (carriage_ == "never") devices.carriage = host::Carriage::never;
  return devices;
}

// Another DD name through which the program has written to the same file.
const RunOptions::HostFile* RunOptions::other_writer(const HostFile& lent) const {
  for (const auto& [name, other] : files_) {
    if (&other != &lent && other.file.written && !fs::is_other(other.path) &&
        same_file(other.path, lent.path))
      return &other;
  }
  return nullptr;
}

host::File* RunOptions::find_file(const std::string& dd_name, host::Access access) {
  const auto named = files_.find(dd_name);
  if (named == files_.end()) return nullptr;
  auto& [path, file, opened] = named->second;
  const bool loaded = std::exchange(opened, true);
  if (file.kind == Kind::standard) return &file;

  const HostFile* writer = other_writer(named->second);
  const bool reads = access == host::Access::read;
  if (!reads) refuse_to_replace(path, sources_);
  if (writer != nullptr && !reads) throw Error(fmt::format("two DD names are opened to write {}", path));
  if (writer != nullptr && !writer->file.content.empty()) {
    file.content = writer->file.content;
  } else if (!loaded && (reads || (access == host::Access::extend && fs::is_regular_file(path)))) {
    file.content = read_file(path, host::File::size_limit);
    if (file.kind == Kind::text) file.content = as_lines(file.content);
  }
  return &file;
}

void RunOptions::save_files(const host::Outcome& outcome) const {
  // All are written before any is replaced, so that one that fails spoils none.
  std::list<OutputFile> outputs;
  for (const auto& [name, lent] : files_) {
    if (!lent.opened && outcome.returned())
      print_warning(fmt::format("--dd {0}={1} was not used: the program never opened {0}", name, lent.path));
    if (!lent.file.written) continue;
    const std::string& path = lent.path;
    if (outcome.returned() || fs::is_other(path)) {
      outputs.emplace_back(path).write(lent.file.content);
    } else {
      print_warning(
          fmt::format("{} is left as it was; without its --dd, the records so far are printed", path));
    }
  }
  for (auto& output : outputs) output.commit();
}

}  // namespace s360::cli
