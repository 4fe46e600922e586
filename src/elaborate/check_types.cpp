// The type checker's walk over declarations, domains and terms, and its messages.
#include <fmt/core.h>

#include <algorithm>

#include "base/stack.h"
#include "elaborate/type_checker.h"
#include "syntax/input_limits.h"
#include "syntax/text.h"

namespace ssar {

TypeChecker::TypeChecker(Loading& loading) : loading_(loading), types_(loading.program) {
  for (const Module& module : loading.program.modules) {
    if (!module.uses_data) lenient_.insert(module.declarations.begin(), module.declarations.end());
  }
}

void TypeChecker::check(const Declaration& declaration) {
  if (declaration.is_broken) return;
  is_lenient_ = lenient_.contains(&declaration);
  if (declaration.sort == Sort::constant || declaration.sort == Sort::function || declaration.sort == Sort::type)
    return void(declared(declaration));
  for (const Node* binder : declaration.parameters) parameter(*binder);
  term(*declaration.body);
}

// The type of a constant, of a function's result, or of a type's values.
Type* TypeChecker::declared(const Declaration& declaration) {
  if (declaration.is_broken) return types_.any();
  if (const auto known = declared_.find(&declaration); known != declared_.end())
    return unfinished_.contains(&declaration) ? known->second : types_.fresh_copy(known->second);
  const bool was_lenient = std::exchange(is_lenient_, lenient_.contains(&declaration));
  Node& body = *declaration.body;
  Type* result = body.kind == NodeKind::variants ? types_.named(body) : types_.make(Type::Kind::open);
  declared_[&declaration] = result;
  unfinished_.insert(&declaration);
  for (const Node* binder : declaration.parameters) parameter(*binder);
  if (declaration.sort == Sort::type) {
    // A circle of names is reported when the type is evaluated.
    if (!types_.unify(result, domain(body))) result->same = types_.any();
  } else if (declaration.result != nullptr) {
    types_.unify(result, domain(*declaration.result));
    require(body, {result, declaration.result->span, "the result "});
  } else {
    require(body, {result, declaration.name_span});
  }
  if (const auto given = loading_.program.overrides.find(&declaration); given != loading_.program.overrides.end()) {
    if (!types_.unify(types_.fresh_copy(result), value(*given->second)) && !is_lenient_) {
      loading_.report(declaration.span, fmt::format("--set gives `{}` a value of another type", declaration.name),
                      fmt::format("it must be {}", types_.describe(result)));
    }
  }
  unfinished_.erase(&declaration);
  is_lenient_ = was_lenient;
  return types_.fresh_copy(result);
}

Type* TypeChecker::parameter(const Node& binder) { return locals_[&binder] = domain(binder[0]); }

// The names of the other nodes were settled by the resolver, so the checker may treat all as its own.
Type* TypeChecker::domain(const Node& node) {
  guard_stack();
  if (const auto known = domains_.find(&node); known != domains_.end()) return known->second;
  Type* result = types_.integer();
  std::vector<Type*> parts;
  switch (node.kind) {
    case NodeKind::integers:
    case NodeKind::naturals: break;
    case NodeKind::wildcard: result = types_.any(); break;
    case NodeKind::range:
      for (Node* end : node.children) require(*end, {types_.integer(), node.head});
      break;
    case NodeKind::list: result = listed(node); break;
    case NodeKind::type_of: result = domain(*node.binder); break;
    case NodeKind::variants:
      result = types_.named(node);
      for (const Node* variant : node.children) {
        for (const Node* binder : variant->children) parameter(*binder);
      }
      break;
    case NodeKind::tuple:
    case NodeKind::arrow:
    case NodeKind::sets_of:
    case NodeKind::sequences_of:
      for (const Node* part : node.children) parts.push_back(domain(*part));
      if (node.kind == NodeKind::arrow) require_finite(node[0], true);
      result = types_.make(node.kind == NodeKind::tuple     ? Type::Kind::tuple
                           : node.kind == NodeKind::arrow   ? Type::Kind::map
                           : node.kind == NodeKind::sets_of ? Type::Kind::set
                                                            : Type::Kind::sequence,
                           std::move(parts));
      break;
    default:
      const bool is_type = node.kind == NodeKind::use && node.target->sort == Sort::type;
      // NOLINTNEXTLINE(cppcoreguidelines-pro-type-const-cast): `type_of` keeps only a constant pointer
      result = is_type ? declared(*node.target) : items(node, value(const_cast<Node&>(node)));
  }
  return domains_[&node] = result;
}

// A list of symbols is an enumeration of its own, whichever types they come from.
Type* TypeChecker::listed(const Node& node) {
  const auto is_symbol = [](const Node* member) {
    return member->kind == NodeKind::symbol && member->target != nullptr;
  };
  if (node.size() != 0 && std::ranges::all_of(node.children, is_symbol)) return types_.named(node);
  return common(node.children);
}

bool TypeChecker::is_finite(const Node& domain, std::vector<const Declaration*>& open) {
  guard_stack();
  loading_.budget.tick();
  switch (domain.kind) {
    case NodeKind::integers:
    case NodeKind::naturals:
    case NodeKind::sequences_of: return false;
    case NodeKind::type_of: return is_finite(*domain.binder, open);
    case NodeKind::variants:
    case NodeKind::variant:
    case NodeKind::binder:
    case NodeKind::tuple:
    case NodeKind::arrow:
    case NodeKind::sets_of:
      return std::ranges::all_of(domain.children, [&](const Node* part) { return is_finite(*part, open); });
    default: break;
  }
  if (domain.kind != NodeKind::use || domain.target->sort != Sort::type || domain.target->is_broken) return true;
  if (std::ranges::count(open, domain.target) != 0) return domain.target->body->kind == NodeKind::use;
  open.push_back(domain.target);
  const bool result = is_finite(*domain.target->body, open);
  open.pop_back();
  return result;
}

void TypeChecker::require_finite(const Node& domain, bool is_key) {
  std::vector<const Declaration*> open;
  if (is_finite(domain, open)) return;
  const Span written = domain.kind == NodeKind::type_of ? domain.binder->span : domain.span;
  loading_.report(domain.span,
                  fmt::format("{} is not finite, so {}", quote(written),
                              is_key ? "it cannot be the keys of a map" : "a name cannot range over it"),
                  "use a finite type, a range such as `0..9`, or a set; `Nat`, `Int`, `seq of T` and recursive types "
                  "are infinite");
}

void TypeChecker::binders(Node& node) {
  for (Node* child : node.children) {
    if (child->kind != NodeKind::binder) return require(*child, {types_.boolean(), {}});
    parameter(*child);
    require_finite((*child)[0], false);
  }
}

void TypeChecker::arguments(Node& use, std::span<Node* const> parameters) {
  for (std::size_t at = 0; at < use.size(); ++at) {
    if (use.size() == parameters.size()) {
      require(use[at], {domain((*parameters[at])[0]), parameters[at]->head, "the parameter "});
    } else {
      value(use[at]);
    }
  }
}

// A parameter's domain may use those before it, and may be met before its declaration is checked.
void TypeChecker::term(Node& node) {
  guard_stack();
  loading_.budget.tick();
  std::span<Node* const> parts = node.children;
  switch (node.kind) {
    case NodeKind::use:
    case NodeKind::action:
      return arguments(node, node.target == nullptr ? std::span<Node* const>() : node.target->parameters);
    case NodeKind::local:
      return arguments(node, node.size() == 0 ? parts : std::span(node.binder->children).subspan(1));
    case NodeKind::binders: return binders(node);
    case NodeKind::match: return void(match(node, false));
    case NodeKind::variant:
      for (const Node* binder : parts) parameter(*binder);
      return;
    case NodeKind::least:
    case NodeKind::greatest:
      for (Node* binder : parts.subspan(1)) {
        Type* type = parameter(*binder);
        if (binder->size() > 1) require((*binder)[1], {type, binder->head, "the parameter "});
      }
      return term(node[0]);
    case NodeKind::at: term(node[0]); return require(node[1], {types_.boolean(), {}});
    case NodeKind::value:
    case NodeKind::condition:
      require(node[0], {types_.boolean(), {}});
      parts = parts.subspan(1);
      break;
    case NodeKind::name:
    case NodeKind::label:
    case NodeKind::foreign_label: return;
    default: break;
  }
  for (Node* part : parts) term(*part);
}

Type* TypeChecker::match(Node& node, bool is_value) {
  const std::size_t errors = loading_.result.diagnostics.size();
  Type* subject = value(node[0]);
  Type* result = types_.make(Type::Kind::open);
  std::vector<const Node*> patterns;
  for (Node* arm : std::span(node.children).subspan(1)) {
    Node& pattern = (*arm)[0];
    if (!patterns.empty() && patterns.back()->kind == NodeKind::input) {
      loading_.warn(patterns.back()->span,
                    fmt::format("`{}` is no variant, so it matches every value, and the arms after it none",
                                patterns.back()->text),
                    "check its spelling, or make it the last arm");
    }
    require(pattern, {subject, node[0].span});
    patterns.push_back(&pattern);
    is_value ? require((*arm)[1], {result, node[1][1].span, "the first arm "}) : term((*arm)[1]);
  }
  if (node.text == "let" || errors != loading_.result.diagnostics.size()) return result;
  const auto type_of = [&](const Node& field) { return domain(field); };
  if (const auto missed = find_unmatched(patterns, subject, type_of, loading_.budget)) {
    loading_.report(node.head, fmt::format("this `match` has no arm for `{}`", *missed),
                    fmt::format("add `{} => …`, or end with `_ => …`", *missed));
  }
  return result;
}

std::string TypeChecker::quote(Span span) const { return "`" + abbreviate(loading_.text(span)) + "`"; }

bool TypeChecker::agree(const Node& node, Type* found, Demand demand, bool is_comparison) {
  if (types_.unify(found, demand.type)) return true;
  found = Types::known(found);
  Type* wanted = Types::known(demand.type);
  std::string other = fmt::format("{} is needed here", types_.describe(wanted));
  if (demand.place.known()) {
    const Sources& sources = loading_.result.sources;
    const Position start = sources.start(demand.place);
    const std::string where = demand.place.file == node.span.file
                                  ? fmt::format("line {}, column {}", start.line, start.column)
                                  : sources.describe(demand.place);
    const bool is_operator = loading_.text(demand.place).find_first_not_of("+-*/%<>=&|!.") == std::string_view::npos;
    other = fmt::format("{}{} at {} {} {}", demand.role, quote(demand.place), where, is_operator ? "needs" : "is",
                        types_.describe(wanted));
  }
  const bool never_equal = is_comparison && is_enumeration(*found) && is_enumeration(*wanted);
  complain(node.span, fmt::format("{} is {}, but {}", quote(node.span), types_.describe(found), other),
           never_equal ? "these are never equal; compare values of one enumeration" : repair(node, found, wanted),
           never_equal);
  return false;
}

std::string TypeChecker::repair(const Node& node, Type* found, Type* wanted) {
  const std::string text = abbreviate(loading_.text(node.span));
  const auto holds = [&](Type* whole, Type* item) {
    return (whole->kind == Type::Kind::set || whole->kind == Type::Kind::sequence) &&
           types_.unify(types_.fresh_copy(whole->parts[0]), types_.fresh_copy(item));
  };
  const bool wants_set = wanted->kind == Type::Kind::set;
  if (!found->parts.empty() && found->kind != wanted->kind && found->kind != Type::Kind::map &&
      holds(wanted, found->parts[0]))
    return fmt::format(fmt::runtime(wants_set ? "write `{{x for x in {}}}`" : "write `[x for x in {}]`"), text);
  if (holds(wanted, found)) return fmt::format(fmt::runtime(wants_set ? "write `{{{}}}`" : "write `[{}]`"), text);
  if (holds(found, wanted)) {
    return found->kind == Type::Kind::set
               ? fmt::format("take a member, with a binder `x in {}`, or count with `size`", text)
               : fmt::format("take an item, as in `head({0})` or `{0}[0]`", text);
  }
  if (wanted->kind == Type::Kind::boolean)
    return fmt::format("compare it, as in `{} {}`", text, found->kind == Type::Kind::integer ? "!= 0" : "== …");
  if (wanted->kind == Type::Kind::integer && found->kind == Type::Kind::boolean)
    return fmt::format("write `if {} then 1 else 0`", text);
  while (found->kind == wanted->kind && found->parts.size() == 1) {
    found = Types::known(found->parts[0]);
    wanted = Types::known(wanted->parts[0]);
  }
  if (wanted->kind != Type::Kind::named)
    return fmt::format("write {} in its place, or change the type of the other side", types_.describe(wanted));
  const Node& example = (*wanted->sorts.front())[0];
  return fmt::format("use {}, such as `{}{}`, or change the type of the other side", types_.describe(wanted),
                     example.text, example.size() == 0 ? "" : "(…)");
}

void TypeChecker::complain(Span place, std::string message, std::string help, bool is_warning) {
  if (is_warning || is_lenient_) {
    loading_.type_warnings.push_back({Severity::warning, place, std::move(message), std::move(help)});
  } else {
    loading_.report(place, std::move(message), std::move(help));
  }
}

void check_types(Loading& loading) {
  TypeChecker checker(loading);
  for (const Module& module : loading.program.modules) {
    for (const Declaration* declaration : module.declarations) {
      if (loading.result.diagnostics.size() <= kMaxErrors) checker.check(*declaration);
    }
  }
  if (loading.program.term != nullptr) checker.term(*loading.program.term);
}

}  // namespace ssar
