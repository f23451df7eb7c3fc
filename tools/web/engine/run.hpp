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
  explicit Run(const Project& project);

  Json move(const Json& request);
  Json proceed(const Json& request);
  Json seek(const Json& request);
  [[nodiscard]] Json storage(const Json& request) const;
  [[nodiscard]] Json state() const;

 private:
  struct Printed {
    std::uint64_t step;
    std::string text;
  };

  host::Devices devices();
  void print(std::string_view text);
  [[nodiscard]] host::Scope scope() const { return {process_.image(), process_.cpu(), start_.arguments}; }
  [[nodiscard]] std::string_view pause_name() const;
  [[nodiscard]] std::string output() const;

  std::deque<std::string> cards_;
  std::shared_ptr<host::Allocations> files_ = std::make_shared<host::Allocations>();
  std::deque<Printed> printed_;
  bool dropped_output_ = false;
  host::Process process_;
  host::Start start_;
  host::Stops stops_;
  host::Session session_;
  std::vector<host::Item> watched_;
  host::Pause pause_ = host::Pause::stepped;
};

}  // namespace s360::web
