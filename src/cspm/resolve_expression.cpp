#include <fmt/core.h>

#include <algorithm>

#include "base/stack.h"
#include "cspm/builtins.h"
#include "cspm/resolve.h"
#include "syntax/spelling.h"

namespace ssar::cspm {
namespace {

bool is_truth_value(const std::string& name) {
  return name == "true" || name == "false" || name == "True" || name == "False";
}

void append_concatenated(const Expr& source, std::vector<const Expr*>& pieces) {
  guard_stack();
  if (source.op != Op::concatenation) return pieces.push_back(&source);
  for (const Expr* part : source.parts) append_concatenated(*part, pieces);
}

}  // namespace

Resolver::Site Resolver::inside(Site site) {
  return {&scopes_.emplace_back(Scope{.outer = site.scope, .is_local = true}), false, site.is_timed};
}

const Binding* Resolver::look_up(const Expr& name, Site site) {
  if (const Entry* entry = find(name.name, name.span, site.scope)) {
    if (entry->binding != nullptr) return entry->binding;
    throw InputError(name.span, fmt::format("`{}` is a module, not a value", name.name),
                     fmt::format("write `{}::x` for its `x`", name.name));
  }
  const std::string message = fmt::format("`{}` is not declared", name.name);
  if (const Builtin* builtin = find_builtin(name.name)) {
    if (builtin->visibility == Visibility::declared) {
      throw InputError(name.span, message, fmt::format("add `transparent {0}` or `external {0}`", name.name));
    }
    if (builtin->visibility == Visibility::always || site.is_timed) return builtin_binding(*builtin);
  }
  Suggestion suggestion(name.name);
  for (const Scope* scope = site.scope; scope != nullptr; scope = scope->outer) {
    for (const auto& entry : scope->names) suggestion.offer(entry.first);
  }
  for (const Builtin& builtin : builtins()) {
    if (builtin.visibility == Visibility::always) suggestion.offer(builtin.name);
  }
  throw InputError(name.span, message, suggestion.help("define it, or declare it with `channel` if it is an event"),
                   suggestion.edits(name.span));
}

// Without its parts.
Expr* Resolver::copy(const Expr& source, Site site) {
  guard_stack();
  budget_.tick();
  Expr* result = forest_.make(source.op, source.span);
  result->number = source.number;
  result->name = source.name;
  result->sign = source.sign;
  result->first_inner = static_cast<std::uint32_t>(forest_.bindings.size());
  result->is_timed = site.is_timed;
  return result;
}

Clause Resolver::clause(std::span<Expr* const> patterns, const Expr& body, Site site) {
  if (!patterns.empty()) site = inside(site);
  Clause result;
  for (const Expr* source : patterns) result.patterns.push_back(pattern(*source, site));
  result.body = expression(body, site);
  return result;
}

Expr* Resolver::expression(const Expr& source, Site site) {
  if (source.op == Op::let) return let(source, site);
  if (source.op == Op::prefix) return prefix(source, site);
  if (source.op == Op::wildcard || source.op == Op::both) {
    throw InputError(source.span, "this is a pattern, and a value is needed here", "`_` and `@@` only match values");
  }
  if (source.op == Op::linked && site.is_timed) {
    throw InputError(source.span, "a Timed section has no linked parallel", "use renaming, a parallel and hiding");
  }
  Expr* result = copy(source, site);
  if (source.op == Op::name) result->binding = look_up(source, site);
  if (source.op == Op::lambda) {
    Binding* function = make_binding(Binding::Kind::function, "a lambda", source.span, inside(site));
    function->arities = {source.parts.size() - 1};
    function->clauses = {clause(std::span(source.parts).subspan(1), source[0], site)};
    result->binding = function;
    return result;
  }
  // One scope for all generators, so that no name is bound twice. Each set sees only the names before it.
  const Site inner = source.statements.empty() ? site : inside(site);
  for (const Expr* statement : source.statements) {
    if (statement->op != Op::generator) {
      result->statements.push_back(expression(*statement, inner));
      continue;
    }
    Expr* values = expression((*statement)[1], inner);
    result->statements.push_back(
        forest_.make(Op::generator, statement->span, {pattern((*statement)[0], inner), values}));
  }
  for (const Expr* part : source.parts) {
    // The set of `[| A |] x : S @ P` stands before the generators.
    const bool is_shared = !result->parts.empty() && (source.op == Op::parallel || source.op == Op::external);
    result->parts.push_back(expression(*part, is_shared ? site : inner));
  }
  return result;
}

Expr* Resolver::let(const Expr& source, Site site) {
  Expr* result = copy(source, site);
  site = inside(site);
  Agenda agenda;
  declare_all(source.declarations, site, agenda);
  finish(agenda, false);
  result->definitions = std::move(agenda.definitions);
  result->parts = {expression(source[0], site)};
  return result;
}

Expr* Resolver::prefix(const Expr& source, Site site) {
  Expr* result = copy(source, site);
  const auto is_input = [](const Expr* part) { return part->op == Op::input || part->op == Op::choose; };
  if (std::ranges::any_of(source.parts, is_input)) site = inside(site);
  for (const Expr* part : source.parts) {
    if (!is_input(part)) {
      result->parts.push_back(expression(*part, site));
      continue;
    }
    if (part->op == Op::choose && site.is_timed) {
      throw InputError(part->span, "a Timed section has no `$`", "use a replicated `|~|`");
    }
    Expr* field = result->parts.emplace_back(copy(*part, site));
    Expr* restriction = part->parts.size() > 1 ? expression((*part)[1], site) : nullptr;
    field->parts = {pattern((*part)[0], site)};
    if (restriction != nullptr) field->parts.push_back(restriction);
  }
  return result;
}

Expr* Resolver::pattern(const Expr& source, Site binders) {
  Expr* result = copy(source, binders);
  if (source.op == Op::name) {
    const Entry* entry = find(source.name, source.span, binders.scope);
    const bool is_constant = entry != nullptr && entry->binding != nullptr && entry->binding->is_symbol();
    result->binding = is_constant                   ? entry->binding
                      : is_truth_value(source.name) ? builtin_binding(*find_builtin(source.name))
                                                    : bind(Binding::Kind::variable, source, binders);
    return result;
  }
  if (source.op == Op::minus && source[0].op == Op::number) {
    result->op = Op::number;
    result->number = -source[0].number;
    return result;
  }
  std::vector<const Expr*> pieces(source.parts.begin(), source.parts.end());
  if (source.op == Op::concatenation) {
    pieces.clear();
    append_concatenated(source, pieces);
    if (std::ranges::count_if(pieces, [](const Expr* piece) { return piece->op != Op::list; }) > 1) {
      throw InputError(source.span, "this pattern can split a sequence in several ways",
                       "all parts but one need a fixed length, as in `<x>^xs^<y>`");
    }
  }
  const bool is_pattern = source.op == Op::number || source.op == Op::character || source.op == Op::wildcard ||
                          source.op == Op::tuple || source.op == Op::dot || source.op == Op::both ||
                          source.op == Op::concatenation || source.op == Op::list ||
                          (source.op == Op::set && source.parts.size() <= 1);
  if (!is_pattern || !source.statements.empty()) {
    throw InputError(source.span, "this is not a pattern",
                     "a pattern is made of names, `_`, literals, dots, tuples, sequences, `{}` and `{x}`");
  }
  for (const Expr* piece : pieces) result->parts.push_back(pattern(*piece, binders));
  return result;
}

}  // namespace ssar::cspm
