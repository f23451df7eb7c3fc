// Moves a call's record into a machine, and its results back.
#pragma once

#include <vector>

#include "host/call/process.hpp"
#include "host/sweep/plan.hpp"

namespace s360::host {

class Linkage {
 public:
  // Sets up the call with every fixed value, and runs nothing yet.
  Linkage(Process& process, Address entry, const Plan& plan);

  [[nodiscard]] const Frame& frame() const { return frame_; }
  // The address of the first argument. The rest lie as they do in a record.
  [[nodiscard]] Address arguments() const {
    return frame_.arguments.empty() ? frame_.end : frame_.arguments.front();
  }
  // Where a parameter that is in storage lies.
  [[nodiscard]] Address address_of(const Parameter& parameter) const;

  // Gives the call the values that vary.
  void put(const std::uint8_t* record);
  // Sets up a call after another, and keeps the program's storage. The record gets what the compared fields
  // now hold.
  void follow(std::uint8_t* record);
  // Takes all but the arguments.
  void take_results(std::uint8_t* record) const;
  void take_arguments(std::uint8_t* record) const;

 private:
  void begin();
  void put(const Parameter& parameter, const std::uint8_t* record);

  Process& process_;
  Address entry_;
  const Plan& plan_;
  Frame frame_;
};

}  // namespace s360::host
