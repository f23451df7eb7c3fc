// The input of IEBUPDTE that builds a library: each member follows a card `./ ADD NAME=MEMBER`.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <sstream>
#include <utility>

#include "asm/text/ebcdic.hpp"
#include "asm/text/text.hpp"
#include "host/media/containers/readers.hpp"
#include "host/media/lines.hpp"

namespace s360::host::containers {

UpdateCard parse_update_card(std::string_view card) {
  if (!card.starts_with("./")) return {};
  std::istringstream words{upper(card.substr(0, 71))};
  std::string label;
  UpdateCard parsed;
  words >> label >> parsed.function >> parsed.operands;
  const auto known = {"ADD", "REPL", "ALIAS", "NUMBER", "ENDUP", "CHANGE", "DELETE", "REPRO"};
  return std::find(known.begin(), known.end(), parsed.function) != known.end() ? parsed : UpdateCard{};
}

std::string UpdateCard::operand(const std::string& key) const {
  const std::string all = ',' + operands + ',';
  const auto at = all.find(',' + key + '=');
  if (at == std::string::npos) return {};
  const auto value = at + key.size() + 2;
  return all.substr(value, all.find(',', value) - value);
}

namespace {

std::string member_of(const UpdateCard& card) {
  return card.operand(card.operand("NAME").empty() ? "MEMBER" : "NAME");
}

}  // namespace

bool begins_update_stream(std::string_view card) {
  const auto function = parse_update_card(card).function;
  return function == "ADD" || function == "REPL";
}

DataSet read_update_stream(std::vector<Bytes> cards, Room& room) {
  room.give_back(cards);
  DataSet library{.layout = parse_layout("FB,80,3120"), .partitioned = true};
  Blocker blocker{library.layout, [&](Bytes block) { room.add(library.blocks, std::move(block)); }};
  std::map<Bytes, Member> directory;  // in EBCDIC's order; a later member replaces an earlier
  std::vector<Member> open;           // the member being read, and its aliases
  const auto close = [&] {
    blocker.flush();
    for (auto& member : std::exchange(open, {})) {
      member.end_block = library.blocks.size();
      directory[utf8_to_ebcdic(member.name)] = member;
    }
  };
  for (std::size_t n = 0; n < cards.size(); ++n) {
    Bytes card = std::move(cards[n]);
    const auto refuse = [&](const std::string& cause) {
      return Error(fmt::format("card {} of the IEBUPDTE stream: {}", n + 1, cause));
    };
    const UpdateCard control = parse_update_card(printable_text(card));
    const std::string& function = control.function;
    if (function == "ENDUP") break;
    if (function.empty()) {
      if (card.size() > card_size) throw refuse("it is longer than 80 characters");
      card.resize(card_size, ebcdic_blank);
      if (!open.empty()) blocker.put(card);
    } else if (function == "CHANGE" || function == "DELETE" || function == "REPRO") {
      throw refuse(function + " edits a member that the stream does not hold");
    } else if (function != "NUMBER") {
      const std::string name = member_of(control);
      if (name.empty() || name.size() > 8) throw refuse("it needs NAME= with 1 to 8 characters");
      const bool alias = function == "ALIAS" && !open.empty();
      if (!alias) close();
      room.take(4 * sizeof(Member));
      open.push_back({name, alias ? open.front().first_block : library.blocks.size(), 0, alias});
    }
  }
  close();
  for (auto& entry : directory) library.members.push_back(std::move(entry.second));
  return library;
}

}  // namespace s360::host::containers
