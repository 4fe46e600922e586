#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "base/limits.h"
#include "kernel/store.h"

namespace ssar::linear {

using PartId = std::uint32_t;

// A subformula that is read on a run.
struct Part {
  FormulaKind kind = FormulaKind::truth;  // after negation; `state` for each formula that speaks of the current state
  FormulaId source = FormulaId::truth;
  std::vector<PartId> children;
  bool is_least = false;
  std::uint32_t rank = 0;
  std::vector<std::uint32_t> zones;  // those that hold it, in rising order

  bool is_modality() const { return kind == FormulaKind::diamond || kind == FormulaKind::box; }
  bool is_in(std::uint32_t zone) const { return std::ranges::binary_search(zones, zone); }
};

// A thread is an endless path through the formula, and it is bad if its outermost variable is a least one. Each bad
// thread ends up in some zone, where it passes the zone's outermost variables again and again.
struct Zone {
  // The innermost of the outermost variables, which are all least ones. Absent if the zone has no greatest variable, so
  // that every thread that stays there is bad. LTL has no other zones.
  std::optional<PartId> limit;
  // The Streett pairs that watch the zone.
  std::uint32_t first_slot = 0;
  std::uint32_t slots = 0;
};

// A path formula or its negation, down to the formulas that speak of states. Part 0 is the whole.
class PathFormula {
 public:
  PathFormula(const Store& store, FormulaId formula, bool is_negated, Budget& budget);

  const Part& operator[](PartId part) const { return parts_[part]; }
  const std::vector<Zone>& zones() const { return zones_; }
  bool is_negated() const { return is_negated_; }
  // The formula that a part of kind `state` asks about, before negation.
  FormulaId atom(PartId part) const;
  bool matches(PartId modality, ActionId action) const;
  // Whether a thread that stays in the zone is bad if it passes this part infinitely often.
  bool is_alarming(PartId part, const Zone& zone) const {
    return !zone.limit || (parts_[part].is_least && parts_[part].rank <= parts_[*zone.limit].rank);
  }

 private:
  void find_zones(Budget& budget);
  std::vector<PartId> peel(const std::vector<PartId>& component);
  void add_zone(const std::vector<PartId>& component, std::optional<PartId> limit);

  const Store& store_;
  bool is_negated_;
  std::vector<Part> parts_;
  std::vector<Zone> zones_;
};

// On a run, an open set of labels also holds the idle move.
inline bool matches_on_run(const Actions& actions, Labels labels, ActionId action) {
  return action == ActionId::idle ? labels.open : actions.contains(labels, action);
}

}  // namespace ssar::linear
