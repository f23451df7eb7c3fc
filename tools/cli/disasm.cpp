#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "asm/disassembly/disassembler.hpp"
#include "asm/disassembly/reconstruction.hpp"
#include "asm/object/deck.hpp"
#include "asm/syntax/limits.hpp"
#include "asm/text/files.hpp"
#include "asm/text/text.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/json.hpp"
#include "tools/cli/program_options.hpp"
#include "tools/cli/terminal.hpp"

namespace s360::cli {
namespace {

using assembler::Module;

struct DisasmOptions {
  std::string file;
  SourceOptions source;
  bool image = false;
  bool json = false;
};

std::vector<Module> as_image(const std::string& content) {
  if (content.size() > assembler::limits::storage)
    throw Error("the image passes the storage limit of 16 MiB");
  return {Module{{{.name = "IMAGE", .text = {content.begin(), content.end()}}}}};
}

bool is_plain_text(std::string_view content) {
  const auto is_plain = [](unsigned char c) { return c >= ' ' || c == '\n' || c == '\r' || c == '\t'; };
  return content.find('\n') != std::string_view::npos &&
         std::all_of(content.begin(), content.end(), is_plain) && to_utf8(content) == content;
}

// An image may hold any bytes, so a file is one unless it assembles, or was plainly meant to.
std::vector<Module> read_modules(const DisasmOptions& options, const AssemblyOptions& assembly_options) {
  constexpr std::array<std::string_view, 6> source_extensions{".ALC", ".ASM", ".MLC", ".BAL", ".JCL", ".LST"};
  const auto content = read_file(options.file);
  const auto extension = upper(std::filesystem::path{options.file}.extension().string());
  if (options.image || (extension == ".BIN" && !assembler::is_object_deck(content))) return as_image(content);
  if (!assembler::is_object_deck(content) && is_plain_text(content) &&
      host::fortran::is_fortran(content, options.file))
    throw Error(options.file + " is FORTRAN; compile it with s360 asm --obj, and disassemble that deck");
  auto output = assembler::translate(content, options.file, assembly_options);
  if (!output.failed()) {
    print_diagnostics(output.diagnostics);
    return std::move(output.modules);
  }
  const bool named_as_source =
      std::find(source_extensions.begin(), source_extensions.end(), extension) != source_extensions.end();
  if (named_as_source || assembler::is_object_deck(content) || is_plain_text(content)) {
    output.diagnostics.push_back({.severity = Diagnostic::Severity::note,
                                  .file = options.file,
                                  .message = "--image disassembles the file's own bytes"});
    throw AssemblyError(output.diagnostics);
  }
  return as_image(content);
}

Json line_json(const assembler::DisassembledLine& line) {
  return {{"label", line.label},
          {"statement", line.statement},
          {"address", line.address ? Json(fmt::format("{:06X}", *line.address)) : Json()},
          {"hex", to_hex(line.bytes)}};
}

Status run_disasm(const DisasmOptions& options) {
  const auto assembly_options = options.source.assembly_options(Architecture::s370);
  auto lines = Json::array();
  for (const auto& module : read_modules(options, assembly_options)) {
    for (const auto& line : assembler::reconstruct(module, assembly_options.architecture)) {
      if (options.json) {
        lines.push_back(line_json(line));
      } else {
        fmt::print("{}\n", line.card());
      }
    }
  }
  if (options.json) print_json({{"lines", std::move(lines)}});
  return Status::success;
}

}  // namespace

void add_disasm(Command& s360) {
  Command& command = s360.subcommand("disasm", "Disassemble into source that assembles to the same bytes");
  auto& options = command.keep<DisasmOptions>();
  command.positional("FILE", options.file, "Source, an object deck or an image");
  command.flag("--image", options.image, "Take the file as an image, whatever it looks like");
  options.source.declare(command);
  command.json_flag(options.json);
  command.example("s360 disasm prog.obj > prog.alc");
  command.action([&] { return run_disasm(options); });
}

}  // namespace s360::cli
