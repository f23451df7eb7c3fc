#include "tools/web/engine/project.hpp"

#include <algorithm>
#include <array>
#include <filesystem>

#include "asm/disassembly/disassembler.hpp"
#include "asm/text/files.hpp"
#include "asm/text/text.hpp"
#include "host/job/translation.hpp"
#include "host/link/link.hpp"
#include "host/values/values.hpp"
#include "tools/web/engine/contents.hpp"

namespace s360::web {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_statements_of_a_card = 40;
constexpr std::size_t data_bytes_shown = 8;

// Blanks part the arguments, except between quotes.
std::vector<std::string> split_arguments(std::string_view text) {
  std::vector<std::string> words{""};
  bool quoted = false;
  for (const char c : text) {
    quoted ^= c == '\'';
    c == ' ' && !quoted ? void(words.emplace_back()) : words.back().push_back(c);
  }
  std::erase(words, "");
  return words;
}

Settings read_settings(const Json& json) {
  const auto text = [&](const char* key) { return json.at(key).get<std::string>(); };
  Settings settings{.entry = std::string{trim(text("entry"))},
                    .arguments = split_arguments(text("arguments")),
                    .parm = text("parm")};
  const std::string architecture = text("architecture");
  if (architecture.empty() ? !settings.arguments.empty() : architecture == "360")
    settings.architecture = Architecture::s360;
  return settings;
}

void add_diagnostic(Json& list, const Diagnostic& diagnostic) {
  constexpr auto severities = std::to_array<std::string_view>({"note", "warning", "error"});
  list.push_back({{"severity", severities.at(static_cast<std::size_t>(diagnostic.severity))},
                  {"file", page_name(diagnostic.file)},
                  {"line", diagnostic.line},
                  {"column", diagnostic.column},
                  {"message", diagnostic.message}});
  for (const auto& note : diagnostic.notes) add_diagnostic(list, note);
}

// An instruction is cut into its opcode, its second byte, and each base with its displacement.
Json code_fields(const assembler::Statement& statement, host::ByteView bytes) {
  const std::string hex = to_hex(bytes.first(std::min<std::size_t>(statement.length, data_bytes_shown)));
  if (!statement.instruction || hex.size() < 4) return Json::array({hex});
  Json fields = Json::array({hex.substr(0, 2), hex.substr(2, 2)});
  for (std::size_t at = 4; at < hex.size(); at += 4) fields.push_back(hex.substr(at, 4));
  return fields;
}

// For what a macro makes, whose arithmetic means nothing to its user.
std::string disassembled(host::ByteView bytes) {
  emu::InstructionBytes code{};
  std::copy_n(bytes.begin(), std::min(bytes.size(), code.size()), code.begin());
  return assembler::disassemble(code);
}

// A tape is read once, and not at every keystroke.
std::shared_ptr<const host::Libraries> libraries_among(const Json& files) {
  static Json opened = Json::array();
  static auto libraries = host::Libraries::none();
  Json wanted = Json::array();
  for (const auto& file : files) {
    if (file.at("role") == "library") wanted.push_back(file);
  }
  if (wanted == opened) return libraries;
  const auto fresh = std::make_shared<host::Libraries>();
  for (const auto& file : wanted) fresh->add(file.at("name").get<std::string>(), content_of(file));
  opened = wanted;
  return libraries = fresh;
}

class StatementList {
 public:
  void add(const assembler::Statement& statement, const assembler::SourceFile& file, host::Address address,
           host::ByteView bytes) {
    if (statement.length == 0 || ++per_card_[{&file, statement.line}] > most_statements_of_a_card) return;
    list_.push_back(
        {{"file", page_name(file.name)},
         {"line", statement.line},
         {"address", address},
         {"length", statement.length},
         {"code", code_fields(statement, bytes)},
         {"instruction", statement.instruction},
         {"text", statement.generated && statement.instruction ? disassembled(bytes) : statement.text}});
  }
  Json take() { return std::move(list_); }

 private:
  Json list_ = Json::array();
  std::map<std::pair<const assembler::SourceFile*, int>, std::size_t> per_card_;
};

}  // namespace

std::string page_name(const std::string& path) {
  return path.substr(path.starts_with(member_folder) ? member_folder.size() : 0);
}

Project::Project(const Json& request, assembler::Listing listing)
    : settings_(read_settings(request.at("settings"))) {
  try {
    place_files(request.at("files"));
    for (const auto& file : request.at("files")) {
      if (file.at("role") != "program") continue;
      const auto name = file.at("name").get<std::string>();
      const std::string content = content_of(file);
      const host::JobOptions options = job_options({});
      if (!job_ && settings_.entry.empty() && host::begins_with_job_control(content))
        job_ = host::runnable_job(name, content, options);
      if (job_ && job_->file == name) {
        if (listing == assembler::Listing::yes)
          job_listing_ = assembler::translate(content, name, options.assembly, listing).listing;
        continue;
      }
      const host::Translators translators{options.assembly, {libraries_}};
      const auto output = std::make_shared<assembler::Output>(translators.translate(content, name, listing));
      assemblies_.emplace_back(output);
      diagnostics_.insert(diagnostics_.end(), output->diagnostics.begin(), output->diagnostics.end());
    }
    link();
  } catch (const Error& error) {
    add_error(error);
  }
}

void Project::add_error(const Error& error) {
  const auto* located = dynamic_cast<const AssemblyError*>(&error);
  if (located == nullptr) return diagnostics_.push_back({.message = error.what()});
  diagnostics_.insert(diagnostics_.end(), located->diagnostics().begin(), located->diagnostics().end());
}

void Project::place_files(const Json& files) {
  fs::create_directories(member_folder);
  for (const auto& old : std::vector<fs::path>{fs::directory_iterator{member_folder}, {}}) fs::remove(old);
  for (const auto& file : files) {
    const fs::path name = fs::path{file.at("name").get<std::string>()}.filename();
    if (file.at("role") == "member") write_file(member_folder / name, content_of(file));
    if (file.at("role") == "data")
      data_sets_[upper(name.stem().string())] = {
          file.contains("text") ? host::File::Kind::text : host::File::Kind::binary, content_of(file)};
  }
  libraries_ = libraries_among(files);
}

std::string Project::listing() const {
  std::string text = job_listing_;
  for (const auto& assembly : assemblies_) text += (text.empty() ? "" : "\f") + assembly.output().listing;
  return text;
}

void Project::link() {
  if (std::any_of(assemblies_.begin(), assemblies_.end(),
                  [](const Assembly& a) { return a.output().failed(); }))
    return job_.reset();
  if (job_) return;
  if (assemblies_.empty() && settings_.entry.empty())
    throw Error("no file is used as a program; see Settings");
  image_ = host::link_image(
      assemblies_, settings_.entry.empty() ? std::vector<std::string>{} : std::vector{settings_.entry},
      host::Image::load_origin, {libraries_});
}

Json Project::diagnostics() const {
  Json list = Json::array();
  for (const auto& diagnostic : diagnostics_) add_diagnostic(list, diagnostic);
  return list;
}

// Where they were loaded; or, after an error, where they were assembled.
Json Project::statements() const {
  StatementList list;
  if (image_) {
    for (const auto& line : image_->lines) {
      if (line.from_library) continue;
      list.add(*line.statement, *line.file, line.address,
               host::ByteView{image_->bytes}.subspan(line.address - image_->origin));
    }
    return list.take();
  }
  for (const auto& assembly : assemblies_) {
    for (const auto& module : assembly.output().modules) {
      for (const auto& statement : module.statements) {
        const auto& [section, offset] = statement.place;
        const host::ByteView text = module.sections.at(section).text;
        if (offset + statement.length > text.size()) continue;
        list.add(statement, assembly.output().files.at(statement.file),
                 module.sections[section].origin + offset, text.subspan(offset));
      }
    }
  }
  return list.take();
}

}  // namespace s360::web
