#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/source.h"
#include "kernel/action.h"

namespace ssar {

enum class FormulaId : std::uint32_t { truth = 0, falsity = 1, terminated = 2, not_terminated = 3 };
enum class VariableId : std::uint32_t {};
enum class FormulaListId : std::uint32_t {};

class Budget;
class FormulaMaker;

// A question about the calls that a state is just at: `at(…)`. See `running_calls` in kernel/on_demand.h.
class CallTest {
 public:
  virtual ~CallTest() = default;
  // It may throw InputError, if its condition has no value.
  virtual bool passes(std::span<const std::string_view> calls, Budget& budget) = 0;
  // As it was written, with the values of the names that are bound around it.
  virtual std::string text() const = 0;
  // The calls that make it pass, and what they bind, in words. Empty if it does not pass.
  virtual std::string witness(std::span<const std::string_view> calls, Budget& budget) = 0;
};

// Negation normal form. Below all_runs and some_runs the same kinds are read on a run, down to the next `state`.
enum class FormulaKind : std::uint8_t {
  truth,
  falsity,
  terminated,
  not_terminated,
  conjunction,  // Formulas::operands, two or more
  disjunction,
  diamond,    // <labels>operand()
  box,        // [labels]operand()
  variable,   // variable(): a fixed point, and each use of its variable
  all_runs,   // operand(), which is closed
  some_runs,  // operand(), which is closed
  state,      // operand(), which is closed
  at,         // Formulas::test
  not_at,
};

struct Formula {
  FormulaKind kind = FormulaKind::truth;
  std::uint32_t detail = 0;
  Labels labels;

  FormulaId operand() const { return id_at<FormulaId>(detail); }
  VariableId variable() const { return id_at<VariableId>(detail); }
  bool is_modality() const { return kind == FormulaKind::diamond || kind == FormulaKind::box; }
  bool is_junction() const { return kind == FormulaKind::conjunction || kind == FormulaKind::disjunction; }
  bool is_call_test() const { return kind == FormulaKind::at || kind == FormulaKind::not_at; }
  bool operator==(const Formula&) const = default;
};

enum class Fixpoint : std::uint8_t { least, greatest };

// One equation. A formula is a graph whose cycles all pass through variables, and on each cycle the variable of least
// rank is the outermost: it decides. Two variables of one rank on one cycle are of one kind.
struct Variable {
  std::string name;  // the user's; empty for one that a regular modality or a reduction made. Not unique.
  Fixpoint fixpoint = Fixpoint::least;
  std::uint32_t rank = 0;
  Span span;
  std::optional<FormulaId> body;  // absent while it is being built, and with a maker
  // Of a variable that stands for a whole formula whose instances are made on demand. See kernel/on_demand.h.
  std::shared_ptr<FormulaMaker> maker;
};

// Owns the ground, hash-consed formulas. They are kept as written: nothing is simplified.
class Formulas {
 public:
  Formulas();

  // `true` or `false` for no operand, and the operand itself for one.
  FormulaId conjunction(std::vector<FormulaId> operands);
  FormulaId disjunction(std::vector<FormulaId> operands);
  FormulaId diamond(Labels labels, FormulaId then) { return make({FormulaKind::diamond, index(then), labels}); }
  FormulaId box(Labels labels, FormulaId then) { return make({FormulaKind::box, index(then), labels}); }
  FormulaId variable(VariableId variable) { return make({FormulaKind::variable, index(variable), {}}); }
  FormulaId all_runs(FormulaId path) { return make({FormulaKind::all_runs, index(path), {}}); }
  FormulaId some_runs(FormulaId path) { return make({FormulaKind::some_runs, index(path), {}}); }
  FormulaId state(FormulaId formula) { return make({FormulaKind::state, index(formula), {}}); }
  FormulaId at(std::shared_ptr<CallTest> test, bool is_positive);
  FormulaId on_demand(std::string name, Span span, std::shared_ptr<FormulaMaker> maker);
  FormulaId make(Formula node);

  // Without a rank, the variable is inside all that were declared before it. A copy passes its original's rank.
  VariableId declare(std::string name, Fixpoint fixpoint, Span span = {}, std::optional<std::uint32_t> rank = {});
  void define(VariableId variable, FormulaId body) { variables_[index(variable)].body = body; }

  // By value, as making a formula may move the nodes. References and spans stay valid.
  Formula operator[](FormulaId id) const { return nodes_[index(id)]; }
  std::span<const FormulaId> operands(FormulaId junction) const {
    return lists_[id_at<FormulaListId>((*this)[junction].detail)];
  }
  const Variable& operator[](VariableId id) const { return variables_[index(id)]; }
  // The equation that a formula of kind `variable` names.
  const Variable& equation(FormulaId id) const { return (*this)[(*this)[id].variable()]; }
  // Of a formula of kind `at` or `not_at`.
  CallTest& test(FormulaId id) const { return *tests_[(*this)[id].detail]; }
  bool has_tests() const { return !tests_.empty(); }
  bool is_on_demand(FormulaId id) const { return (*this)[id].kind == FormulaKind::variable && equation(id).maker; }
  // The operands; for a variable its body, if it has one yet. Throws NotListed for one with a maker.
  std::vector<FormulaId> children(FormulaId id) const;
  std::size_t size() const { return nodes_.size(); }

  // See Store.
  struct Mark {
    std::size_t nodes, lists, variables, tests;
    std::uint32_t next_rank;
  };
  Mark mark() const { return {nodes_.size(), lists_.size(), variables_.size(), tests_.size(), next_rank_}; }
  void roll_back(Mark mark);
  std::size_t weight() const { return nodes_.size() + lists_.weight() + variables_.size(); }

 private:
  FormulaId junction(FormulaKind kind, FormulaId unit, std::vector<FormulaId> operands);

  std::vector<Formula> nodes_;
  IdTable table_;
  Lists<FormulaId, FormulaListId> lists_;
  std::deque<Variable> variables_;
  std::vector<std::shared_ptr<CallTest>> tests_;
  std::uint32_t next_rank_ = 0;
};

// Each formula under `root` once, through variables, parents first and from left to right.
std::vector<FormulaId> subformulas(const Formulas& formulas, FormulaId root);

// The dual of a formula all of whose variables have their bodies.
FormulaId negate(Formulas& formulas, FormulaId formula);

bool has_path_formula(const Formulas& formulas, FormulaId root);
bool has_call_test(const Formulas& formulas, FormulaId root);

}  // namespace ssar
