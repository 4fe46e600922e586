#include <fmt/core.h>

#include "base/stack.h"
#include "cspm/translator.h"

namespace ssar::cspm {

// An internal choice over the `$` fields, of an external choice over the others.
Translator::Term Translator::prefix(const Expr& expr, const Env* env) {
  const std::size_t end = expr.parts.size() - 1;
  std::size_t offered = 1;
  while (expr[offered].op == Op::choose) ++offered;
  std::vector<ProcId> choices;
  fill(expr, 1, offered, evaluator_.ground(expr[0], env), env, [&](Value* start, const Env* outer) {
    std::vector<ProcId> branches;
    fill(expr, offered, end, start, outer, [&](Value* whole, const Env* inner) {
      const Span place{expr.span.file, expr.span.begin, expr[end - 1].span.end};
      const ActionId action = event(whole, place);
      store_.process_places.note(processes_.action(action), place);
      branches.push_back(prefixed(action, later(expr[end], inner)));
    });
    choices.push_back(processes_.choice(std::move(branches)));
  });
  if (choices.empty())
    throw InputError(expr[1].span, "this `$` has nothing to choose from", "test for the empty case with `if`");
  return choices.size() == 1 ? Term{choices.front()} : internal(choices);
}

// Offers each way to add the fields from `field` to `end`.
void Translator::fill(const Expr& expr, std::size_t field, std::size_t end, Value* event, const Env* env, Offer offer) {
  guard_stack();
  if (field == end) return offer(event, env);
  const Expr& part = expr[field];
  const auto go_on = [&](Value* longer, const Env* inner) { fill(expr, field + 1, end, longer, inner, offer); };
  if (part.op == Op::output) {
    Value* value = evaluator_.ground(part[0], env);
    return go_on(evaluator_.dot(atoms_of(event), atoms_of(value), part.span), env);
  }
  if (part.parts.size() == 1) {
    const std::span<Expr* const> patterns = part[0].op == Op::dot ? part[0].parts : part.parts;
    return receive(patterns, field + 2 == expr.parts.size(), event, env, go_on);
  }
  for (Value* const& value : evaluator_.members(evaluator_.expect(Form::set, part[1], env), part[1].span)) {
    evaluator_.budget().tick();
    const Env* inner = env;
    if (evaluator_.match(part[0], value, inner))
      go_on(evaluator_.dot(atoms_of(event), atoms_of(value), part.span), inner);
  }
}

// Each pattern takes one field, but the last of all takes what is left.
void Translator::receive(std::span<Expr* const> patterns, bool takes_rest, Value* event, const Env* env, Offer offer) {
  guard_stack();
  if (patterns.empty()) return offer(event, env);
  const Expr& pattern = *patterns.front();
  const Evaluator::Atoms start = atoms_of(event);
  Value* completions = evaluator_.completions(event, pattern.span);
  if (evaluator_.is_complete(event)) {
    throw InputError(pattern.span, fmt::format("`{}` has no field left for this input", show(event, 60)),
                     "take as many fields as the channel's type has");
  }
  const auto go_on = [&](Value* value) {
    evaluator_.budget().tick();
    const Env* inner = env;
    if (!evaluator_.match(pattern, value, inner)) return;
    receive(patterns.subspan(1), takes_rest, evaluator_.dot(start, atoms_of(value), pattern.span), inner, offer);
  };
  if (pattern.op == Op::name && pattern.binding->is_symbol()) {
    // A constant that the type lacks matches nothing.
    Value* symbol = evaluator_.global(*pattern.binding);
    if (!evaluator_.is_complete(symbol) || std::ranges::count(evaluator_.next_fields(start, pattern.span), symbol) != 0)
      go_on(symbol);
  } else if (takes_rest && patterns.size() == 1) {
    for (const Value* whole : evaluator_.members(completions, pattern.span)) {
      go_on(evaluator_.heap().dotted(whole->items.subspan(start.size())));
    }
  } else {
    for (Value* value : evaluator_.next_fields(start, pattern.span)) go_on(value);
  }
}

}  // namespace ssar::cspm
