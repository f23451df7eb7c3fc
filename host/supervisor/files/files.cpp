#include "host/supervisor/files/files.hpp"

namespace s360::host {

Files::Files(Task& task) : data_sets(task.image, task.devices), qsam(data_sets, task.heap) {
  task.at_end([this, &task](bool normally) {
    if (normally) qsam.close_all(task.cpu);
  });
}

std::vector<std::string> dd_names(Task&) { return {}; }
void print_through(Task& task, Address dcb, std::string_view lines) {
  (dcb != 0 ? task.state<Files>().qsam.output_of(task.cpu, dcb) : Output{task.devices, nullptr}).write(lines);
}
std::vector<std::shared_ptr<const DataSet>> libraries_of(Task&, Address, const std::string&) { return {}; }
Address resident_routine(Task&, std::string_view) { return 0; }

void svc::open(Task& task) { task.state<Files>().qsam.open(task.cpu); }
void svc::close(Task& task) { task.state<Files>().qsam.close(task.cpu); }
void svc::get(Task& task) { task.state<Files>().qsam.get(task.cpu); }
void svc::put(Task& task) { task.state<Files>().qsam.put(task.cpu); }

}  // namespace s360::host
