// From a file as someone has it to clean cards.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "asm/input/cards.hpp"
#include "asm/object/module.hpp"

namespace s360::assembler {

// Each line keeps its number: one that holds no source, such as JCL or a page heading, is left empty.
struct Deck {
  std::vector<std::string> lines;  // UTF-8, with no tabs and no blanks at the end
  std::vector<DataSet> data;
  bool exact = false;  // the lines are cards, a character to a column
  std::map<std::size_t, std::string> untidied;
  bool calls_assist = false;
  std::map<std::string, std::string> absent_data;

  SourceFile as_file(std::string name) && {
    return {std::move(name), std::move(lines), exact, std::move(untidied)};
  }
};

// Throws Error if the content is not text.
Deck read_deck(std::string_view content);

// A line made plain, but for what lies between apostrophes.
std::string tidy_outside_strings(std::string line, bool begins_in_string);

// A program's input as UTF-8: from EBCDIC, or from whatever `to_utf8` reads.
std::string decode_data(std::string_view bytes);

// If every card of the source has a sequence number on its left, takes the numbers away.
bool strip_left_numbers(std::vector<std::string>& lines);

// Takes away the job control statements, if there are any, and moves in-stream data to `data`.
void unwrap_job(Deck& deck);

// If the lines are an assembler's printed listing, reduces them to the cards that it was made from.
bool unwrap_listing(std::vector<std::string>& lines, const KnowsMacro& knows_macro);

}  // namespace s360::assembler
