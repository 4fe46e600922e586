#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "verify/linear/evaluator.h"
#include "verify/linear/product.h"
#include "verify/states.h"

namespace ssar::verify {
namespace {

// `tau* . a . tau*` for each visible action, and `tau*` for tau.
PlainSystem::Edges weak_edges(PlainSystem& system, PlainSystem::State state) {
  PlainSystem::Edges edges{{ActionId::tau, state}};
  absl::flat_hash_set<PlainSystem::Edges::value_type> seen{edges.front()};
  for (std::size_t head = 0; head < edges.size(); ++head) {
    const auto [so_far, source] = edges[head];
    for (const auto& [action, target] : system.edges(source)) {
      if (so_far != ActionId::tau && action != ActionId::tau) continue;
      const std::pair edge(action == ActionId::tau ? so_far : action, target);
      if (seen.insert(edge).second) edges.push_back(edge);
    }
  }
  return edges;
}

bool has_progress(const Claim& claim) {
  return std::ranges::find(claim.fairness, Fairness::Kind::progress, &Fairness::kind) != claim.fairness.end();
}

// Each entry shows the value of one path quantifier at some states, and may build on the entries before it. The formula
// is then evaluated on these facts.
class LinearChecker {
 public:
  LinearChecker(const Obligation& obligation, const nlohmann::json& evidence)
      : obligation_(obligation),
        store_(obligation.store),
        parts_(subformulas(store_.formulas, obligation.formula)),
        is_weak_(has_progress(obligation.claim)),
        states_(obligation),
        listed_(states_.list(obligation.process, evidence.at("states"))),
        is_listed_(listed_.begin(), listed_.end()),
        evaluator_(store_.formulas, structure(), obligation.budget),
        system_{store_, obligation.claim.fairness, [this](StateId state) { return moves_on_run(state); },
                [this](StateId state, FormulaId formula, bool value) {
                  return evaluator_.shows(index(state), formula, value);
                },
                obligation.budget} {
    for (const nlohmann::json& entry : as_list(evidence.at("quantifiers"))) check_quantifier(entry);
  }

  bool shows(bool value) { return evaluator_.shows(listed_.front(), obligation_.formula, value); }

 private:
  Structure structure() {
    const auto shows_atom = [this](Structure::Place place, FormulaId atom, bool value) {
      if (store_.formulas[atom].is_call_test()) return states_.meets(place, atom) == value;
      if (atom != FormulaId::terminated && atom != FormulaId::not_terminated) {
        return facts_.contains(std::tuple(id_at<StateId>(place), atom, value));
      }
      return (states_.terminated(place) == (atom == FormulaId::terminated)) == value;
    };
    const auto successors = [this](Structure::Place place, Labels labels) {
      std::vector<Structure::Place> targets;
      for (const auto& [action, target] : edges(place)) {
        if (store_.actions.contains(labels, action)) targets.push_back(target);
      }
      return std::optional(targets);
    };
    return {shows_atom, successors, [this](Structure::Place place) { return is_listed_.contains(place); }};
  }

  // Those that the formula is read on.
  const PlainSystem::Edges& edges(PlainSystem::State state) {
    if (!is_weak_) return states_.edges(state);
    if (!weak_edges_.contains(state)) weak_edges_.emplace(state, weak_edges(states_, state));
    return weak_edges_.at(state);
  }

  std::vector<Move> moves_on_run(StateId state) {
    std::vector<Move> moves;
    for (const auto& [action, target] : edges(index(state))) moves.push_back({action, action, id_at<StateId>(target)});
    if (moves.empty()) moves.push_back({ActionId::idle, ActionId::idle, state});
    return moves;
  }

  StateId listed(const nlohmann::json& number) const {
    return id_at<StateId>(listed_[index_below(number, listed_.size())]);
  }

  std::vector<RunStep> read_steps(const nlohmann::json& entries) const {
    std::vector<RunStep> steps;
    for (const nlohmann::json& entry : as_list(entries)) {
      RunStep& step = steps.emplace_back(RunStep{.state = listed(entry.at(0))});
      if (entry.size() == 1) continue;
      step.action = entry.at(1).is_null() ? ActionId::idle : store_.actions.find(entry.at(1).get<std::string>());
      if (!step.action) throw Rejected("a run has an action that the specification does not have");
      step.next = static_cast<std::uint32_t>(index_below(entry.at(2), entries.size()));
    }
    return steps;
  }

  void check_quantifier(const nlohmann::json& entry) {
    const FormulaId quantifier = parts_[index_below(entry.at("formula"), parts_.size())];
    const FormulaKind kind = store_.formulas[quantifier].kind;
    if (kind != FormulaKind::all_runs && kind != FormulaKind::some_runs) {
      throw Rejected("an entry names a formula that is no path quantifier");
    }
    const std::vector<RunStep> steps = read_steps(entry.at("steps"));
    std::vector<std::uint32_t> starts;
    for (const nlohmann::json& start : as_list(entry.at("runs"))) {
      starts.push_back(static_cast<std::uint32_t>(index_below(start, steps.size())));
    }
    check_runs(system_, quantifier, steps, starts);
    std::vector<StateId> without_run;
    for (const nlohmann::json& state : as_list(entry.at("no_run"))) without_run.push_back(listed(state));
    if (!without_run.empty()) {
      ClaimedAutomaton automaton(system_, quantifier, parts_, entry);
      check_no_run(system_, automaton, without_run);
    }
    for (const std::uint32_t start : starts) {
      facts_.emplace(steps[start].state, quantifier, kind == FormulaKind::some_runs);
    }
    for (const StateId state : without_run) facts_.emplace(state, quantifier, kind == FormulaKind::all_runs);
  }

  const Obligation& obligation_;
  const Store& store_;
  std::vector<FormulaId> parts_;
  bool is_weak_;
  PlainSystem states_;
  std::vector<PlainSystem::State> listed_;
  absl::flat_hash_set<PlainSystem::State> is_listed_;
  std::map<PlainSystem::State, PlainSystem::Edges> weak_edges_;
  absl::flat_hash_set<std::tuple<StateId, FormulaId, bool>> facts_;
  Evaluator evaluator_;
  FairSystem system_;
};

}  // namespace

void check_linear(const Obligation& obligation, const nlohmann::json& evidence) {
  const Claim& claim = obligation.claim;
  if (claim.kind != ClaimKind::satisfies) throw Rejected("evidence of the kind linear is for `|=` claims only");
  const Formulas& formulas = obligation.store.formulas;
  if (!std::ranges::all_of(claim.steps, &Step::replaces) &&
      (has_progress(claim) || has_path_formula(formulas, claim.formula))) {
    throw Rejected("a claim about runs or weak moves cannot be refined");
  }
  for (const Fairness& one : claim.fairness) {
    if (has_path_formula(formulas, one.trigger) || has_path_formula(formulas, one.response)) {
      throw Rejected("an assumption has a path quantifier");
    }
  }
  if (!LinearChecker(obligation, evidence).shows(obligation.verdict == Verdict::holds)) {
    throw Rejected("the facts about runs do not give the formula that value");
  }
}

}  // namespace ssar::verify
