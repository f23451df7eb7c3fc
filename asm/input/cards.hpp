// From cards to statements: the columns, continuation and the four fields.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "asm/syntax/diagnostics.hpp"
#include "asm/syntax/statement.hpp"

namespace s360::assembler {

inline constexpr std::size_t card_width = 80;
inline constexpr std::size_t end_column = 71;  // the next marks a continuation

// Splits one card, up to the end column.
SourceStatement split_card(std::string_view card);

// Whether the file is numbered on the right or in EBCDIC, so that its columns mean what they do to IBM.
bool was_punched(const SourceFile& file);

// Whether a name in capitals is that of a macro.
using KnowsMacro = std::function<bool(const std::string& name)>;

// OPSYN's names for the operations that decide how cards are read, which cannot wait for the macro stage.
using Synonyms = std::map<std::string, std::string>;

class CardReader {
 public:
  // `files` may grow while the reader lives. `first` counts lines from 0.
  CardReader(const std::vector<SourceFile>& files, std::uint32_t file, std::size_t first, Reporter& reporter,
             KnowsMacro knows_macro)
      : files_(&files),
        file_(file),
        next_(first),
        reporter_(&reporter),
        knows_macro_(std::move(knows_macro)),
        punched_(was_punched(files[file])) {}

  // Nothing at the end of the file.
  std::optional<SourceStatement> read(int order);

 private:
  // Counted from 1, as ICTL sets them.
  struct Columns {
    std::size_t begin = 1;
    std::size_t end = end_column;
    std::size_t resume = 16;
  };

  [[nodiscard]] const std::vector<std::string>& lines() const { return (*files_)[file_].lines; }
  [[nodiscard]] bool is_punched(std::string_view card) const;
  [[nodiscard]] std::size_t next_filled_line() const;
  std::string take_card(bool in_string);
  void check_tidying(const SourceStatement& statement);
  bool is_continued_as_punched(const SourceStatement& statement);
  bool reads_late_operands(const SourceStatement& statement, std::string_view text, bool punched);
  void warn(const SourceStatement& statement, std::size_t column, const std::string& message);
  bool is_continued(const SourceStatement& statement, std::string_view card, bool wants_more);
  void set_columns(const SourceStatement& statement);
  void note_synonym(const SourceStatement& statement);

  const std::vector<SourceFile>* files_;
  std::uint32_t file_;
  std::size_t next_;
  Reporter* reporter_;
  KnowsMacro knows_macro_;
  bool punched_;
  std::size_t tidied_column_ = 0;  // of the last card, if tidying changed a string in it
  Columns columns_;
  Synonyms synonyms_;
};

}  // namespace s360::assembler
