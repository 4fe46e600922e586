#pragma once

#include <span>
#include <vector>

#include "elaborate/patterns.h"
#include "kernel/refine/substitution.h"

namespace ssar {

// What `a@start` and `a@end` mean for `base[steps]`.
class Phases {
 public:
  Phases(Loading& loading, ProcId base, std::span<const Step> steps);

  // Those of `base`.
  const ActionIndex& leaves() const { return leaves_; }
  // The first (or last) actions of the bodies that `actions` have become. Throws InputError, at `use`, if one of them
  // can also occur elsewhere.
  std::vector<ActionId> edge(const Node& use, std::span<const ActionId> actions);

 private:
  struct Place {
    ActionId owner;
    bool is_first;
    bool is_last;
  };
  struct Occurrence {
    ActionId action;
    bool is_first;
    bool is_last;
  };

  std::vector<Occurrence> occurrences(ActionId action);

  Loading& loading_;
  Store& store_;
  ActionIndex leaves_;
  Substitution bodies_;
  absl::flat_hash_map<ActionId, std::vector<Place>> places_;
};

}  // namespace ssar
