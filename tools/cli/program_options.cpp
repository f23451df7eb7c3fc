#include "tools/cli/program_options.hpp"

#include <fmt/core.h>

#include <cstdlib>

#include "asm/text/files.hpp"
#include "asm/text/text.hpp"
#include "host/call/main_program.hpp"
#include "host/link/map.hpp"
#include "host/media/containers/macro_libraries.hpp"
#include "tools/cli/terminal.hpp"

namespace s360::cli {

void SourceOptions::declare(Command& command) {
  command.option({"--arch",
                  "360|370",
                  "System/360 wants aligned operands, and lacks the System/370 instructions",
                  {"360", "370"}},
                 architecture);
  command.option({"-I", "DIR", "A folder of macros and COPY members, or a container of them"},
                 include_folders);
  command.option({"--sysparm", "TEXT", "The value of &SYSPARM in conditional assembly"}, sysparm);
}

void SourceOptions::declare_system(Command& command) {
  command.option({"--system",
                  "os|assist",
                  "Whose habits the program expects; ASSIST's for a job that calls it",
                  {"os", "assist"}},
                 system);
}

AssemblyOptions SourceOptions::assembly_options(Architecture usual) const {
  if (!architecture.empty()) usual = architecture == "360" ? Architecture::s360 : Architecture::s370;
  AssemblyOptions options{usual, {}, sysparm};
  options.system = system == "assist" ? System::assist : System::os;
  if (system.empty()) options.system = System::by_job;
  for (const auto& path : include_folders) host::include_path(options, path);
  return options;
}

void LinkerOptions::declare(Command& command) {
  command.option({"--lib", "PATH", "A folder of object decks, or a tape or other container of programs"},
                 paths);
  command.flag("--let", let, "Let an unresolved external through; it is named if it is called");
  command.flag("--map", map, "Print a link map on standard error");
  command.option(
      {"--fortran", "g|h", "Which of IBM's compilers in the libraries takes FORTRAN (g)", {"g", "h"}},
      fortran);
  command.option({"--fortran-parm", "TEXT", "That compiler's PARM, such as OPT=2"}, fortran_parm);
}

host::LinkOptions LinkerOptions::open() const {
  auto libraries = std::make_shared<host::Libraries>();
  for (const auto& path : paths) libraries->open(path);
  const char* variable = paths.empty() ? std::getenv("S360_LIBRARY") : nullptr;
  for (const auto& path : host::library_paths(variable == nullptr ? "" : variable)) {
    try {
      libraries->open(path);
    } catch (const Error& error) {
      throw Error(fmt::format("S360_LIBRARY: {}", error.what()));
    }
  }
  return {std::move(libraries), let};
}

host::fortran::Options LinkerOptions::fortran_options(const host::LinkOptions& opened) const {
  return {opened.libraries, fortran == "h" ? host::fortran::Compiler::h : host::fortran::Compiler::g,
          upper(fortran_parm)};
}

void LinkerOptions::report(const host::Image& image) const {
  for (const auto& note : image.notes) fmt::print(stderr, "note: {}\n", note);
  if (map) fmt::print(stderr, "{}", host::link_map(image));
}

std::vector<Assembly> assemble_files(const std::vector<std::string>& files,
                                     const host::Translators& translators) {
  std::vector<Assembly> assemblies;
  std::vector<Diagnostic> errors;
  for (const auto& file : files) {
    if (file.find(':') < 6 && !std::filesystem::exists(file))
      throw Error("there is no file " + file + "; a routine's arguments come after --");
    const auto output =
        std::make_shared<const assembler::Output>(translators.translate(read_file(file), file));
    if (output->failed()) {
      errors.insert(errors.end(), output->diagnostics.begin(), output->diagnostics.end());
    } else {
      print_diagnostics(assemblies.emplace_back(output).warnings());
    }
  }
  if (!errors.empty()) throw AssemblyError(errors);
  return assemblies;
}

void refuse_to_replace(const std::string& output, const std::vector<std::string>& inputs) {
  for (const auto& input : inputs) {
    if (!input.empty() && same_file(output, input == "-" ? "/dev/stdin" : input))
      throw Error(output + " is an input, and would be overwritten");
  }
}

void ProgramOptions::declare(Command& command, Need files_needed, Need entry_needed) {
  command.positional("FILE", files, "Assembler source, FORTRAN or object decks", files_needed);
  command.option({"--entry", "NAME", "The entry or label to start at"}, entry, entry_needed);
  source.declare(command);
  linker.declare(command);
  command.option({"--max-steps", "N", "The most instructions in one run or call (1000000000)"},
                 machine.max_steps);
  command.option({"--region", "SIZE", "The storage for the program and its GETMAINs, such as 512K (16M)"},
                 region);
  command.flag("--read-only", machine.read_only,
               "Protect the modules from stores, to test that they are reentrant");
  command.option({"--clock",
                  "host|steps",
                  "Time follows the host's clock, or counts a microsecond an instruction",
                  {"host", "steps"}},
                 clock);
}

AssemblyOptions ProgramOptions::configure(Architecture usual) {
  AssemblyOptions options = source.assembly_options(usual);
  machine.architecture = options.architecture;
  if (!region.empty()) machine.region = host::region_size(region);
  if (!clock.empty()) machine.clock = clock == "host" ? Clock::host : Clock::steps;
  return options;
}

std::shared_ptr<const host::Image> ProgramOptions::load(Architecture usual) {
  const AssemblyOptions options = configure(usual);
  std::vector<std::string> wanted = routines;
  if (!entry.empty()) wanted.insert(wanted.begin(), entry);
  const host::LinkOptions link = linker.open();
  auto image = host::link_image(assemble_files(files, {options, linker.fortran_options(link)}), wanted,
                                host::Image::load_origin, link);
  linker.report(*image);
  return image;
}

host::Address ProgramOptions::entry_address(const host::Image& image) const {
  if (image.bytes.empty() && entry.empty())
    throw Error("there is no program to run: the files assemble to no code");
  return entry.empty() ? image.start : image.entry(entry);
}

}  // namespace s360::cli
