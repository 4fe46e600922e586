#include <algorithm>

#include "base/stack.h"
#include "cspm/evaluator.h"

namespace ssar::cspm {
namespace {

bool is_symbol_pattern(const Expr& pattern) { return pattern.op == Op::name && pattern.binding->is_symbol(); }

// How many parts of a dotted pattern this one stands for.
std::size_t parts_in(const Expr& pattern) {
  guard_stack();
  if (pattern.op == Op::both) return std::max(parts_in(pattern[0]), parts_in(pattern[1]));
  return pattern.op == Op::dot && !is_symbol_pattern(pattern[0]) ? pattern.parts.size() : 1;
}

}  // namespace

bool Evaluator::match(const Expr& pattern, Value* value, const Env*& env) {
  guard_stack();
  switch (pattern.op) {
    case Op::wildcard: return true;
    case Op::name:
      if (pattern.binding->kind != Binding::Kind::variable) return force(value) == global(*pattern.binding);
      env = heap_.extend(env, pattern.binding, value);
      return true;
    case Op::number:
    case Op::character: return force(value) == operate(pattern, nullptr);
    case Op::both: return match(pattern[0], value, env) && match(pattern[1], value, env);
    case Op::dot: return match_dots(pattern, force(value), env);
    case Op::tuple:
      value = force(value);
      if (value->form != Form::tuple || value->items.size() != pattern.parts.size()) return false;
      for (std::size_t at = 0; at < pattern.parts.size(); ++at) {
        if (!match(pattern[at], value->items[at], env)) return false;
      }
      return true;
    case Op::set: {
      const Atoms all = members(expect(Form::set, value, pattern.span), pattern.span);
      return all.size() == pattern.parts.size() && (all.empty() || match(pattern[0], all.front(), env));
    }
    default: return match_pieces(pattern, value, env);
  }
}

// A list, or a concatenation of lists and one other pattern at most.
bool Evaluator::match_pieces(const Expr& pattern, Value* sequence, const Env*& env) {
  const std::size_t count = pattern.op == Op::list ? 1 : pattern.parts.size();
  for (std::size_t at = 0; at < count; ++at) {
    const Expr& piece = pattern.op == Op::list ? pattern : pattern[at];
    if (piece.op != Op::list) {
      if (at + 1 == count) return match(piece, sequence, env);
      std::size_t behind = 0;
      for (std::size_t later = at + 1; later < count; ++later) behind += pattern[later].parts.size();
      const Values items = items_of(sequence, pattern.span);
      if (items.size() < behind || !match(piece, sequence_of(Atoms(items).first(items.size() - behind)), env))
        return false;
      sequence = sequence_of(Atoms(items).last(behind));
      continue;
    }
    for (const Expr* item : piece.parts) {
      sequence = force(sequence);
      if (sequence->form != Form::cons || !match(*item, sequence->items[0], env)) return false;
      sequence = sequence->items[1];
    }
  }
  return force(sequence)->form == Form::nil;
}

// A symbol matches itself, the last part all that is left, and any other part one field.
bool Evaluator::match_dots(const Expr& pattern, Value* value, const Env*& env) {
  if (value->form != Form::dotted) return false;
  const Atoms atoms = value->items;
  std::size_t first = 0;
  for (const Expr* part : pattern.parts) {
    if (first == atoms.size()) return false;
    std::size_t end = first;
    if (part == pattern.parts.back()) {
      end = atoms.size();
    } else if (!is_symbol_pattern(*part)) {
      for (std::size_t left = parts_in(*part); left > 0; --left) end = field_end(atoms, end).value_or(atoms.size());
      // `x.y` splits the symbol off `c.1`.
      if (end == atoms.size()) end = first + 1;
    } else {
      ++end;
    }
    if (!match(*part, heap_.dotted(atoms.subspan(first, end - first)), env)) return false;
    first = end;
  }
  return true;
}

}  // namespace ssar::cspm
