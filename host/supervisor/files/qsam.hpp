// The queued sequential access method: OPEN, CLOSE, GET and PUT, on a DCB laid out as OS/360's.
#pragma once

#include <map>
#include <variant>

#include "emu/cpu.hpp"
#include "host/supervisor/files/data_sets.hpp"
#include "host/supervisor/files/records.hpp"
#include "host/supervisor/heap.hpp"

namespace s360::host {

class Qsam {
 public:
  // OS/360 branches to its GET and PUT, so they have no SVCs of their own there.
  static constexpr std::uint8_t get_svc = 252;
  static constexpr std::uint8_t put_svc = 253;

  Qsam(DataSets& data_sets, Heap& heap) : data_sets_(data_sets), heap_(heap) {}

  // R1 addresses a list of words: an option byte, whose first bit marks the last, and a DCB's address.
  void open(emu::Cpu& cpu);
  void close(emu::Cpu& cpu);
  void close_all(emu::Cpu& cpu);
  // R1 addresses the DCB, and R0 the work area in move mode. Afterwards R1 addresses the record.
  void get(emu::Cpu& cpu);
  void put(emu::Cpu& cpu);

  // For SNAP.
  const Output& output_of(const emu::Cpu& cpu, Address dcb);

 private:
  struct Stream {
    RecordFormat format;
    std::variant<Input, Output> file;
    std::uint32_t closed_word = 0;  // the DCB's word that OPEN replaces
    Address buffer = 0;             // in locate mode
    bool buffer_filled = false;     // PUT has handed it out, so the next PUT or CLOSE writes it
    std::size_t records = 0;
    Address io_area = 0;  // of a DOS file with no work area
    std::uint8_t io_register = 0;

    // Where GET and PUT have the record. A DOS file's I/O register is left pointing there.
    Address locate_record(emu::Cpu& cpu) const;
  };

  bool open_one(emu::Cpu& cpu, Address dcb, std::uint8_t option);
  void close_one(emu::Cpu& cpu, Address dcb);
  Stream& stream_of(const emu::Cpu& cpu, Address dcb, Access access);
  static void write(const emu::Cpu& cpu, Address dcb, Stream& stream, Address record);

  DataSets& data_sets_;
  Heap& heap_;
  std::map<Address, Stream> streams_;  // by DCB
};

}  // namespace s360::host
