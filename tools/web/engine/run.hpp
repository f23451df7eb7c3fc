// A project's program under the debugger's session, with its devices, as the page sees it.
#pragma once

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "host/debug/ending.hpp"
#include "host/debug/session.hpp"
#include "tools/web/engine/project.hpp"

namespace s360::web {

class Run {
 public:
  // Throws Error if the entry or the arguments are wrong.
  Run(Project& project, const std::string& cards);

  Json move(const Json& request);
  Json proceed(const Json& request);
  Json seek(const Json& request);
  Json assign(const Json& request);
  // All of the output, and the data sets.
  [[nodiscard]] Json written() const;
  [[nodiscard]] Json storage(const Json& request) const;
  [[nodiscard]] Json state() const;

 private:
  struct Printed {
    std::uint64_t step;
    std::string text;
    bool warning;
  };

  host::Devices devices();
  void print(std::string_view text, bool warning = false);
  [[nodiscard]] host::Scope scope() const { return {process_.image(), process_.cpu(), start_.arguments}; }
  [[nodiscard]] std::string_view pause_name() const;
  [[nodiscard]] std::string output() const;

  std::vector<std::string> cards_;
  std::size_t cards_read_ = 0;
  std::map<std::string, std::shared_ptr<host::File>> work_files_;
  std::deque<Printed> printed_;
  bool dropped_output_ = false;
  bool begun_ = false;  // until then, what is printed is from a job's earlier steps
  Loaded loaded_;
  host::Process& process_ = *loaded_.process;
  const host::Start& start_ = loaded_.start;
  host::Stops stops_;
  host::Session session_;
  std::vector<host::Item> watched_;
  host::Pause pause_ = host::Pause::stepped;
};

}  // namespace s360::web
