#include "host/sweep/lanes/batch.hpp"

#include <fmt/core.h>

#include <cstdlib>

#include "s360/assembler.hpp"

namespace s360::host::lanes {
namespace {

// 16 KiB of storage for each lane.
constexpr std::size_t most_rows = 2048;

}  // namespace

LaneStorage::LaneStorage(const emu::Storage& shared, Address end)
    : shared_(shared), end_(end), rows_by_address_(end / 8), owned_bits_((end / 64) + 9) {
  rows_.reserve(most_rows);
}

Row* LaneStorage::add_row(Address address) {
  if (address >= end_ || owned_.size() == most_rows || !shared_.writable(address, 8)) return nullptr;
  if (rows_.size() == owned_.size()) rows_.emplace_back();
  Row& row = rows_[owned_.size()];
  row.fill(shared(address));
  owned_.push_back(address);
  owned_bits_[address / 64] |= 1 << (address / 8 % 8);
  return rows_by_address_[address / 8] = &row;
}

void LaneStorage::share_all() {
  for (const Address address : owned_) {
    rows_by_address_[address / 8] = nullptr;
    owned_bits_[address / 64] = 0;
  }
  owned_.clear();
}

std::vector<const VectorPath*> available_paths() {
  std::vector<const VectorPath*> paths;
#ifdef __x86_64__
  const bool avx2 =
      __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
  const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512cd") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw") &&
                      __builtin_cpu_supports("avx512vl");
  if (avx2 && avx512) paths.push_back(&avx512_path());
  if (avx2) paths.push_back(&avx2_path());
#endif
  paths.push_back(&portable_path());
  return paths;
}

const VectorPath* chosen_path() {
  const char* wanted = std::getenv("S360_VECTORS");
  if (wanted == nullptr || *wanted == '\0')
    return available_paths().size() > 1 ? available_paths().front() : nullptr;
  std::string names;
  for (const VectorPath* path : available_paths()) {
    if (path->name == wanted) return path;
    names += fmt::format(" {}", path->name);
  }
  throw Error(fmt::format("S360_VECTORS is {}, and this processor has:{}", wanted, names));
}

}  // namespace s360::host::lanes
