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

bool is_constant_pattern(const Expr& pattern) { return pattern.op == Op::name && pattern.binding->is_symbol(); }

}  // namespace

Type* TypeChecker::completed(Type* type) {
  for (type = Types::solved(type); type->kind == Kind::yields;) type = Types::solved(type->parts[1]);
  return type;
}

TypeChecker::TypeList TypeChecker::missing_fields(Type* type) {
  TypeList result;
  for (type = Types::solved(type); type->kind == Kind::yields; type = Types::solved(type->parts[1])) {
    result.push_back(type->parts[0]);
  }
  return result;
}

// Fills in the fields, up to the first part that is not known.
TypeChecker::TypeList TypeChecker::reduced(const TypeList& parts, Span place) {
  TypeList result;
  bool is_stuck = false;
  for (Type* atom : flattened(parts)) {
    is_stuck = is_stuck || is_open_type(atom);
    if (is_stuck || result.empty() || result.back()->kind != Kind::yields) {
      result.push_back(Types::solved(atom));
      continue;
    }
    types_.unify(result.back()->parts[0], completed(atom), place);
    Type* rest = Types::solved(result.back()->parts[1]);
    const TypeList inner = missing_fields(atom);
    for (Type* field : backwards(inner)) rest = types_.make(Kind::yields, {field, rest});
    result.back() = rest;
  }
  return result;
}

Type* TypeChecker::dotted(const TypeList& parts, Span place) {
  if (parts.size() == 1) return parts.front();
  TypeList atoms = reduced(parts, place);
  if (std::ranges::any_of(atoms, is_open_type)) return by_rule(Rule::Says::joins, std::move(atoms), place);
  return atoms.size() == 1 ? atoms.front() : types_.make(Kind::dot, std::move(atoms));
}

Type* TypeChecker::by_rule(Rule::Says says, TypeList parts, Span place, Type* result) {
  Type* unknown = types_.vague();
  if (result != nullptr) types_.unify(unknown, result, place);
  Rule rule{says, std::move(parts), unknown, place};
  if (!apply(rule)) frames_.back().rules.push_back(std::move(rule));
  return unknown;
}

void TypeChecker::settle() {
  std::vector<Rule>& rules = frames_.back().rules;
  for (bool changed = true; std::exchange(changed, false);) {
    for (std::size_t at = 0; at < rules.size();) {
      budget_.tick();
      if (apply(rules[at])) {
        rules.erase(rules.begin() + static_cast<std::ptrdiff_t>(at));
        changed = true;
      } else {
        ++at;
      }
    }
  }
}

// False if too little is known yet. It adds no rule.
bool TypeChecker::apply(const Rule& rule) {
  if (rule.says == Rule::Says::joins) return join(rule);
  if (rule.says == Rule::Says::splits) return split(rule);
  Type* start = Types::solved(rule.parts[0]);
  if (start->is_open()) return false;
  Type* whole = completed(start);
  const TypeList missing = missing_fields(start);
  if ((whole->kind != Kind::event && whole->kind != Kind::data) ||
      (rule.says == Rule::Says::extends && missing.empty())) {
    throw InputError(rule.place, fmt::format("nothing extends a value of type {}", Types::text(start)),
                     "give a channel or a constructor, with no more fields than it has");
  }
  types_.unify(rule.result, rule.says == Rule::Says::extends ? dotted(missing, rule.place) : whole, rule.place);
  return true;
}

bool TypeChecker::join(const Rule& rule) {
  const TypeList atoms = reduced(rule.parts, rule.place);
  if (std::ranges::none_of(atoms, is_open_type)) {
    types_.unify(rule.result, dotted(atoms, rule.place), rule.place);
    return true;
  }
  const Kind wanted = Types::solved(rule.result)->kind;
  if (atoms[0]->is_open() || (wanted != Kind::event && wanted != Kind::data)) return false;
  types_.unify(rule.result, atoms[0]->kind == Kind::yields ? completed(atoms[0]) : types_.make(Kind::dot, atoms),
               rule.place);
  if (atoms.size() > 2) return false;
  types_.unify(dotted(missing_fields(atoms[0]), rule.place), atoms[1], rule.place);
  return true;
}

bool TypeChecker::split(const Rule& rule) {
  Type* whole = Types::solved(rule.result);
  if (whole->is_open()) return false;
  const std::size_t last = rule.parts.size() - 1;
  if (whole->kind == Kind::dot && whole->parts.size() > last) {
    for (std::size_t at = 0; at < last; ++at) types_.unify(whole->parts[at], rule.parts[at], rule.place);
    const TypeList rest(whole->parts.begin() + static_cast<std::ptrdiff_t>(last), whole->parts.end());
    types_.unify(dotted(rest, rule.place), rule.parts[last], rule.place);
    return true;
  }
  // FDR lets `f(c.x) = c.x -> STOP` take an event, as the body shows that c is a channel.
  Type* head = Types::solved(rule.parts[0]);
  const auto extends_head = [&](const Rule& other) {
    return other.says != Rule::Says::splits && Types::solved(other.parts[0]) == head;
  };
  if (head->kind == Kind::yields || std::ranges::any_of(frames_.back().rules, extends_head)) return true;
  throw InputError(rule.place,
                   fmt::format("a value of type {} cannot be split into {} parts", Types::text(whole), last + 1),
                   "start the pattern with the channel or the constructor");
}

// In an event, FDR gives one field to a part that nothing else determines, unless it is the last.
bool TypeChecker::take_shortest_match() {
  for (const Rule& rule : frames_.back().rules) {
    if (rule.says != Rule::Says::joins || Types::solved(rule.result)->kind != Kind::event) continue;
    const TypeList atoms = reduced(rule.parts, rule.place);
    const TypeList missing = missing_fields(atoms[0]);
    if (missing.size() < 2 || !types_.is_ambiguous(atoms[1])) continue;
    types_.unify(missing[0], atoms[1], rule.place);
    return true;
  }
  return false;
}

// What follows one channel is of one type, whichever channel it turns out to be.
void TypeChecker::compare_extensions() {
  absl::flat_hash_map<const Type*, Type*> first_fields;
  for (const Rule& rule : frames_.back().rules) {
    if (rule.says == Rule::Says::completes) first_fields[Types::solved(rule.parts[0])] = types_.fresh();
  }
  for (const Rule& rule : frames_.back().rules) {
    const auto channel = first_fields.find(Types::solved(rule.parts[0]));
    if (rule.says != Rule::Says::joins || channel == first_fields.end()) continue;
    Type* field = completed(flattened(rule.parts)[1]);
    if (!field->is_open()) types_.unify(channel->second, field, rule.place);
  }
}

// Of a set, or of a tuple or a dotted list of sets, which stands for their product.
Type* TypeChecker::member_type(Type* type, Span place) {
  guard_stack();
  type = Types::solved(type);
  if (type->kind == Kind::variable) return types_.vague();
  if (type->kind != Kind::tuple && type->kind != Kind::dot) {
    Type* member = types_.fresh();
    types_.unify(of(Kind::set, member), type, place);
    return member;
  }
  TypeList parts;
  for (Type* part : type->parts) parts.push_back(member_type(part, place));
  return type->kind == Kind::tuple ? types_.make(Kind::tuple, std::move(parts)) : dotted(parts, place);
}

Type* TypeChecker::fields(const Binding& symbol, Type* result) {
  TypeList parts;
  for (const Expr* set : symbol.fields) {
    Type* type = infer(*set);
    settle();
    Type* field = parts.emplace_back(member_type(type, set->span));
    types_.require(result->kind == Kind::event ? kComplete | kEquality : kComplete, field, set->span);
    if (frames_.back().is_recursive || !types_.is_ambiguous(field)) continue;
    throw InputError(set->span, fmt::format("nothing tells the type of this field of `{}`", symbol.name),
                     "give an empty set a name and a type, as in `None :: {Int}`");
  }
  parts = flattened(parts);
  if (std::ranges::any_of(parts, is_open_type)) return types_.vague();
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
      types_.require(kComplete, member, field[1].span);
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
      pattern(*part, types_.vague());
      start = types_.vague();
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
void TypeChecker::dotted_pattern(const Expr& expr, Type* type) {
  const auto is_one_field = [](const Expr* part) {
    return part->op != Op::both &&
           (!is_constant_pattern(*part) || (part->binding->fields.empty() && !part->binding->is_broken));
  };
  if (std::ranges::all_of(expr.parts, is_one_field)) {
    TypeList parts;
    for (const Expr* part : expr.parts) pattern(*part, parts.emplace_back(types_.vague()));
    by_rule(Rule::Says::splits, std::move(parts), expr.span, type);
    return;
  }
  Type* found = is_constant_pattern(expr[0]) ? infer(expr[0]) : types_.vague();
  for (std::size_t at = is_constant_pattern(expr[0]) ? 1 : 0; at < expr.parts.size(); ++at) {
    const std::size_t missing = missing_fields(found).size();
    if (missing == 0 || (at + 1 == expr.parts.size() && missing > 1)) found = types_.vague();
    found = receive(found, std::span(expr.parts).subspan(at, 1), false);
  }
  types_.unify(type, found, expr.span);
}

}  // namespace ssar::cspm
