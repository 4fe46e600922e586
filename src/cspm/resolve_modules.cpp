// Modules and their instances.
#include <absl/cleanup/cleanup.h>
#include <fmt/core.h>

#include <algorithm>

#include "base/stack.h"
#include "cspm/resolve.h"

namespace ssar::cspm {

void Resolver::declare_module(const Declaration& declaration, Site site, Agenda& agenda) {
  Entry& entry = add(*declaration.names[0], site);
  entry.module = &declaration;
  entry.home = site.scope;
  modules_.push_back(&entry);
  if (declaration.kind == Declaration::Kind::module && !declaration.parts.empty()) return;
  agenda.modules.emplace_back([this, &entry, &agenda] { open(entry, entry.span, agenda); });
}

Resolver::Scope* Resolver::open(Entry& entry, Span place, Agenda& agenda) {
  guard_stack();
  if (entry.content != nullptr) return entry.content;
  const Declaration& use = *entry.module;
  const std::string& name = use.names[0]->name;
  const bool is_instance = use.kind == Declaration::Kind::instance;
  if (!is_instance && !use.parts.empty()) {
    throw InputError(place, fmt::format("the module `{}` has parameters", name),
                     fmt::format("declare `instance I = {}(…)`, and use `I`", name));
  }
  const auto refuse_cycle = [&] {
    throw InputError(place, fmt::format("the instance `{}` depends on itself", name), "break the cycle");
  };
  if (std::exchange(entry.is_opening, true)) refuse_cycle();
  const absl::Cleanup leave = [&] { entry.is_opening = false; };
  const Entry* origin = is_instance ? find(use.names[1]->name, use.names[1]->span, entry.home) : &entry;
  if (origin == nullptr || origin->module == nullptr || origin->module->kind != Declaration::Kind::module) {
    throw InputError(use.names[1]->span, fmt::format("`{}` is no module", use.names[1]->name), "name a module");
  }
  const Declaration& module = *origin->module;
  if (module.parts.size() != use.parts.size()) {
    throw InputError(use.span,
                     fmt::format("the module takes {} arguments, not {}", module.parts.size(), use.parts.size()),
                     "give one for each parameter");
  }
  for (const Scope* scope = entry.home; scope != nullptr; scope = scope->opener) {
    if (scope->text == &module) refuse_cycle();
  }
  entry.content = content_of(*origin, entry);
  for (std::size_t at = 0; at < module.parts.size(); ++at) {
    declare_pattern(*module.parts[at], *use.parts[at], {entry.content}, {entry.home}, agenda);
  }
  declare_members(entry.content, agenda);
  return entry.content;
}

Resolver::Scope* Resolver::content_of(const Entry& module, const Entry& use) {
  opened_.insert(module.module);
  return &scopes_.emplace_back(Scope{.outer = module.home,
                                     .qualifier = use.home->qualifier + use.module->names[0]->name + "::",
                                     .text = module.module,
                                     .opener = use.home,
                                     .is_draft = use.home->is_draft});
}

void Resolver::declare_members(Scope* content, Agenda& agenda) {
  declare_all(content->text->inner, {content}, agenda);
  declare_all(content->text->exported, {content, true}, agenda);
}

// So that their errors and names are found. The parameters may have any type.
void Resolver::draft_unused_modules() {
  // NOLINTNEXTLINE(modernize-loop-convert): a draft may add to the list.
  for (std::size_t next = 0; next < modules_.size(); ++next) {
    const Entry& entry = *modules_[next];
    if (entry.module->kind != Declaration::Kind::module || opened_.contains(entry.module)) continue;
    Scope* draft = content_of(entry, entry);
    draft->is_draft = true;
    attempt([&] {
      for (const Expr* parameter : entry.module->parts) pattern(*parameter, {draft});
    });
    for (auto& [name, parameter] : draft->names) {
      parameter.binding->kind = Binding::Kind::constant;
      parameter.binding->is_broken = true;
    }
    declare_members(draft, globals_);
    finish(globals_, true);
  }
}

// As in FDR, the text of a module may not use one of its instances, directly or through other definitions. The
// arguments of the instance may.
void Resolver::refuse_cycle_through(const Entry& instance) {
  const Scope& content = *instance.content;
  absl::flat_hash_set<const Binding*> members;
  absl::flat_hash_set<const Binding*> seen;
  std::vector<const Binding*> waiting;
  for (const auto& entry : content.names) {
    const Entry& member = entry.second;
    if (member.binding == nullptr || member.binding->builtin != nullptr) continue;
    seen.insert(member.binding);
    const auto holds_it = [&](const Expr* parameter) { return parameter->span.contains(member.span); };
    if (std::ranges::none_of(content.text->parts, holds_it)) members.insert(waiting.emplace_back(member.binding));
  }
  const std::function<void(const Expr&)> visit = [&](const Expr& expr) {
    guard_stack();
    budget_.tick();
    if (members.contains(expr.binding) && expr.name.find("::") != std::string::npos) {
      throw InputError(expr.span, fmt::format("the module of `{}` depends on that instance", expr.name),
                       "give the module what it needs as an argument");
    }
    if (expr.binding != nullptr && seen.insert(expr.binding).second) waiting.push_back(expr.binding);
    for (const Expr* part : expr.parts) visit(*part);
    for (const Expr* statement : expr.statements) visit(*statement);
  };
  while (!waiting.empty()) {
    const Binding& binding = *waiting.back();
    waiting.pop_back();
    for (const Clause& clause : binding.clauses) visit(*clause.body);
    for (const Expr* field : binding.fields) visit(*field);
  }
}

}  // namespace ssar::cspm
