// Type annotations.
#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include <algorithm>

#include "base/stack.h"
#include "cspm/type_checker.h"

namespace ssar::cspm {
namespace {

unsigned needs_of(const Expr& constraint) {
  return constraint.name == "Ord"   ? kOrder | kEquality
         : constraint.name == "Eq"  ? kEquality
         : constraint.name == "Set" ? kSetMember
                                    : kComplete;
}

bool is_variable_name(const Expr& type) { return type.op == Op::name && type.name.front() >= 'a'; }

}  // namespace

// `own` gets the variables that no signature around this one has.
Type* TypeChecker::declared_type(const Declaration& signature, Variables& own) {
  Type* type = written(*signature.parts[0], own);
  for (const Expr* constraint : std::span(signature.parts).subspan(1)) {
    const auto variable = own.find((*constraint)[0].name);
    if (variable == own.end()) {
      throw InputError(constraint->span,
                       fmt::format("`{}` is no variable that this type brings in", (*constraint)[0].name),
                       "remove the constraint");
    }
    types_.require(needs_of(*constraint), variable->second, constraint->span);
  }
  frames_.back().variables.insert(own.begin(), own.end());
  return type;
}

Type* TypeChecker::written(const Expr& type, Variables& own) {
  guard_stack();
  TypeList parts;
  for (const Expr* part : type.parts) parts.push_back(written(*part, own));
  switch (type.op) {
    case Op::set: return of(Kind::set, parts[0]);
    case Op::list: return of(Kind::sequence, parts[0]);
    case Op::tuple: return types_.make(Kind::tuple, parts);
    case Op::map: return types_.make(Kind::map, parts);
    case Op::arrow: return types_.make(Kind::function, parts);
    case Op::dot: return dotted(parts, type.span);
    case Op::yields: {
      const bool is_known = std::ranges::none_of(
          parts, [](Type* part) { return Types::solved(part)->is_open() || Types::solved(part)->kind == Kind::dot; });
      return is_known ? types_.make(Kind::yields, parts) : types_.vague();
    }
    case Op::extendable:
      if (is_variable_name(type[0])) return types_.vague();
      throw InputError(type[0].span, "a variable stands before `=>*`", "write `a =>* Event`");
    default: break;
  }
  const std::string& name = type.name;
  if (type.binding != nullptr && type.binding->kind == Binding::Kind::datatype)
    return types_.make(Kind::data, {}, type.binding);
  if (name == "Int" || name == "Bool" || name == "Char" || name == "Proc" || name == "Event") return types_.read(name);
  if (!is_variable_name(type) || (type.binding != nullptr && type.binding->is_broken)) return types_.vague();
  const Variables& outer = frames_.back().variables;
  if (const auto known = outer.find(name); known != outer.end()) return known->second;
  return own.try_emplace(name, types_.fresh()).first->second;
}

void TypeChecker::check_generality(const Binding& binding, Type* type, const Variables& own) {
  const Declaration& signature = *binding.signature;
  absl::flat_hash_set<const Type*> seen;
  for (const auto& [name, variable] : own) {
    unsigned granted = kSetMember | kComplete;
    for (const Expr* constraint : std::span(signature.parts).subspan(1)) {
      if ((*constraint)[0].name == name) granted |= needs_of(*constraint);
    }
    const Type* found = Types::solved(variable);
    if (found->is_open() && seen.insert(found).second && (found->needs & ~granted) == 0) continue;
    throw InputError(
        signature.span, fmt::format("`{}` does not work for every type `{}`", binding.name, name),
        fmt::format("its type is {0}; `==` needs `Eq {1} =>`, and `<` needs `Ord {1} =>`", Types::text(type), name));
  }
}

}  // namespace ssar::cspm
