#pragma once

#include <absl/container/flat_hash_map.h>

#include <optional>
#include <span>
#include <vector>

#include "base/limits.h"
#include "evidence/trace.h"
#include "kernel/store.h"

namespace ssar::verify {

// What a term stands for, through its calls. A call on demand stands for itself, unless it is a static operator.
ProcId behind_calls(Store& store, ProcId term, Budget& budget);

// A process as its outermost static operators and their operands, the components, from left to right. It explores no
// state, so a component may be infinite.
class Operands {
 public:
  Operands(Store& store, ProcId process, Budget& budget);

  // As they are written.
  const std::vector<ProcId>& terms() const { return terms_; }
  // The same operators on other components.
  ProcId with(std::span<const ProcId> terms) const;
  // The components of a state of that.
  std::vector<ProcId> of_state(ProcId state) const;

  // What the whole shows of a move of one component, if that move is private: no operator blocks it, shows it in two
  // ways, or lets it meet a partner.
  std::optional<Move> shown_if_private(std::size_t component, Move move);

 private:
  static constexpr std::size_t kNoParent = SIZE_MAX;

  struct Position {
    ProcId term;  // behind its calls
    std::size_t parent;
    bool is_right;
  };

  void add(ProcId written, std::size_t parent, bool is_right);
  ProcId rebuild(std::size_t& position, std::span<const ProcId>& terms) const;
  void take_apart(std::size_t& position, ProcId state, std::vector<ProcId>& terms) const;
  SetId alphabet_of(ProcId term);

  Store& store_;
  Budget& budget_;
  std::vector<Position> positions_;  // parents first
  std::vector<std::size_t> leaves_;
  std::vector<ProcId> terms_;
  absl::flat_hash_map<ProcId, SetId> alphabets_;
};

}  // namespace ssar::verify
