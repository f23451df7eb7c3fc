// Job control around a deck: OS/360 and DOS JCL, and the $JOB and $ENTRY cards of student batches.
#include <algorithm>
#include <array>
#include <map>
#include <optional>

#include "asm/input/cards.hpp"
#include "asm/input/deck.hpp"
#include "asm/syntax/scanner.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {
namespace {

// A run of cards between control statements.
struct Stream {
  std::string step;  // as in //GO.SYSIN
  std::string name = "SYSIN";
  bool declared = false;  // by a DD statement or $ENTRY
  std::size_t begin = 0;
  std::size_t end = 0;
  std::size_t job_step = 0;  // how many EXEC statements precede it
};

bool is_batch_card(const std::string& line) {
  constexpr std::array<std::string_view, 6> words{"$JOB", "$ENTRY", "$DATA", "$STOP", "$IBSYS", "$EOJ"};
  if (!line.starts_with('$')) return false;
  const auto card = split_card(line);
  return std::find(words.begin(), words.end(), upper(card.label)) != words.end() &&
         !find_operation(card.operation);
}

bool is_control_card(const std::string& line) {
  return line.starts_with("//") || line.starts_with("/*") || line.starts_with("/&") || is_batch_card(line);
}

// What divides a library's members for IEBUPDTE. Its other statements edit a member that we lack.
bool is_member_card(const std::string& line) {
  if (!line.starts_with("./")) return false;
  constexpr std::array<std::string_view, 5> functions{"ADD", "REPL", "ALIAS", "NUMBER", "ENDUP"};
  return std::find(functions.begin(), functions.end(), split_card(line).operation) != functions.end();
}

// They may also be a program's data, but then they do not come before the END of its source.
void drop_member_cards(std::vector<std::string>& lines) {
  const auto first = std::find_if(lines.begin(), lines.end(), is_member_card);
  const auto is_end = [](const auto& line) { return split_card(line).operation == "END"; };
  if (first != lines.end() && std::none_of(lines.begin(), first, is_end))
    std::replace_if(first, lines.end(), is_member_card, "");
}

// Data may begin with slashes too, so it takes a whole control statement to show that there is a job.
bool shows_job(const std::string& line) {
  if (!is_control_card(line)) return false;
  const auto card = split_card(line);
  if (line.starts_with("//"))
    return card.operation == "JOB" || card.operation == "EXEC" || card.operation == "DD";
  return line.starts_with('$') || (card.label.size() == 2 && card.operation.empty());
}

class StreamFinder {
 public:
  explicit StreamFinder(const std::vector<std::string>& lines) : lines_(&lines) {}

  std::vector<Stream> find() {
    while (next_ < lines_->size()) {
      const auto& line = (*lines_)[next_];
      if (is_control_card(line)) {
        control_statement();
      } else if (line.empty()) {
        ++next_;
      } else {
        take_cards({}, is_control_card);
      }
    }
    return std::move(streams_);
  }

  // The program or procedure of each job step.
  [[nodiscard]] const std::vector<std::string>& programs() const { return programs_; }
  [[nodiscard]] bool calls_assist() const { return calls_assist_; }
  // For each DD name that has no cards, its data set's name; or nothing for DUMMY.
  [[nodiscard]] const std::map<std::string, std::string>& named() const { return named_; }

 private:
  // Operands that end in a comma go on in the next card.
  void control_statement() {
    auto card = split_card((*lines_)[next_++]);
    const auto label = upper(card.label);
    if (label == "$JOB" && upper((*lines_)[next_ - 1]).find("ASSIST") != std::string::npos)
      calls_assist_ = true;
    if (label == "$ENTRY" || label == "$DATA") return take_cards({.declared = true}, is_control_card);
    if (!label.starts_with("//") || label.starts_with("//*")) return;
    if (card.operation == "EXEC") {
      const auto called = upper(card.operands.substr(0, card.operands.find(',')));
      programs_.push_back(called.substr(called.find('=') + 1));
      calls_assist_ |= programs_.back().starts_with("ASSIST") || programs_.back() == "ASACG";
    }
    if (card.operation != "DD") return;
    while (card.operands.ends_with(',') && next_ < lines_->size() && (*lines_)[next_].starts_with("// ")) {
      card.operands += split_card((*lines_)[next_++]).operation;
    }
    // A DD statement with no name is concatenated to the one before.
    if (label.size() > 2) definition_ = label.substr(2);
    data_definition(card.operands);
  }

  void data_definition(std::string_view text) {
    const auto operands = split_operands(text);
    const auto kind = operands.empty() ? "" : upper(operands.front());
    const auto name = definition_.substr(definition_.rfind('.') + 1);
    for (const auto operand : operands) {
      if (upper(operand).starts_with("DSN")) named_.emplace(name, operand.substr(operand.find('=') + 1));
    }
    if (kind == "DUMMY") named_[name] = "";
    if (kind != "*" && kind != "DATA") return;
    std::string delimiter = kind == "DATA" ? "/*" : "";
    for (const auto operand : operands) {
      if (upper(operand).starts_with("DLM="))
        delimiter = operand.substr(operand.substr(4).starts_with('\'') ? 5 : 4, 2);
    }
    const auto dot = definition_.rfind('.');
    Stream stream{dot == std::string::npos ? "" : definition_.substr(0, dot), name, true};
    take_cards(std::move(stream), [&](const std::string& line) {
      return delimiter.empty() ? is_control_card(line) : line.starts_with(delimiter);
    });
    if (!delimiter.empty()) ++next_;
  }

  template <class Predicate> void take_cards(Stream stream, const Predicate& ends) {
    stream.begin = next_;
    while (next_ < lines_->size() && !ends((*lines_)[next_])) ++next_;
    stream.end = next_;
    stream.job_step = programs_.size() - 1;
    streams_.push_back(std::move(stream));
  }

  const std::vector<std::string>* lines_;
  std::size_t next_ = 0;
  std::string definition_;
  std::vector<Stream> streams_;
  std::vector<std::string> programs_{std::string{}};  // cards may come before any EXEC
  std::map<std::string, std::string> named_;
  bool calls_assist_ = false;
};

bool holds(const std::vector<std::string>& lines, const Stream& stream,
           std::initializer_list<std::string_view> operations) {
  for (auto index = stream.begin; index < stream.end; ++index) {
    if (std::find(operations.begin(), operations.end(), split_card(lines[index]).operation) !=
        operations.end())
      return true;
  }
  return false;
}

bool is_source(const std::vector<std::string>& lines, const Stream& stream) {
  if (stream.step == "GO" || stream.step == "G") return false;
  return stream.step == "ASM" || holds(lines, stream, {"CSECT", "USING", "MEND"});
}

bool is_for_linker(const Stream& stream) {
  return stream.step == "LKED" || stream.step == "L" || stream.name == "SYSLIN";
}

// A procedure that ends in a GO step, a loader, or the module that an earlier step linked.
bool runs_what_was_built(const std::string& program) {
  return program.ends_with('G') || program.ends_with("GO") || program.starts_with("*.") ||
         program == "LOADER" || program == "ASSIST";
}

// IBM's assemblers, linkage editors, sorts and utilities.
bool is_system_program(const std::string& program) {
  constexpr std::array<std::string_view, 17> prefixes{"ASM",  "ASSEMBLY", "HEWL", "ICEMAN", "IDCAMS", "IEB",
                                                      "IEF",  "IEH",      "IER",  "IEU",    "IEV",    "IEW",
                                                      "IFOX", "LINKEDIT", "LKED", "LNKEDT", "SORTD"};
  return program == "SORT" || std::any_of(prefixes.begin(), prefixes.end(),
                                          [&](auto prefix) { return program.starts_with(prefix); });
}

// The job step that runs the program: the source's own, unless a later one does.
std::size_t running_step(const std::vector<std::string>& programs, const std::vector<Stream>& data,
                         std::size_t source_step) {
  std::vector<bool> has_data(programs.size());
  for (const auto& stream : data) has_data[stream.job_step] = true;
  for (auto step = source_step; step < programs.size(); ++step) {
    if (runs_what_was_built(programs[step]) || (has_data[step] && !is_system_program(programs[step])))
      return step;
  }
  return source_step;
}

}  // namespace

void unwrap_job(Deck& deck) {
  auto& lines = deck.lines;
  if (std::none_of(lines.begin(), lines.end(), shows_job)) return drop_member_cards(lines);
  StreamFinder finder{lines};
  const auto streams = finder.find();
  if (streams.empty())
    throw Error("this job has no source in its stream; give the file that its SYSIN names");
  auto first = std::find_if(streams.begin(), streams.end(), [&](const auto& stream) {
    return is_source(lines, stream) || holds(lines, stream, {"END"});
  });
  if (first == streams.end()) first = streams.begin();

  std::vector<std::string> source(lines.size());
  std::vector<Stream> data;
  for (auto stream = streams.begin(); stream != streams.end(); ++stream) {
    const auto begin = static_cast<std::ptrdiff_t>(stream->begin);
    const auto end = static_cast<std::ptrdiff_t>(stream->end);
    if (stream == first || is_source(lines, *stream)) {
      std::move(lines.begin() + begin, lines.begin() + end, source.begin() + begin);
    } else if (!is_for_linker(*stream) && (stream > first || (stream->declared && stream->name != "SYSIN"))) {
      data.push_back(*stream);
    }
  }
  const auto running = running_step(finder.programs(), data, first->job_step);
  for (const auto& stream : data) {
    if (stream.job_step != running) continue;
    if (deck.data.empty() || deck.data.back().name != stream.name) deck.data.push_back({stream.name});
    for (auto index = stream.begin; index < stream.end; ++index)
      deck.data.back().cards.push_back(lines[index]);
  }
  deck.calls_assist = finder.calls_assist();
  for (const auto& [name, data_set] : finder.named()) {
    if (deck.calls_assist && data_set.empty() && name == "FT05F001") deck.data.push_back({name});
    if (deck.calls_assist && !data_set.empty()) deck.absent_data[name] = data_set;
  }
  lines = std::move(source);
  drop_member_cards(lines);
}

}  // namespace s360::assembler
