#include "data/interpreter.h"

#include <fmt/core.h>

#include "base/stack.h"

namespace ssar::data {
namespace {

constexpr std::size_t kStackSlots = std::size_t{1} << 23U;

template <typename Counter>
class Restore {
 public:
  Restore(Counter& counter, Counter value) : counter_(counter), before_(std::exchange(counter, value)) {}
  Restore(const Restore&) = delete;
  Restore& operator=(const Restore&) = delete;
  ~Restore() { counter_ = before_; }

 private:
  Counter& counter_;
  Counter before_;
};

}  // namespace

Interpreter::Interpreter(Budget& budget)
    : budget_(&budget), stack_(kStackSlots), top_(stack_.data()), end_(top_ + kStackSlots) {}

// Only what the guards of a process mostly do is here. The rest is called, which keeps this frame small.
Value Interpreter::compute(Code& code, Value* locals) {
  switch (code.op) {
    case Op::once:
      code.value = run(code[0], locals);
      code.op = Op::constant;
      return code.value;
    case Op::call: return call(code, locals);
    case Op::negation: return Value::boolean(!holds(code[0], locals));
    case Op::conjunction: return Value::boolean(both_hold(code, locals));
    case Op::disjunction: return Value::boolean(holds(code[0], locals) || holds(code[1], locals));
    case Op::condition: return run(code[holds(code[0], locals) ? 1 : 2], locals);
    case Op::equal: return Value::boolean(are_equal(code, locals));
    case Op::unequal: return Value::boolean(!are_equal(code, locals));
    case Op::less:
    case Op::at_most:
    case Op::greater:
    case Op::at_least:
    case Op::add:
    case Op::subtract:
    case Op::multiply:
    case Op::divide:
    case Op::remainder:
    case Op::concatenate: {
      const Value left = run(code[0], locals);
      return binary(code, left, run(code[1], locals));
    }
    case Op::member: return Value::boolean(contains(code[1], run(code[0], locals), locals));
    case Op::index: {
      const Value whole = run(code[0], locals);
      const std::size_t position = locate(code, whole, run(code[1], locals));
      return values_.items(whole)[position];
    }
    case Op::field: {
      const Value whole = run(code[0], locals);
      const std::size_t position = locate_field(code, whole);
      return values_.items(whole)[position];
    }
    case Op::update: {
      const Value whole = run(code[0], locals);
      const Value key = run(code[1], locals);
      const Value item = run(code[2], locals);
      const std::size_t position = locate(code, whole, key);
      return values_.items(whole)[position] == item ? whole : remembered(code, whole, key, item);
    }
    case Op::field_update: {
      const Value whole = run(code[0], locals);
      return remembered(code, whole, code.value, run(code[1], locals));
    }
    case Op::construct:
    case Op::tuple:
    case Op::sequence:
    case Op::set:
      if (code.size() != 1) return code.op == Op::construct ? construct(code, locals) : collect(code, locals);
      return remembered(code, run(code[0], locals), code.value, code.value);
    case Op::map:
    case Op::members: return collect(code, locals);
    case Op::forall:
    case Op::exists:
    case Op::sum: return quantify(code, locals);
    case Op::match: return match(code, locals);
    case Op::minus:
    case Op::min:
    case Op::max:
    case Op::abs:
    case Op::pow: return numeric_function(code, locals);
    default: return sequence_function(code, locals);
  }
}

bool Interpreter::both_hold(Code& code, Value* locals) { return holds(code[0], locals) && holds(code[1], locals); }

// Only in a variant type do the values differ in kind.
void Interpreter::require_variants(const Code& code, Value left, Value right) const {
  const auto is_variant = [](Value value) { return value.is(Value::Kind::symbol) || value.is(Value::Kind::variant); };
  if (!is_variant(left) || !is_variant(right)) refuse_kind(code[1], right, describe(left.kind()));
}

[[gnu::noinline]] Value Interpreter::call(Code& code, Value* locals) {
  Function& function = *code.function;
  if (function.known) return *function.known;
  if (function.is_running) {
    throw InputError(code.span, fmt::format("`{}` is defined in terms of itself", function.name),
                     "a `const` cannot be recursive");
  }
  guard_stack();
  spend(1, code.span);
  const Slots slots(*this, function.slots);
  for (std::size_t at = 0; at < code.size(); ++at) {
    const Value argument = run(code[at], locals);
    require_argument(function, at, argument, slots.data(), code[at].span);
    slots.data()[at] = argument;
  }
  if (depth_ == kMaxCallDepth && code.size() != 0) {
    throw InputError(
        code.span,
        fmt::format("calls of `{}` are nested more than {} deep, which is the limit", function.name, kMaxCallDepth),
        "a function must return: give its recursion a case that ends it");
  }
  const Restore deeper(depth_, depth_ + (code.size() == 0 ? 0 : 1));
  const Restore running(function.is_running, code.size() == 0);
  const Value result = run(*function.body, slots.data());
  if (function.result != nullptr && !contains(*function.result, result, slots.data())) {
    throw ValueError(code.span,
                     fmt::format("`{}` returns {}, which is outside its result {}", function.name, show(result),
                                 describe_domain(*function.result, slots.data())),
                     "widen the type after the `:`, or mend the function");
  }
  if (code.size() == 0) function.known = result;
  return result;
}

bool Interpreter::matches(Code& pattern, Value value, Value* locals) {
  if (pattern.op == Op::anything) return true;
  if (pattern.op == Op::bind) {
    locals[pattern.slot] = value;
    return true;
  }
  if (pattern.op != Op::unpack) return run(pattern, locals) == value;
  const bool is_variant = pattern.value.is(Value::Kind::symbol);
  if (!value.is(is_variant ? Value::Kind::variant : pattern.value.kind())) return false;
  if (is_variant && values_.items(value).front() != pattern.value) return false;
  const std::span<const Value> parts = values_.items(value).subspan(is_variant ? 1 : 0);
  if (parts.size() != pattern.size()) return false;
  for (std::size_t at = 0; at < parts.size(); ++at) {
    if (!matches(pattern[at], parts[at], locals)) return false;
  }
  return true;
}

[[gnu::noinline]] Value Interpreter::match(Code& code, Value* locals) {
  const Value value = run(code[0], locals);
  for (std::size_t at = 1; at < code.size(); at += 2) {
    if (matches(code[at], value, locals)) return run(code[at + 1], locals);
  }
  refuse_unmatched(code[0].span, value);
}

bool Interpreter::bind_from(std::size_t position, Code& binders, Value* locals, absl::FunctionRef<bool()> visit) {
  if (position == binders.size()) return visit();
  Code& binder = binders[position];
  if (binder.op != Op::binder) return !holds(binder, locals) || visit();
  guard_stack();
  const bool is_last = position + 1 == binders.size();
  return for_each(binder[0], locals, [&](Value value) {
    spend(1, binder.span);
    locals[binder.slot] = value;
    return is_last ? visit() : bind_from(position + 1, binders, locals, visit);
  });
}

[[gnu::noinline]] Value Interpreter::quantify(Code& code, Value* locals) {
  if (code.op == Op::sum) {
    Value total = Value::small(0);
    bind_from(0, code[0], locals, [&] {
      total = arithmetic(Op::add, code.span, values_.integer(total), integer(code[1], locals));
      return true;
    });
    return total;
  }
  const bool usual = code.op == Op::forall;
  return Value::boolean(bind_from(0, code[0], locals, [&] { return holds(code[1], locals) == usual; }) == usual);
}

std::string Interpreter::show(Value value) const {
  constexpr std::size_t kShown = 200;
  std::string text = values_.print(value);
  if (text.size() <= kShown) return text;
  const std::size_t cut = text.find_last_of(",([{", kShown);
  return cut == std::string::npos ? text : text.substr(0, cut + 1) + "…";
}

void Interpreter::refuse_unmatched(Span place, Value value) const {
  throw ValueError(place, fmt::format("no pattern here matches the value {}", show(value)),
                   "use a `match` with an arm for it, or with a last arm `_ => …`");
}

void Interpreter::refuse_kind(const Code& code, Value found, const char* wanted) const {
  throw ValueError(code.span,
                   fmt::format("expected {}, found `{}`, which is {}", wanted, show(found), describe(found.kind())),
                   "no value is converted; compare with `==`, or choose with `if c then x else y`");
}

void Interpreter::refuse_argument(Function& function, std::size_t position, Value value, Value* locals, Span at) {
  const Function::Parameter& parameter = function.parameters[position];
  throw ValueError(at,
                   fmt::format("the argument {} is outside {}, the domain of `{}` in `{}`", show(value),
                               describe_domain(*parameter.domain, locals), parameter.name, function.name),
                   "guard this use with `when` or `if`, or widen the domain");
}

void Interpreter::refuse_work(Span place) {
  throw InputError(place, fmt::format("one expression takes more than {} steps, which is the limit", kMaxWork),
                   "each call, each value of a binder and each item of a new value is a step; a function must return");
}

void Interpreter::refuse_slots() { throw LimitReached(Limit::depth, "the calls of functions are nested too deeply"); }

}  // namespace ssar::data
