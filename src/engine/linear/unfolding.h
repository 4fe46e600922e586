#pragma once

#include <absl/functional/function_ref.h>

#include <span>
#include <vector>

#include "engine/linear/marks.h"
#include "engine/linear/path_formula.h"

namespace ssar::linear {

// What some obligations ask of one position of a run: the formula unfolded down to its modalities and atoms.
class Unfolding {
 public:
  using Local = std::uint32_t;
  struct Node {
    PartId part = 0;
    std::vector<Local> children;  // none for a modality
  };

  Unfolding(const PathFormula& formula, std::span<const PartId> obligations, Budget& budget);

  // Children come before their parents, but for the cycles that unguarded variables make.
  const std::vector<Node>& nodes() const { return nodes_; }
  // One for each obligation.
  const std::vector<Local>& roots() const { return roots_; }
  bool has_cycle() const { return has_cycle_; }
  // A *letter* is the set of those that pass: atoms that hold at the state, and modalities that match the move.
  const std::vector<Local>& atoms() const { return atoms_; }
  const std::vector<Local>& modalities() const { return modalities_; }

 private:
  class Builder;

  std::vector<Node> nodes_;
  std::vector<Local> roots_;
  std::vector<Local> atoms_;
  std::vector<Local> modalities_;
  bool has_cycle_ = false;
};

// Where a thread stands after one move, and whether it passed an alarming part on the way.
struct Arrival {
  PartId part = 0;
  bool is_alarmed = false;
};

// The ways to meet the obligations at a position whose letter is known. A way fixes one operand for each disjunction,
// which loses nothing, as parity games have positional strategies. An unguarded variable needs no rewriting then: a way
// that closes a cycle with a least variable outermost is left out.
class Choices {
 public:
  Choices(const PathFormula& formula, const Unfolding& unfolding, const Marks& letter, Budget& budget);

  // The other methods describe the way in hand while `visit` runs.
  void for_each(absl::FunctionRef<void()> visit);
  // The obligations of the next position, in rising order.
  std::vector<PartId> next() const;
  // Where the threads go that start at the obligations with these numbers and stay in the zone.
  std::vector<Arrival> arrivals(std::span<const std::size_t> obligations, std::uint32_t zone) const;

 private:
  using Local = Unfolding::Local;
  // What the letter alone says. Only a pending node leaves a choice or an obligation.
  enum class Outlook : std::uint8_t { pending, met, impossible };

  const Part& part(Local node) const { return formula_[unfolding_.nodes()[node].part]; }
  Outlook foresee(Local node, const Marks& letter) const;
  std::span<const Local> chosen_children(Local node) const;
  void activate(Local node);
  void extend(std::size_t at, absl::FunctionRef<void()> visit);
  bool is_on_own_cycle(Local variable) const;

  const PathFormula& formula_;
  const Unfolding& unfolding_;
  Budget& budget_;
  std::vector<Outlook> outlooks_;
  std::vector<Local> picked_;  // of an active disjunction
  std::vector<bool> is_active_;
  std::vector<Local> active_;
};

}  // namespace ssar::linear
