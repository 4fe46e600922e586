#include "carry/replacement/comparison.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <mutex>
#include <set>

#include "base/diagnostic.h"
#include "base/statistics.h"
#include "carry/replacement/graphs.h"
#include "engine/equiv/distinguish.h"
#include "kernel/on_demand.h"
#include "kernel/spawning.h"

namespace ssar {
namespace {

constexpr std::uint64_t kMostStatesAlone = 5'000'000;
constexpr std::uint64_t kMostStatesOfASpawner = 20'000;  // it may well be infinite, and runs on the plain rules
constexpr std::size_t kMostWordsRemembered = 4'000'000;
constexpr std::size_t kLongestFormula = 400;

bool has_tau_loop(const Graph& graph, StateId state) {
  return std::ranges::count(edges_on(graph, state, ActionId::tau), state, &Graph::Edge::target) > 0;
}

bool is_of_new(Likeness likeness) {
  return likeness != Likeness::no_lost_divergence && likeness != Likeness::no_lost_trace &&
         likeness != Likeness::no_lost_failure;
}

}  // namespace

// One component, minimised with its divergences.
struct MinimalComponent {
  Graph graph;
  std::vector<StateId> classes;  // of each state, under plain branching bisimilarity

  // A state that diverges, in a class where a state of the other does not. States are in breadth-first order.
  std::optional<StateId> diverges_beyond(const MinimalComponent& other) const {
    std::set<StateId> calm;
    for (std::size_t at = 0; at < other.graph.size(); ++at) {
      if (!has_tau_loop(other.graph, id_at<StateId>(at))) calm.insert(other.classes[at]);
    }
    for (std::size_t at = 0; at < graph.size(); ++at) {
      if (has_tau_loop(graph, id_at<StateId>(at)) && calm.contains(classes[at])) return id_at<StateId>(at);
    }
    return std::nullopt;
  }

  Trace run_to(StateId goal) const {
    std::vector<std::optional<Move>> arrivals(graph.size());  // with the source in place of the target
    for (std::size_t at = 0; at < index(goal); ++at) {
      for (const Graph::Edge& edge : graph.edges_of(id_at<StateId>(at))) {
        if (!arrivals[index(edge.target)])
          arrivals[index(edge.target)] = Move{edge.action, edge.action, id_at<StateId>(at)};
      }
    }
    Trace run;
    for (; goal != StateSpace::kInitial; goal = run.prefix.back().target)
      run.prefix.push_back(arrivals[index(goal)].value());
    std::ranges::reverse(run.prefix);
    return run;
  }
};

// Its actions are the numbers of a signature, so it belongs to no store.
struct ComponentComparison::Shared {
  std::optional<std::string> limit;
  bool is_bisimilar = false;
  bool is_equivalent = false;  // branching bisimilar, with the same divergences
  MinimalComponent old_one;
  MinimalComponent new_one;
  Graph classes;
  std::mutex mutex;  // for the violations, which are found when they are first asked for
  std::map<Likeness, std::optional<Violation>> violations;

  bool is_branching_bisimilar() const { return old_one.classes.front() == new_one.classes.front(); }
};

Limits limits_for_components(const Budget& of_claim) {
  Limits limits = of_claim.limits();
  if (limits.timeout) *limits.timeout -= of_claim.seconds();
  if (limits.max_states == UINT64_MAX) limits.max_states = kMostStatesAlone;
  return limits;
}

ComponentComparison::ComponentComparison(Store& store, ProcId old_one, ProcId new_one, Budget& budget)
    : store_(store), budget_(budget), signature_(store, old_one, new_one, budget) {
  // The result depends on nothing but the key and the limit on states, so all claims share it, on whatever thread.
  using Key = std::pair<std::vector<std::uint32_t>, std::uint64_t>;
  static std::mutex mutex;
  static absl::flat_hash_map<Key, std::shared_ptr<Shared>> remembered;
  static std::size_t words = 0;
  Key key{signature_.key(), budget.limits().max_states};
  std::unique_lock lock(mutex);
  if (const auto known = remembered.find(key); known != remembered.end()) {
    shared_ = known->second;
    return;
  }
  lock.unlock();
  shared_ = compare(old_one, new_one);
  if (key.first.empty()) return;
  lock.lock();
  if (words > kMostWordsRemembered) {
    remembered.clear();
    words = 0;
  }
  words += key.first.size() + 4 * (shared_->old_one.graph.edges.size() + shared_->new_one.graph.edges.size());
  remembered.emplace(std::move(key), shared_);
}

std::shared_ptr<ComponentComparison::Shared> ComponentComparison::compare(ProcId old_one, ProcId new_one) {
  const PhaseTimer timer("compare components");
  auto result = std::make_shared<Shared>();
  Limits limits = limits_for_components(budget_);
  const auto may_spawn = [&](ProcId term) {
    return !find_on_demand(store_.processes, term) && spawns(store_.processes, term);
  };
  if (may_spawn(old_one) || may_spawn(new_one)) limits.max_states = std::min(limits.max_states, kMostStatesOfASpawner);
  Budget budget(limits);
  SideBySide both;
  try {
    both = explore_components(
        *make_state_space(store_, old_one, budget), *make_state_space(store_, new_one, budget),
        [&](ActionId action) { return signature_.number_of(action); }, budget);
  } catch (const LimitReached& limit) {
    budget_.poll();
    if (limit.limit() != Limit::states && limit.limit() != Limit::depth && limit.limit() != Limit::size) throw;
    result->limit = limit.limit() == Limit::states
                        ? fmt::format("alone, they have more than {} states", limits.max_states)
                        : fmt::format("alone, {}", limit.what());
    return result;
  } catch (const InputError& error) {
    // Its partners may never let it come that far.
    result->limit = fmt::format("alone, one meets an error: {}", error.what());
    return result;
  }
  timer.count("states", both.graph.size());
  const Quotient fine = minimise(both.graph, {.equivalence = Equivalence::branching, .keep_divergence = true}, budget_);
  const StateId second = fine.class_of[index(both.second)];
  result->is_equivalent = second == StateSpace::kInitial;
  result->is_bisimilar =
      result->is_equivalent && minimise(both.graph, {}, budget_).class_of[index(both.second)] == StateSpace::kInitial;
  Quotient coarse = minimise(fine.graph, {.equivalence = Equivalence::branching}, budget_);
  for (const auto& [side, root] :
       {std::pair(&result->old_one, StateSpace::kInitial), std::pair(&result->new_one, second)}) {
    side->graph = part_from(fine.graph, root, side->classes, budget_);
    for (StateId& state : side->classes) state = coarse.class_of[index(state)];
  }
  result->classes = std::move(coarse.graph);
  return result;
}

const std::optional<std::string>& ComponentComparison::limit() const { return shared_->limit; }

bool ComponentComparison::holds(Likeness likeness) {
  if (shared_->limit) return false;
  if (likeness == Likeness::bisimilar) return shared_->is_bisimilar;
  if (shared_->is_equivalent) return true;
  if (likeness <= Likeness::no_lost_divergence && !shared_->is_branching_bisimilar()) return false;
  return likeness == Likeness::branching_bisimilar || !violation(likeness);
}

const std::optional<Violation>& ComponentComparison::violation(Likeness likeness) {
  const std::scoped_lock lock(shared_->mutex);
  if (const auto known = shared_->violations.find(likeness); known != shared_->violations.end()) return known->second;
  const MinimalComponent& doer = is_of_new(likeness) ? shared_->new_one : shared_->old_one;
  const MinimalComponent& other = is_of_new(likeness) ? shared_->old_one : shared_->new_one;
  std::optional<Violation> found;
  if (likeness <= Likeness::no_lost_divergence) {
    if (const auto state = doer.diverges_beyond(other)) found = {Violation::Kind::divergence, doer.run_to(*state)};
  } else if (likeness >= Likeness::no_new_failure || !shared_->is_branching_bisimilar()) {
    NormalForm specification(other.graph, budget_);
    GraphSpace implementation(doer.graph);
    found = check_refinement(specification, implementation, {.refusals = likeness >= Likeness::no_new_failure}, budget_)
                .violation;
  }
  return shared_->violations[likeness] = std::move(found);
}

Difference ComponentComparison::relabelled(Likeness likeness, const Violation& found) const {
  Difference difference{likeness, is_of_new(likeness), found.kind};
  for (const Move& move : found.run.prefix) {
    if (move.action != ActionId::tau) difference.trace.push_back(signature_.action_of(move.action));
  }
  for (const ActionId action : found.refusal) difference.refusal.push_back(signature_.action_of(action));
  return difference;
}

// A run says more to a reader than a formula does.
std::optional<Difference> ComponentComparison::difference(Likeness likeness) {
  using enum Likeness;
  if (shared_->limit || shared_->is_equivalent) return std::nullopt;
  Likenesses candidates{likeness};
  if (likeness <= no_lost_divergence && !shared_->is_branching_bisimilar()) {
    candidates = {no_new_trace, no_lost_trace, no_new_failure, no_lost_failure};
  } else if (likeness == bisimilar) {
    candidates = {no_new_divergence, no_lost_divergence};
  }
  for (const Likeness candidate : candidates) {
    if (const std::optional<Violation>& found = violation(candidate)) return relabelled(candidate, *found);
  }
  if (shared_->is_branching_bisimilar()) return std::nullopt;
  Distinction distinction = distinguish(shared_->classes, Equivalence::branching, shared_->new_one.classes.front(),
                                        shared_->old_one.classes.front(), budget_);
  for (Observation& part : distinction.parts) {
    part.action = signature_.action_of(part.action);
    if (part.action == ActionId::idle) part.action = store_.actions.make("terminate");
  }
  return Difference{.refutes = branching_bisimilar,
                    .formula = print_distinction(store_.actions, distinction, kLongestFormula).value_or("")};
}

}  // namespace ssar
