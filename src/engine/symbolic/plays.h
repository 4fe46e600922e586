#pragma once

#include <absl/container/flat_hash_map.h>

#include <optional>
#include <vector>

#include "engine/symbolic/evaluate.h"

namespace ssar::symbolic {

// The plays of the model-checking game that are a single run: the winner stays on positions that it wins, and the loser
// never has two options that matter. A position is a subformula and a state, and a *place* stands for a subformula.
class Plays {
 public:
  using Place = std::uint32_t;      // the whole formula is 0
  using Region = std::vector<Set>;  // some positions, by place

  struct Link {
    Set guard;                       // the states at which it can be taken
    std::optional<Selection> moves;  // none if it stays at the state
    Place target = 0;
  };
  struct Site {
    FormulaId formula = FormulaId::truth;
    Set won;
    Set settled;  // won without another move
    std::vector<Link> links;
  };

  Plays(const Store& store, System& system, const Meaning& meaning, FormulaId formula, bool holds);

  const std::vector<Site>& sites() const { return sites_; }
  // The positions of one place with a link into a region.
  Set before(Place place, const Region& region);
  // The targets, and the positions with a play to one through the places that are allowed.
  Region reaching(Region targets, const std::vector<bool>& allowed);
  // Whether the winner picks at a formula that is no variable.
  bool winner_picks(FormulaId formula) const;
  // As for a site, but of any subformula.
  Set won(FormulaId formula) const;
  Set settled(FormulaId formula);

 private:
  Place place_of(FormulaId formula);
  std::vector<Link> links_of(FormulaId formula);
  void add_link(std::vector<Link>& links, Link link);

  const Store& store_;
  System& system_;
  const Meaning& meaning_;
  bool holds_;
  std::vector<Site> sites_;
  absl::flat_hash_map<FormulaId, Place> places_;
  absl::flat_hash_map<FormulaId, Set> settled_;
  absl::flat_hash_map<FormulaId, std::vector<Link>> links_;
};

}  // namespace ssar::symbolic
