// An exercise and its submissions, as they lie on disk. Both functions throw Error.
#pragma once

#include <string>
#include <vector>

#include "host/grade/marking.hpp"

namespace s360::host {

// A case for each NAME.out, with the cards of NAME.in if there is one; in the order of their names.
std::vector<Case> read_cases(const std::string& folder);

struct Submission {
  std::string name;
  std::vector<std::string> files;  // to be linked together
  std::string members;             // a folder of its own macros, or empty
};

// A file is one submission. A folder holds one in each file, and one in each folder inside it.
std::vector<Submission> find_submissions(const std::vector<std::string>& paths);

}  // namespace s360::host
