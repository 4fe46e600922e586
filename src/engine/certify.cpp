#include "engine/certify.h"

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include <algorithm>
#include <new>
#include <utility>

#include "base/assertion.h"
#include "base/stack.h"
#include "engine/game/model_check.h"
#include "evidence/json_text.h"
#include "space/balanced_space.h"
#include "space/search.h"
#include "verify/certificate.h"

namespace ssar {
namespace {

[[noreturn]] void report_disagreement(const Goal& goal, Verdict verdict) {
  SSAR_FAIL(fmt::format("claim {} was decided as `{}`, but the plain transition rules say otherwise", goal.claim.name,
                        name_of(verdict)));
}

std::vector<Move> moves_of(StateSpace& space, StateId state) {
  std::vector<Move> moves;
  space.moves(state, moves);
  return moves;
}

// Numbers states from the initial one, and names each by the move that first reached it.
class StateList {
 public:
  StateList(const Actions& actions, StateSpace& space) : actions_(actions), space_(space) {}

  void reach(StateId source, const Move& move) {
    if (!numbers_.try_emplace(move.target, numbers_.size()).second) return;
    if (source != last_source_) last_moves_ = moves_of(space_, source);
    last_source_ = source;
    add_to_list(text_,
                fmt::format("[{},{},{}]", number(source), std::ranges::find(last_moves_, move) - last_moves_.begin(),
                            json_string(actions_.label(move.action))));
  }
  std::size_t number(StateId state) const { return numbers_.at(state); }
  std::string member() const { return fmt::format(R"("states":[{}])", text_); }

 private:
  const Actions& actions_;
  StateSpace& space_;
  absl::flat_hash_map<StateId, std::size_t> numbers_{{StateSpace::kInitial, 0}};
  std::optional<StateId> last_source_;
  std::vector<Move> last_moves_;
  std::string text_;
};

bool winner_picks(const Formulas& formulas, FormulaId id, bool holds) {
  const FormulaKind kind =
      formulas[formulas[id].kind == FormulaKind::variable ? formulas.equation(id).body.value() : id].kind;
  return holds ? kind == FormulaKind::disjunction || kind == FormulaKind::diamond
               : kind == FormulaKind::conjunction || kind == FormulaKind::box;
}

Certificate certify_game(const Goal& goal, Verdict verdict, StateSpace& space, Budget& budget) {
  const Strategy strategy = model_check(goal.store(), space, goal.formula, budget)->strategy();
  if (verdict_of(strategy.holds) != verdict) report_disagreement(goal, verdict);
  absl::flat_hash_map<FormulaId, std::size_t> parts;
  for (const FormulaId part : subformulas(goal.store().formulas, goal.formula)) parts.emplace(part, parts.size());
  StateList states(goal.store().actions, space);
  std::string positions;
  for (const Strategy::Node& node : strategy.nodes) {
    for (const Strategy::Edge& edge : node.edges) {
      budget.tick();
      if (edge.move) states.reach(node.state, *edge.move);
    }
    const bool picks = winner_picks(goal.store().formulas, node.formula, strategy.holds);
    const std::string next = picks ? fmt::format(",{}", node.edges.at(0).node) : "";
    add_to_list(positions, fmt::format("[{},{}{}]", states.number(node.state), parts.at(node.formula), next));
  }
  return {"game", fmt::format(R"({{{},"positions":[{}]}})", states.member(), positions)};
}

Certificate certify_deadlock_freedom(const Goal& goal, StateSpace& space) {
  StateList states(goal.store().actions, space);
  for (std::size_t at = 0; at < space.size(); ++at) {
    const auto state = id_at<StateId>(at);
    const std::vector<Move> moves = moves_of(space, state);
    if (moves.empty() && !space.terminated(state)) report_disagreement(goal, Verdict::holds);
    for (const Move& move : moves) states.reach(state, move);
  }
  return {"deadlock", "{" + states.member() + "}"};
}

// Finds a run to a deadlock that has the given actions, so that the slow rules visit few states beside it.
class DeadlockFollower {
 public:
  DeadlockFollower(StateSpace& space, const std::vector<Move>& guide) : space_(space), guide_(guide) {}

  bool follow(StateId state, std::vector<Move>& run) {
    guard_stack();
    if (!tried_.emplace(state, run.size()).second) return false;
    const std::vector<Move> moves = moves_of(space_, state);
    if (run.size() == guide_.size()) return moves.empty() && !space_.terminated(state);
    for (const Move& move : moves) {
      if (move.action != guide_[run.size()].action || move.unhidden != guide_[run.size()].unhidden) continue;
      run.push_back(move);
      if (follow(move.target, run)) return true;
      run.pop_back();
    }
    return false;
  }

 private:
  StateSpace& space_;
  const std::vector<Move>& guide_;
  absl::flat_hash_set<std::pair<StateId, std::size_t>> tried_;
};

Certificate list_run(const Goal& goal, StateSpace& space, const Trace& guide) {
  std::vector<Move> run;
  if (!DeadlockFollower(space, guide.prefix).follow(StateSpace::kInitial, run))
    report_disagreement(goal, Verdict::fails);
  StateList states(goal.store().actions, space);
  StateId state = StateSpace::kInitial;
  for (const Move& move : run) states.reach(std::exchange(state, move.target), move);
  return {"deadlock", "{" + states.member() + "}"};
}

Certificate certify_deadlock(const Goal& goal, StateSpace& space) {
  Budget search_budget(goal.options.limits);
  const auto deadlock = find_deadlock(goal.store(), goal.process, search_budget);
  if (!deadlock) report_disagreement(goal, Verdict::fails);
  return list_run(goal, space, deadlock->trace);
}

}  // namespace

Certificate certify_run_to_deadlock(const Goal& goal, const Trace& run) {
  return with_own_budget(goal, [&](Budget& budget) {
    return list_run(goal, *make_balanced_space(goal.store(), goal.process, budget), run);
  });
}

Certificate with_own_budget(const Goal& goal, absl::FunctionRef<Certificate(Budget&)> certify) {
  try {
    Budget budget(goal.options.limits);
    return certify(budget);
  } catch (const LimitReached& limit) {
    return missing_certificate(fmt::format("the evidence could not be made: {}", limit.what()));
  } catch (const std::bad_alloc&) {
    return missing_certificate("the evidence could not be made: the machine's memory ran out");
  }
}

Certificate certify_again(const Goal& goal, ProcId process, Verdict verdict, Budget& budget) {
  CheckOptions options = goal.options;
  options.certify = true;
  options.pictures = false;
  const Decision again = decide({goal.specification, goal.claim, options, budget, goal.level, process, goal.formula});
  if (again.verdict == Verdict::unknown) return missing_certificate(again.reason);
  if (again.verdict != verdict) report_disagreement(goal, verdict);
  return again.certificate.value_or(missing_certificate("the engine that decided it gave no evidence"));
}

Certificate certify_locally(const Goal& goal, Verdict verdict) {
  return with_own_budget(goal, [&](Budget& budget) {
    const auto space = make_balanced_space(goal.store(), goal.process, budget);
    if (goal.claim.kind != ClaimKind::deadlock_free) return certify_game(goal, verdict, *space, budget);
    return verdict == Verdict::holds ? certify_deadlock_freedom(goal, *space) : certify_deadlock(goal, *space);
  });
}

Certificate missing_certificate(const std::string& reason) { return {kNoEvidence, json_string(reason)}; }

}  // namespace ssar
