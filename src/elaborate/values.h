#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <absl/functional/function_ref.h>

#include <span>
#include <string>
#include <vector>

#include "base/indivisible.h"
#include "elaborate/compiler.h"
#include "elaborate/program.h"

namespace ssar {

using data::Value;

// The values of the locals, by slot.
using Frame = std::vector<Value>;

// A declaration with its arguments.
using Instance = std::pair<const Declaration*, Frame>;

// The text is too large to spell out, but may still be run with its instances made on demand.
class TooLargeToList : public InputError {
 public:
  using InputError::InputError;
};

// Evaluates resolved expressions, patterns, domains and binders. Every method throws InputError, which for a bad value
// is a data::ValueError. It may outlive the loading, if it is charged to another budget.
class Evaluator {
 public:
  // While it lives, the evaluator ticks that budget.
  class Charge {
   public:
    Charge(Evaluator& values, Budget& budget)
        : interpreter_(values.interpreter_), before_(interpreter_.charge_to(&budget)) {}
    Charge(const Charge&) = delete;
    Charge& operator=(const Charge&) = delete;
    ~Charge() { interpreter_.charge_to(before_); }

   private:
    data::Interpreter& interpreter_;
    Budget* before_;
    Indivisible turn_;  // the engines of a race share the interpreter
  };

  Evaluator(const Program& program, Budget& budget)
      : program_(program), interpreter_(budget), compiler_(program, interpreter_) {}

  data::Interpreter& interpreter() { return interpreter_; }
  data::Values& table() { return interpreter_.values(); }
  Compiler& compiler() { return compiler_; }

  Value value(const Node& expression, const Frame& frame);
  bool holds(const Node& condition, const Frame& frame);
  // If it matches, `frame` is extended by the values of its inputs.
  bool matches(const Node& pattern, Value value, Frame& frame);
  // The branch that a `condition` or a `match` takes. `frame` is extended by what its pattern binds.
  const Node& select(const Node& node, Frame& frame);
  // For a construct whose last two children are binders and a body: calls `visit` with `frame` extended by each choice
  // of values that meets the condition, in order. The values count towards the limit of one claim.
  void for_each(const Node& construct, Frame& frame, absl::FunctionRef<void()> visit);
  // The same for binders alone, and without that limit.
  void bind_each(std::span<Node* const> binders, Frame& frame, absl::FunctionRef<void()> visit, bool counts = false);
  // The values of a domain, in order. They stay valid.
  std::span<const Value> list(const Node& domain, const Frame& frame);
  // Up to just over `most`.
  std::size_t count(const Node& domain, const Frame& frame, std::size_t most);
  bool contains(const Node& domain, Value value, const Frame& frame);
  // The arguments of a `use` or a typed action, each checked against its parameter's domain.
  Instance instance(const Node& use, const Frame& frame);
  // Checks the last value of `frame`, whose other values are those that the parameter's domain sees.
  void require_argument(data::Function& function, std::size_t position, const Frame& frame, Span place);
  // Evaluates a constant or a type for the sake of its errors.
  void check(const Declaration& declaration);

  // The slots that a text reads, in order. Those that it binds itself are among them, above those of its frame.
  const std::vector<std::size_t>& slots_read(const Node& node);

  std::string print(Value value) { return table().print(value); }
  std::string print(const std::string& name, std::span<const Value> arguments);
  std::string print(const Instance& instance) { return print(instance.first->name, instance.second); }
  // Each claim may bind up to kMaxBindings values.
  void start_claim();
  bool is_under_binder() const { return binder_depth_ > 0; }

 private:
  // Runs `work` on the slots of `frame`, with room for those that the code binds.
  template <typename Work>
  auto with_slots(const data::Code& code, const Frame& frame, Work work);
  void rehearse(const Node& node, Frame& frame);
  bool leads_to_binders(const Node& node);
  void count_values(const Node& binder, const Frame& frame);
  void evaluate_bounds(data::Code& domain, Value* locals);

  const Program& program_;
  data::Interpreter interpreter_;
  Compiler compiler_;
  std::size_t bindings_ = 0;
  std::size_t binder_depth_ = 0;
  absl::flat_hash_set<const Node*> rehearsed_;
  absl::flat_hash_map<const Node*, bool> leads_to_binders_;
  std::map<const Node*, std::vector<std::size_t>> slots_read_;
};

// What an elaborator knows a recursion variable by.
inline Value variable_value(std::size_t number) { return Value::of(Value::Kind::variable, number); }

// The `?x` in a pattern, or in the arguments of a call or an action, from left to right.
std::vector<const Node*> inputs_of(const Node& pattern);

}  // namespace ssar
