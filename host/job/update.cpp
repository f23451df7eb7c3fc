// IEBUPDTE's step. It adds members to a library, and edits them by the sequence numbers of their cards.
#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "asm/text/ebcdic.hpp"
#include "host/job/system_programs.hpp"
#include "host/media/containers/readers.hpp"
#include "host/media/folder.hpp"
#include "host/media/forms.hpp"

namespace s360::host {
namespace {

using containers::UpdateCard;

std::uint64_t sequence_operand(const UpdateCard& card, const std::string& key) {
  const std::string digits = card.operand(key);
  if (digits.empty() || digits.size() > 8 || digits.find_first_not_of("0123456789") != std::string::npos)
    throw Error(fmt::format("{} needs {}= with 1 to 8 digits", card.function, key));
  return std::stoull(digits);
}

// Merges one function's detail statements and cards with the old member. Both come in order of sequence.
class MemberUpdate {
 public:
  MemberUpdate(UpdateCard function, std::vector<Bytes> old)
      : function_(std::move(function)), old_(std::move(old)) {
    if (function_.operand("SEQFLD").empty()) return;
    // Two digits of the first column, and one of the width.
    const auto field = sequence_operand(function_, "SEQFLD");
    if (field < 10 || field % 10 == 0 || field % 10 > 8 || (field / 10) + (field % 10) > card_size + 1)
      throw Error("SEQFLD= names no field of a card");
    column_ = (field / 10) - 1;
    width_ = field % 10;
  }

  void number(const UpdateCard& card) {
    const bool inserts = card.operand("INSERT") == "YES";
    Bytes last(width_, 0xFF);
    if (changes() && card.operand("SEQ1") != "ALL") {
      last = key_in(card, inserts ? "SEQ1" : "SEQ2");
      keep_before(key_in(card, "SEQ1"));
      if (inserts && is_next(last)) emit(old_[next_++]);
    }
    numbering_ = Numbering{sequence_operand(card, "NEW1"), sequence_operand(card, "INCR"), last, inserts};
    inserting_ = inserts;
  }

  void erase(const UpdateCard& card) {
    inserting_ = false;
    keep_before(key_in(card, "SEQ1"));
    const Bytes last = key_in(card, "SEQ2");
    while (next_ < old_.size() && key_of(old_[next_]) <= last) ++next_;
  }

  // A card with no number goes in where the last one did.
  void put(Bytes card) {
    card.resize(std::max<std::size_t>(card.size(), card_size), ebcdic_blank);
    const bool numbered = !trimmed_text(Record{card}.subspan(column_, width_)).empty();
    if (changes() && numbered) {
      inserting_ = false;
      const Bytes key = key_of(card);
      keep_before(key);
      if (!merged_.empty() && key <= merged_) throw Error("its sequence number is out of order");
      if (is_next(key)) ++next_;
      merged_ = key;
    }
    emit(std::move(card), inserting_);
  }

  std::vector<Bytes> finish() {
    while (next_ < old_.size()) emit(old_[next_++]);
    return std::move(cards_);
  }

  std::vector<std::string> names;  // the new member's, and its aliases

 private:
  struct Numbering {
    std::uint64_t next;
    std::uint64_t step;
    Bytes last;    // the highest old number that is replaced
    bool inserts;  // and so pushes on the old numbers that it reaches
  };

  [[nodiscard]] bool changes() const { return function_.function == "CHANGE"; }
  [[nodiscard]] bool is_next(const Bytes& key) const {
    return next_ < old_.size() && key_of(old_[next_]) == key;
  }

  [[nodiscard]] Bytes padded(const std::string& number) const {
    const std::string digits = std::string(width_, '0') + number;
    return utf8_to_ebcdic(digits.substr(digits.size() - width_));
  }
  [[nodiscard]] Bytes key_in(const UpdateCard& card, const std::string& key) const {
    if (card.operand(key).empty()) throw Error(fmt::format("{} needs {}=", card.function, key));
    return padded(card.operand(key));
  }
  // Leading blanks count as zeros.
  [[nodiscard]] Bytes key_of(const Bytes& card) const {
    Bytes key(width_, 0xF0);
    for (std::size_t n = 0; n < width_ && column_ + n < card.size(); ++n) {
      if (card[column_ + n] != ebcdic_blank) key[n] = card[column_ + n];
    }
    return key;
  }

  void keep_before(const Bytes& key) {
    while (next_ < old_.size() && key_of(old_[next_]) < key) emit(old_[next_++]);
  }

  void emit(Bytes card, bool inserted = false) {
    if (numbering_ && !inserted && key_of(card) > numbering_->last) numbering_.reset();
    if (numbering_) {
      const Bytes key = padded(std::to_string(numbering_->next));
      card.resize(std::max<std::size_t>(card.size(), card_size), ebcdic_blank);
      std::copy(key.begin(), key.end(), &card[column_]);
      numbering_->next += numbering_->step;
      if (numbering_->inserts) numbering_->last = key;
    }
    cards_.push_back(std::move(card));
  }

  UpdateCard function_;
  std::vector<Bytes> old_;
  std::size_t next_ = 0;
  std::vector<Bytes> cards_;
  std::size_t column_ = 72;
  std::size_t width_ = 8;
  Bytes merged_;  // the number of the last card that had one
  std::optional<Numbering> numbering_;
  bool inserting_ = false;
};

// With no name, it is the data set itself, or the member that its DD statement names.
Allocation with_member(Allocation dd, const std::string& name) {
  if (!name.empty() && !is_plain_member_name(name)) throw Error(name + " is not a member's name");
  dd.parts.resize(std::min<std::size_t>(dd.parts.size(), 1));
  if (!name.empty() && !dd.parts.empty()) dd.parts.front().member = name;
  return dd;
}

}  // namespace

void SystemPrograms::update(const JobStep& step, const Allocations& dd) const {
  const RecordLayout layout = parse_layout("FB,80");
  const auto records_of = [&](const Allocation& input, const std::string& name) {
    std::vector<Bytes> records;
    read_records(input, name, layout,
                 [&](Record record) { records.emplace_back(record.begin(), record.end()); });
    return records;
  };
  std::optional<MemberUpdate> open;
  const Allocation* output = nullptr;
  const auto close = [&] {
    if (!open) return;
    const auto cards = open->finish();
    for (const auto& name : open->names) write(with_member(*output, name), layout, cards);
  };
  const auto begin = [&](const UpdateCard& card) {
    const std::string name = card.operand("NAME");
    const bool edits = card.function == "CHANGE" || card.function == "REPRO";
    output = &needed(step, dd, card.operand("UPDATE") == "INPLACE" ? "SYSUT1" : "SYSUT2");
    open.emplace(card, edits ? records_of(with_member(needed(step, dd, "SYSUT1"), name), "SYSUT1")
                             : std::vector<Bytes>{});
    if (card.operand("NEW") == "PS") return open->names.assign(1, "");
    open->names.assign(1, card.operand("MEMBER").empty() ? name : card.operand("MEMBER"));
  };

  const auto cards = records_of(needed(step, dd, "SYSIN"), "SYSIN");
  for (std::size_t n = 0; n < cards.size(); ++n) try {
      UpdateCard card = containers::parse_update_card(printable_text(cards[n]));
      while (card.operands.ends_with(',') && n + 1 < cards.size())
        card.operands +=
            containers::parse_update_card("./ ADD " + printable_text(cards[++n]).erase(0, 2)).operands;
      const std::string& function = card.function;
      if (function == "ENDUP") break;
      if (function == "ADD" || function == "REPL" || function == "CHANGE" || function == "REPRO") {
        close();
        begin(card);
      } else if (!open) {
        throw Error("no ADD, REPL, CHANGE or REPRO comes before it");
      } else if (function == "NUMBER") {
        open->number(card);
      } else if (function == "DELETE") {
        open->erase(card);
      } else if (function == "ALIAS") {
        open->names.push_back(card.operand("NAME"));
      } else {
        open->put(cards[n]);
      }
    } catch (const Error& error) {
      refuse(step, fmt::format("card {} of SYSIN: {}", n + 1, error.what()));
    }
  close();
}

}  // namespace s360::host
