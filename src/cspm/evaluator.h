#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/node_hash_map.h>
#include <absl/functional/function_ref.h>

#include <optional>
#include <span>
#include <vector>

#include "base/diagnostic.h"
#include "base/limits.h"
#include "cspm/captures.h"
#include "cspm/resolve.h"
#include "cspm/value.h"

namespace ssar::cspm {

// A limit that one place of the script is the cause of.
class TooLarge : public LimitReached {
 public:
  TooLarge(Span place, const std::string& reason) : LimitReached(Limit::size, reason), place_(place) {}
  Span place() const { return place_; }

 private:
  Span place_;
};

// CSPM's functional language, by need. A process is a value that names it: a call with its arguments, or an operator
// with the variables that it uses. Equal names are one value, which is what makes a recursive process finite.
//
// An error of the script is an InputError. What is infinite or too large is LimitReached.
class Evaluator {
 public:
  using Atoms = std::span<Value* const>;
  struct Closure {
    const Expr* expr;
    const Env* env;
  };

  Evaluator(const Program& program, Budget& budget) : program_(program), budget_(&budget) {}

  void charge_to(Budget& budget) { budget_ = &budget; }
  Budget& budget() { return *budget_; }
  Heap& heap() { return heap_; }

  // evaluate.cpp. These two give the outermost form; the items may still be put off.
  Value* evaluate(const Expr& start, const Env* env);
  Value* force(Value* value);
  // Wholly evaluated and interned.
  Value* ground(Value* value, Span place);
  Value* ground(const Expr& expr, const Env* env) { return ground(evaluate(expr, env), expr.span); }
  // Forces the value. `nil` stands for any sequence, `set` for any set, and `process` for any process.
  Value* expect(Form form, Value* value, Span place);
  Value* expect(Form form, const Expr& expr, const Env* env) { return expect(form, evaluate(expr, env), expr.span); }
  bool holds(const Expr& condition, const Env* env) { return expect(Form::boolean, condition, env)->number != 0; }
  Value* global(const Binding& binding);
  Value* apply(Value* function, Atoms arguments, Span place);
  // The text of a process that is not built in.
  Closure unfold(Value* process);
  const Env* enter(const Expr& let, const Env* env);
  Value* suspend(const Expr& process, const Env* env);

  // operations.cpp
  bool equal(Value* one, Value* other, Span place);
  // Each item of a sequence, unevaluated.
  Values items_of(Value* sequence, Span place);
  Value* sequence_of(Atoms items, Value* rest = nullptr);
  Value* map_of(Values keys_and_values);
  // Calls `visit` for each way through the statements, whose generators range over sets, or else over sequences.
  void for_each(std::span<Expr* const> statements, Form source, const Env* env,
                absl::FunctionRef<void(const Env*)> visit);

  // patterns.cpp. Extends `env` if the value matches.
  bool match(const Expr& pattern, Value* value, const Env*& env);

  // sets.cpp. The sets are forced, and the members ground.
  Atoms members(Value* set, Span place);
  bool is_listable(Value* set);
  double size_bound(Value* set);
  bool contains(Value* set, Value* member);
  bool is_subset(Value* one, Value* other, Span place);
  Value* range(std::int64_t from, std::int64_t to);
  Value* join(Values sets);
  Value* intersection(Value* one, Value* other, Span place);
  Value* difference(Value* one, Value* other, Span place);
  Value* events();

  // dots.cpp. It is an error if a field is outside its type.
  Value* dot(Atoms left, Atoms right, Span place);
  // Where the field that starts at `first` ends; nothing if the atoms end before it does.
  std::optional<std::size_t> field_end(Atoms atoms, std::size_t first);
  bool is_complete(Value* value) { return field_end(atoms_of(value), 0) == atoms_of(value).size(); }
  bool is_event(Value* value);
  Value* completions(Value* prefix, Span place);
  // The values of the next field of a prefix that is not complete.
  Values next_fields(Atoms prefix, Span place);

 private:
  // The first field that a prefix lacks, or has only begun.
  struct Gap {
    Atoms types;  // of that field and those after it
    Atoms begun;
  };

  Value* delay(const Expr& expr, const Env* env);
  Value* resume(Value& work);
  Value* look_up(const Binding& binding, const Env* env);
  Value* constant(Value* name);
  Value* define(const Binding& binding, const Env* env);
  Values capture(const Captures::List& variables, const Env* env);
  const Env* restore(const Captures::List& variables, Atoms values);
  Value* ground_or_fault(Value* value, Span place);
  Value* ground_sequence(Value* sequence, Span place);
  // The result, or else the body that gives it.
  Value* call(Value* function, Atoms arguments, Span place, Closure& body);
  Closure choose_clause(const Binding& function, Atoms arguments, const Env* env, Span place);

  Value* operate(const Expr& expr, const Env* env);
  Value* calculate(const Expr& expr, const Env* env);
  bool is_below(Value* one, Value* other, bool or_equal, Span place);
  Value* collect(const Expr& expr, const Env* env);
  Value* generate(const Expr& list, std::size_t statement, const Env* env, Value* rest);
  Value* resume_sequence(Value& work);
  std::pair<std::int64_t, std::int64_t> bounds(const Expr& range, const Env* env);

  bool match_dots(const Expr& pattern, Value* value, const Env*& env);
  bool match_pieces(const Expr& pattern, Value* sequence, const Env*& env);

  Values list_members(Value* set, Span place);
  double estimate(Value* set);
  Values product(Atoms sets, Form form, Span place);

  const Values& field_types(const Binding& symbol);
  void append_fields(Value* type, Span place, Values& fields);
  std::size_t width(Value* set, Span place);
  Value* type_set(const Binding& type);
  Value* as_type(Value* value, Span place);
  Gap gap(Atoms prefix);
  void check_fields(Value* value, Span place);
  void extend(Values& prefix, Span place, Values& complete);

  const Program& program_;
  Budget* budget_;
  Heap heap_;
  Captures captures_;
  Values globals_;  // by the id of their bindings
  Diagnostics faults_;
  absl::node_hash_map<const Binding*, std::optional<Values>> field_types_;  // empty while it is evaluated
  absl::flat_hash_map<const Value*, double> size_bounds_;
};

}  // namespace ssar::cspm
