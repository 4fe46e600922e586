// The types of dotted values, channels and inputs.
#include <fmt/core.h>

#include <algorithm>

#include "base/backwards.h"
#include "base/stack.h"
#include "cspm/type_checker.h"

namespace ssar::cspm {
namespace {

bool is_open_type(Type* type) { return Types::solved(type)->kind == Type::Kind::variable; }

std::vector<Type*> flattened(const std::vector<Type*>& parts) {
  std::vector<Type*> result;
  for (Type* part : parts) {
    part = Types::solved(part);
    for (Type* atom : part->kind == Type::Kind::dot ? part->parts : std::vector{part})
      result.push_back(Types::solved(atom));
  }
  return result;
}

std::vector<Type*> missing_fields(Type* type) {
  std::vector<Type*> result;
  for (type = Types::solved(type); type->kind == Type::Kind::yields; type = Types::solved(type->parts[1])) {
    result.push_back(type->parts[0]);
  }
  return result;
}

bool is_constant_pattern(const Expr& pattern) { return pattern.op == Op::name && pattern.binding->is_symbol(); }

}  // namespace

Type* TypeChecker::completed(Type* type) {
  for (type = Types::solved(type); type->kind == Kind::yields;) type = Types::solved(type->parts[1]);
  return type;
}

Type* TypeChecker::dotted(const TypeList& parts, Span place) {
  if (parts.size() == 1) return parts.front();
  TypeList result;
  for (Type* atom : flattened(parts)) {
    if (is_open_type(atom)) return types_.fresh();
    if (result.empty() || result.back()->kind != Kind::yields) {
      result.push_back(atom);
      continue;
    }
    types_.unify(result.back()->parts[0], completed(atom), place);
    Type* rest = Types::solved(result.back()->parts[1]);
    const TypeList inner = missing_fields(atom);
    for (Type* field : backwards(inner)) rest = types_.make(Kind::yields, {field, rest});
    result.back() = rest;
  }
  return result.size() == 1 ? result.front() : types_.make(Kind::dot, std::move(result));
}

// Of a set, or of a tuple or a dotted list of sets, which stands for their product.
Type* TypeChecker::member_type(Type* type, Span place) {
  guard_stack();
  type = Types::solved(type);
  if (type->kind == Kind::variable) return types_.fresh();
  if (type->kind != Kind::tuple && type->kind != Kind::dot) {
    Type* member = types_.fresh();
    types_.unify(of(Kind::set, member), type, place);
    return member;
  }
  TypeList parts;
  for (Type* part : type->parts) parts.push_back(member_type(part, place));
  return type->kind == Kind::tuple ? types_.make(Kind::tuple, std::move(parts)) : dotted(parts, place);
}

Type* TypeChecker::fields(std::span<Expr* const> sets, Type* result) {
  TypeList parts;
  for (const Expr* set : sets) {
    parts.push_back(member_type(infer(*set), set->span));
    if (missing_fields(flattened(parts).back()).empty()) continue;
    throw InputError(set->span, "the values of this type lack a field",
                     "`{| c |}` is the set of the complete values that start with c");
  }
  parts = flattened(parts);
  if (std::ranges::any_of(parts, is_open_type)) return types_.fresh();
  for (Type* field : backwards(parts)) result = types_.make(Kind::yields, {field, result});
  return result;
}

Type* TypeChecker::subtype(const Binding& binding) {
  Type* member = types_.fresh();
  for (const Expr* clause : binding.fields) {
    TypeList parts{infer(clause->op == Op::dot ? (*clause)[0] : *clause)};
    for (std::size_t at = 1; clause->op == Op::dot && at < clause->parts.size(); ++at) {
      parts.push_back(member_type(infer((*clause)[at]), (*clause)[at].span));
    }
    Type* type = completed(dotted(parts, clause->span));
    if (type->kind == Kind::dot)
      throw InputError(clause->span, "this clause has too many fields", "give those of its constructor");
    types_.unify(member, type, clause->span);
  }
  return of(Kind::set, member);
}

void TypeChecker::prefix(const Expr& expr) {
  const std::size_t end = expr.parts.size() - 1;
  Type* event = infer(expr[0]);
  for (std::size_t at = 1; at < end; ++at) {
    const Expr& field = expr[at];
    if (field.op == Op::output) {
      event = dotted({event, infer(field[0])}, field.span);
    } else if (field.parts.size() == 1) {
      event = receive(event, field[0].op == Op::dot ? field[0].parts : field.parts, at + 1 == end);
    } else {
      Type* member = expect(of(Kind::set, types_.fresh()), field[1])->parts[0];
      pattern(field[0], member);
      event = dotted({event, member}, field.span);
    }
  }
  types_.unify(plain(Kind::event), event, {expr.span.file, expr.span.begin, expr[end - 1].span.end});
  expect(plain(Kind::process), expr[end]);
}

Type* TypeChecker::receive(Type* start, std::span<Expr* const> patterns, bool takes_rest) {
  for (const Expr* part : patterns) {
    TypeList missing = missing_fields(start);
    if (is_constant_pattern(*part)) {
      start = dotted({start, infer(*part)}, part->span);
    } else if (is_open_type(start) || part->op == Op::both) {
      pattern(*part, types_.fresh());
      start = types_.fresh();
    } else if (missing.empty()) {
      throw InputError(part->span, "no field is left for this pattern",
                       fmt::format("what stands before it is already of type {}", Types::text(start)));
    } else {
      if (!takes_rest || part != patterns.back()) missing.resize(1);
      Type* taken = dotted(missing, part->span);
      pattern(*part, taken);
      start = dotted({start, taken}, part->span);
    }
  }
  return start;
}

// A value that lacks fields, or has further ones, may match too, so a pattern has a type only if it fits exactly.
Type* TypeChecker::dotted_pattern(const Expr& expr) {
  Type* type = is_constant_pattern(expr[0]) ? infer(expr[0]) : types_.fresh();
  for (std::size_t at = is_constant_pattern(expr[0]) ? 1 : 0; at < expr.parts.size(); ++at) {
    const std::size_t missing = missing_fields(type).size();
    if (missing == 0 || (at + 1 == expr.parts.size() && missing > 1)) type = types_.fresh();
    type = receive(type, std::span(expr.parts).subspan(at, 1), false);
  }
  return type;
}

}  // namespace ssar::cspm
