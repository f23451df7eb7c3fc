// IEBCOPY's step. An unloaded library is opened by whoever lends it, so loading one is a copy like any other.
#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <sstream>
#include <utility>

#include "asm/text/text.hpp"
#include "host/job/system_programs.hpp"
#include "host/link/extraction.hpp"
#include "host/link/load_module.hpp"
#include "host/media/forms.hpp"

namespace s360::host {

class SystemPrograms::LibraryCopier {
 public:
  LibraryCopier(SystemPrograms& system, const JobStep& step, const Allocations& dd)
      : system_(&system), step_(&step), dd_(&dd) {}

  void run() {
    std::string statement;
    const auto take = [&](Record card) {
      const std::string text = upper(printable_text(card.first(std::min<std::size_t>(card.size(), 71))));
      std::istringstream words{text};
      std::string word;
      // A label begins in column 1, and a remark follows the operands.
      if (!text.starts_with(' ')) words >> word;
      if (statement.empty() && words >> word) statement = word + ' ';
      if (words >> word) statement += word;
      if (!statement.empty() && !statement.ends_with(',')) control(std::exchange(statement, {}));
    };
    if (dd_->contains("SYSIN")) read_records(dd_->at("SYSIN"), "SYSIN", parse_layout("FB,80"), take);
    if (!statement.empty()) system_->refuse(*step_, "its last statement ends in a comma");
    copy_chosen();
  }

 private:
  // NAME, or (NAME,NEWNAME,R) for a member and (NAME,R) for a DD name. R replaces a member that is there.
  struct Choice {
    std::string name;
    std::string new_name;
    bool replaces = false;
  };

  static void add_choices(std::vector<Choice>& choices, const std::string& list, std::size_t place_of_r) {
    for (const auto& item : jcl::sublist(list)) {
      auto fields = jcl::sublist(item.value);
      fields.resize(3);
      const bool renames = place_of_r == 2 && !fields[1].value.empty();
      choices.push_back({fields[0].value, fields[renames ? 1 : 0].value, fields[place_of_r].value == "R"});
    }
  }

  void control(const std::string& statement) {
    const auto blank = statement.find(' ');
    const std::string operation = statement.substr(0, blank);
    const bool more_inputs = operation.starts_with("INDD=") || operation.starts_with("I=");
    const bool selects = operation == "SELECT" || operation == "S";
    const bool excludes = operation == "EXCLUDE" || operation == "E";
    if (!more_inputs && !selects && !excludes && operation != "COPY" && operation != "C")
      system_->refuse(*step_, operation + " is none of COPY, SELECT and EXCLUDE");
    if (!selects && !excludes && !inputs_.empty()) copy_chosen();
    for (const auto& [key, value] :
         jcl::split_operands(more_inputs ? operation : statement.substr(blank + 1))) {
      if (key == "OUTDD" || key == "O") output_ = value;
      if (key == "INDD" || key == "I") add_choices(inputs_, value, 1);
      if (key == "MEMBER" || key == "M") add_choices(selects ? selected_ : excluded_, value, 2);
    }
  }

  [[nodiscard]] std::shared_ptr<File> library(const std::string& name, Access access) const {
    const Allocation& dd = system_->needed(*step_, *dd_, name);
    if (dd.parts.empty()) return share(File::of({}));
    const auto& file = dd.parts.front().file;
    if (file->before_open && system_->linked(file.get(), "") == nullptr) file->before_open(*file, access);
    if (!file->data.partitioned && (!file->content.empty() || !file->data.blocks.empty()))
      system_->refuse(*step_, name + " is not a library");
    return file;
  }

  [[nodiscard]] std::set<std::string> names_in(const File& file) const {
    std::set<std::string> names;
    for (const auto& member : file.data.members) names.insert(member.name);
    for (const auto& member : file.unread_members) names.insert(member.first);
    for (const auto& program : system_->linked_) {
      if (program.library.get() == &file) names.insert(program.name);
    }
    return names;
  }

  void copy_chosen() {
    if (inputs_.empty()) inputs_.push_back({"SYSUT1"});
    const bool all = selected_.empty();
    for (const auto& input : std::exchange(inputs_, {})) {
      // A library that is copied to itself is compressed, and here none has gaps.
      if (input.name == output_) continue;
      const auto from = library(input.name, Access::read);
      const auto to = library(output_, Access::extend);
      const auto present = names_in(*to);
      for (const auto& name : names_in(*from)) {
        const auto named = [&](const Choice& each) { return each.name == name; };
        const auto chosen = std::find_if(selected_.begin(), selected_.end(), named);
        if (all ? std::any_of(excluded_.begin(), excluded_.end(), named) : chosen == selected_.end())
          continue;
        const Choice choice = all ? Choice{name, name} : *chosen;
        if (!all) selected_.erase(chosen);
        if (input.replaces || choice.replaces || !present.contains(choice.new_name))
          copy_member(from, name, to, choice.new_name);
      }
    }
    if (!selected_.empty()) system_->refuse(*step_, "no input has the member " + selected_.front().name);
    excluded_.clear();
  }

  void copy_member(const std::shared_ptr<File>& from, const std::string& name,
                   const std::shared_ptr<File>& to, const std::string& new_name) {
    const Allocation output{{{to, new_name}}, dd_->at(output_).dcb};
    auto& linked = system_->linked_;
    const auto program = std::find_if(linked.rbegin(), linked.rend(), [&](const Linked& each) {
      return each.library == from && each.name == name;
    });
    if (program != linked.rend()) linked.push_back({to, new_name, program->program, program->member});
    const Member* member = find_member(*from, name, parse_layout("FB,80"));
    const bool on_host = system_->catalog_->is_lent(*to);
    if (member == nullptr && on_host)
      system_->refuse(*step_, fmt::format("{} was linked by the job; give the folder to SYSLMOD", name));
    if (member == nullptr) return;
    if (on_host && is_load_module(from->data, *member)) {
      const auto deck = load_module_as_deck(from->data, *member);
      if (!deck)
        system_->refuse(*step_, fmt::format("{} is an overlay program, which a folder cannot hold", name));
      return system_->write_cards(output, *deck);
    }
    const Bytes user_data = member->user_data;
    const RecordLayout layout = completed(from->data.layout);
    std::vector<Bytes> records;
    for_each_record(layout, blocks_of(from->data, member),
                    [&](Record record) { records.emplace_back(record.begin(), record.end()); });
    write_records(output, layout, records);
    Member copied = *find_member(*to, new_name, layout);
    copied.user_data = user_data;
    put_member(*to, std::move(copied));
  }

  SystemPrograms* system_;
  const JobStep* step_;
  const Allocations* dd_;
  std::string output_ = "SYSUT2";
  std::vector<Choice> inputs_;
  std::vector<Choice> selected_;
  std::vector<Choice> excluded_;
};

void SystemPrograms::copy_library(const JobStep& step, const Allocations& dd) {
  LibraryCopier{*this, step, dd}.run();
}

}  // namespace s360::host
