#include <fmt/core.h>

#include <algorithm>
#include <list>

#include "asm/object/deck.hpp"
#include "asm/text/files.hpp"
#include "host/link/link.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/json.hpp"
#include "tools/cli/program_options.hpp"
#include "tools/cli/terminal.hpp"

namespace s360::cli {
namespace {

namespace fs = std::filesystem;
using assembler::Module;

struct AsmOptions {
  std::vector<std::string> files;
  SourceOptions source;
  LinkerOptions linker;
  std::string listing;
  std::string object;
  std::string binary;
  bool json = false;
};

constexpr std::string_view standard_output = "-";

void check_outputs(const AsmOptions& options) {
  auto taken = options.files;
  bool printing = options.json;
  for (const auto& path : {options.listing, options.object, options.binary}) {
    if (path.empty()) continue;
    if (path == standard_output) {
      if (std::exchange(printing, true))
        throw Error("only one of --json, --list, --obj and --bin can go to standard output");
    } else if (std::any_of(taken.begin(), taken.end(),
                           [&](const auto& other) { return same_file(path, other); })) {
      throw Error(path + " is named twice; writing it would overwrite an input or another output");
    }
    taken.push_back(path);
  }
}

// With errors no file is written, but a listing that goes to standard output is printed, to show them in
// place.
std::vector<Assembly> assemble_all(const AsmOptions& options) {
  const auto wanted = options.listing.empty() ? assembler::Listing::no : assembler::Listing::yes;
  const host::Translators translators{options.source.assembly_options(Architecture::s370),
                                      options.linker.fortran_options(options.linker.open())};
  std::vector<Assembly> assemblies;
  std::vector<Diagnostic> diagnostics;
  bool failed = false;
  for (const auto& file : options.files) {
    auto output = translators.translate(read_file(file), file, wanted);
    if (options.listing == standard_output) fmt::print("{}", output.listing);
    failed = failed || output.failed();
    diagnostics.insert(diagnostics.end(), output.diagnostics.begin(), output.diagnostics.end());
    assemblies.emplace_back(std::make_shared<const assembler::Output>(std::move(output)));
  }
  if (failed) throw AssemblyError(diagnostics);
  print_diagnostics(diagnostics);
  return assemblies;
}

// Every file is complete before any takes the place of an old one.
void write_outputs(const AsmOptions& options, const std::vector<Assembly>& assemblies) {
  std::list<OutputFile> files;
  const auto write = [&](const std::string& path, std::string_view bytes) {
    if (path == standard_output) return fmt::print("{}", bytes);
    files.emplace_back(path).write(bytes);
  };
  std::string listing;
  std::string deck;
  for (const auto& assembly : assemblies) {
    listing += (listing.empty() ? "" : "\f") + assembly.output().listing;
    if (!options.object.empty()) deck += assembler::write_object_deck(assembly.output().modules);
  }
  if (!options.binary.empty() || options.linker.map) {
    const auto image = host::link_image(assemblies, {}, 0, options.linker.open());
    options.linker.report(*image);
    if (!options.binary.empty()) write(options.binary, std::string(image->bytes.begin(), image->bytes.end()));
  }
  if (!options.object.empty()) write(options.object, deck);
  if (!options.listing.empty() && options.listing != standard_output) write(options.listing, listing);
  for (auto& file : files) file.commit();
}

Json module_json(const Module& module, const std::string& file) {
  Json json{
      {"file", file}, {"sections", Json::array()}, {"entries", Json::array()}, {"externals", Json::array()}};
  for (const auto& section : module.sections) {
    json["sections"].push_back({{"name", section.name},
                                {"origin", section.origin},
                                {"length", section.text.size()},
                                {"common", section.common}});
  }
  for (const auto& entry : module.entries) {
    json["entries"].push_back({{"name", entry.name},
                               {"section", module.sections[entry.place.section].name},
                               {"offset", static_cast<std::int32_t>(entry.place.offset)}});
  }
  for (const auto& external : module.externals)
    json["externals"].push_back({{"name", external.name}, {"weak", external.weak}});
  return json;
}

void print_assembly_json(const std::vector<Assembly>& assemblies) {
  Json json{{"modules", Json::array()}, {"diagnostics", Json::array()}};
  for (const auto& assembly : assemblies) {
    for (const auto& module : assembly.output().modules)
      json["modules"].push_back(module_json(module, assembly.output().files.front().name));
    for (const auto& diagnostic : diagnostics_json(assembly.warnings()))
      json["diagnostics"].push_back(diagnostic);
  }
  print_json(json);
}

void print_sizes(const std::vector<Assembly>& assemblies) {
  for (const auto& assembly : assemblies) {
    for (const auto& module : assembly.output().modules) {
      for (const auto& section : module.sections) {
        fmt::print("{:10} {:8} bytes{}\n", section.name.empty() ? "(unnamed)" : section.name,
                   section.text.size(), section.common ? ", common" : "");
      }
    }
  }
}

Status run_asm(const AsmOptions& options) {
  check_outputs(options);
  const auto assemblies = assemble_all(options);
  write_outputs(options, assemblies);
  if (options.json) {
    print_assembly_json(assemblies);
  } else if (options.listing.empty() && options.object.empty() && options.binary.empty()) {
    print_sizes(assemblies);
  }
  return Status::success;
}

}  // namespace

void add_asm(Command& s360) {
  Command& command =
      s360.subcommand("asm", "Assemble, and write a listing, an object deck or a linked image");
  auto& options = command.keep<AsmOptions>();
  command.positional("FILE", options.files, "Assembler source, FORTRAN or object decks");
  command.option({"--list", "OUT", "Write the printed listing; - is standard output"}, options.listing);
  command.option({"--obj", "OUT", "Write an OS/360 object deck"}, options.object);
  command.option({"--bin", "OUT", "Write the image, linked at origin 0"}, options.binary);
  options.source.declare(command);
  options.source.declare_system(command);
  options.linker.declare(command);
  command.json_flag(options.json);
  command.example("s360 asm prog.alc --list prog.lst --obj prog.obj");
  command.action([&] { return run_asm(options); });
}

}  // namespace s360::cli
