#pragma once

#include <map>

#include "carry/ignoring.h"
#include "carry/overtaking.h"
#include "verify/steps/regions.h"

namespace ssar::regions {

// Proposes the regions of a goal's components. It lists a component only as far as it is allowed to, and can go on
// from there.
class RegionSearch {
 public:
  // It keeps to a copy of the goal's budget, and counts no place as a state.
  explicit RegionSearch(const Goal& goal);
  RegionSearch(const RegionSearch&) = delete;
  RegionSearch& operator=(const RegionSearch&) = delete;

  // Succeeds if the regions at least halve the combinations of places, and the checker finds its conditions met.
  // `work` is that of Overtaker::search.
  Search advance(std::uint64_t work);

  // After a success.
  verify::Operands& operands() { return operands_.value(); }
  const std::vector<verify::Regions>& found() const { return found_; }

 private:
  struct Listing {
    std::shared_ptr<verify::PlainSystem> table;
    std::size_t places = 0;  // whose moves are known
    std::size_t moves = 0;
    bool is_given_up = false;
  };

  Search propose(std::uint64_t work);
  void examine(std::size_t component, std::size_t most_moves);
  bool list(Listing& listing, ProcId term, std::size_t most_moves);
  bool is_inert(std::size_t component, ActionId action);
  bool is_quiet(ActionId shown);
  bool has_inert_action(std::size_t component);
  bool is_accepted();

  const Goal& goal_;
  Budget budget_;
  verify::Obligation obligation_;
  std::optional<verify::Operands> operands_;
  std::map<ProcId, Listing> listings_;
  std::vector<bool> is_examined_;
  std::vector<verify::Regions> found_;
  SetId alphabet_ = SetId::empty;
  SensitivityIndex sensitivities_;
  absl::flat_hash_map<ActionId, bool> is_quiet_;
  absl::flat_hash_map<std::pair<std::size_t, ActionId>, bool> is_inert_;
};

}  // namespace ssar::regions
