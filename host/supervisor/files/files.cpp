#include "host/supervisor/files/files.hpp"

namespace s360::host {

Files::Files(Task& task) : data_sets(task.image, task.devices), qsam(data_sets, task.heap) {
  task.at_end([this, &task](bool normally) {
    if (normally) qsam.close_all(task.cpu);
  });
}

void svc::open(Task& task) { task.state<Files>().qsam.open(task.cpu); }
void svc::close(Task& task) { task.state<Files>().qsam.close(task.cpu); }
void svc::get(Task& task) { task.state<Files>().qsam.get(task.cpu); }
void svc::put(Task& task) { task.state<Files>().qsam.put(task.cpu); }

}  // namespace s360::host
