#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <deque>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "base/diagnostic.h"
#include "base/limits.h"
#include "cspm/tree.h"

namespace ssar::cspm {

// A script in which each name has its binding. Each instance of a module has a copy of its own.
struct Program {
  std::vector<const Binding*> channels;
  std::vector<const Binding*> globals;
  std::vector<Assertion> assertions;
  std::vector<const Expr*> timers;  // the functions of the Timed sections
  const Binding* tock = nullptr;    // if there is such a section
};

// Decides what each name means, in all declarations, used or not.
class Resolver {
 public:
  Resolver(Forest& forest, const Sources& sources, Budget& budget, Diagnostics& diagnostics)
      : forest_(forest), sources_(sources), budget_(budget), diagnostics_(diagnostics) {}

  // Faults become diagnostics.
  Program script(const std::vector<Declaration*>& declarations);
  // In the scope of the script. Throws InputError.
  const Expr* lone_expression(const Expr& expression);

 private:
  struct Scope;
  struct Entry {
    Span span;
    Binding* binding = nullptr;
    const Declaration* module = nullptr;  // or instance
    Scope* home = nullptr;                // where that is declared
    Scope* content = nullptr;             // of a module without parameters, or an instance
    bool is_exported = false;
    bool is_opening = false;
  };
  struct Scope {
    Scope* outer = nullptr;
    std::map<std::string, Entry> names;
    std::string qualifier;              // such as `M::`
    const Declaration* text = nullptr;  // the module that this is the content of
    const Scope* opener = nullptr;      // the scope that declared this instance
    bool is_local = false;
    bool is_draft = false;  // of a module that has no instance, or inside one: it is only checked
  };
  // Where declarations stand.
  struct Site {
    Scope* scope = nullptr;
    bool is_exported = false;
    bool is_timed = false;
  };
  using Tasks = std::deque<std::function<void()>>;
  // A pattern needs all constructors declared, and a body all names.
  struct Agenda {
    Tasks modules, patterns, bodies;
    std::vector<const Binding*> definitions;
  };

  void declare_all(const std::vector<Declaration*>& declarations, Site site, Agenda& agenda);
  void declare(const Declaration& declaration, Site site, Agenda& agenda);
  Binding* declare_clause(const Declaration& declaration, Binding* previous, Site site, Agenda& agenda);
  void declare_pattern(const Expr& left, const Expr& right, Site site, Site value_site, Agenda& agenda);
  void declare_type(const Declaration& declaration, Site site, Agenda& agenda);
  void declare_signature(const Declaration& declaration, Site site);
  void declare_broken(const Declaration& declaration, Site site, Agenda& agenda);
  Entry* find_broken(const std::string& name);
  void resolve_fields(Binding& binding, std::span<Expr* const> fields, Site site, Agenda& agenda);
  void finish(Agenda& agenda, bool keeps_going);
  void attempt(const std::function<void()>& work);
  Binding* make_binding(Binding::Kind kind, const std::string& name, Span span, Site site);
  Binding* bind(Binding::Kind kind, const Expr& name, Site site, Agenda* agenda = nullptr);
  Entry& add(const Expr& name, Site site);
  Entry* find(const std::string& name, Span place, Scope* scope);
  const Binding* look_up(const Expr& name, Site site);
  const Binding* builtin_binding(const Builtin& builtin);
  void mark_processes();

  // resolve_modules.cpp
  void declare_module(const Declaration& declaration, Site site, Agenda& agenda);
  Scope* open(Entry& entry, Span place, Agenda& agenda);
  Scope* content_of(const Entry& module, const Entry& use);
  void declare_members(Scope* content, Agenda& agenda);
  void draft_unused_modules();
  void refuse_cycle_through(const Entry& instance);

  // resolve_expression.cpp
  Expr* copy(const Expr& source, Site site);
  Expr* expression(const Expr& source, Site site);
  Expr* let(const Expr& source, Site site);
  Expr* prefix(const Expr& source, Site site);
  Clause clause(std::span<Expr* const> patterns, const Expr& body, Site site);
  // Adds its variables to the scope of `binders`.
  Expr* pattern(const Expr& source, Site binders);
  Site inside(Site site);

  Forest& forest_;
  const Sources& sources_;
  Budget& budget_;
  Diagnostics& diagnostics_;
  Program program_;
  std::deque<Scope> scopes_;
  Agenda globals_;
  absl::flat_hash_map<const Builtin*, const Binding*> builtins_;
  std::size_t marked_ = 0;  // the bindings that mark_processes has seen
  Span first_timed_;
  std::vector<const Entry*> modules_;               // and instances
  absl::flat_hash_set<const Declaration*> opened_;  // the modules whose text is resolved
};

}  // namespace ssar::cspm
