#include <absl/cleanup/cleanup.h>
#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include "base/stack.h"
#include "cspm/builtins.h"
#include "cspm/type_checker.h"
#include "syntax/input_limits.h"

namespace ssar::cspm {

void TypeChecker::check(const Program& program) {
  for (const Binding* binding : program.globals) attempt([&] { use(*binding, binding->span); });
  if (const Binding* tock = program.tock)
    attempt([&] { types_.unify(plain(Kind::event), use(*tock, tock->span), tock->span); });
  for (const Expr* timer : program.timers) attempt([&] { expect(types_.read("(Event) -> Int"), *timer); });
  for (const Assertion& assertion : program.assertions) {
    attempt([&] {
      expect(plain(assertion.property == Property::truth ? Kind::boolean : Kind::process), *assertion.left);
      if (assertion.right == nullptr) return;
      expect(types_.read(assertion.property == Property::has_trace ? "<Event>" : "Proc"), *assertion.right);
    });
  }
  check_comparisons();
}

void TypeChecker::attempt(absl::FunctionRef<void()> work) {
  if (diagnostics_.size() > kMaxErrors) return;
  frames_.assign(1, {});
  try {
    work();
    settle();
  } catch (const InputError& error) {
    diagnostics_.push_back(error.diagnostic());
  }
}

void TypeChecker::check_comparisons() {
  absl::flat_hash_set<const Binding*> seen;
  for (auto batch = types_.take_comparisons(); !batch.empty(); batch = types_.take_comparisons()) {
    for (const Types::Comparison& comparison : batch) {
      if (!seen.insert(comparison.datatype).second) continue;
      attempt([&] {
        for (const Binding* constructor : comparison.datatype->members)
          types_.require(kEquality, use(*constructor, comparison.place), comparison.place);
      });
    }
  }
}

// A definition is inferred when it is first used. Inside its own recursion it has one type.
Type* TypeChecker::use(const Binding& binding, Span place) {
  if (binding.builtin != nullptr) return builtin(binding, place);
  if (binding.is_broken || (binding.kind == Binding::Kind::variable && !known_.contains(&binding)))
    return types_.vague();
  const auto [entry, is_new] = known_.try_emplace(&binding);
  Scheme& scheme = entry->second;
  if (binding.kind == Binding::Kind::variable) return scheme.type;
  if (is_new) infer_definition(binding, scheme);
  if (scheme.is_recursive || (scheme.is_open && &binding != frames_.back().binding)) frames_.back().is_recursive = true;
  Types::Renamed renamed;
  for (Rule rule : scheme.rules) {
    for (Type*& part : rule.parts) part = types_.instantiate(part, renamed);
    frames_.back().rules.push_back({rule.says, rule.parts, types_.instantiate(rule.result, renamed), place});
  }
  return types_.instantiate(scheme.type, renamed);
}

Type* TypeChecker::builtin(const Binding& binding, Span place) {
  Type* type = types_.read(binding.builtin->type);
  if (binding.name == "productions" || binding.name == "extensions") {
    by_rule(binding.name == "productions" ? Rule::Says::completes : Rule::Says::extends, {type->parts[0]}, place,
            type->parts[1]->parts[0]);
  }
  return type;
}

// As in FDR, a definition in a `let` is polymorphic only if it has a signature.
void TypeChecker::infer_definition(const Binding& binding, Scheme& scheme) {
  const absl::Cleanup close = [&] { scheme.is_open = false; };
  if (binding.is_local && binding.signature == nullptr) {
    scheme.type = types_.fresh();
    return types_.unify(scheme.type, definition(binding), binding.span);
  }
  types_.begin();
  frames_.push_back({.binding = &binding, .variables = binding.is_local ? frames_.back().variables : Variables{}});
  const absl::Cleanup leave = [&] {
    frames_.pop_back();
    types_.end();
  };
  try {
    generalise(binding, scheme);
  } catch (const InputError& error) {
    if (binding.is_local) throw;
    diagnostics_.push_back(error.diagnostic());
    scheme.type = types_.vague();
  }
}

void TypeChecker::generalise(const Binding& binding, Scheme& scheme) {
  // Each use copies the rules, so a chain of definitions could double them at each link.
  constexpr std::size_t kMostRules = 12;
  Frame& frame = frames_.back();
  scheme.type = types_.fresh();
  Variables own;
  Type* declared = binding.signature != nullptr ? declared_type(*binding.signature, own) : nullptr;
  types_.unify(scheme.type, definition(binding), binding.span);
  if (declared != nullptr) types_.unify(declared, scheme.type, binding.signature->span);
  settle();
  while (!frame.is_recursive && !binding.is_local && take_shortest_match()) settle();
  compare_extensions();
  if (declared != nullptr) check_generality(binding, scheme.type, own);
  if (frame.rules.size() > kMostRules) frame.rules.resize(kMostRules);
  scheme.rules = std::move(frame.rules);
  scheme.is_recursive = frame.is_recursive;
}

Type* TypeChecker::definition(const Binding& binding) {
  guard_stack();
  switch (binding.kind) {
    case Binding::Kind::channel: return fields(binding, plain(Kind::event));
    case Binding::Kind::constructor: return fields(binding, types_.make(Kind::data, {}, binding.datatype));
    case Binding::Kind::datatype: return of(Kind::set, types_.make(Kind::data, {}, &binding));
    case Binding::Kind::subtype: return subtype(binding);
    case Binding::Kind::nametype: {
      TypeList parts;
      for (const Expr* field : binding.fields) parts.push_back(member_type(infer(*field), field->span));
      Type* member = dotted(parts, binding.span);
      types_.require(kComplete, member, binding.span);
      return of(Kind::set, member);
    }
    default: break;
  }
  // Clauses with an error are left out.
  Type* type = binding.clauses.empty() ? types_.vague() : types_.fresh();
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
    all(types_.fresh(expr.op >= Op::less ? kEquality | kOrder : kEquality));
    return plain(Kind::boolean);
  }
  switch (expr.op) {
    case Op::character: return plain(Kind::character);
    case Op::name: return use(*expr.binding, expr.span);
    case Op::lambda: return definition(*expr.binding);
    case Op::let:
      for (const Binding* binding : expr.definitions) use(*binding, binding->span);
      return infer(expr[0]);
    case Op::conditional: expect(plain(Kind::boolean), expr[0]); return expect(infer(expr[1]), expr[2]);
    case Op::select: pattern(expr[0], infer(expr[1])); return use(*expr.binding, expr.span);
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
    Type* map = types_.make(Kind::map, {types_.fresh(kSetMember), types_.fresh()});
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
  Type* member = types_.fresh(kind == Kind::set ? kSetMember : 0U);
  for (const Expr* part : expr.parts) {
    Type* type = infer(*part);
    types_.unify(member, expr.op == Op::closure ? by_rule(Rule::Says::completes, {type}, part->span) : type,
                 part->span);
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
      by_rule(Rule::Says::completes, {expect(infer(part[left]), part[left + 1])}, part[left].span, plain(Kind::event));
    }
  }
}

void TypeChecker::pattern(const Expr& expr, Type* type) {
  guard_stack();
  if (expr.op == Op::wildcard) return;
  if (expr.op == Op::name && expr.binding->kind == Binding::Kind::variable) {
    known_[expr.binding].type = type;
    return;
  }
  if (expr.op == Op::dot) return dotted_pattern(expr, type);
  if (expr.op == Op::name || expr.op == Op::number || expr.op == Op::character)
    return types_.unify(type, infer(expr), expr.span);
  TypeList parts(expr.op == Op::tuple ? expr.parts.size() : 1);
  for (Type*& part : parts) part = types_.fresh(expr.op == Op::set && !expr.parts.empty() ? kEquality : 0U);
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
