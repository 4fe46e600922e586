#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/node_hash_map.h>

#include <functional>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "cspm/evaluator.h"
#include "kernel/csp_operators.h"
#include "space/graph.h"

namespace ssar::cspm {

// What the terms are for. An .ssar file spells c.1.true as c(1,true). Its formulas and steps see more of a process than
// a compression keeps, and its steps may bring any event into it.
enum class Use { in_script, imported, imported_with_steps };

std::string process_name(const Value* process, const Sources& sources);
Span place_of(const Value* process);

// From process values to the kernel's terms. Termination is the action ✓, and a term has terminated just after it.
// After an exception the translator is of no further use.
class Translator {
 public:
  Translator(Evaluator& evaluator, Store& store, const Sources& sources, Use use);

  // What to do with the processes that are left once so many terms are made: `call` gives a call on demand for each.
  struct Defer {
    std::size_t after_terms = SIZE_MAX;
    std::function<ProcId(Value*)> call;
  };

  // With a body for each definition that it reaches. The caller holds no scratch of the heap.
  ProcId process(Value* value, const Defer& defer);
  // The same, but never a call of the value itself.
  ProcId body(Value* value, const Defer& defer);
  ActionId event(Value* value, Span place);
  ActionId tick() const { return tick_; }
  ProcId prefixed(ActionId action, ProcId then) { return processes_.sequence(processes_.action(action), then); }

 private:
  std::vector<std::string> as_arguments(Evaluator::Atoms atoms);
  std::string as_argument(Value* atom);

  struct Term {
    ProcId id = ProcId::stop;
    bool is_silent = false;  // its first move may be tau
    bool may_tick = false;   // or ✓
  };
  struct Entry {
    std::optional<ProcId> call;
    std::optional<Term> body;
    bool is_deferred = false;  // its call leads to one on demand
    std::size_t depth = 0;     // not 0 while its body is made
  };
  // An operand that is needed whole holds the process whose body is being made, or one on demand.
  struct UnfinishedOperand {};
  using Terms = std::vector<Term>;
  using Offer = absl::FunctionRef<void(Value* event, const Env* env)>;

  // translator.cpp. A process that may move now needs its body, to know how it starts. One behind a move can wait.
  Term now(Value* value);
  ProcId later(Value* value);
  ProcId later(const Expr& expr, const Env* env);
  ProcId call_of(Value* value, Entry& entry);
  void expand(Value* value, Entry& entry);
  // Makes all bodies that the term reaches. False if it reaches one that is being made, or is deferred.
  bool complete(ProcId term);
  // The members of a set of events. Of a very large one, only those that the operands can do, unless steps follow.
  Values events_in(Value* set, std::span<const Term> operands, Span place);
  SetId event_set(Value* set, std::span<const Term> operands, Span place);
  SetId event_set(const Expr& set, const Env* env, std::span<const Term> operands);
  SetId with(SetId set, std::vector<ActionId> more);

  // operators.cpp
  Term translate(const Expr& expr, const Env* env);
  Term replicated(const Expr& expr, const Env* env);
  void gather(const Expr& expr, const Env* env, Terms& branches);
  Term external(const Terms& branches, SetId shared);
  Term contest(ProcKind kind, Term left, Term right, SetId set);
  Term internal(const std::vector<ProcId>& branches);
  Term sequence(Term first, ProcId then);
  Term parallel(std::span<const Term> operands, SetId shared);
  std::pair<Term, SetId> alphabetised(std::span<const Term> operands, std::span<const SetId> alphabets);
  Term linked(Term left, Term right, const Expr& links, const Env* env);
  Term hidden(Term inner, SetId set);
  Renaming relation(const Expr& pairs, const Env* env, std::span<const Term> operand);

  // prefixes.cpp
  Term prefix(const Expr& expr, const Env* env);
  void fill(const Expr& expr, std::size_t field, std::size_t end, Value* event, const Env* env, Offer offer);
  void receive(std::span<Expr* const> patterns, bool takes_rest, Value* event, const Env* env, Offer offer);

  // functions.cpp
  Term builtin(Value* call);
  Term offering(SetId set, ProcId then);
  Renaming event_pairs(Value* set);
  Term buffer(Value* call);
  Term prioritised(Value* call);
  Renaming partial_priorities(Value* call);
  Term compressed(Value* call, ProcId operand);
  Term from_graph(const Graph& graph, const std::string& name);

  Evaluator& evaluator_;
  Store& store_;
  Processes& processes_;
  const Sources& sources_;
  Use use_;
  ActionId tick_;
  absl::node_hash_map<const Value*, Entry> entries_;
  absl::flat_hash_map<ProcId, Value*> unmade_;  // by their calls
  Values waiting_;
  std::size_t depth_ = 0;
  std::size_t operand_depth_ = 0;  // the depth at which the innermost `complete` began
  std::size_t instances_ = 0;
  Span sign_;   // of the parallel that is put together
  Span place_;  // of the text that is translated, for a fault of a built-in process
  absl::flat_hash_map<const Value*, ActionId> actions_;
  absl::flat_hash_map<ActionId, Value*> events_;
  absl::flat_hash_map<const Value*, SetId> sets_;
};

}  // namespace ssar::cspm
