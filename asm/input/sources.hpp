// The files of an assembly: the one given, and the members that it names.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "asm/syntax/diagnostics.hpp"
#include "asm/syntax/limits.hpp"
#include "asm/syntax/statement.hpp"
#include "s360/assembler.hpp"

namespace s360::assembler {

class Sources {
 public:
  struct Member {
    std::uint32_t file = 0;
    bool built_in = false;
  };

  // `files` holds the file given, and receives each member as it is first used.
  Sources(std::vector<SourceFile>& files, const AssemblyOptions& options, Reporter& reporter, Budget& budget)
      : files_(&files), options_(&options), reporter_(&reporter), budget_(&budget) {}

  // The statements from a line, counted from 0, up to END. Each COPY is followed by what it copies.
  SourceStatements read(std::uint32_t file, std::size_t first_line = 0);
  // A macro member is read once, and kept because generated items point to its statements.
  const SourceStatements& read_and_keep(std::uint32_t file);

  // A line, counted from 1, in all its 80 columns.
  [[nodiscard]] std::string card(std::uint32_t file, int line) const;

  // A member of a folder comes before a built-in one.
  std::optional<Member> find(std::string_view name);
  bool has(const std::string& name);
  // Whether it is a member, or a macro whose definition has been read.
  bool knows(const std::string& name) { return defined_.contains(name) || has(name); }
  std::vector<std::string> member_names();

 private:
  void append(std::uint32_t file, std::size_t first_line, SourceStatements& statements);
  void note_branches(const SourceStatement& statement);
  [[nodiscard]] bool is_branched_over(const SourceStatement& end) const;
  void copy(SourceStatements& statements);
  std::optional<Member> load(const std::string& name);
  const std::map<std::string, std::filesystem::path>& folder_members();

  std::vector<SourceFile>* files_;
  const AssemblyOptions* options_;
  Reporter* reporter_;
  Budget* budget_;
  std::optional<std::map<std::string, std::filesystem::path>> folder_members_;
  std::map<std::string, std::optional<Member>> members_;
  std::map<std::uint32_t, SourceStatements> kept_;
  std::set<std::string> defined_;        // the macros that have been read
  std::map<std::string, bool> targets_;  // the open code's sequence symbols, and whether each has been read
  int order_ = 0;
  int copy_depth_ = 0;
  int macro_depth_ = 0;
};

}  // namespace s360::assembler
