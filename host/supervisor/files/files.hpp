// All that data management keeps for a task, and what the other services need of it.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/supervisor/files/data_sets.hpp"
#include "host/supervisor/files/dcb.hpp"
#include "host/supervisor/files/drive.hpp"
#include "host/supervisor/task.hpp"

namespace s360::host {

enum class OpenOption : std::uint8_t {
  input = 0,
  rdback = 1,
  inout = 3,
  updat = 4,
  outinx = 6,
  outin = 7,
  extend = 14,
  output = 15
};

// An open DCB.
struct Stream {
  Stream(GuestBlock its_dcb, OpenOption its_option) : dcb(its_dcb), option(its_option) {}

  [[nodiscard]] bool may_read() const { return option != OpenOption::output && option != OpenOption::extend; }
  [[nodiscard]] bool may_write() const { return option != OpenOption::input && option != OpenOption::rdback; }
  [[nodiscard]] const std::string& name() const { return drive->name(); }

  GuestBlock dcb;
  OpenOption option;
  std::unique_ptr<Drive> drive;
  RecordLayout layout;
  Bytes closed;             // the DCB as OPEN found it
  std::uint8_t method = 0;  // the byte of MACRF that applies
  bool direct = false;
  bool dos = false;
  bool ready = false;  // not while its open exit runs
  std::string fault;   // the last I/O error

  Address blocks = 0;  // the DEB, and then the IOBs
  std::uint32_t iobs = 0;
  std::uint32_t transfers = 0;
  std::map<Address, std::size_t> places;  // the block that each DECB last read for update

  // For GET and PUT.
  Bytes block;
  std::optional<Deblocker> deblocker;
  Address buffer = 0;
  std::uint32_t buffer_size = 0;
  bool buffer_filled = false;  // PUT has handed it out, so the next PUT or CLOSE writes it
  Address record = 0;          // the last one got, for PUTX
  std::uint32_t record_size = 0;
  std::optional<std::size_t> record_offset;  // in `block`, if it lies there whole
  std::size_t records = 0;
};

struct Files {
  explicit Files(Task& task);

  // Ends the program if the DCB is not open, or not for that.
  Stream& stream(Address address, std::optional<Access> access = std::nullopt);
  // For ASSIST's instructions, which have no DCB.
  Drive& card_reader();
  Drive& line_writer(const std::string& name, std::uint32_t width);

  DataSets data_sets;
  std::map<Address, std::shared_ptr<Stream>> streams;  // by DCB
  std::string last_fault_name;                         // for SYNADAF

 private:
  emu::Cpu& cpu_;
  std::unique_ptr<Drive> card_reader_;
  std::map<std::string, std::unique_ptr<Drive>> line_writers_;
};

// For the TIOT. A name is repeated for each further data set of a concatenation.
std::vector<std::string> dd_names(Task& task);
// Lines of text, on a DCB that is open for output; or on the printer if `dcb` is 0.
void print_through(Task& task, Address dcb, std::string_view lines);
// The libraries that an open DCB stands for, in order, with `member` read in if one of them has it.
std::vector<std::shared_ptr<const DataSet>> libraries_of(Task& task, Address dcb, const std::string& member);
// One of the routines that IBM's BUILD, GETPOOL and BUILDRCD reach by LINK, or 0.
Address resident_routine(Task& task, std::string_view name);

// The rest is among the access methods themselves.

// Goes back to a program that branched to the routine, or leaves R14 as if it had. Returns R1's address.
Address enter_access_method(Task& task);
// At the end of one data set of a concatenation. True if the next is ready to be read. If not, the program
// goes on at EODAD, or at its open exit if it has said that the data sets are unlike.
bool continue_after_end(Task& task, Stream& stream);
void open_next_part(Task& task, Stream& stream);
// Calls the SYNAD routine with `status` in R0, and then `resume`. With no routine it ends the program.
void take_error_exit(Task& task, Stream& stream, const Abend& fault, Address status,
                     std::function<void()> resume);
// Writes what PUT has left, and ends the data set.
void finish_writing(Task& task, Stream& stream);
// Readies the next of the stream's IOBs.
GuestBlock next_iob(Task& task, Stream& stream);
void transfer_directly(Task& task, Stream& stream, const GuestBlock& request);
// One that is `unused` is made even if the region is full.
void make_pool(Task& task, const GuestBlock& block, std::uint32_t count, std::uint32_t length,
               bool unused = false);
// The DEB, IOBs and device fields of a DCB that is being opened.
void describe_device(Task& task, Stream& stream);
void release_device(Task& task, Stream& stream);
// The DD statement as the program has changed it in its JFCB.
Allocation changed_by_jfcb(DataSets& data_sets, Allocation dd, const std::string& name,
                           const GuestBlock& block, Access access);
// The entries of a list such as OPEN takes: a byte of options, and a DCB's address.
std::vector<std::uint32_t> listed_dcbs(const emu::Cpu& cpu);

}  // namespace s360::host
