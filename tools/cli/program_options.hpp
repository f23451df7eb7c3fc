// The options of every command that loads a program.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "host/call/process.hpp"
#include "host/job/translation.hpp"
#include "host/link/link.hpp"
#include "tools/cli/command_line.hpp"
#include "tools/cli/trace_options.hpp"

namespace s360::cli {

// --arch, -I, --sysparm and --system.
struct SourceOptions {
  std::string architecture;  // empty until given
  std::vector<std::string> include_folders;
  std::string sysparm;
  std::string system;  // empty until given

  void declare(Command& command);
  // For the commands that take a main program.
  void declare_system(Command& command);
  [[nodiscard]] AssemblyOptions assembly_options(Architecture usual) const;
};

// --lib, --let and --map; and --fortran and --fortran-parm, since the compilers are in the libraries.
struct LinkerOptions {
  std::vector<std::string> paths;
  bool let = false;
  bool map = false;
  std::string fortran;
  std::string fortran_parm;

  void declare(Command& command);
  // Opens the libraries: those of --lib, or else of S360_LIBRARY.
  [[nodiscard]] host::LinkOptions open() const;
  [[nodiscard]] host::fortran::Options fortran_options(const host::LinkOptions& opened) const;
  // Prints the notes, and the map if it was asked for.
  void report(const host::Image& image) const;
};

// Prints the warnings of every file. Throws AssemblyError with the errors of every file.
std::vector<Assembly> assemble_files(const std::vector<std::string>& files,
                                     const host::Translators& translators);

// Throws Error if writing `output` would replace one of the inputs.
void refuse_to_replace(const std::string& output, const std::vector<std::string>& inputs);

// The files, --entry, --max-steps, --read-only and --clock, beside the above.
struct ProgramOptions {
  SourceOptions source;
  LinkerOptions linker;
  std::vector<std::string> files;
  std::string entry;
  std::vector<std::string> routines;  // to be linked too, since their addresses are passed
  std::string clock;                  // empty until given
  std::string region;
  MachineOptions machine;
  TraceOptions trace;  // declared by the commands that run the program once

  void declare(Command& command, Need files_needed, Need entry_needed);
  // Completes `machine`. `usual` applies if --arch was not given.
  AssemblyOptions configure(Architecture usual);
  // Configures, assembles and links.
  std::shared_ptr<const host::Image> load(Architecture usual);
  // The address of --entry, or the program's own start.
  [[nodiscard]] host::Address entry_address(const host::Image& image) const;
};

}  // namespace s360::cli
