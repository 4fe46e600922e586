#include "engine/symbolic/certificate.h"

#include <fmt/format.h>

#include "base/assertion.h"
#include "base/stack.h"
#include "engine/certify.h"
#include "engine/choice/choice.h"
#include "engine/registry.h"
#include "engine/symbolic/count.h"
#include "evidence/json_text.h"

namespace ssar::symbolic {
namespace {

bool rests_on_invariants(const Goal& goal, bool holds) {
  if (goal.claim.kind != ClaimKind::satisfies) return holds && goal.claim.kind == ClaimKind::deadlock_free;
  const Formulas& formulas = goal.store().formulas;
  if (has_call_test(formulas, goal.formula)) return false;
  return std::ranges::all_of(subformulas(formulas, goal.formula), [&](FormulaId part) {
    return formulas[part].kind != FormulaKind::variable ||
           (formulas.equation(part).fixpoint == Fixpoint::greatest) == holds;
  });
}

class InvariantWriter {
 public:
  InvariantWriter(const Goal& goal, const Answered& answered, Budget& budget)
      : goal_(goal),
        answered_(answered),
        network_(answered.explored.network),
        system_(*answered.explored.system),
        budget_(budget),
        rules_(goal.store(), budget) {}

  std::string write() {
    if (network_.groups.size() > 1) throw LimitReached(Limit::size, "a component has a large parallel inside it");
    network_.vectors(budget_);  // the checker lists them, so they must not be too many
    std::string shape;
    add_shape(network_.components().root(), shape);
    const std::vector<std::vector<Value>> occurring = occurring_values(system_);
    numbers_.resize(occurring.size());
    std::string components;
    for (Level level = 1; level < occurring.size(); ++level) {
      add_to_list(components, fmt::format(R"({{"leaf":{},"states":[{}]}})", system_.model().leaves[level - 1],
                                          list_states(level, occurring[level])));
    }
    std::vector<Set> sets{system_.reachable()};
    if (goal_.claim.kind == ClaimKind::satisfies) {
      sets.clear();
      for (const FormulaId part : subformulas(goal_.store().formulas, goal_.formula)) {
        sets.push_back(answered_.holds ? answered_.meaning.at(part) : system_.reachable() - answered_.meaning.at(part));
      }
    }
    std::string roots;
    for (const Set& set : sets)
      add_to_list(roots, std::to_string(write_node(system_.relations().height(), set.node())));
    return fmt::format(R"({{"shape":"{}","components":[{}],"nodes":[{}],"sets":[{}]}})", shape, components, nodes_,
                       roots);
  }

 private:
  void add_shape(ProcId term, std::string& shape) {
    guard_stack();
    const bool is_operator = network_.components().is_operator(term);
    shape += is_operator ? 'o' : 'c';
    if (!is_operator) return;
    for (const ProcId operand : goal_.store().processes.children(term)) add_shape(operand, shape);
  }

  // By the plain rules, as the checker will find them.
  std::string list_states(Level level, const std::vector<Value>& occurring) {
    const network::Leaf& leaf = network_.leaves[system_.model().leaves[level - 1]];
    const absl::flat_hash_set<Value> wanted(occurring.begin(), occurring.end());
    absl::flat_hash_map<Value, std::size_t>& numbers = numbers_[level] = {{0, 0}};
    std::vector<ProcId> terms{leaf.table->states.front().term};
    std::string text;
    for (std::size_t source = 0; source < terms.size() && numbers.size() < wanted.size(); ++source) {
      const std::vector<TermMove> moves = rules_.moves(terms[source]);
      for (std::size_t at = 0; at < moves.size(); ++at) {
        const ProcId target = moves[at].target;
        const auto value = leaf.table->state_ids.find(rules_.terminated(target) ? ProcId::done : target);
        if (value == leaf.table->state_ids.end()) throw LimitReached(Limit::size, "a table names its states otherwise");
        if (!wanted.contains(value->second) || !numbers.try_emplace(value->second, terms.size()).second) continue;
        terms.push_back(target);
        add_to_list(text,
                    fmt::format("[{},{},{}]", source, at, json_string(goal_.store().actions.label(moves[at].action))));
      }
    }
    return text;
  }

  std::size_t write_node(Level level, Node node) {
    if (node <= kLeaf) return node;
    if (const auto known = written_.find(node); known != written_.end()) return known->second;
    guard_stack();
    budget_.tick();
    std::map<std::size_t, std::size_t> arcs;
    for (const Arc arc : system_.diagrams().arcs(node))
      arcs[numbers_[level].at(arc.value)] = write_node(level - 1, arc.child);
    std::string text;
    for (const auto& [value, child] : arcs) add_to_list(text, fmt::format("{},{}", value, child));
    add_to_list(nodes_, "[" + text + "]");
    return written_.emplace(node, written_.size() + 2).first->second;
  }

  const Goal& goal_;
  const Answered& answered_;
  const network::Network& network_;
  System& system_;
  Budget& budget_;
  Rules rules_;
  std::vector<absl::flat_hash_map<Value, std::size_t>> numbers_;  // by level
  absl::flat_hash_map<Node, std::size_t> written_;
  std::string nodes_;
};

Certificate certify_invariants(const Goal& goal, Verdict verdict, const Answered* answered) {
  constexpr std::uint64_t kMostWork = 30'000'000;
  return with_own_budget(goal, [&](Budget& budget) -> Certificate {
    if (answered != nullptr) {
      const Charging charging(*answered->explored.system, budget);
      return {"invariant", InvariantWriter(goal, *answered, budget).write()};
    }
    require_bounded(goal.store(), goal.process);
    const Answered own = answer(goal, budget, kMostWork);
    SSAR_ASSERT(verdict_of(own.holds) == verdict, "the symbolic engine disagrees on claim " + goal.claim.name);
    return {"invariant", InvariantWriter(goal, own, budget).write()};
  });
}

// The usual engine's, if that decides within few states. Those who left the choice to ssar wait for more.
std::optional<Certificate> certify_if_small(const Goal& goal, Verdict verdict, const Answered* answered) {
  const bool is_automatic = goal.options.engine == kAutomatic;
  const std::uint64_t most_states = is_automatic ? 2'000'000 : 100'000;
  CheckOptions options = goal.options;
  options.engine = kLocalEngine.name;
  options.mode = Mode::direct;
  options.certify = false;
  options.limits.max_states = std::min(options.limits.max_states, most_states);
  try {
    Budget budget(options.limits);
    // In the race it has had its chance to end early.
    if (is_automatic && answered != nullptr && verdict == Verdict::holds) {
      const Charging charging(*answered->explored.system, budget);
      if (std::strtod(count_states(*answered->explored.system).c_str(), nullptr) > static_cast<double>(most_states)) {
        return std::nullopt;
      }
    }
    decide({goal.specification, goal.claim, options, budget, goal.level, goal.process, goal.formula});
  } catch (const LimitReached&) {
    return std::nullopt;
  }
  options.limits = goal.options.limits;
  const Goal again{goal.specification, goal.claim, options, goal.budget, goal.level, goal.process, goal.formula};
  if (goal.is_branching_time()) return certify_locally(again, verdict);
  return with_own_budget(again, [&](Budget& budget) { return certify_again(again, goal.process, verdict, budget); });
}

}  // namespace

Certificate certify_without_states(const Goal& goal, const Decision& decision, const Answered* answered) {
  if (goal.claim.kind == ClaimKind::deadlock_free && decision.trace)
    return certify_run_to_deadlock(goal, *decision.trace);
  Certificate certificate = missing_certificate(
      "evidence that lists no states is known only for deadlock freedom and for safety without `at`, and the states "
      "are many; --engine local would list them");
  if (rests_on_invariants(goal, decision.verdict == Verdict::holds)) {
    certificate = certify_invariants(goal, decision.verdict, answered);
    if (certificate.kind != kNoEvidence) return certificate;
  }
  return certify_if_small(goal, decision.verdict, answered).value_or(certificate);
}

}  // namespace ssar::symbolic
