// The geometry of the 2314 disk that every data set seems to be on.
#pragma once

#include <algorithm>
#include <cstdint>

namespace s360::host {

inline constexpr std::uint32_t disk_heads = 20;  // the tracks in a cylinder
inline constexpr std::uint32_t track_size = 7294;

// CCHH and back. A data set's one extent begins the disk.
constexpr std::uint32_t address_of_track(std::uint32_t track) {
  return ((track / disk_heads) << 16) | (track % disk_heads);
}
constexpr std::uint32_t track_at(std::uint32_t cchh) { return ((cchh >> 16) * disk_heads) + (cchh & 0xFFFF); }

// What a block takes of a track.
struct BlockSpace {
  std::uint32_t key = 0;
  std::uint32_t data = 0;

  [[nodiscard]] constexpr std::uint32_t key_gap() const { return key != 0 ? 45 : 0; }
  [[nodiscard]] constexpr std::uint32_t as_last() const { return key_gap() + key + data; }
  [[nodiscard]] constexpr std::uint32_t with_gap() const {
    return 101 + key_gap() + ((key + data) * 534 / 512);
  }
  [[nodiscard]] constexpr std::uint32_t fit_in(std::uint32_t room) const {
    return room < as_last() ? 0 : 1 + ((room - as_last()) / with_gap());
  }
  [[nodiscard]] constexpr std::uint32_t left_after(std::uint32_t count,
                                                   std::uint32_t room = track_size) const {
    return room - std::min(room, count * with_gap());
  }
  // Here a track holds a block of any length.
  [[nodiscard]] constexpr std::uint32_t on_a_track() const { return std::max(fit_in(track_size), 1U); }
};

}  // namespace s360::host
