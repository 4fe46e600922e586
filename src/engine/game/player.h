#pragma once

#include <array>
#include <cstdint>

namespace ssar::game {

enum class Player : std::uint8_t { prover, refuter };

inline constexpr std::array kPlayers{Player::prover, Player::refuter};

constexpr Player opponent(Player player) { return player == Player::prover ? Player::refuter : Player::prover; }

// The highest priority on a cycle decides it: an even one for the prover. Every cycle has one above kNeutral.
using Priority = std::uint32_t;
constexpr Priority kNeutral = 0;

constexpr Player favoured_by(Priority priority) { return priority % 2 == 0 ? Player::prover : Player::refuter; }

// One value for each player.
template <typename T>
struct PerPlayer {
  T prover{};
  T refuter{};

  T& operator[](Player player) { return player == Player::prover ? prover : refuter; }
  const T& operator[](Player player) const { return player == Player::prover ? prover : refuter; }
};

}  // namespace ssar::game
