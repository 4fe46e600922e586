#include <absl/container/inlined_vector.h>
#include <fmt/core.h>

#include <algorithm>

#include "base/stack.h"
#include "cspm/builtins.h"
#include "cspm/evaluator.h"
#include "syntax/input_limits.h"

namespace ssar::cspm {
namespace {

// Marks a value while it is computed, to find one that needs itself.
class Running {
 public:
  explicit Running(Value& value) : value_(value) {
    if (!std::exchange(value.is_running, true)) return;
    const Span place = value.binding != nullptr ? value.binding->span
                       : value.expr != nullptr  ? value.expr->span
                                                : Span{};
    throw InputError(place,
                     fmt::format("{} is defined in terms of itself",
                                 value.binding != nullptr ? "`" + value.binding->name + "`" : "this value"),
                     "a recursive process needs an event or an internal choice before it calls itself");
  }
  Running(const Running&) = delete;
  Running& operator=(const Running&) = delete;
  ~Running() { value_.is_running = false; }

 private:
  Value& value_;
};

Value* find_in(const Env* env, const Binding* binding) {
  for (; env != nullptr; env = env->outer) {
    if (env->binding == binding) return env->value;
  }
  return nullptr;
}

}  // namespace

Value* Evaluator::evaluate(const Expr& start, const Env* env) {
  guard_stack();
  for (Closure next{&start, env};;) {
    budget_->tick();
    const Expr& expr = *next.expr;
    if (expr.op == Op::name) return force(look_up(*expr.binding, next.env));
    if (expr.op == Op::let) {
      next = {&expr[0], enter(expr, next.env)};
    } else if (expr.op == Op::conditional) {
      next.expr = &expr[holds(expr[0], next.env) ? 1 : 2];
    } else if (expr.op == Op::apply) {
      absl::InlinedVector<Value*, 4> arguments;
      for (const Expr* argument : std::span(expr.parts).subspan(1)) arguments.push_back(delay(*argument, next.env));
      if (Value* result = call(expect(Form::function, expr[0], next.env), arguments, expr.span, next)) return result;
    } else {
      return is_process_operator(expr.op) ? suspend(expr, next.env) : operate(expr, next.env);
    }
  }
}

Value* Evaluator::delay(const Expr& expr, const Env* env) {
  if (expr.op == Op::number) return heap_.integer(expr.number);
  if (expr.op == Op::name && expr.binding->kind == Binding::Kind::variable) return find_in(env, expr.binding);
  return heap_.make({.form = Form::delayed, .expr = &expr, .env = env});
}

Value* Evaluator::force(Value* value) {
  if (value->form == Form::fault) {
    const Diagnostic& fault = faults_[static_cast<std::size_t>(value->number)];
    throw InputError(fault.span, fault.message, fault.help);
  }
  if (!value->is_put_off()) return value;
  if (value->cache == nullptr) {
    guard_stack();
    const Running running(*value);
    heap_.remember(*value, resume(*value));
  }
  return value->cache;
}

Value* Evaluator::resume(Value& work) {
  if (work.form == Form::delayed) return evaluate(*work.expr, work.env);
  if (work.form == Form::defining) return define(*work.binding, work.env);
  // A step may only hand over to the next, as where a filter drops an item.
  Value* result = resume_sequence(work);
  while (result->form >= Form::appending && result->cache == nullptr && result != &work && !result->is_running) {
    budget_->tick();
    result = resume_sequence(*result);
  }
  return expect(Form::nil, result, work.expr != nullptr ? work.expr->span : Span{});
}

Value* Evaluator::expect(Form form, Value* value, Span place) {
  value = force(value);
  if (value->form == form || (form == Form::nil && value->is_sequence()) || (form == Form::set && value->is_set()) ||
      (form == Form::process && value->is_process())) {
    return value;
  }
  const std::string shown = value->is_interned && value->form < Form::function ? ": " + show(value, 60) : "";
  throw InputError(place,
                   fmt::format("expected {}, found {}{}", describe_form(form), describe_form(value->form), shown),
                   "the types do not fit here");
}

const Env* Evaluator::enter(const Expr& let, const Env* env) {
  const Env* outer = env;
  for (const Binding* binding : let.definitions) {
    const Form form = binding->kind == Binding::Kind::function ? Form::function : Form::defining;
    env = heap_.extend(env, binding, heap_.make({.form = form, .binding = binding}));
  }
  for (const Env* entry = env; entry != outer; entry = entry->outer) entry->value->env = env;
  return env;
}

Value* Evaluator::look_up(const Binding& binding, const Env* env) {
  if (!binding.is_local) return global(binding);
  if (Value* value = find_in(env, &binding)) return value;
  // The `let` lies outside the process that `env` was restored for, which captured what this definition needs.
  const bool is_function = binding.kind == Binding::Kind::function;
  Value* name = heap_.intern({.form = is_function ? Form::function : Form::call, .binding = &binding},
                             capture(captures_.of(binding), env));
  return is_function || binding.is_process ? name : constant(name);
}

Value* Evaluator::global(const Binding& binding) {
  if (binding.id >= globals_.size()) globals_.resize(binding.id + 1);
  Value*& name = globals_[binding.id];
  if (name == nullptr) {
    const Form form = binding.is_symbol()                       ? Form::symbol
                      : binding.kind == Binding::Kind::datatype ? Form::datatype
                      : !binding.arities.empty()                ? Form::function
                                                                : Form::call;
    name = heap_.intern({.form = form, .binding = &binding});
  }
  return name->form != Form::call || binding.is_process ? name : constant(name);
}

Value* Evaluator::constant(Value* name) {
  if (name->cache != nullptr) return name->cache;
  const Running running(*name);
  heap_.remember(*name, define(*name->binding, restore(captures_.of(*name->binding), name->items)));
  return name->cache;
}

Value* Evaluator::define(const Binding& binding, const Env* env) {
  if (binding.is_process)
    return heap_.intern({.form = Form::call, .binding = &binding}, capture(captures_.of(binding), env));
  if (binding.builtin != nullptr) return binding.builtin->run({*this, {}, {}});
  return binding.kind == Binding::Kind::constant ? evaluate(*binding.clauses.front().body, env) : type_set(binding);
}

Values Evaluator::capture(const Captures::List& variables, const Env* env) {
  Values values;
  values.reserve(variables.size());
  for (const Binding* variable : variables) values.push_back(ground_or_fault(find_in(env, variable), variable->span));
  return values;
}

const Env* Evaluator::restore(const Captures::List& variables, Atoms values) {
  const Env* env = nullptr;
  for (std::size_t at = 0; at < variables.size(); ++at) env = heap_.extend(env, variables[at], values[at]);
  return env;
}

Value* Evaluator::suspend(const Expr& process, const Env* env) {
  return heap_.intern({.form = Form::process, .expr = &process},
                      env == nullptr ? Values{} : capture(captures_.of(process), env));
}

Evaluator::Closure Evaluator::unfold(Value* process) {
  if (process->form == Form::process) {
    return {process->expr, process->items.empty() ? nullptr : restore(captures_.of(*process->expr), process->items)};
  }
  const Binding& binding = *process->binding;
  const Captures::List& variables = captures_.of(binding);
  return choose_clause(binding, process->items.subspan(variables.size()), restore(variables, process->items),
                       binding.span);
}

Value* Evaluator::apply(Value* function, Atoms arguments, Span place) {
  Closure body{};
  Value* result = call(expect(Form::function, function, place), arguments, place, body);
  return result != nullptr ? result : evaluate(*body.expr, body.env);
}

Value* Evaluator::call(Value* function, Atoms arguments, Span place, Closure& body) {
  const Binding& binding = *function->binding;
  const auto list = static_cast<std::size_t>(function->number);
  if (binding.arities[list] != arguments.size()) {
    throw InputError(
        place,
        fmt::format("`{}` is given {} arguments, and takes {}", binding.name, arguments.size(), binding.arities[list]),
        "give it one for each parameter");
  }
  const Env* env = function->env;
  Atoms earlier = function->items;
  if (function->is_interned && binding.is_local) {
    const Captures::List& variables = captures_.of(binding);
    env = restore(variables, earlier);
    earlier = earlier.subspan(variables.size());
  }
  absl::InlinedVector<Value*, 4> all(earlier.begin(), earlier.end());
  all.insert(all.end(), arguments.begin(), arguments.end());
  if (list + 1 < binding.arities.size()) {
    return heap_.make({.form = Form::function, .number = function->number + 1, .binding = &binding, .env = env}, all);
  }
  if (binding.is_process) {
    Values items = capture(captures_.of(binding), env);
    for (Value* argument : all) items.push_back(ground_or_fault(argument, place));
    return heap_.intern({.form = Form::call, .binding = &binding}, items);
  }
  if (binding.builtin != nullptr) return force(binding.builtin->run({*this, all, place}));
  body = choose_clause(binding, all, env, place);
  return nullptr;
}

Evaluator::Closure Evaluator::choose_clause(const Binding& function, Atoms arguments, const Env* env, Span place) {
  for (const Clause& clause : function.clauses) {
    const Env* inner = env;
    std::size_t matched = 0;
    while (matched < arguments.size() && match(*clause.patterns[matched], arguments[matched], inner)) ++matched;
    if (matched == arguments.size()) return {clause.body, inner};
  }
  Values shown;
  for (Value* argument : arguments) shown.push_back(ground_or_fault(argument, place));
  throw InputError(
      place,
      fmt::format("no clause of `{}` matches {}", function.name, show(heap_.intern({.form = Form::tuple}, shown), 100)),
      "add a clause for these arguments; a channel or a constructor in a pattern is a constant");
}

// A process names its arguments in full, but one that it never uses may still be undefined.
Value* Evaluator::ground_or_fault(Value* value, Span place) {
  if (value->form == Form::fault) return value;
  try {
    return ground(value, place);
  } catch (const InputError& error) {
    const auto number = std::ranges::find(faults_, error.diagnostic().span, &Diagnostic::span) - faults_.begin();
    if (number == std::ssize(faults_)) faults_.push_back(error.diagnostic());
    return heap_.intern({.form = Form::fault, .number = number});
  }
}

Value* Evaluator::ground(Value* value, Span place) {
  value = force(value);
  if (value->is_set()) {
    if (value->form == Form::set || !is_listable(value)) return value;
    members(value, place);
    return value->cache;
  }
  if (value->is_interned) return value;
  if (value->cache != nullptr) return value->cache;
  guard_stack();
  if (value->form == Form::cons) return ground_sequence(value, place);
  const bool is_function = value->form == Form::function;
  Values items = is_function ? capture(captures_.of(*value->binding), value->env) : Values{};
  for (Value* item : value->items) items.push_back(is_function ? ground_or_fault(item, place) : ground(item, place));
  return value->cache = heap_.intern({.form = value->form, .number = value->number, .binding = value->binding}, items);
}

Value* Evaluator::ground_sequence(Value* sequence, Span place) {
  Values cells;
  for (; !sequence->is_interned && sequence->cache == nullptr;
       sequence = expect(Form::nil, sequence->items[1], place)) {
    budget_->tick();
    if (cells.size() == kMaxDomainSize) {
      throw LimitReached(Limit::size, fmt::format("a sequence is needed whole, and has over {} items", kMaxDomainSize));
    }
    cells.push_back(sequence);
  }
  Value* result = sequence->is_interned ? sequence : sequence->cache;
  for (auto cell = cells.rbegin(); cell != cells.rend(); ++cell) {
    result = (*cell)->cache = heap_.intern({.form = Form::cons}, std::array{ground((*cell)->items[0], place), result});
  }
  return result;
}

}  // namespace ssar::cspm
