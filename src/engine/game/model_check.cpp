#include "engine/game/model_check.h"

#include "engine/game/evidence.h"
#include "engine/game/explorer.h"

namespace ssar::game {
namespace {

class SolvedGame final : public Solution {
 public:
  SolvedGame(const Store& store, StateSpace& space, FormulaId formula, Budget& budget, const PathOracle& oracle,
             StateId start)
      : budget_(budget),
        arena_(store, space, budget),
        rule_(arena_.rules().rule_of(formula)),
        start_(start),
        root_(arena_.position(rule_, start)) {
    Explorer(store, space, arena_, oracle, budget).decide(root_);
  }

  bool holds() const override { return arena_.status(root_) == Status::proved; }
  Strategy strategy(std::size_t max_nodes) override {
    return extract_strategy(arena_, rule_, start_, max_nodes, budget_);
  }
  std::optional<Trace> trace() override { return extract_trace(arena_, root_, budget_); }
  std::optional<Stem> stem(std::size_t max_nodes) override {
    return extract_stem(arena_, rule_, start_, max_nodes, budget_);
  }

 private:
  Budget& budget_;
  Arena arena_;
  RuleId rule_;
  StateId start_;
  Position root_;
};

class StateChecker {
 public:
  StateChecker(const Store& store, StateSpace& space, FormulaId formula, Budget& budget, PathOracle oracle)
      : arena_(store, space, budget),
        rule_(arena_.rules().rule_of(formula)),
        explorer_(store, space, arena_, std::move(oracle), budget) {}

  bool holds_at(StateId state) {
    const Position root = arena_.position(rule_, state);
    explorer_.decide_next(root);
    return arena_.status(root) == Status::proved;
  }

 private:
  Arena arena_;
  RuleId rule_;
  Explorer explorer_;
};

}  // namespace
}  // namespace ssar::game

namespace ssar {

std::unique_ptr<Solution> model_check(const Store& store, StateSpace& space, FormulaId formula, Budget& budget,
                                      const PathOracle& oracle, StateId start) {
  return std::make_unique<game::SolvedGame>(store, space, formula, budget, oracle, start);
}

std::function<bool(StateId)> make_state_checker(const Store& store, StateSpace& space, FormulaId formula,
                                                Budget& budget, PathOracle oracle) {
  auto checker = std::make_shared<game::StateChecker>(store, space, formula, budget, std::move(oracle));
  return [checker = std::move(checker)](StateId state) { return checker->holds_at(state); };
}

}  // namespace ssar
