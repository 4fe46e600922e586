#pragma once

#include <deque>
#include <map>
#include <optional>
#include <vector>

#include "engine/symbolic/model.h"
#include "engine/symbolic/saturation.h"

namespace ssar::symbolic {

// Some events of a model.
enum class Selection : std::uint32_t {};

// A model with its reachable states, and the operations on sets of those that a formula needs.
class System {
 public:
  // See Diagrams::limit_work.
  System(Model model, Budget& budget, std::uint64_t most_work);

  const Model& model() const { return model_; }
  Diagrams& diagrams() { return diagrams_; }
  Relations& relations() { return model_.relations; }
  Vector start() const { return Vector(model_.leaves.size() + 1); }
  const Set& reachable() const { return reachable_; }
  Set terminated();

  Selection select(const Actions& actions, Labels labels);
  Selection unite(Selection left, Selection right);
  // In order.
  const std::vector<std::uint32_t>& events(Selection selection) const { return *selections_[index(selection)].events; }
  // One part for each level that is the top of some of the events, from the bottom up.
  std::vector<Selection> split(Selection selection);

  // The states of `within` that have a move to a target.
  Set before(Selection moves, const Set& targets, const Set& within);
  // The targets, and the states with a path to one through `within`.
  Set reaching(Selection moves, const Set& targets, const Set& within);
  // The states with an endless path through `within`.
  Set endless(Selection moves, const Set& within);

  // For the work from now on.
  void charge_to(Budget& budget);

 private:
  struct Selected {
    const std::vector<std::uint32_t>* events = nullptr;
    std::optional<Moves> backward;
    std::optional<Moves> recurring;  // backward too
  };

  Selection intern(std::vector<std::uint32_t> members);
  std::vector<Relation> inverses(Selection selection);
  Moves& backward(Selection selection);

  Model model_;
  Diagrams diagrams_;
  Drafts drafts_;
  Set reachable_;
  std::deque<Selected> selections_;
  std::map<std::vector<std::uint32_t>, Selection> by_events_;
  std::map<Labels, Selection> by_labels_;
};

// While it lives, the work on a system goes to another budget.
class Charging {
 public:
  Charging(System& system, Budget& budget) : system_(system), usual_(system.diagrams().budget()) {
    system.charge_to(budget);
  }
  Charging(const Charging&) = delete;
  Charging& operator=(const Charging&) = delete;
  ~Charging() { system_.charge_to(usual_); }

 private:
  System& system_;
  Budget& usual_;
};

}  // namespace ssar::symbolic
