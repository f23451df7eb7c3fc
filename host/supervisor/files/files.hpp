// All that data management keeps for a task.
#pragma once

#include "host/supervisor/files/data_sets.hpp"
#include "host/supervisor/files/qsam.hpp"
#include "host/supervisor/task.hpp"

namespace s360::host {

struct Files {
  explicit Files(Task& task);

  DataSets data_sets;
  Qsam qsam;
};

std::vector<std::string> dd_names(Task& task);
void print_through(Task& task, Address dcb, std::string_view lines);
std::vector<std::shared_ptr<const DataSet>> libraries_of(Task& task, Address dcb, const std::string& member);
Address resident_routine(Task& task, std::string_view name);

}  // namespace s360::host
