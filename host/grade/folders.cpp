#include "host/grade/folders.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

#include "asm/text/files.hpp"
#include "asm/text/text.hpp"

namespace s360::host {
namespace {

namespace fs = std::filesystem;

// Without what is hidden, or what archivers leave behind.
std::vector<fs::path> visible_entries(const fs::path& folder) {
  std::vector<fs::path> paths;
  std::error_code error;
  for (fs::directory_iterator entry{folder, error}; !error && entry != fs::directory_iterator{};
       entry.increment(error)) {
    const std::string name = entry->path().filename().string();
    if (!name.starts_with('.') && name != "__MACOSX") paths.push_back(entry->path());
  }
  if (error) throw Error(fmt::format("cannot read the folder {}: {}", folder.string(), error.message()));
  std::sort(paths.begin(), paths.end());
  return paths;
}

std::string ending_of(const fs::path& path) { return lower(path.extension().string()); }

bool may_be_program(const fs::path& path) {
  static const std::set<std::string> others{".in", ".out", ".dat", ".mac", ".cpy", ".copy", ".inc",
                                            ".md", ".pdf", ".lst", ".bak", ".doc", ".docx", ".zip"};
  std::error_code ignored;
  return fs::is_regular_file(path, ignored) && !others.contains(ending_of(path)) &&
         !path.string().ends_with('~') && !upper(path.stem().string()).starts_with("README");
}

Submission in_folder(const fs::path& folder) {
  Submission submission{folder.string(), {}, folder.string()};
  try {
    for (const auto& path : visible_entries(folder)) {
      if (may_be_program(path)) submission.files.push_back(path.string());
    }
  } catch (const Error&) {
    submission.files.clear();  // it is marked as empty, and the others go on
  }
  return submission;
}

}  // namespace

std::vector<Case> read_cases(const std::string& folder) {
  std::map<std::string, Case> cases;
  std::set<std::string> answered;
  for (const auto& path : visible_entries(folder)) {
    const std::string ending = ending_of(path);
    if (ending != ".in" && ending != ".out") continue;
    Case& each = cases[path.stem().string()];
    each.name = path.stem().string();
    (ending == ".in" ? each.input : each.output) = as_lines(read_file(path));
    each.has_input |= ending == ".in";
    if (ending == ".out") answered.insert(each.name);
  }
  if (cases.empty())
    throw Error(fmt::format("{} has no cases: each is a NAME.out, with its cards in NAME.in", folder));
  std::vector<Case> list;
  for (auto& [name, each] : cases) {
    if (!answered.contains(name)) throw Error(fmt::format("{0} has {1}.in, but no {1}.out", folder, name));
    list.push_back(std::move(each));
  }
  return list;
}

std::vector<Submission> find_submissions(const std::vector<std::string>& paths) {
  std::vector<Submission> submissions;
  std::error_code ignored;
  for (const auto& path : paths) {
    if (!fs::is_directory(path, ignored)) {
      submissions.push_back({path, {path}});
      continue;
    }
    const std::size_t before = submissions.size();
    for (const auto& entry : visible_entries(path)) {
      if (fs::is_directory(entry, ignored)) {
        submissions.push_back(in_folder(entry));
      } else if (fs::is_regular_file(entry, ignored) && ending_of(entry) != ".in" &&
                 ending_of(entry) != ".out") {
        submissions.push_back({entry.string(), {entry.string()}});
      }
    }
    if (submissions.size() == before) submissions.push_back({path});
  }
  return submissions;
}

}  // namespace s360::host
