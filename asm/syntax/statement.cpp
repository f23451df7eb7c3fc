#include "asm/syntax/statement.hpp"

#include <algorithm>

#include "asm/text/text.hpp"

namespace s360::assembler {

std::string SourceStatement::text() const {
  if (is_comment()) return remarks;
  std::string card;
  const auto add = [&](const std::string& field, std::size_t width) {
    card.append(field).append(width - std::min(width, field.size()) + 1, ' ');
  };
  add(label, 8);
  add(operation, 5);
  add(operands, 18);
  add(remarks, 0);
  card.resize(trim_right(card).size());
  return card;
}

std::size_t SourceStatement::operands_in_text() const {
  return std::max<std::size_t>(label.size(), 8) + std::max<std::size_t>(operation.size(), 5) + 2;
}

const SourceStatement& Item::outermost() const {
  const Item* item = this;
  while (item->caller != nullptr) item = item->caller;
  return *item->statement;
}

}  // namespace s360::assembler
