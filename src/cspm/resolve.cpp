#include "cspm/resolve.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/stack.h"
#include "cspm/builtins.h"
#include "syntax/input_limits.h"

namespace ssar::cspm {
namespace {

using Sort = Declaration::Kind;

std::span<Expr* const> dotted_parts(Expr* const& expression) {
  return expression->op == Op::dot ? std::span<Expr* const>(expression->parts) : std::span(&expression, 1);
}

void require_allowed(const Declaration& declaration, bool in_let, bool in_module, bool in_timed) {
  const Sort sort = declaration.kind;
  if (in_let && sort != Sort::definition && sort != Sort::external && sort != Sort::signature && sort != Sort::timed) {
    throw InputError(declaration.span, "a `let` holds only definitions", "move this to the top level");
  }
  if ((in_module && (sort == Sort::assertion || sort == Sort::print)) || (in_timed && sort == Sort::print)) {
    throw InputError(declaration.span, fmt::format("this cannot stand in a {}", in_module ? "module" : "Timed section"),
                     "move it to the top level");
  }
}

void collect_variables(const Expr& pattern, std::vector<const Expr*>& variables) {
  guard_stack();
  if (pattern.op == Op::name && pattern.binding->kind == Binding::Kind::variable) variables.push_back(&pattern);
  for (const Expr* part : pattern.parts) collect_variables(*part, variables);
}

// The channels of one declaration have one type.
void require_one_type(const std::vector<const Binding*>& channels) {
  const Binding* typed = nullptr;
  for (const Binding* channel : channels) {
    if (channel->signature == nullptr || channel->fields.empty()) continue;
    if (typed != nullptr && typed->fields[0]->span == channel->fields[0]->span && typed->span != channel->span &&
        typed->signature->span != channel->signature->span) {
      throw InputError(channel->signature->span, "the channels of one declaration are given their type twice",
                       "write `c, d :: Int => Event`");
    }
    typed = channel;
  }
}

// Whether the value is a process whatever the arguments are.
bool gives_process(const Expr& body) {
  guard_stack();
  if (body.op == Op::let) return gives_process(body[0]);
  if (body.op == Op::conditional) return gives_process(body[1]) || gives_process(body[2]);
  const Expr* head = &body;
  std::size_t applications = 0;
  for (; head->op == Op::apply; head = head->parts.front()) ++applications;
  return is_process_operator(body.op) ||
         (head->op == Op::name && head->binding->is_process && head->binding->arities.size() == applications);
}

}  // namespace

Program Resolver::script(const std::vector<Declaration*>& declarations) {
  const Site top{&scopes_.emplace_back()};
  declare_all(declarations, top, globals_);
  globals_.patterns.emplace_front([&] {
    if (!first_timed_.known()) return;
    const Expr tock{.op = Op::name, .span = first_timed_, .name = "tock"};
    const Entry* known = find(tock.name, tock.span, top.scope);
    if (known == nullptr) {
      program_.channels.push_back(bind(Binding::Kind::channel, tock, top, &globals_));
    } else if (known->binding == nullptr || known->binding->kind != Binding::Kind::channel) {
      throw InputError(known->span, "a script with a Timed section needs `tock` as an event", "rename this");
    } else {
      program_.tock = known->binding;
    }
  });
  finish(globals_, true);
  draft_unused_modules();
  attempt([&] { require_one_type(program_.channels); });
  for (const Entry* entry : modules_) {
    if (entry->module->kind == Sort::instance && entry->content != nullptr)
      attempt([&] { refuse_cycle_through(*entry); });
  }
  program_.globals = globals_.definitions;
  mark_processes();
  return program_;
}

const Expr* Resolver::lone_expression(const Expr& expression) {
  const Expr* result = this->expression(expression, {&scopes_.front()});
  mark_processes();
  return result;
}

void Resolver::attempt(const std::function<void()>& work) {
  try {
    if (diagnostics_.size() <= kMaxErrors) work();
  } catch (const InputError& error) {
    diagnostics_.push_back(error.diagnostic());
  }
}

void Resolver::finish(Agenda& agenda, bool keeps_going) {
  for (Tasks* tasks : {&agenda.modules, &agenda.patterns, &agenda.bodies}) {
    for (; !tasks->empty(); tasks->pop_front()) {
      budget_.tick();
      const std::function<void()> task = std::move(tasks->front());
      keeps_going ? attempt(task) : task();
    }
  }
}

// Sweeps in both directions, so that a long chain of definitions takes two rounds.
void Resolver::mark_processes() {
  const std::size_t count = forest_.bindings.size() - marked_;
  for (bool changed = true, forwards = true; std::exchange(changed, false); forwards = !forwards) {
    for (std::size_t at = 0; at < count; ++at) {
      budget_.tick();
      Binding& binding = forest_.bindings[marked_ + (forwards ? at : count - 1 - at)];
      if (binding.is_process) continue;
      binding.is_process =
          std::ranges::any_of(binding.clauses, [](const Clause& one) { return gives_process(*one.body); });
      changed = changed || binding.is_process;
    }
  }
  marked_ += count;
}

void Resolver::declare_all(const std::vector<Declaration*>& declarations, Site site, Agenda& agenda) {
  guard_stack();
  Binding* function = nullptr;
  for (const Declaration* declaration : declarations) {
    budget_.tick();
    const auto work = [&] {
      require_allowed(*declaration, site.scope->is_local, site.scope->text != nullptr, site.is_timed);
      Binding* previous = std::exchange(function, nullptr);
      if (declaration->kind == Sort::definition && declaration->parts.front()->op == Op::apply) {
        function = declare_clause(*declaration, previous, site, agenda);
      } else {
        declare(*declaration, site, agenda);
      }
    };
    site.scope->is_local ? work() : attempt(work);
  }
}

void Resolver::declare(const Declaration& declaration, Site site, Agenda& agenda) {
  switch (declaration.kind) {
    case Sort::definition: return declare_pattern(*declaration.parts[0], *declaration.parts[1], site, site, agenda);
    case Sort::channel:
      for (const Expr* name : declaration.names) {
        Binding* channel = bind(Binding::Kind::channel, *name, site, &agenda);
        if (!site.scope->is_draft) program_.channels.push_back(channel);
        if (!declaration.parts.empty()) resolve_fields(*channel, dotted_parts(declaration.parts[0]), site, agenda);
      }
      return;
    case Sort::datatype:
    case Sort::subtype:
    case Sort::nametype: return declare_type(declaration, site, agenda);
    case Sort::external:
      for (const Expr* name : declaration.names) {
        const Builtin* builtin = find_builtin(name->name);
        if (builtin == nullptr || builtin->visibility != Visibility::declared) {
          throw InputError(name->span, fmt::format("ssar has no external or transparent function `{}`", name->name),
                           "docs/cspm.md lists those that it has");
        }
        const auto known = site.scope->names.find(name->name);
        Binding* binding = &forest_.bindings[builtin_binding(*builtin)->id];
        if (known == site.scope->names.end() || known->second.binding != binding) add(*name, site).binding = binding;
      }
      return;
    case Sort::signature:
      agenda.bodies.emplace_back([this, &declaration, site] { declare_signature(declaration, site); });
      return;
    case Sort::assertion:
      agenda.bodies.emplace_back([this, assertion = declaration.assertion, site]() mutable {
        assertion.left = expression(*assertion.left, site);
        if (assertion.right != nullptr) assertion.right = expression(*assertion.right, site);
        program_.assertions.push_back(std::move(assertion));
      });
      return;
    case Sort::print:
      agenda.bodies.emplace_back([this, &declaration, site] { expression(*declaration.parts[0], site); });
      return;
    case Sort::module:
    case Sort::instance: return declare_module(declaration, site, agenda);
    case Sort::broken:
      agenda.modules.emplace_front([this, &declaration, site, &agenda] { declare_broken(declaration, site, agenda); });
      return;
    case Sort::timed:
      if (!first_timed_.known()) first_timed_ = declaration.span;
      for (const Expr* timer : declaration.parts) {
        agenda.bodies.emplace_back([this, timer, site] {
          const Expr* resolved = expression(*timer, site);
          if (!site.scope->is_local) program_.timers.push_back(resolved);
        });
      }
      return declare_all(declaration.inner, {site.scope, site.is_exported, true}, agenda);
  }
}

Binding* Resolver::declare_clause(const Declaration& declaration, Binding* previous, Site site, Agenda& agenda) {
  std::vector<Expr*> patterns;
  std::vector<std::size_t> arities;
  const Expr* head = declaration.parts[0];
  for (; head->op == Op::apply; head = head->parts.front()) {
    patterns.insert(patterns.begin(), head->parts.begin() + 1, head->parts.end());
    arities.insert(arities.begin(), head->parts.size() - 1);
  }
  if (head->op != Op::name) throw InputError(head->span, "a definition starts with a name", "write `f(x) = …`");
  const bool continues = previous != nullptr && previous->name == site.scope->qualifier + head->name &&
                         previous->span.file == head->span.file;
  Binding* function = continues ? previous : bind(Binding::Kind::function, *head, site, &agenda);
  if (continues && function->arities != arities) {
    throw InputError(declaration.parts[0]->span,
                     fmt::format("the clauses of `{}` differ in their arguments", head->name),
                     "give each clause the same number");
  }
  function->arities = std::move(arities);
  agenda.bodies.emplace_back([this, function, patterns, &declaration, site] {
    function->clauses.push_back(clause(patterns, *declaration.parts[1], site));
  });
  return function;
}

// `(a, b) = e` becomes a constant for e, and one for each variable, which selects from it.
void Resolver::declare_pattern(const Expr& left, const Expr& right, Site site, Site value_site, Agenda& agenda) {
  Binding* whole = left.op == Op::name ? bind(Binding::Kind::constant, left, site, &agenda)
                                       : make_binding(Binding::Kind::constant, "a pattern", left.span, site);
  agenda.bodies.emplace_back([this, whole, &right, value_site] { whole->clauses = {clause({}, right, value_site)}; });
  if (left.op == Op::name) return;
  agenda.definitions.push_back(whole);
  agenda.patterns.emplace_back([this, whole, &left, site, &agenda] {
    Expr* matched = pattern(left, inside(site));
    Expr* value = forest_.make(Op::name, left.span);
    value->binding = whole;
    std::vector<const Expr*> variables;
    collect_variables(*matched, variables);
    for (const Expr* variable : variables) {
      Expr* selection = forest_.make(Op::select, left.span, {matched, value});
      selection->binding = variable->binding;
      Binding* part = bind(Binding::Kind::constant, *variable, site, &agenda);
      part->first_inner = whole->first_inner;
      part->clauses = {{.body = selection}};
    }
  });
}

void Resolver::resolve_fields(Binding& binding, std::span<Expr* const> fields, Site site, Agenda& agenda) {
  agenda.bodies.emplace_back([this, &binding, fields, site] {
    binding.is_broken = true;
    for (const Expr* field : fields) binding.fields.push_back(expression(*field, site));
    binding.is_broken = false;
  });
}

void Resolver::declare_type(const Declaration& declaration, Site site, Agenda& agenda) {
  const Expr& name = *declaration.names[0];
  if (declaration.kind == Sort::nametype) {
    Binding* type = bind(Binding::Kind::nametype, name, site, &agenda);
    return resolve_fields(*type, dotted_parts(declaration.parts[0]), site, agenda);
  }
  if (declaration.kind == Sort::subtype) {
    return resolve_fields(*bind(Binding::Kind::subtype, name, site, &agenda), declaration.parts, site, agenda);
  }
  Binding* type = bind(Binding::Kind::datatype, name, site, &agenda);
  for (Expr* const& written : declaration.parts) {
    const auto parts = dotted_parts(written);
    if (parts.front()->op != Op::name) {
      throw InputError(parts.front()->span, "a clause of a datatype starts with its constructor",
                       "write `datatype T = A | B.{0..3}`");
    }
    Binding* constructor = bind(Binding::Kind::constructor, *parts.front(), site, &agenda);
    constructor->datatype = type;
    type->members.push_back(constructor);
    resolve_fields(*constructor, parts.subspan(1), site, agenda);
  }
}

// The names of types that the script declares get their bindings; any other is built in, or a variable.
void Resolver::declare_signature(const Declaration& declaration, Site site) {
  const std::function<Expr*(const Expr&)> type = [&](const Expr& source) {
    guard_stack();
    Expr* result = copy(source, site);
    for (const Expr* part : source.parts) result->parts.push_back(type(*part));
    const Entry* entry = source.op == Op::name ? find(source.name, source.span, site.scope) : nullptr;
    if (entry != nullptr) result->binding = entry->binding;
    return result;
  };
  Declaration& signature = forest_.declarations.emplace_back(declaration);
  for (Expr*& part : signature.parts) part = type(*part);
  for (const Expr* name : declaration.names) {
    const auto found = site.scope->names.find(name->name);
    if (found == site.scope->names.end() && name->name.find(':') == std::string::npos &&
        find_broken(name->name) != nullptr)
      continue;
    if (found == site.scope->names.end() || found->second.binding == nullptr) {
      throw InputError(name->span, fmt::format("`{}` has a type here, but no definition", name->name), "define it");
    }
    if (std::exchange(found->second.binding->signature, &signature) != nullptr) {
      throw InputError(name->span, fmt::format("`{}` is given a type twice", name->name), "remove one");
    }
  }
}

// Its names stand at the top level, whatever module it was in, so that their uses are no further errors.
void Resolver::declare_broken(const Declaration& declaration, Site site, Agenda& agenda) {
  for (const bool is_symbol : {false, true}) {
    for (const Expr* name : is_symbol ? declaration.parts : declaration.names) {
      if (site.scope->names.contains(name->name) || name->name.find("::") != std::string::npos) continue;
      bind(is_symbol ? Binding::Kind::channel : Binding::Kind::constant, *name, site, &agenda)->is_broken = true;
    }
  }
}

Resolver::Entry* Resolver::find_broken(const std::string& name) {
  Entry* entry = find(name, {}, &scopes_.front());
  return entry != nullptr && entry->binding != nullptr && entry->binding->is_broken ? entry : nullptr;
}

Binding* Resolver::make_binding(Binding::Kind kind, const std::string& name, Span span, Site site) {
  const auto id = static_cast<std::uint32_t>(forest_.bindings.size());
  return &forest_.bindings.emplace_back(
      Binding{kind, site.scope->qualifier + name, span, id, id, site.scope->is_local});
}

Binding* Resolver::bind(Binding::Kind kind, const Expr& name, Site site, Agenda* agenda) {
  Entry& entry = add(name, site);
  entry.binding = make_binding(kind, name.name, name.span, site);
  if (agenda != nullptr) agenda->definitions.push_back(entry.binding);
  return entry.binding;
}

Resolver::Entry& Resolver::add(const Expr& name, Site site) {
  if (name.name.find("::") != std::string::npos) {
    throw InputError(name.span, "a name with `::` cannot be declared", "declare it inside its module");
  }
  const auto [entry, is_new] =
      site.scope->names.try_emplace(name.name, Entry{.span = name.span, .is_exported = site.is_exported});
  if (is_new) return entry->second;
  throw InputError(name.span, fmt::format("`{}` is declared twice", name.name),
                   fmt::format("the other declaration is at {}; the clauses of a function must follow each other",
                               sources_.describe(entry->second.span)));
}

Resolver::Entry* Resolver::find(const std::string& name, Span place, Scope* scope) {
  guard_stack();
  const std::size_t cut = name.rfind("::");
  if (cut == std::string::npos) {
    for (; scope != nullptr; scope = scope->outer) {
      if (const auto found = scope->names.find(name); found != scope->names.end()) return &found->second;
    }
    return nullptr;
  }
  const std::string owner = name.substr(0, cut);
  const std::string member = name.substr(cut + 2);
  Entry* module = find(owner, place, scope);
  if (module != nullptr && module->binding != nullptr && module->binding->is_broken) return module;
  if (module == nullptr || module->module == nullptr) {
    throw InputError(place, fmt::format("`{}` is no module", owner), "a type annotation needs spaces around its `::`");
  }
  auto& names = open(*module, place, globals_)->names;
  if (const auto found = names.find(member); found != names.end() && found->second.is_exported) return &found->second;
  if (Entry* broken = find_broken(member)) return broken;
  throw InputError(place, fmt::format("`{}` exports no `{}`", owner, member),
                   "declare it after the module's `exports`");
}

const Binding* Resolver::builtin_binding(const Builtin& builtin) {
  const Binding*& known = builtins_[&builtin];
  if (known != nullptr) return known;
  Binding* binding = make_binding(Binding::Kind::builtin, std::string(builtin.name), {}, {&scopes_.front()});
  binding->builtin = &builtin;
  binding->is_process = builtin.run == nullptr;
  for (const char digit : builtin.arities) binding->arities.push_back(static_cast<std::size_t>(digit - '0'));
  return known = binding;
}

}  // namespace ssar::cspm
