#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include "base/stack.h"
#include "cspm/builtins.h"
#include "cspm/type_checker.h"

namespace ssar::cspm {

void TypeChecker::check(const Program& program) {
  for (const Binding* binding : program.globals) use(*binding);
  for (const Expr* timer : program.timers) expect(types_.read("(Event) -> Int"), *timer);
  for (const Assertion& assertion : program.assertions) {
    expect(plain(assertion.property == Property::truth ? Kind::boolean : Kind::process), *assertion.left);
    if (assertion.right == nullptr) continue;
    expect(types_.read(assertion.property == Property::has_trace ? "<Event>" : "Proc"), *assertion.right);
  }
}

// A definition is inferred when it is first used. Inside its own recursion it has one type.
Type* TypeChecker::use(const Binding& binding) {
  if (binding.builtin != nullptr) return types_.read(binding.builtin->type);
  if (!known_.contains(&binding)) {
    types_.begin();
    Type* own = known_[&binding] = types_.fresh();
    types_.unify(own, definition(binding), binding.span);
    if (binding.signature != nullptr) check_signature(binding, own);
    types_.end();
  }
  return binding.kind == Binding::Kind::variable ? known_[&binding] : types_.instantiate(known_[&binding]);
}

Type* TypeChecker::definition(const Binding& binding) {
  guard_stack();
  switch (binding.kind) {
    case Binding::Kind::channel: return fields(binding.fields, plain(Kind::event));
    case Binding::Kind::constructor: return fields(binding.fields, types_.make(Kind::data, {}, binding.datatype));
    case Binding::Kind::datatype: return of(Kind::set, types_.make(Kind::data, {}, &binding));
    case Binding::Kind::subtype: return subtype(binding);
    case Binding::Kind::nametype: {
      TypeList parts;
      for (const Expr* field : binding.fields) parts.push_back(member_type(infer(*field), field->span));
      return of(Kind::set, dotted(parts, binding.span));
    }
    default: break;
  }
  Type* type = types_.fresh();
  for (const Clause& one : binding.clauses) types_.unify(type, clause(binding, one), one.body->span);
  return type;
}

Type* TypeChecker::clause(const Binding& binding, const Clause& clause) {
  TypeList parameters;
  for (const Expr* parameter : clause.patterns) pattern(*parameter, parameters.emplace_back(types_.fresh()));
  Type* type = infer(*clause.body);
  for (auto arity = binding.arities.rbegin(); arity != binding.arities.rend(); ++arity) {
    TypeList parts(parameters.end() - static_cast<std::ptrdiff_t>(*arity), parameters.end());
    parameters.resize(parameters.size() - *arity);
    parts.push_back(type);
    type = types_.make(Kind::function, std::move(parts));
  }
  return type;
}

void TypeChecker::check_signature(const Binding& binding, Type* inferred) {
  const Declaration& signature = *binding.signature;
  Variables variables;
  types_.unify(written(*signature.parts[0], variables), inferred, signature.span);
  // The variables of a local signature may be those of an outer one.
  if (binding.is_local) return;
  absl::flat_hash_set<std::string> comparable;
  for (const Expr* constraint : std::span(signature.parts).subspan(1)) {
    const auto variable = variables.find((*constraint)[0].name);
    if (variable == variables.end()) {
      throw InputError(constraint->span, fmt::format("`{}` is no variable of this type", (*constraint)[0].name),
                       "remove the constraint");
    }
    if (constraint->name != "Eq" && constraint->name != "Ord") continue;
    comparable.insert(variable->first);
    Types::solved(variable->second)->needs_equality = true;
  }
  absl::flat_hash_set<const Type*> seen;
  for (const auto& [name, variable] : variables) {
    const Type* type = Types::solved(variable);
    if (type->kind == Kind::variable && seen.insert(type).second &&
        (!type->needs_equality || comparable.contains(name)))
      continue;
    throw InputError(signature.span, fmt::format("`{}` does not work for every type `{}`", binding.name, name),
                     fmt::format("its type is {}; a comparison needs `Eq {} =>`", Types::text(inferred), name));
  }
}

Type* TypeChecker::written(const Expr& type, Variables& variables) {
  guard_stack();
  TypeList parts;
  for (const Expr* part : type.parts) parts.push_back(written(*part, variables));
  switch (type.op) {
    case Op::set: return of(Kind::set, parts[0]);
    case Op::list: return of(Kind::sequence, parts[0]);
    case Op::tuple: return types_.make(Kind::tuple, parts);
    case Op::map: return types_.make(Kind::map, parts);
    case Op::arrow: return types_.make(Kind::function, parts);
    case Op::dot: return dotted(parts, type.span);
    case Op::yields: {
      const bool is_known = std::ranges::none_of(
          parts, [](Type* part) { return part->kind == Kind::variable || part->kind == Kind::dot; });
      return is_known ? types_.make(Kind::yields, parts) : types_.fresh();
    }
    case Op::name: break;
    default: return types_.fresh();
  }
  const std::string& name = type.name;
  if (type.binding != nullptr && type.binding->kind == Binding::Kind::datatype)
    return types_.make(Kind::data, {}, type.binding);
  if (name == "Int" || name == "Bool" || name == "Char" || name == "Proc" || name == "Event") return types_.read(name);
  if (name.front() < 'a') return types_.fresh();
  return variables.try_emplace(name, types_.fresh()).first->second;
}

Type* TypeChecker::expect(Type* type, const Expr& expr) {
  types_.unify(type, infer(expr), expr.span);
  return type;
}

Type* TypeChecker::infer(const Expr& expr) {
  guard_stack();
  const auto all = [&](Type* type) {
    for (const Expr* part : expr.parts) expect(type, *part);
    return type;
  };
  if (is_process_operator(expr.op)) {
    process(expr);
    return plain(Kind::process);
  }
  if (expr.op >= Op::equal && expr.op <= Op::at_least) {
    all(types_.fresh(true));
    return plain(Kind::boolean);
  }
  switch (expr.op) {
    case Op::character: return plain(Kind::character);
    case Op::name: return use(*expr.binding);
    case Op::lambda: return definition(*expr.binding);
    case Op::let:
      for (const Binding* binding : expr.definitions) use(*binding);
      return infer(expr[0]);
    case Op::conditional: expect(plain(Kind::boolean), expr[0]); return expect(infer(expr[1]), expr[2]);
    case Op::select: pattern(expr[0], infer(expr[1])); return known_[expr.binding];
    case Op::conjunction:
    case Op::disjunction:
    case Op::negation: return all(plain(Kind::boolean));
    case Op::length: all(of(Kind::sequence, types_.fresh())); return plain(Kind::integer);
    case Op::concatenation: return all(of(Kind::sequence, types_.fresh()));
    case Op::list:
    case Op::set:
    case Op::closure: return collection(expr);
    case Op::tuple:
    case Op::dot:
    case Op::map:
    case Op::apply: return combination(expr);
    default: return all(plain(Kind::integer));
  }
}

Type* TypeChecker::combination(const Expr& expr) {
  TypeList parts;
  for (const Expr* part : expr.parts) parts.push_back(infer(*part));
  if (expr.op == Op::tuple) return types_.make(Kind::tuple, parts);
  if (expr.op == Op::dot) return dotted(parts, expr.span);
  if (expr.op == Op::map) {
    Type* map = types_.make(Kind::map, {types_.fresh(), types_.fresh()});
    for (std::size_t at = 0; at < parts.size(); ++at) types_.unify(map->parts[at % 2], parts[at], expr[at].span);
    return map;
  }
  TypeList wanted(parts.size());
  for (Type*& part : wanted) part = types_.fresh();
  types_.unify(types_.make(Kind::function, wanted), parts[0], expr[0].span);
  for (std::size_t at = 1; at < parts.size(); ++at) types_.unify(wanted[at - 1], parts[at], expr[at].span);
  return wanted.back();
}

Type* TypeChecker::collection(const Expr& expr) {
  const Kind kind = expr.op == Op::list ? Kind::sequence : Kind::set;
  statements(expr, kind);
  Type* member = types_.fresh();
  for (const Expr* part : expr.parts) {
    Type* type = infer(*part);
    if (expr.op == Op::closure) type = completed(type);
    if (expr.op != Op::closure || type->kind != Kind::variable) types_.unify(member, type, part->span);
  }
  return of(kind, member);
}

void TypeChecker::statements(const Expr& owner, Kind source) {
  for (const Expr* statement : owner.statements) {
    if (statement->op == Op::generator) {
      pattern((*statement)[0], expect(of(source, types_.fresh()), (*statement)[1])->parts[0]);
    } else {
      expect(plain(Kind::boolean), *statement);
    }
  }
}

void TypeChecker::process(const Expr& expr) {
  if (expr.op == Op::prefix) return prefix(expr);
  statements(expr, expr.op == Op::sequence || expr.op == Op::linked ? Kind::sequence : Kind::set);
  const bool is_unary = expr.is_replicated() || expr.op == Op::hide || expr.op == Op::project || expr.op == Op::rename;
  for (std::size_t at = 0; at < expr.parts.size(); ++at) {
    const Expr& part = expr[at];
    if (part.op != Op::pairs) {
      expect(types_.read(expr.op == Op::guard && at == 0 ? "Bool"
                         : at < (is_unary ? 1 : 2)       ? "Proc"
                                                         : "{Event}"),
             part);
      continue;
    }
    statements(part, Kind::set);
    for (std::size_t left = 0; left < part.parts.size(); left += 2) {
      Type* last = completed(expect(infer(part[left]), part[left + 1]));
      if (last->kind != Kind::variable) types_.unify(plain(Kind::event), last, part[left].span);
    }
  }
}

void TypeChecker::pattern(const Expr& expr, Type* type) {
  guard_stack();
  if (expr.op == Op::wildcard) return;
  if (expr.op == Op::name && expr.binding->kind == Binding::Kind::variable) {
    known_[expr.binding] = type;
    return;
  }
  if (expr.op == Op::name || expr.op == Op::number || expr.op == Op::character || expr.op == Op::dot) {
    return types_.unify(type, expr.op == Op::dot ? dotted_pattern(expr) : infer(expr), expr.span);
  }
  TypeList parts(expr.op == Op::tuple ? expr.parts.size() : 1);
  for (Type*& part : parts) part = types_.fresh(expr.op == Op::set && !expr.parts.empty());
  if (expr.op != Op::both) {
    types_.unify(type,
                 types_.make(expr.op == Op::tuple ? Kind::tuple
                             : expr.op == Op::set ? Kind::set
                                                  : Kind::sequence,
                             parts),
                 expr.span);
  }
  for (std::size_t at = 0; at < expr.parts.size(); ++at) {
    pattern(expr[at], expr.op == Op::both || expr.op == Op::concatenation ? type : parts[at % parts.size()]);
  }
}

}  // namespace ssar::cspm
