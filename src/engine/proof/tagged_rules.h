#pragma once

#include <absl/container/flat_hash_map.h>

#include <cstdint>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "kernel/rules.h"
#include "kernel/store.h"

namespace ssar::tagged {

enum class ContextId : std::uint32_t { none = 0 };

// One operator around the term that a modal rule has gone into: the paper's A{Ξ}, A↾Λ or A/t.
struct Frame {
  enum class Place : std::uint8_t {
    left,     // the first operand of `node`; a second one idles
    right,    // the second operand; the first may idle or join in
    joining,  // the first operand, which has to join the move by `action` that gave `node` its second operand
  };
  Place place = Place::left;
  ProcId node = ProcId::done;
  ActionId action = ActionId::idle;
  ContextId outer = ContextId::none;
};

// `term ⊢ formula`, for a normal term. In a context the formula is a modality, and it speaks of those moves of the
// whole that `term` takes part in.
struct Sequent {
  ProcId term = ProcId::done;
  FormulaId formula = FormulaId::truth;
  ContextId context = ContextId::none;
  bool moved = false;  // it follows a move, and so is about the whole again
};

// The rules of Andersen, Stirling and Winskel, "A Compositional Proof System for the Modal μ-Calculus". A term and a
// formula select one rule. It needs all of its options as premises, or for a disjunction or a diamond any one.
class Calculus {
 public:
  Calculus(Store& store, Budget& budget) : store_(store), rules_(store, budget) {}

  ProcId normal(ProcId term) { return rules_.normal(term); }
  std::vector<Sequent> options(const Sequent& goal);
  std::string rule_name(const Sequent& goal, std::optional<std::size_t> pick, std::size_t premises) const;
  const Frame& operator[](ContextId context) const { return frames_[index(context)]; }

 private:
  std::vector<Sequent> modal_options(const Sequent& goal);
  void shift(FormulaId modality, ActionId action, ProcId target, ContextId context, std::vector<Sequent>& premises);
  ContextId enter(const Frame& frame);

  Store& store_;
  Rules rules_;
  std::vector<Frame> frames_{1};
  absl::flat_hash_map<std::tuple<Frame::Place, ProcId, ActionId, ContextId>, ContextId> numbers_;
};

}  // namespace ssar::tagged
