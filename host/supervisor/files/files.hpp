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

}  // namespace s360::host
