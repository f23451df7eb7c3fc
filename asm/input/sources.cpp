#include "asm/input/sources.hpp"

#include <algorithm>
#include <array>

#include "asm/input/cards.hpp"
#include "asm/input/deck.hpp"
#include "asm/syntax/scanner.hpp"
#include "asm/text/embedded.hpp"
#include "asm/text/files.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {
namespace fs = std::filesystem;
namespace {

// In order of preference.
constexpr std::array<std::string_view, 11> member_extensions{".MAC", ".CPY", ".COPY", ".MACRO", "",    ".INC",
                                                             ".ALC", ".ASM", ".MLC",  ".BAL",   ".TXT"};

std::string stem_of(const EmbeddedFile& file) { return upper(file.name.substr(0, file.name.find('.'))); }

std::vector<fs::path> files_in(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code error;
  for (fs::directory_iterator entry{folder, error}; !error && entry != fs::directory_iterator{};
       entry.increment(error)) {
    std::error_code ignored;
    if (entry->is_regular_file(ignored)) files.push_back(entry->path());
  }
  std::sort(files.begin(), files.end());
  return files;
}

}  // namespace

SourceStatements Sources::read(std::uint32_t file, std::size_t first_line) {
  SourceStatements statements;
  macro_depth_ = 0;
  targets_.clear();
  append(file, first_line, statements);
  return statements;
}

const SourceStatements& Sources::read_and_keep(std::uint32_t file) {
  const auto [entry, is_new] = kept_.try_emplace(file);
  if (is_new) entry->second = read(file);
  return entry->second;
}

std::string Sources::card(std::uint32_t file, int line) const {
  auto text = utf8_to_latin1((*files_)[file].lines[static_cast<std::size_t>(line - 1)]);
  text.resize(card_width, ' ');
  return text;
}

void Sources::append(std::uint32_t file, std::size_t first_line, SourceStatements& statements) {
  CardReader reader{*files_, file, first_line, *reporter_,
                    [this](const std::string& name) { return knows(name); }};
  while (auto next = reader.read(++order_)) {
    const auto& statement = statements.emplace_back(std::move(*next));
    if (statements.size() > 1 && statements[statements.size() - 2].operation == "MACRO")
      defined_.insert(statement.operation);
    if (macro_depth_ == 0) note_branches(statement);
    if (statement.operation == "MACRO") ++macro_depth_;
    if (statement.operation == "MEND" && macro_depth_ > 0) --macro_depth_;
    reporter_->attempt(Item{&statement}, [&] {
      budget_->read_statement();
      if (copy_depth_ > 0)
        budget_->generate_text(statement.label.size() + statement.operands.size() + statement.remarks.size());
      if (statement.operation == "COPY") copy(statements);
    });
    if (statements.back().operation == "END" && macro_depth_ == 0 && !is_branched_over(statements.back()))
      return;
  }
}

void Sources::note_branches(const SourceStatement& statement) {
  if (statement.label.starts_with('.')) targets_[upper(statement.label)] = true;
  if (!statement.operation.starts_with("AIF") && !statement.operation.starts_with("AGO")) return;
  for (const auto operand : split_operands(statement.operands)) {
    if (const auto at = operand.rfind('.'); at != std::string_view::npos)
      targets_.emplace(upper(operand.substr(at)), false);
  }
}

// Whether a target that is still missing stands after this END, and no later than the next.
bool Sources::is_branched_over(const SourceStatement& end) const {
  const auto& lines = (*files_)[end.file].lines;
  for (auto index = static_cast<std::size_t>(end.last_line); index < lines.size(); ++index) {
    const auto card = split_card(lines[index]);
    if (const auto target = targets_.find(upper(card.label)); target != targets_.end())
      return !target->second;
    if (card.operation == "END") break;
  }
  return false;
}

// A member that is missing is reported only if conditional assembly reaches its COPY.
void Sources::copy(SourceStatements& statements) {
  const Nesting nesting{copy_depth_, "COPY members"};
  auto member = find(statements.back().operands);
  // A built-in name, such as REGS, may have both a macro and a member to copy.
  if (member && member->built_in) member = find(statements.back().operands + ".CPY").value_or(*member);
  if (member) append(member->file, 0, statements);
}

std::optional<Sources::Member> Sources::find(std::string_view name) {
  const auto [entry, is_new] = members_.try_emplace(upper(name));
  if (is_new) entry->second = load(entry->first);
  return entry->second;
}

std::optional<Sources::Member> Sources::load(const std::string& name) {
  const auto file = static_cast<std::uint32_t>(files_->size());
  try {
    if (const auto member = options_->find_member ? options_->find_member(name) : std::nullopt) {
      files_->push_back(read_deck(member->text).as_file(member->name));
      return Member{file};
    }
    if (const auto found = folder_members().find(name); found != folder_members().end()) {
      files_->push_back(read_deck(read_file(found->second)).as_file(found->second.string()));
      return Member{file};
    }
  } catch (const Error& error) {
    throw Problem("member " + name + ": " + utf8_to_latin1(error.what()));
  }
  for (const auto& file_name : {lower(name) + ".mac", lower(name) + ".cpy", lower(name)}) {
    for (const auto& embedded : embedded_macros()) {
      if (embedded.name != file_name) continue;
      files_->push_back({"<built-in>/" + std::string{embedded.name}, split_lines(embedded.text)});
      return Member{file, true};
    }
  }
  return std::nullopt;
}

// Members are looked up among the folders' files, so that no name in a source can lead outside them.
const std::map<std::string, fs::path>& Sources::folder_members() {
  if (folder_members_) return *folder_members_;
  auto& members = folder_members_.emplace();
  for (const auto& folder : options_->include_folders) {
    const auto files = files_in(folder);
    for (const auto extension : member_extensions) {
      for (const auto& path : files) {
        if (upper(path.extension().string()) != extension) continue;
        members.emplace(upper(path.stem().string()), path);
        members.emplace(upper(path.filename().string()), path);
      }
    }
  }
  return members;
}

bool Sources::has(const std::string& name) {
  const auto embedded = embedded_macros();
  return folder_members().contains(name) || (options_->find_member && options_->find_member(name)) ||
         std::any_of(embedded.begin(), embedded.end(),
                     [&](const auto& file) { return stem_of(file) == name; });
}

std::vector<std::string> Sources::member_names() {
  std::vector<std::string> names;
  for (const auto& member : folder_members()) names.push_back(member.first);
  for (const auto& embedded : embedded_macros()) names.push_back(stem_of(embedded));
  return names;
}

}  // namespace s360::assembler
