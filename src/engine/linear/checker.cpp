#include "engine/linear/checker.h"

#include <algorithm>

#include "base/stack.h"
#include "engine/linear/lassos.h"

namespace ssar::linear {
namespace {

// Whether the formula looks no further than one move, and is a tree of at most `room` nodes.
bool is_plain(const Formulas& formulas, FormulaId formula, bool has_moved, std::size_t& room) {
  const Formula node = formulas[formula];
  if (room == 0 || node.kind == FormulaKind::variable || (has_moved && node.is_modality())) return false;
  --room;
  return is_path_quantifier(node) || std::ranges::all_of(formulas.children(formula), [&](FormulaId child) {
           return is_plain(formulas, child, has_moved || node.is_modality(), room);
         });
}

// Running out of states only costs the result of `work`.
template <typename Work>
std::optional<bool> unless_states_run_out(Work work) {
  try {
    return work();
  } catch (const LimitReached& limit) {
    if (limit.limit() != Limit::states) throw;
    return std::nullopt;
  }
}

}  // namespace

Checker::Checker(const Store& store, StateSpace& plain, std::span<const Fairness> fairness, Budget& budget,
                 std::size_t allowance)
    : store_(store),
      plain_(plain),
      budget_(budget),
      weak_(assumes(fairness, Fairness::Kind::progress) ? std::make_unique<WeakSpace>(plain, budget, allowance)
                                                        : nullptr),
      graph_(space()),
      oracle_([this](StateId state, FormulaId formula) { return holds(state, formula); }),
      assumptions_(store, graph_, fairness, oracle_),
      runs_{store, graph_, assumptions_, oracle_, budget} {}

Checker::Checker(const Store& store, QuotientSpace& quotient, std::span<const Fairness> fairness, Budget& budget)
    : Checker(store, quotient, fairness, budget, SIZE_MAX) {
  quotient_ = &quotient;
}

bool Checker::decide(FormulaId formula) {
  formula_ = formula;
  if (!is_path_quantifier(store_.formulas[formula])) {
    has_played_game_ = true;
    solution_ = model_check(store_, space(), formula, budget_, oracle_);
  }
  holds_ = solution_ ? solution_->holds() : holds(StateSpace::kInitial, formula);
  return holds_;
}

Checker::Question& Checker::question(FormulaId formula) {
  if (const auto known = questions_.find(formula); known != questions_.end()) return known->second;
  constexpr std::size_t kLargestPlainFormula = 256;
  const Formula node = store_.formulas[formula];
  Question fresh;
  if (is_path_quantifier(node)) {
    fresh.search = std::make_unique<RunSearch>(runs_, node.operand(), node.kind == FormulaKind::all_runs);
  } else if (std::size_t room = kLargestPlainFormula; !is_plain(store_.formulas, formula, false, room)) {
    has_played_game_ = true;
    fresh.game = make_state_checker(store_, space(), formula, budget_, oracle_);
  }
  return questions_.emplace(formula, std::move(fresh)).first->second;
}

bool Checker::holds(StateId state, FormulaId formula) {
  guard_stack();
  Question& asked = question(formula);
  asked.answers.grow_to(index(state) + std::size_t{1});
  if (const Answer answer = asked.answers[index(state)]; answer != Answer::unknown) return answer == Answer::yes;
  const bool result = asked.search || asked.game ? solve(asked, state, formula) : evaluate(state, formula);
  asked.answers[index(state)] = result ? Answer::yes : Answer::no;
  return result;
}

// An outer search goes on with what it has when the states run out. It must not ask a solver that was cut off midway.
bool Checker::solve(Question& asked, StateId state, FormulaId formula) {
  if (asked.cut_off) std::rethrow_exception(asked.cut_off);
  try {
    if (asked.game) return asked.game(state);
    return asked.search->find(state).value() == (store_.formulas[formula].kind == FormulaKind::some_runs);
  } catch (const LimitReached&) {
    asked.cut_off = std::current_exception();
    throw;
  }
}

// Most atoms only ask what is enabled. A game for each would work out all moves again.
bool Checker::evaluate(StateId state, FormulaId formula) {
  const Formula node = store_.formulas[formula];
  const auto here = [&](FormulaId operand) { return evaluate(state, operand); };
  switch (node.kind) {
    case FormulaKind::truth: return true;
    case FormulaKind::falsity: return false;
    case FormulaKind::terminated: return plain_.terminated(state);
    case FormulaKind::not_terminated: return !plain_.terminated(state);
    case FormulaKind::at: return plain_.passes(state, store_.formulas.test(formula));
    case FormulaKind::not_at: return !plain_.passes(state, store_.formulas.test(formula));
    case FormulaKind::conjunction: return std::ranges::all_of(store_.formulas.operands(formula), here);
    case FormulaKind::disjunction: return std::ranges::any_of(store_.formulas.operands(formula), here);
    case FormulaKind::diamond:
    case FormulaKind::box: break;
    default: return holds(state, formula);
  }
  const bool is_diamond = node.kind == FormulaKind::diamond;
  bool is_settled = false;
  graph_.for_each_move(state, [&](RunGraph::Label label, StateId target) {
    if (is_settled || label == RunGraph::kIdleLabel) return;
    is_settled =
        store_.actions.contains(node.labels, graph_.action(label)) && evaluate(target, node.operand()) == is_diamond;
  });
  return is_settled == is_diamond;
}

std::optional<Witness> Checker::witness() {
  std::optional<Witness> found = solution_ ? follow_strategy() : Witness{.quantifier = formula_};
  if (!found || store_.formulas[found->quantifier].kind != (holds_ ? FormulaKind::some_runs : FormulaKind::all_runs)) {
    return std::nullopt;
  }
  Lassos::Found run = Lassos(*search(found->quantifier), budget_).run_from(found->start());
  found->run = std::move(run.run);
  found->decided_after = run.decided_after;
  if (found->run.loop.empty()) complete(*found);
  found->run = fold(std::move(found->run), found->start());
  return found;
}

// To the end of the winner's strategy, if that is one path.
std::optional<Witness> Checker::follow_strategy() {
  constexpr std::size_t kLongestLead = 100'000;
  const Strategy strategy = solution_->strategy(kLongestLead);
  if (strategy.truncated) return std::nullopt;
  Witness found;
  for (std::size_t at = 0; at < strategy.nodes.size(); ++at) {
    const std::vector<Strategy::Edge>& edges = strategy.nodes[at].edges;
    if (edges.empty()) break;
    if (edges.size() > 1 || edges.front().node != at + 1) return std::nullopt;
    if (const std::optional<Move>& move = edges.front().move) found.lead.push_back(*move);
  }
  found.quantifier = strategy.nodes.back().formula;
  if (store_.formulas[found.quantifier].kind == FormulaKind::variable) {
    found.quantifier = store_.formulas.equation(found.quantifier).body.value();
  }
  return found;
}

std::optional<Trace> Checker::fair_lasso(StateId start, std::size_t max_work) {
  RunSearch any(runs_, FormulaId::truth, false, true);
  if (unless_states_run_out([&] { return any.find(start, max_work); }) != true) return std::nullopt;
  return Lassos(any, budget_).run_from(start).run;
}

// An infinite state space may have no cycle, so the search is a short one.
void Checker::complete(Witness& witness) {
  constexpr std::size_t kLeastWork = 1024;
  std::vector<Move>& prefix = witness.run.prefix;
  std::optional<Trace> rest = fair_lasso(prefix.empty() ? witness.start() : prefix.back().target, kLeastWork);
  if (!rest) return;
  prefix.insert(prefix.end(), rest->prefix.begin(), rest->prefix.end());
  witness.run.loop = std::move(rest->loop);
}

std::optional<Trace> Checker::branching_trace() { return solution_ ? solution_->trace() : std::nullopt; }

std::optional<bool> Checker::has_fair_run() {
  constexpr std::size_t kLeastWork = 50'000;
  RunSearch any(runs_, FormulaId::truth, false);
  return unless_states_run_out([&] { return any.find(StateSpace::kInitial, kLeastWork + 4 * work()); });
}

Trace Checker::plain_run(Trace run) {
  const auto is_idle = [](const Move& move) { return move.action == ActionId::idle; };
  std::erase_if(run.prefix, is_idle);
  std::erase_if(run.loop, is_idle);
  run = fold(weak_ ? spell_out(run) : std::move(run), StateSpace::kInitial);
  return quotient_ != nullptr ? quotient_->lift(run) : run;
}

Trace Checker::spell_out(const Trace& weak_run) {
  const StateId turn = weak_run.prefix.empty() ? StateSpace::kInitial : weak_run.prefix.back().target;
  Trace run{weak_->spell_out(StateSpace::kInitial, weak_run.prefix), weak_->spell_out(turn, weak_run.loop),
            weak_run.truncated};
  const auto is_visible = [](const Move& move) { return move.action != ActionId::tau; };
  const bool only_idles = !weak_run.loop.empty() && run.loop.empty();
  if (only_idles && std::ranges::none_of(moves(turn), is_visible)) weak_->run_out(turn, run);
  return run;
}

std::vector<Move> Checker::moves(StateId state) {
  std::vector<Move> all;
  graph_.for_each_move(state,
                       [&](RunGraph::Label label, StateId target) { all.push_back(graph_.move(label, target)); });
  return all;
}

std::optional<bool> Checker::known(StateId state, FormulaId formula) const {
  const auto asked = questions_.find(formula);
  if (asked == questions_.end() || index(state) >= asked->second.answers.size()) return std::nullopt;
  const Answer answer = asked->second.answers[index(state)];
  return answer == Answer::unknown ? std::nullopt : std::optional(answer == Answer::yes);
}

RunSearch* Checker::search(FormulaId quantifier) {
  const auto asked = questions_.find(quantifier);
  return asked == questions_.end() ? nullptr : asked->second.search.get();
}

std::size_t Checker::work() const {
  std::size_t sum = 0;
  for (const auto& [formula, asked] : questions_) sum += asked.search ? asked.search->work() : 0;
  return sum;
}

}  // namespace ssar::linear
