// The linkage editor's and the loader's steps: object decks, with control statements between them.
#include <fmt/core.h>

#include <algorithm>
#include <sstream>
#include <utility>

#include "asm/object/deck.hpp"
#include "asm/text/text.hpp"
#include "host/job/system_programs.hpp"
#include "host/media/forms.hpp"

namespace s360::host {

class SystemPrograms::Editor {
 public:
  Editor(SystemPrograms& system, const JobStep& step, const Allocations& dd, const std::string& parm)
      : system_(&system), step_(&step), dd_(&dd), link_(system.options_->link) {
    link_.first_one_wins = true;
    for (const auto& [key, value] : jcl::split_operands(parm)) {
      if (value == "LET" || value == "NCAL" || value == "NOCALL") link_.let = true;
      if (value == "RENT") member_.reentrant = true;
      if (value == "RENT" || value == "REUS") member_.reusable = true;
      if (key == "EP") member_.entry_name = value;
    }
    if (const auto automatic = dd.find("SYSLIB"); automatic != dd.end())
      system.add_libraries(libraries_, automatic->second);
  }

  // With `stores`, each NAME statement ends a module, which goes to SYSLMOD.
  LinkedProgram edit(bool stores) {
    stores_ = stores;
    read(system_->needed(*step_, *dd_, "SYSLIN"), "SYSLIN");
    if (member_.files.empty() && stored_) return {};
    return finish("");
  }

 private:
  [[noreturn]] void refuse(const std::string& fault) const { system_->refuse(*step_, fault); }
  void warn(const std::string& text) const {
    if (const auto& tell = system_->options_->devices.warn)
      tell(fmt::format("step {}: {}", step_->name, text));
  }

  void read(const Allocation& dd, const std::string& name) {
    constexpr int most_read = 4096;
    constexpr int deepest = 16;
    if (++reads_ > most_read || ++depth_ > deepest)
      refuse("its INCLUDE statements include one another without end");
    for (const auto& part : dd.parts) {
      if (!include_program(part, name)) read_cards(part, name);
    }
    --depth_;
  }

  bool include_program(const Allocation::Part& part, const std::string& name) {
    const bool linked = system_->linked(part.file.get(), part.member) != nullptr;
    if (part.member.empty() || (!linked && part.file->data.layout.kind() != RecordLayout::undefined))
      return false;
    Libraries library;
    system_->add_libraries(library, {{part}});
    const LibraryMember* found = library.find(part.member);
    if (found == nullptr) refuse(fmt::format("{} has no member {}", name, part.member));
    member_.files.insert(member_.files.end(), found->files.begin(), found->files.end());
    link_.let = true;
    return true;
  }

  void read_cards(const Allocation::Part& part, const std::string& name) {
    File& file = *part.file;
    if (file.before_open) file.before_open(file, Access::read);
    std::vector<Bytes> cards;
    read_records({{part}}, name, parse_layout("FB,80"),
                 [&](Record card) { cards.emplace_back(card.begin(), card.end()); });
    std::string deck;
    std::string statement;
    for (const auto& card : cards) {
      if (card.empty() || card.front() != 0x02) {
        statement += trim(printable_text(Record{card}.first(std::min<std::size_t>(card.size(), 71))));
        if (!statement.ends_with(',')) control(upper(std::exchange(statement, {})));
        continue;
      }
      deck.append(card.begin(), card.end());
      if (card.size() >= 4 && printable_text(Record{card}.subspan(1, 3)) == "END")
        add_deck(std::exchange(deck, {}), name);
    }
    if (!deck.empty()) add_deck(deck, name);
  }

  void add_deck(const std::string& deck, const std::string& name) {
    const auto known = system_->assembled_.find(deck);
    member_.files.push_back(
        known != system_->assembled_.end() ? known->second : s360::assemble(deck, step_->name + '.' + name));
  }

  void control(const std::string& statement) {
    std::string operation;
    std::string text;
    std::istringstream{statement} >> operation >> text;
    if (operation.empty() || operation.starts_with('*')) return;
    const auto operands = jcl::split_operands(text);
    if (operation == "INCLUDE" || operation == "LIBRARY") {
      for (const auto& operand : operands) include(operand.value, operation == "LIBRARY");
    } else if (operation == "ENTRY") {
      if (member_.entry_name.empty()) member_.entry_name = text;
    } else if (operation == "ALIAS") {
      for (const auto& operand : operands) aliases_.push_back(operand.value);
    } else if (operation == "NAME") {
      if (stores_) finish(text.substr(0, text.find('(')));
    } else if (std::string_view{" OVERLAY INSERT ORDER PAGE SETSSI SETCODE IDENTIFY MODE HIARCHY "}.find(
                   ' ' + operation + ' ') == std::string_view::npos) {
      // Those only arrange or label a module, and here all of it is in storage.
      warn(fmt::format("the statement {} is not supported, and is ignored", operation));
    }
  }

  // DDNAME, or DDNAME(MEMBER,MEMBER). LIBRARY without a DD name marks externals that need not be resolved.
  void include(const std::string& operand, bool automatically) {
    const auto open = std::min(operand.find('('), operand.size());
    const std::string name = operand.substr(0, open);
    if (automatically && (name.empty() || name == "*")) {
      link_.let = true;
      return;
    }
    Allocation dd;
    if (const auto found = dd_->find(name); found != dd_->end()) {
      for (const auto& part : found->second.parts) {
        if (!system_->catalog_->is_missing(*part.file) || system_->linked(part.file.get(), "") != nullptr)
          dd.parts.push_back(part);
      }
    }
    if (automatically) return system_->add_libraries(libraries_, dd);
    if (open == operand.size() && !dd.parts.empty()) return read(dd, name);
    for (const auto& member : open == operand.size() ? jcl::Operands{{}} : jcl::sublist(operand.substr(open)))
      include_member(dd, name, member.value);
  }

  void include_member(const Allocation& dd, const std::string& name, const std::string& member) {
    for (const auto& part : dd.parts) {
      if (system_->linked(part.file.get(), member) != nullptr ||
          find_member(*part.file, member, parse_layout("FB,80")) != nullptr)
        return read({{{part.file, member}}}, name);
    }
    if (const LibraryMember* found = link_.libraries->find(member)) {
      member_.files.insert(member_.files.end(), found->files.begin(), found->files.end());
      link_.let = link_.let || found->edited;
    } else if (dd.parts.empty()) {
      warn(fmt::format("INCLUDE finds nothing in {0}; give --dd {1}.{0}=PATH", name, step_->name));
    } else {
      refuse(fmt::format("{} has no member {}", name, member));
    }
  }

  LinkedProgram finish(const std::string& name) {
    const JobOptions& options = *system_->options_;
    if (member_.files.empty()) refuse("SYSLIN holds no object deck");
    member_.files.insert(member_.files.end(), options.files.begin(), options.files.end());
    auto libraries = std::make_shared<Libraries>(libraries_);
    libraries->add(*options.link.libraries);
    LinkOptions link = link_;
    link.libraries = libraries;
    const std::string& entry = member_.entry_name;
    LinkedProgram program{link_image(member_.files,
                                     entry.empty() ? std::vector<std::string>{} : std::vector{entry},
                                     Image::load_origin, link)};
    program.entry = entry.empty() ? program.image->start : program.image->entry(entry);
    options.linked(*program.image);
    if (stores_) store(name, program);
    member_.files.clear();
    member_.entry_name.clear();
    aliases_.clear();
    return program;
  }

  void store(const std::string& name, const LinkedProgram& program) {
    stored_ = true;
    const Allocation& output = system_->needed(*step_, *dd_, "SYSLMOD");
    if (output.parts.empty()) return;
    const auto& [library, stated] = output.parts.front();
    LibraryMember member = member_;
    member.name = name.empty() ? stated : name;
    if (member.name.empty()) member.name = "TEMPNAME";
    member.files = program.image->sources;
    member.edited = true;
    const auto enter = [&, &file = library](const std::string& as, Address entry,
                                            const std::string& entry_name) {
      member.entry_name = entry_name;
      system_->linked_.push_back({file, as, {program.image, entry}, member});
      if (system_->catalog_->is_lent(*file) && (file->data.partitioned || as == member.name))
        system_->write_cards({{{file, file->data.partitioned ? as : ""}}}, deck_of(entry_name));
    };
    for (const auto& alias : aliases_) {
      const auto own = program.image->entries.find(alias);
      const bool has_entry = own != program.image->entries.end();
      enter(alias, has_entry ? own->second : program.entry, has_entry ? alias : member_.entry_name);
    }
    enter(member.name, program.entry, member_.entry_name);
  }

  // On the host, a program is the decks that were given for it.
  [[nodiscard]] std::string deck_of(const std::string& entry) const {
    std::vector<assembler::Module> modules;
    for (const auto& file : member_.files)
      modules.insert(modules.end(), file.output().modules.begin(), file.output().modules.end());
    if (!entry.empty() && !modules.empty()) {
      modules.front().start.reset();
      modules.front().start_name = entry;
    }
    return assembler::write_object_deck(modules);
  }

  SystemPrograms* system_;
  const JobStep* step_;
  const Allocations* dd_;
  LinkOptions link_;
  Libraries libraries_;  // for automatic call, before those of the whole job
  LibraryMember member_;
  std::vector<std::string> aliases_;
  bool stores_ = false;
  bool stored_ = false;
  int reads_ = 0;
  int depth_ = 0;
};

void SystemPrograms::link_edit(const JobStep& step, const Allocations& dd) {
  Editor{*this, step, dd, step.parm}.edit(true);
}

// What follows a slash in the loader's PARM is the program's.
LinkedProgram SystemPrograms::load(const JobStep& step, const Allocations& dd) {
  const auto slash = step.parm.find('/');
  LinkedProgram program = Editor{*this, step, dd, step.parm.substr(0, slash)}.edit(false);
  if (slash != std::string::npos) program.parm = step.parm.substr(slash + 1);
  return program;
}

}  // namespace s360::host
