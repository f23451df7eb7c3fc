#include "tools/cli/run_options.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "asm/text/text.hpp"
#include "tools/cli/program_options.hpp"
#include "tools/cli/terminal.hpp"

namespace s360::cli {
namespace {

std::string dd_name(const std::string& text) {
  // In a job it may be STEP.NAME.
  const std::size_t length = text.size() - (text.rfind('.') + 1);
  if (length == 0 || length > 8)
    throw Error(fmt::format("\"{}\" is no DD name, which has 1 to 8 characters", text));
  return upper(text);
}

std::pair<std::string, std::string> dd_assignment(const std::string& text, std::string_view form) {
  const auto equals = text.find('=');
  if (equals == std::string::npos || equals + 1 == text.size())
    throw Error(fmt::format("{}, not \"{}\"", form, text));
  return {text.substr(0, equals), text.substr(equals + 1)};
}

}  // namespace

void RunOptions::declare(Command& command) {
  command.option({"--parm", "TEXT", "The text that register 1 leads to, as EXEC's PARM= gives it"}, parm_);
  command.option(
      {"--dd", "NAME=PATH",
       "The file or folder for a DD name; - is standard input or output. NAME+=PATH joins another"},
      assignments_);
  command.option({"--dcb", "NAME=RECFM,LRECL,BLKSIZE", "What that DD name's DCB leaves out"}, layouts_);
  command.option({"--mod", "NAME", "Write after what that DD name's file holds, as DISP=MOD does"},
                 extended_);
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
  auto [text, path] = dd_assignment(assignment, "--dd takes NAME=PATH");
  const bool joins = text.ends_with('+');
  if (joins) text.pop_back();
  const std::string name = dd_name(text);
  if (!joins && files_->allocations->contains(name))
    throw Error(fmt::format("--dd names {0} twice; {0}+=PATH joins a file to the one before", name));
  const auto is_named = [&](const std::string& other) { return upper(other) == name; };
  const bool binary = std::any_of(binary_.begin(), binary_.end(), is_named);
  if (binary && path == "-") throw Error(fmt::format("--binary {0} needs --dd {0}=PATH", name));
  files_->add(name, path, binary);
}

host::Allocation& RunOptions::named_file(const std::string& option, const std::string& name) const {
  const auto named = files_->allocations->find(dd_name(name));
  if (named == files_->allocations->end())
    throw Error(fmt::format("{0} {1} needs --dd {1}=PATH", option, name));
  return named->second;
}

host::Devices RunOptions::lend_files(host::Devices devices, const host::Image& program) {
  std::vector<std::string> sources;  // which the program may read, but not write
  for (const auto& source : program.sources) {
    for (const auto& file : source.output().files) {
      if (std::error_code ignored; std::filesystem::exists(file.name, ignored)) sources.push_back(file.name);
    }
  }
  files_ = std::make_shared<host::HostFiles>();
  files_->check_output = [sources](const std::string& path) { refuse_to_replace(path, sources); };
  devices.warn = files_->warn = print_warning;
  for (const auto& assignment : assignments_) name_file(assignment);
  for (const auto& name : binary_) named_file("--binary", name);
  for (const auto& name : extended_) named_file("--mod", name).extend = true;
  for (const auto& assignment : layouts_) {
    const auto [text, layout] = dd_assignment(assignment, "--dcb takes NAME=RECFM,LRECL,BLKSIZE");
    const std::string name = dd_name(text);
    if (!devices.layouts.emplace(name, host::parse_layout(layout)).second)
      throw Error(fmt::format("--dcb names {} twice", name));
    if (files_->allocations->contains(name)) named_file("--dcb", name).dcb = devices.layouts[name];
  }
  devices.allocations = files_->allocations;
  devices.strict = strict_;
  if (carriage_ == "always") devices.carriage = host::Carriage::always;
  if (carriage_ == "never") devices.carriage = host::Carriage::never;
  return devices;
}

}  // namespace s360::cli
