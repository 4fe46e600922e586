#include "cspm/outline.h"

#include <map>
#include <set>

#include "base/stack.h"

// Each instance of a module has bindings and expressions of its own, so all is keyed by its place in the text.

namespace ssar::cspm {
namespace {

const Expr& head_of(const Expr& expression) {
  const Expr* head = &expression;
  while (head->op == Op::apply || head->op == Op::dot) head = head->parts.front();
  return *head;
}

ssar::Sort outline_sort(const Binding& binding) {
  switch (binding.kind) {
    case Binding::Kind::constructor: return ssar::Sort::symbol;
    case Binding::Kind::datatype:
    case Binding::Kind::subtype:
    case Binding::Kind::nametype: return ssar::Sort::type;
    case Binding::Kind::variable:
    case Binding::Kind::constant:
    case Binding::Kind::function:
    case Binding::Kind::channel:
    case Binding::Kind::builtin: break;
  }
  return binding.is_process ? ssar::Sort::process : ssar::Sort::constant;
}

class Outliner {
 public:
  Outliner(ssar::Program& outline, const Forest& forest, const Sources& sources)
      : outline_(outline), forest_(forest), sources_(sources) {}

  void run(const std::vector<Declaration*>& script, const std::vector<Claim>& claims) {
    for (const Binding& binding : forest_.bindings) {
      if (binding.span.known() && binding.name.ends_with(sources_.text(binding.span)))
        bindings_.emplace(binding.span, &binding);
    }
    for (const Claim& claim : claims) claims_.emplace(claim.span, &claim);
    add_owners(script);
    for (const auto& [span, binding] : bindings_) declare(span, *binding);
    std::set<Span> performed;
    for (const Expr& expression : forest_.expressions) {
      if (expression.op == Op::prefix && !expression.parts.empty()) performed.insert(head_of(expression[0]).span);
    }
    std::map<Span, const Binding*> uses = names_without_binding();
    for (const Expr& expression : forest_.expressions) {
      if (expression.op == Op::name && expression.binding != nullptr && !expression.name.empty()) {
        uses.emplace(expression.span, expression.binding);
      }
    }
    for (const auto& [span, binding] : uses) add_use(span, *binding, performed.contains(span));
  }

 private:
  // The clauses of one function are one declaration.
  void add_owners(const std::vector<Declaration*>& declarations) {
    guard_stack();
    ssar::Declaration* function = nullptr;
    for (const Declaration* written : declarations) {
      const Expr* head = written->kind == Declaration::Kind::definition ? &head_of(*written->parts[0]) : nullptr;
      if (head != nullptr && function != nullptr && function->name == head->name &&
          function->span.file == written->span.file) {
        function->span.end = written->span.end;
        continue;
      }
      ssar::Declaration& owner = outline_.declarations.emplace_back();
      owner = {
          .sort = ssar::Sort::import, .span = written->span, .body = outline_.pool.make(NodeKind::list, written->span)};
      owners_[{written->span.file, written->span.begin}] = &owner;
      if (written->kind == Declaration::Kind::channel) owner.sort = ssar::Sort::act;
      if (const auto claim = claims_.find(written->assertion.span); claim != claims_.end()) {
        owner.sort = ssar::Sort::claim;
        owner.name = claim->second->name;
        owner.name_span = claim->second->name_span;
      }
      const bool is_clause = head != nullptr && written->parts[0]->op == Op::apply;
      if (is_clause) owner.name = head->name;
      function = is_clause ? &owner : nullptr;
      add_owners(written->inner);
      add_owners(written->exported);
    }
  }

  ssar::Declaration* owner_of(Span span) const {
    const auto next = owners_.upper_bound({span.file, span.begin});
    return next != owners_.begin() && std::prev(next)->second->span.contains(span) ? std::prev(next)->second : nullptr;
  }

  Node* add_node(ssar::Declaration& owner, NodeKind kind, Span span) {
    return owner.body->children.emplace_back(outline_.pool.make(kind, span, {}, std::string(sources_.text(span))));
  }

  void declare(Span span, const Binding& binding) {
    ssar::Declaration* owner = owner_of(span);
    if (owner == nullptr) return;
    if (binding.kind == Binding::Kind::channel) {
      add_node(*owner, NodeKind::name, span);
    } else if (binding.is_local || binding.kind == Binding::Kind::variable) {
      binders_[span] = add_node(*owner, NodeKind::binder, span);
    } else if (owner->name_span.known() || binding.kind == Binding::Kind::constructor) {
      const std::string name(sources_.text(span));
      targets_[span] = &outline_.declarations.emplace_back(
          ssar::Declaration{.sort = outline_sort(binding), .name = name, .span = owner->span, .name_span = span});
    } else {
      owner->sort = outline_sort(binding);
      owner->name = sources_.text(span);
      owner->name_span = span;
      targets_[span] = owner;
    }
  }

  // The later clauses of a function, which belong to the binding before them, and type annotations, which belong to the
  // one after.
  std::map<Span, const Binding*> names_without_binding() const {
    std::map<std::pair<std::string_view, Span>, const Binding*> defined;
    for (const auto& [span, binding] : bindings_) {
      if (!binding->clauses.empty()) defined[{sources_.text(span), span}] = binding;
    }
    std::map<Span, const Binding*> found;
    const auto add = [&](const Expr& name, bool looks_back) {
      auto next = defined.lower_bound({name.name, name.span});
      if (looks_back && next != defined.begin()) --next;
      if (next != defined.end() && next->first.first == name.name) found[name.span] = next->second;
    };
    for (const Declaration& written : forest_.declarations) {
      if (written.kind == Declaration::Kind::signature) {
        for (const Expr* name : written.names) add(*name, false);
      } else if (written.kind == Declaration::Kind::definition && written.parts[0]->op == Op::apply) {
        const Expr& head = head_of(*written.parts[0]);
        if (!bindings_.contains(head.span)) add(head, true);
      }
    }
    return found;
  }

  void add_use(Span span, const Binding& binding, bool is_performed) {
    const std::string_view name = sources_.text(binding.span);
    ssar::Declaration* owner = owner_of(span);
    if (owner == nullptr || span == binding.span || name.empty() || !sources_.text(span).ends_with(name)) return;
    // Without the `M::` before it.
    span.begin = span.end - static_cast<std::uint32_t>(name.size());
    if (binders_.contains(binding.span)) {
      add_node(*owner, NodeKind::local, span)->binder = binders_.at(binding.span);
    } else if (targets_.contains(binding.span)) {
      add_node(*owner, NodeKind::use, span)->target = targets_.at(binding.span);
    } else if (binding.kind == Binding::Kind::channel) {
      Node* action = add_node(*owner, NodeKind::action, span);
      if (!is_performed) owner->body->children.back() = outline_.pool.make(NodeKind::synchronise, span, {action});
    }
  }

  ssar::Program& outline_;
  const Forest& forest_;
  const Sources& sources_;
  std::map<Span, const Binding*> bindings_;
  std::map<Span, const Claim*> claims_;
  std::map<std::pair<FileId, std::uint32_t>, ssar::Declaration*> owners_;  // by their starts
  std::map<Span, const ssar::Declaration*> targets_;
  std::map<Span, const Node*> binders_;
};

}  // namespace

void add_outline(ssar::Program& outline, const Forest& forest, const std::vector<Declaration*>& script,
                 const std::vector<Claim>& claims, const Sources& sources) {
  Outliner(outline, forest, sources).run(script, claims);
}

}  // namespace ssar::cspm
