// The operators on numbers, sequences and maps, and the comprehensions.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

#include "base/assertion.h"
#include "base/stack.h"
#include "cspm/evaluator.h"
#include "syntax/input_limits.h"

namespace ssar::cspm {

Value* Evaluator::operate(const Expr& expr, const Env* env) {
  switch (expr.op) {
    case Op::number: return heap_.integer(expr.number);
    case Op::character: return heap_.intern({.form = Form::character, .number = expr.number});
    case Op::lambda: return heap_.make({.form = Form::function, .binding = expr.binding, .env = env});
    case Op::conjunction: return heap_.boolean(holds(expr[0], env) && holds(expr[1], env));
    case Op::disjunction: return heap_.boolean(holds(expr[0], env) || holds(expr[1], env));
    case Op::negation: return heap_.boolean(!holds(expr[0], env));
    case Op::length: return heap_.integer(std::ssize(items_of(evaluate(expr[0], env), expr[0].span)));
    case Op::list: return force(generate(expr, 0, env, sequence_of({})));
    case Op::concatenation:
      return force(
          heap_.make({.form = Form::appending, .expr = &expr}, std::array{delay(expr[0], env), delay(expr[1], env)}));
    case Op::equal:
    case Op::unequal:
      return heap_.boolean(equal(delay(expr[0], env), delay(expr[1], env), expr.span) == (expr.op == Op::equal));
    case Op::less:
    case Op::at_most:
      return heap_.boolean(is_below(delay(expr[0], env), delay(expr[1], env), expr.op == Op::at_most, expr.span));
    case Op::greater:
    case Op::at_least:
      return heap_.boolean(is_below(delay(expr[1], env), delay(expr[0], env), expr.op == Op::at_least, expr.span));
    case Op::select:
      if (match(expr[0], evaluate(expr[1], env), env)) return force(look_up(*expr.binding, env));
      throw InputError(expr.span, "the value does not match this pattern", "change the pattern, or the value");
    case Op::set:
    case Op::closure:
    case Op::map:
    case Op::tuple:
    case Op::dot: return collect(expr, env);
    default: return calculate(expr, env);
  }
}

Value* Evaluator::calculate(const Expr& expr, const Env* env) {
  SSAR_ASSERT(expr.op == Op::minus || (expr.op >= Op::add && expr.op <= Op::remainder), "this node has no value");
  const std::int64_t left = expr.op == Op::minus ? 0 : expect(Form::integer, expr[0], env)->number;
  const std::int64_t right = expect(Form::integer, *expr.parts.back(), env)->number;
  std::int64_t result = 0;
  bool overflows = false;
  if (expr.op == Op::add) {
    overflows = __builtin_add_overflow(left, right, &result);
  } else if (expr.op == Op::multiply) {
    overflows = __builtin_mul_overflow(left, right, &result);
  } else if (expr.op == Op::subtract || expr.op == Op::minus) {
    overflows = __builtin_sub_overflow(left, right, &result);
  } else if (right == 0) {
    throw InputError(expr.span, "division by zero", "guard it with a test of the divisor");
  } else {
    // Both round down.
    const bool corrects = left % right != 0 && (left < 0) != (right < 0);
    result = expr.op == Op::divide ? left / right - (corrects ? 1 : 0) : left % right + (corrects ? right : 0);
  }
  // The two extremes stand for the open ends of a range.
  if (!overflows && result != INT64_MIN && result != INT64_MAX) return heap_.integer(result);
  throw InputError(expr.span, "this result does not fit into 64 bits", "keep the numbers smaller");
}

bool Evaluator::equal(Value* one, Value* other, Span place) {
  guard_stack();
  one = force(one);
  other = force(other);
  for (; one->form == Form::cons && other->form == Form::cons; other = force(other->items[1])) {
    budget_->tick();
    if (one == other && one->is_interned) return true;
    if (!equal(one->items[0], other->items[0], place)) return false;
    one = force(one->items[1]);
  }
  if (one->is_sequence() || other->is_sequence()) return one->form == other->form;
  if (one->is_process() || one->form == Form::function) {
    throw InputError(place, fmt::format("{} cannot be compared", describe_form(one->form)),
                     "compare processes with a refinement in an assertion");
  }
  if (one->is_set() && other->is_set() && (one->form != Form::set || other->form != Form::set)) {
    return is_subset(one, other, place) && is_subset(other, one, place);
  }
  return !precedes(ground(one, place), ground(other, place)) && !precedes(ground(other, place), ground(one, place));
}

// On sets this is inclusion, and on sequences the prefix order.
bool Evaluator::is_below(Value* one, Value* other, bool or_equal, Span place) {
  guard_stack();
  one = force(one);
  other = expect(one->is_set() ? Form::set : one->is_sequence() ? Form::nil : one->form, other, place);
  if (one->form <= Form::character) return or_equal ? one->number <= other->number : one->number < other->number;
  if (one->is_set()) return is_subset(one, other, place) && (or_equal || !is_subset(other, one, place));
  if (one->is_sequence()) {
    for (; one->form == Form::cons; one = force(one->items[1]), other = force(other->items[1])) {
      budget_->tick();
      if (other->form != Form::cons || !equal(one->items[0], other->items[0], place)) return false;
    }
    return or_equal || other->form == Form::cons;
  }
  if (one->form == Form::map) {
    if (one == other) return or_equal;
    Atoms rest = other->items;
    for (Atoms entry = one->items; !entry.empty(); entry = entry.subspan(2)) {
      while (!rest.empty() && rest[0] != entry[0]) rest = rest.subspan(2);
      if (rest.empty() || (entry[1] != rest[1] && !is_below(entry[1], rest[1], true, place))) return false;
    }
    return true;
  }
  if (one->form != Form::tuple || one->items.size() != other->items.size()) {
    throw InputError(place, "these values have no order",
                     "`<` compares numbers, characters, sets, sequences and tuples");
  }
  for (std::size_t at = 0; at < one->items.size(); ++at) {
    if (!equal(one->items[at], other->items[at], place))
      return is_below(one->items[at], other->items[at], false, place);
  }
  return or_equal;
}

Value* Evaluator::collect(const Expr& expr, const Env* env) {
  Values items;
  if (expr.op == Op::tuple) {
    for (const Expr* part : expr.parts) items.push_back(delay(*part, env));
    return heap_.make({.form = Form::tuple}, items);
  }
  if (expr.op == Op::dot) {
    for (const Expr* part : expr.parts) {
      Value* value = ground(*part, env);
      for (Value* atom : atoms_of(value)) items.push_back(atom);
    }
    return dot(items, {}, expr.span);
  }
  const bool has_range = !expr.parts.empty() && expr[0].op == Op::range;
  for_each(expr.statements, Form::set, env, [&](const Env* inner) {
    if (has_range) {
      const auto [from, to] = bounds(expr[0], inner);
      return items.push_back(range(from, to));
    }
    for (const Expr* part : expr.parts) {
      Value* item = ground(*part, inner);
      items.push_back(expr.op == Op::closure ? completions(item, part->span) : item);
    }
  });
  if (expr.op == Op::map) return map_of(std::move(items));
  return has_range || expr.op == Op::closure ? join(std::move(items)) : heap_.set(std::move(items));
}

std::pair<std::int64_t, std::int64_t> Evaluator::bounds(const Expr& range, const Env* env) {
  return {expect(Form::integer, range[0], env)->number,
          range.parts.size() == 1 ? INT64_MAX : expect(Form::integer, range[1], env)->number};
}

void Evaluator::for_each(std::span<Expr* const> statements, Form source, const Env* env,
                         absl::FunctionRef<void(const Env*)> visit) {
  guard_stack();
  for (; !statements.empty() && statements.front()->op != Op::generator; statements = statements.subspan(1)) {
    if (!holds(*statements.front(), env)) return;
  }
  if (statements.empty()) return visit(env);
  const Expr& generator = *statements.front();
  Value* values = expect(source, generator[1], env);
  const Values items = source == Form::set ? Values{} : items_of(values, generator[1].span);
  for (Value* item : source == Form::set ? members(values, generator[1].span) : Atoms(items)) {
    budget_->tick();
    const Env* inner = env;
    if (match(generator[0], item, inner)) for_each(statements.subspan(1), source, inner, visit);
  }
}

// The items of a comprehension from one statement on, and then `rest`.
Value* Evaluator::generate(const Expr& list, std::size_t statement, const Env* env, Value* rest) {
  for (; statement < list.statements.size(); ++statement) {
    const Expr& next = *list.statements[statement];
    if (next.op == Op::generator) {
      return heap_.make(
          {.form = Form::generating, .number = static_cast<std::int64_t>(statement), .expr = &list, .env = env},
          std::array{delay(next[1], env), rest});
    }
    if (!holds(next, env)) return rest;
  }
  if (!list.parts.empty() && list[0].op == Op::range) {
    const auto [from, to] = bounds(list[0], env);
    Value* numbers = heap_.make({.form = Form::counting, .number = from}, std::array{heap_.integer(to)});
    return rest->form == Form::nil ? numbers : heap_.make({.form = Form::appending}, std::array{numbers, rest});
  }
  Values items;
  for (const Expr* part : list.parts) items.push_back(delay(*part, env));
  return sequence_of(items, rest);
}

// The result may be put off again.
Value* Evaluator::resume_sequence(Value& work) {
  const auto again = [&](std::int64_t number, std::initializer_list<Value*> items) {
    return heap_.make({.form = work.form, .number = number, .expr = work.expr, .env = work.env}, items);
  };
  if (work.form == Form::counting) {
    if (work.number > work.items[0]->number || work.number == INT64_MAX) return sequence_of({});
    return sequence_of(std::array{heap_.integer(work.number)}, again(work.number + 1, {work.items[0]}));
  }
  const Value* source = expect(Form::nil, work.items[0], work.expr != nullptr ? work.expr->span : Span{});
  if (source->form == Form::nil) return work.form == Form::flattening ? sequence_of({}) : work.items[1];
  Value* head = source->items[0];
  if (work.form == Form::flattening) {
    return heap_.make({.form = Form::appending}, std::array{head, again(0, {source->items[1]})});
  }
  Value* rest = again(work.number, {source->items[1], work.items[1]});
  if (work.form == Form::appending) return sequence_of(std::array{head}, rest);
  const auto statement = static_cast<std::size_t>(work.number);
  const Env* env = work.env;
  return match((*work.expr->statements[statement])[0], head, env) ? generate(*work.expr, statement + 1, env, rest)
                                                                  : rest;
}

Values Evaluator::items_of(Value* sequence, Span place) {
  Values items;
  for (sequence = expect(Form::nil, sequence, place); sequence->form == Form::cons;
       sequence = force(sequence->items[1])) {
    budget_->tick();
    if (items.size() == kMaxDomainSize) {
      throw LimitReached(Limit::size, fmt::format("a sequence is needed whole, and has over {} items", kMaxDomainSize));
    }
    items.push_back(sequence->items[0]);
  }
  return items;
}

Value* Evaluator::sequence_of(Atoms items, Value* rest) {
  if (rest == nullptr) rest = heap_.intern({.form = Form::nil});
  for (auto item = items.rbegin(); item != items.rend(); ++item)
    rest = heap_.make({.form = Form::cons}, std::array{*item, rest});
  return rest;
}

// Of two entries with one key, the later counts.
Value* Evaluator::map_of(Values keys_and_values) {
  std::map<Value*, Value*, decltype(&precedes)> entries(&precedes);
  for (std::size_t at = 0; at < keys_and_values.size(); at += 2) entries[keys_and_values[at]] = keys_and_values[at + 1];
  keys_and_values.clear();
  for (const auto& [key, value] : entries) keys_and_values.insert(keys_and_values.end(), {key, value});
  return heap_.intern({.form = Form::map}, keys_and_values);
}

}  // namespace ssar::cspm
