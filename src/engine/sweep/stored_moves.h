#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/functional/function_ref.h>

#include <vector>

#include "engine/sweep/bit_formula.h"
#include "space/sweep.h"

namespace ssar::sweep {

// The moves of the states that a search has visited, each as its target and the modalities that it matches, in five
// bytes. They stay in the order in which each thread found them.
class StoredMoves {
 public:
  struct Row {
    StateId source;
    std::uint32_t moves;
  };
  // Some rows of one thread. Their moves follow each other.
  struct Slice {
    std::span<const Row> rows;
    std::span<const StateId> targets;
    std::span<const std::uint8_t> matches;
  };

  StoredMoves(const BitFormula& formula, ThreadPool& pool) : formula_(formula), pool_(pool), logs_(pool.size()) {}

  // As for a SweepListener. `close_round` comes when no thread adds, and all ids are below `states`.
  void add(unsigned member, std::span<const StateId> sources, const network::Successors& moves,
           std::span<const StateId> targets);
  void renumber(StateId from, StateId to) { renumbered_[from] = to; }
  void close_round(std::size_t states);

  std::size_t rows() const { return rows_; }
  std::size_t moves() const { return moves_; }
  // From the last round to the first. The slices of one round go to the threads.
  void for_each_slice(absl::FunctionRef<void(const Slice&)> visit, Budget& budget);

 private:
  struct alignas(64) Log {
    LargeArray<Row> rows;
    LargeArray<StateId> targets;
    LargeArray<std::uint8_t> matches;
    std::vector<std::pair<std::size_t, std::size_t>> ends{{0, 0}};  // of its rows and moves, after each round
  };

  Slice slice(unsigned member, std::size_t round) const;

  const BitFormula& formula_;
  ThreadPool& pool_;
  std::vector<Log> logs_;
  std::vector<bool> is_shared_;  // by round
  absl::flat_hash_map<StateId, StateId> renumbered_;
  std::size_t rows_ = 0;
  std::size_t moves_ = 0;
};

}  // namespace ssar::sweep
