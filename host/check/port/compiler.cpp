#include "host/check/port/compiler.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <sstream>
#include <utility>

#include "asm/text/files.hpp"
#include "asm/text/text.hpp"
#include "host/check/port/fortran_iv.hpp"
#include "s360/assembler.hpp"

namespace s360::host {
namespace {

namespace fs = std::filesystem;

struct Toolchain {
  Language language;
  std::string_view extensions;
  const char* compiler_variable;
  const char* compiler;
  const char* flags_variable;
  const char* flags;
  // Each is tried in turn, until one compiles.
  std::vector<const char*> dialects;
};

// Fused multiply-add is off, so that a port gives the same bits on every processor. Built-in functions are
// off, as they would stand in for the port's own of the same names; but only with them is sqrt(2) a constant.
const std::array<Toolchain, 6>& toolchains() {
  static const std::array<Toolchain, 6> table{{
      {Language::c, " .c ", "CC", "cc", "CFLAGS", "-O2 -ffp-contract=off", {"-fno-builtin", ""}},
      {Language::cpp,
       " .cpp .cc .cxx ",
       "CXX",
       "c++",
       "CXXFLAGS",
       "-std=c++20 -O2 -ffp-contract=off",
       {"-fno-builtin", ""}},
      {Language::fortran,
       " .f90 .f95 .f03 .f08 ",
       "FC",
       "gfortran",
       "FFLAGS",
       "-O2 -ffp-contract=off",
       {"-Wintrinsic-shadow", ""}},
      // FORTRAN IV kept its variables from call to call, and gave DIMENSION X(1) for an array of any size.
      {Language::fixed_form,
       " .f .for .ftn .fiv .f66 .f77 ",
       "FC",
       "gfortran",
       "FFLAGS",
       "-O2 -ffp-contract=off",
       {"-Wintrinsic-shadow -std=legacy -fdollar-ok -fdec-char-conversions -fno-automatic "
        "-fno-aggressive-loop-optimizations",
        ""}},
      {Language::rust,
       " .rs ",
       "RUSTC",
       "rustc",
       "RUSTFLAGS",
       "-O --crate-name port",
       {"--edition=2024", "--edition=2021", ""}},
      {Language::python, " .py "},
  }};
  return table;
}

const Toolchain& toolchain_of(Language language) {
  return *std::find_if(toolchains().begin(), toolchains().end(),
                       [&](const Toolchain& each) { return each.language == language; });
}

void append(Words& words, const Words& more) { words.insert(words.end(), more.begin(), more.end()); }

// A shared library that the linker found by -L must be found again when the port is loaded.
Words run_paths(const Words& flags) {
  Words paths;
  for (std::size_t n = 0; n < flags.size(); ++n) {
    if (!flags[n].starts_with("-L")) continue;
    std::string folder = flags[n] == "-L" && n + 1 < flags.size() ? flags[n + 1] : flags[n].substr(2);
    if (folder.starts_with("native=")) folder.erase(0, folder.find('=') + 1);
    if (!folder.empty()) paths.push_back("-Wl,-rpath," + fs::absolute(folder).string());
  }
  return paths;
}

// A copy in the dialect that gfortran reads, if that differs; the messages still name the user's file.
std::string modernised_copy(const std::string& file, const fs::path& folder) {
  const std::string text = read_file(file);
  const std::string modern = modernise_fortran_iv(text);
  const std::string extension = fs::path{file}.extension();
  if (modern == text && (lower(extension) == ".f" || lower(extension) == ".for")) return file;
  const fs::path copy = folder / (extension == ".F" ? "source.F" : "source.f");
  const bool quotable = file.find_first_of("\"\\\n") == std::string::npos;
  write_file(copy, (quotable ? fmt::format("# 1 \"{}\"\n", file) : "") + modern);
  return copy;
}

}  // namespace

Language language_of(const std::string& file) {
  const std::string extension = lower(fs::path{file}.extension().string());
  for (const auto& toolchain : toolchains()) {
    if (is_listed(extension, toolchain.extensions)) return toolchain.language;
  }
  return Language::none;
}

CompiledPort::CompiledPort(std::string file, Kind kind)
    : file_(std::move(file)),
      language_(language_of(file_)),
      source_(language_ == Language::fixed_form ? modernised_copy(file_, folder_.path()) : file_) {
  if (source_.starts_with('-')) source_.insert(0, "./");
  // The dialect that draws the fewest complaints about the source is the one that it was written in.
  const auto rank = [&](const std::string& messages) {
    return std::pair{messages.find(file_) == std::string::npos, messages.size()};
  };
  std::optional<std::string> fewest;
  for (const char* dialect : toolchain_of(language_).dialects) {
    command_ = compile_command(dialect, kind);
    const auto finished = run_command({.words = command_, .with_errors = true});
    if (!finished)
      throw Error(fmt::format("cannot start {} to compile {}; is it installed?", command_[0], file_));
    if (finished->status == 0) {
      std::fputs(finished->output.c_str(), stderr);
      return;
    }
    if (!fewest || rank(finished->output) < rank(*fewest)) fewest = finished->output;
  }
  std::fputs(fewest.value_or("").c_str(), stderr);
  const bool lacks_main = kind == Kind::program && fewest.value_or("").find("`main") != std::string::npos;
  throw Error(fmt::format("{} could not compile {}{}", command_[0], file_,
                          lacks_main ? "; with no --entry it must be a whole program" : ""));
}

// The linker takes from a library only what the files before it need, so the user's flags follow the source.
Words CompiledPort::compile_command(const std::string& dialect, Kind kind) const {
  const Toolchain& toolchain = toolchain_of(language_);
  const bool rust = language_ == Language::rust;
  Words command = words_of_variable(toolchain.compiler_variable, toolchain.compiler);
  append(command, split_words(toolchain.flags + (" " + dialect)));
  if (kind == Kind::library) append(command, split_words(rust ? "--crate-type cdylib" : "-shared -fPIC"));
  if (language_ == Language::fortran || language_ == Language::fixed_form) {
    // Module files stay out of the user's folder, and INCLUDE still looks there.
    append(command, {"-J" + folder_.path().string(), "-I" + fs::absolute(file_).parent_path().string()});
  }

  Words flags = rust ? Words{} : words_of_variable("CPPFLAGS");
  append(flags, words_of_variable(toolchain.flags_variable));
  // But -x gives the language of the files after it.
  const auto x =
      std::find_if(flags.begin(), flags.end(), [](const auto& flag) { return flag.starts_with("-x"); });
  if (x != flags.end()) {
    const auto end = x + (*x == "-x" && x + 1 != flags.end() ? 2 : 1);
    command.insert(command.end(), x, end);
    flags.erase(x, end);
  }
  append(command, {source_, "-o", path()});
  append(command, flags);

  Words linking = words_of_variable("LDFLAGS");
  append(linking, words_of_variable("LDLIBS"));
  append(flags, linking);
  append(linking, run_paths(flags));
  // The port's calls to its own functions are bound now, before the loader can offer libm's.
  if (kind == Kind::library) linking.emplace_back("-Wl,-Bsymbolic");
  linking.emplace_back("-lm");
  for (const auto& flag : linking) command.push_back(rust ? "-Clink-arg=" + flag : flag);
  return command;
}

// gfortran prints such as: void name_ (char *text, int *n, size_t text_len);
std::optional<std::vector<bool>> CompiledPort::character_arguments(const std::string& procedure) const {
  if (language_ != Language::fortran && language_ != Language::fixed_form) return std::nullopt;
  Words command = command_;
  append(command, {"-fsyntax-only", "-fc-prototypes-external", "-w"});
  const std::string text = run_command({.words = command, .with_errors = true}).value_or(Finished{}).output;
  const std::string name = lower(procedure);
  const std::size_t at = text.find(" " + name + (name.ends_with('_') ? " (" : "_ ("));
  if (at == std::string::npos) return std::nullopt;
  const std::size_t first = text.find('(', at) + 1;
  std::istringstream list{text.substr(first, text.find(");", first) - first)};
  std::vector<bool> characters;
  for (std::string argument; std::getline(list, argument, ',');)
    characters.push_back(trim(argument).starts_with("char *") || trim(argument).starts_with("const char *"));
  return characters;
}

}  // namespace s360::host
