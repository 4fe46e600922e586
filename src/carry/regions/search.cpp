#include "carry/regions/search.h"

#include <algorithm>

#include "carry/regions/exits.h"
#include "kernel/alphabet.h"
#include "kernel/on_demand.h"
#include "kernel/spawning.h"

namespace ssar::regions {
namespace {

constexpr std::size_t kMostMovesOfComponent = 20'000;
// To list a move costs about what an engine spends on one component in thirty states.
constexpr std::uint64_t kStatesPerMoveListed = 2000;
constexpr std::size_t kMovesAtFirstLook = 400;  // of all components together
constexpr double kLeastShrinking = 2;

Limits without_bound_on_states(const Budget& budget) {
  Limits limits = budget.limits();
  limits.max_states = UINT64_MAX;
  limits.timeout.reset();
  limits.on_progress = [whole = budget](const Progress&) mutable { whole.poll(); };
  return limits;
}

double shrinking_by(const std::vector<verify::Regions>& found) {
  double factor = 1;
  for (const verify::Regions& regions : found) {
    factor *= static_cast<double>(regions.exits.size()) /
              static_cast<double>(std::set(regions.exits.begin(), regions.exits.end()).size());
  }
  return factor;
}

// Runs `work`, and says whether it ended. On its own, a component may meet a bad value that its partners keep it from.
bool is_feasible(absl::FunctionRef<void()> work) {
  try {
    work();
    return true;
  } catch (const InputError&) {
    return false;
  } catch (const LimitReached& limit) {
    if (limit.limit() != Limit::size && limit.limit() != Limit::depth) throw;
    return false;
  }
}

}  // namespace

RegionSearch::RegionSearch(const Goal& goal)
    : goal_(goal), budget_(without_bound_on_states(goal.budget)), obligation_{goal.store(), goal.claim,
                                                                              {},           goal.process,
                                                                              goal.formula, Verdict::holds,
                                                                              budget_} {}

Search RegionSearch::advance(std::uint64_t work) {
  Search outcome = Search::hopeless;
  is_feasible([&] { outcome = propose(work); });
  return outcome;
}

Search RegionSearch::propose(std::uint64_t work) {
  if (!operands_) operands_.emplace(goal_.store(), goal_.process, budget_);
  const std::size_t size = operands().terms().size();
  if (size < 2) return Search::hopeless;
  is_examined_.resize(size);
  const std::size_t most_moves =
      std::min(std::max(work / kStatesPerMoveListed, kMovesAtFirstLook / size), std::uint64_t{kMostMovesOfComponent});
  for (std::size_t component = 0; component < size; ++component) examine(component, most_moves);
  if (found_.empty()) {
    return most_moves < kMostMovesOfComponent && std::ranges::count(is_examined_, false) > 0 ? Search::wants_more
                                                                                             : Search::hopeless;
  }
  // The model has something to abstract, so the rest is worth a look.
  for (std::size_t component = 0; component < size; ++component) {
    if (!is_examined_[component] && has_inert_action(component)) examine(component, kMostMovesOfComponent);
  }
  std::ranges::sort(found_, {}, &verify::Regions::component);
  return is_accepted() && shrinking_by(found_) >= kLeastShrinking ? Search::succeeded : Search::hopeless;
}

void RegionSearch::examine(std::size_t component, std::size_t most_moves) {
  if (is_examined_[component]) return;
  const ProcId term = operands().terms()[component];
  Listing& listing = listings_[term];
  if (!list(listing, term, most_moves)) return void(is_examined_[component] = listing.is_given_up);
  is_examined_[component] = true;
  const auto is_own_inert = [&](ActionId action) { return is_inert(component, action); };
  verify::Regions regions{component, listing.table, find_exits(*listing.table, is_own_inert, true, budget_)};
  if (shrinking_by({regions}) > 1) found_.push_back(std::move(regions));
}

bool RegionSearch::list(Listing& listing, ProcId term, std::size_t most_moves) {
  const auto go_on = [&] {
    if (!listing.table) (listing.table = std::make_shared<verify::PlainSystem>(obligation_))->add(term);
    while (listing.places < listing.table->size() && listing.moves <= most_moves)
      listing.moves += listing.table->edges(listing.places++).size();
  };
  listing.is_given_up = listing.is_given_up || !is_feasible(go_on);
  return !listing.is_given_up && listing.places == listing.table->size();
}

bool RegionSearch::is_inert(std::size_t component, ActionId action) {
  if (const auto known = is_inert_.find({component, action}); known != is_inert_.end()) return known->second;
  const std::optional<Move> shown = operands().shown_if_private(component, {action, action});
  return is_inert_[{component, action}] = shown && is_quiet(shown->action);
}

// A component may start inside a region, so the formula is asked as if after a move into one.
bool RegionSearch::is_quiet(ActionId shown) {
  if (goal_.claim.kind == ClaimKind::deadlock_free) return true;
  if (const auto known = is_quiet_.find(shown); known != is_quiet_.end()) return known->second;
  Store& store = goal_.store();
  if (!sensitivities_) {
    alphabet_ = alphabet(store, goal_.process);
    sensitivities_ = index_sensitivities(store, store.formulas.box({alphabet_}, goal_.formula), alphabet_, budget_);
  }
  return is_quiet_[shown] = sensitivities_(alphabet_, {&shown, 1}).empty();
}

// The terms of a component that spawns grow, and each costs more to list than the last.
bool RegionSearch::has_inert_action(std::size_t component) {
  Store& store = goal_.store();
  const ProcId term = operands().terms()[component];
  return std::ranges::any_of(store.actions.members(alphabet(store, term)),
                             [&](ActionId action) { return is_inert(component, action); }) &&
         !spawns(store.processes, outline(store, term));
}

bool RegionSearch::is_accepted() {
  const std::set<std::string_view> unmet = verify::unmet_conditions(obligation_, operands(), found_);
  if (!unmet.contains("loop_ignored")) return unmet.empty();
  for (verify::Regions& regions : found_) {
    const auto is_own_inert = [&](ActionId action) { return is_inert(regions.component, action); };
    regions.exits = find_exits(*regions.table, is_own_inert, false, budget_);
  }
  return verify::unmet_conditions(obligation_, operands(), found_).empty();
}

}  // namespace ssar::regions
