#include <fmt/core.h>

#include "base/stack.h"
#include "elaborate/program.h"
#include "elaborate/resolve_data.h"
#include "elaborate/scripts.h"
#include "elaborate/typos.h"
#include "kernel/claim.h"
#include "syntax/text.h"

namespace ssar {
namespace {

// Walks one declaration, or one text of an option.
class Resolver {
 public:
  Resolver(Loading& loading, Module& module, TypoFinder& typos, bool is_foreign = false)
      : loading_(loading),
        module_(module),
        typos_(typos),
        scope_(loading, module, is_foreign),
        data_(loading, module, scope_, [this](const Node& name) { unknown_value(name); }),
        is_foreign_(is_foreign) {}

  void declaration(const Declaration& declaration) {
    if (declaration.is_broken || is_from_script(declaration)) return;
    for (Node* parameter : declaration.parameters) data_.bind(*parameter, 0);
    if (declaration.result != nullptr) data_.domain(*declaration.result);
    Node& body = *declaration.body;
    switch (declaration.sort) {
      case Sort::function: data_.note_data(); [[fallthrough]];
      case Sort::constant: return expression(body);
      case Sort::type: return data_.domain(body);
      case Sort::set: return actions(body, Mention::named);
      case Sort::hole: return actions(body, Mention::allowed);
      case Sort::act: return listed(body);
      case Sort::process: return process(body);
      case Sort::formula: return formula(body, true);
      case Sort::step: return steps(body);
      case Sort::claim: return claim(body);
      default: return;
    }
  }

  void expression(Node& node) { data_.expression(node); }

  void process(Node& node) {
    enter();
    const Scope::Block block(scope_);
    switch (node.kind) {
      case NodeKind::name:
        if (scope_.resolve_local(node, Sort::process) || use(node, Sort::process)) return;
        if (starts_with_capital(node.text) || module_.find(Sort::set, node.text) != nullptr)
          return scope_.report_unknown(node, Sort::process);
        return action(node, Mention::performed);
      case NodeKind::label:
      case NodeKind::co:
      case NodeKind::start:
      case NodeKind::end: return action(node, Mention::performed);
      case NodeKind::fix: scope_.bind(node, Sort::process); return process(node[0]);
      case NodeKind::refine: process(node[0]); return steps(node[1]);
      case NodeKind::condition:
        expression(node[0]);
        process(node[1]);
        return process(node[2]);
      case NodeKind::indexed:
        process(node[0]);
        binders(node[1]);
        return process(node[2]);
      case NodeKind::sum:
        if (node[0].size() != 0) {
          binders(node[0]);
        } else if (!data_.bind_inputs(node)) {
          // The text behind it cannot be resolved, so what it performs is not known.
          return for_each_node(node,
                               [&](const Node& part) { loading_.program.vocabulary.performed.insert(part.text); });
        }
        return process(node[1]);
      case NodeKind::match: return data_.match(node, [&](Node& body) { process(body); });
      case NodeKind::synchronise: return actions(node[0], Mention::named);
      case NodeKind::hide:
      case NodeKind::restrict:
      case NodeKind::only:
      case NodeKind::rename: actions(node[0], Mention::named); return process(node[1]);
      default:
        for (Node* child : node.children) process(*child);
    }
  }

 private:
  void enter() {
    guard_stack();
    loading_.budget.tick();
  }

  // A name that the left of `~>` leaves unbound is one mistake, however often the body repeats it.
  void unknown_value(const Node& name) {
    const bool is_replaced = replacement_ != nullptr && (*replacement_)[0].span.contains(name.span);
    if (replacement_ != nullptr && unbound_.contains(std::pair(replacement_, name.text))) return;
    std::string advice;
    if (is_replaced) {
      unbound_.emplace(replacement_, name.text);
      advice = fmt::format("to replace the action for each value, bind `{0}`: `[{1} ~> … for {0} in D]`", name.text,
                           abbreviate(loading_.text((*replacement_)[0].span)));
    }
    typos_.note_unknown_value(name, scope_.unknown(name, Sort::constant, advice));
  }

  bool use(Node& node, Sort sort) {
    if (!scope_.resolve(node, sort)) return false;
    for (Node* argument : node.children) expression(*argument);
    return true;
  }

  void binders(Node& node) { data_.binders(node); }

  // A quantifier of an .mcf file is an ordinary one where its sort is a type here.
  void foreign_binder(Node& node) {
    const std::string& sort = node[0][0].text;
    if (sort != "Bool" && module_.find(Sort::type, sort) == nullptr) {
      if (node[0].number == 0) return;
      loading_.report(
          node[0].span,
          fmt::format("the data variable `{}` is evaluated, so ssar must know the values of `{}`", node[0].text, sort),
          "give it a sort that the importing file declares as a finite `type`");
      node[0][0].kind = NodeKind::list;
    }
    node.kind = node.kind == NodeKind::foreign_forall ? NodeKind::forall : NodeKind::exists;
    node.children[0] = loading_.program.pool.make(NodeKind::binders, node[0].span, {node.children[0]});
    binders(node[0]);
  }

  // `allow({a}, P)` reads as an action with a set, but `a` is no value.
  bool is_operator_of_mcrl2(const Node& action) const {
    if (action.text != "allow" && action.text != "block" && action.text != "hide") return false;
    if (action.size() != 2 || action[0].kind != NodeKind::list || action[0].size() == 0) return false;
    const Node& member = action[0][0];
    return member.kind == NodeKind::name && member.size() == 0 && !scope_.has_local(member.text) &&
           module_.find(Sort::constant, member.text) == nullptr && module_.find(Sort::symbol, member.text) == nullptr &&
           !loading_.program.vocabulary.arguments.contains(member.text) &&
           module_.find(Sort::type, member.text) == nullptr;
  }

  void arguments(Node& action, Mention mention) {
    if (is_operator_of_mcrl2(action)) {
      action.children.clear();
      return loading_.report(action.head, fmt::format("`{}(…)` is an operator of mCRL2", action.text),
                             "write `only {a} in P`, `restrict {a} in P` or `hide {a} in P`");
    }
    using Pattern = DataResolver::Pattern;
    const Pattern allowed = mention == Mention::performed  ? Pattern::none
                            : mention == Mention::replaced ? Pattern::inputs
                                                           : Pattern::wildcards;
    data_.type_action(action, mention != Mention::performed);
    const std::size_t first = scope_.size();
    for (Node* argument : action.children) {
      allowed == Pattern::none ? expression(*argument) : data_.pattern(*argument, allowed, first);
      if (action.target == nullptr && argument->kind == NodeKind::use && argument->target->sort == Sort::type)
        scope_.report_unknown(*argument, Sort::constant);
    }
  }

  // One action or pattern.
  void action(Node& node, Mention mention) {
    enter();
    switch (node.kind) {
      case NodeKind::name:
        if (starts_with_capital(node.text) || module_.find(Sort::process, node.text) != nullptr ||
            module_.find(Sort::set, node.text) != nullptr) {
          return scope_.report_no_action(node);
        }
        node.kind = NodeKind::action;
        [[fallthrough]];
      case NodeKind::action: arguments(node, mention); [[fallthrough]];
      case NodeKind::label: return typos_.note(node, mention, is_foreign_);
      case NodeKind::foreign_label:
        if (node.size() == 0) node.kind = NodeKind::label;
        for (Node* variable : node.children) {
          if ((*variable->binder)[0].kind != NodeKind::name) scope_.resolve_local(*variable, Sort::constant);
        }
        return;
      case NodeKind::start:
      case NodeKind::end:
        if (mention != Mention::named && mention != Mention::observed) {
          loading_.report(node.span, "`@start` and `@end` stand in formulas only", "name the action itself here");
        }
        [[fallthrough]];
      case NodeKind::co: return action(node[0], mention);
      case NodeKind::pair:
        for (Node* side : node.children) {
          if (side->kind != NodeKind::wildcard) action(*side, mention);
        }
        return;
      case NodeKind::wildcard:
        return loading_.report(
            node.span, "`_` is no action",
            "write `true` for any action in a formula, `a(_)` for any value, and `(a, _)` for an idle side");
      default:
        loading_.report(node.span, "each side of a product action is one action, or `_`",
                        "a comma lists actions only as the whole content of a modality; write `a || b` here");
    }
  }

  // A set, a list of mappings, or an action formula.
  void actions(Node& node, Mention mention) {
    enter();
    const Scope::Block block(scope_);
    switch (node.kind) {
      case NodeKind::each: binders(node[0]); return actions(node[1], mention);
      case NodeKind::foreign_forall:
      case NodeKind::foreign_exists: foreign_binder(node); return actions(node[1], mention);
      case NodeKind::mapping: action(node[0], Mention::named); return action(node[1], Mention::renamed_to);
      case NodeKind::sequence:
      case NodeKind::choice:
      case NodeKind::star:
      case NodeKind::plus:
        return loading_.report(
            node.span, "expected an action formula, found a regular formula",
            "`!`, `&&`, `||`, a comma and a weak modality take single actions; join regular formulas with `+` or `.`");
      case NodeKind::truth:
      case NodeKind::falsity:
      case NodeKind::negation:
      case NodeKind::conjunction:
      case NodeKind::disjunction:
      case NodeKind::binary:
      case NodeKind::list:
        for (Node* child : node.children) actions(*child, mention);
        return;
      default:
        if (node.kind != NodeKind::name || !use(node, Sort::set)) return action(node, mention);
        if (mention == Mention::allowed) typos_.note_set_of_hole(*node.target);
    }
  }

  // The arguments in an `act` do not count, unless they have types.
  void listed(Node& node) {
    enter();
    const bool is_named = node.kind == NodeKind::name || node.kind == NodeKind::variant;
    if (is_named && starts_with_capital(node.text)) return scope_.report_no_action(node);
    if (node.kind == NodeKind::variant) data_.fields(node);
    if (is_named || node.kind == NodeKind::label) return typos_.note(node, Mention::listed, false);
    for (Node* child : node.children) listed(*child);
  }

  void steps(Node& node) {
    enter();
    const Scope::Block block(scope_);
    switch (node.kind) {
      case NodeKind::each: binders(node[0]); return steps(node[1]);
      case NodeKind::replacement: {
        loading_.has_steps = true;
        const Node* outer = std::exchange(replacement_, &node);
        action(node[0], Mention::replaced);
        process(node[1]);
        replacement_ = outer;
        return;
      }
      case NodeKind::new_component:
        loading_.has_steps = loading_.has_replacements = true;
        component(node[0]);
        return process(node[1]);
      case NodeKind::name:
        if (!use(node, Sort::step)) scope_.report_unknown(node, Sort::step);
        return;
      default:
        for (Node* child : node.children) steps(*child);
    }
  }

  void component(Node& node) {
    if (use(node, Sort::process)) return;
    if (starts_with_capital(node.text)) return scope_.report_unknown(node, Sort::process);
    loading_.report(node.span, "`" + node.text + "` is no `proc`, so `:=` cannot replace it",
                    "`[Old := New]` replaces a component, and `[a ~> P]` an action");
  }

  void regular(Node& node) {
    enter();
    const bool is_regular = node.kind == NodeKind::sequence || node.kind == NodeKind::choice ||
                            node.kind == NodeKind::star || node.kind == NodeKind::plus;
    if (!is_regular) return actions(node, Mention::observed);
    for (Node* child : node.children) regular(*child);
  }

  void at(Node& node) {
    node.kind = NodeKind::at;
    node.text.clear();
    data_.note_data();
    const std::size_t first = scope_.size();
    for (Node* call : node[0].children) {
      const Declaration* process = call->kind == NodeKind::name ? module_.find(Sort::process, call->text) : nullptr;
      if (call->kind != NodeKind::name || (process != nullptr && process->sort == Sort::hole)) {
        loading_.report(call->span, "expected a call of a `proc`", "write `at(P(1, ?x, _) where x > 0)`");
        continue;
      }
      if (process != nullptr && process->body != nullptr && process->body->kind == NodeKind::file) {
        loading_.report(call->span, "`at` cannot name `" + call->text + "`, whose states come from another tool's file",
                        "speak of the actions that it offers, as in `<a>true`");
        continue;
      }
      // A bare name is any call of that process.
      while (process != nullptr && call->span == call->head && call->size() < process->parameters.size())
        call->children.push_back(loading_.program.pool.make(NodeKind::wildcard, call->span));
      if (!scope_.resolve(*call, Sort::process)) scope_.report_unknown(*call, Sort::process);
      for (Node* argument : call->children) data_.pattern(*argument, DataResolver::Pattern::both, first);
    }
    expression(node[1]);
  }

  // The first values cannot see the parameters.
  void parameters(Node& fixpoint) {
    const auto all = std::span(fixpoint.children).subspan(1);
    for (Node* parameter : all) {
      data_.note_data();
      if (parameter->size() > 1) expression((*parameter)[1]);
    }
    const std::size_t first = scope_.size();
    for (Node* parameter : all) data_.bind(*parameter, first);
  }

  void formula(Node& node, bool is_positive) {
    enter();
    const Scope::Block block(scope_);
    switch (node.kind) {
      case NodeKind::name:
        if (scope_.resolve_local(node, Sort::formula)) {
          for (Node* argument : node.children) expression(*argument);
          return scope_.check_variable(node, is_positive);
        }
        if (node.text == "at" && node.size() != 0 && !is_foreign_ &&
            module_.find(Sort::formula, node.text) == nullptr) {
          NodePool& pool = loading_.program.pool;
          node.children = {pool.make(NodeKind::list, node.span, node.children), pool.make(NodeKind::truth, node.head)};
          return at(node);
        }
        if (is_foreign_ || !use(node, Sort::formula)) scope_.report_unknown(node, Sort::formula);
        return;
      case NodeKind::value: return expression(node[0]);
      case NodeKind::at: return at(node);
      case NodeKind::least:
      case NodeKind::greatest: parameters(node); return formula(node[0], is_positive);
      case NodeKind::negation: return formula(node[0], !is_positive);
      case NodeKind::implication: formula(node[0], !is_positive); return formula(node[1], is_positive);
      case NodeKind::diamond:
      case NodeKind::box: regular(node[0]); return formula(node[1], is_positive);
      case NodeKind::weak_diamond:
      case NodeKind::weak_box: actions(node[0], Mention::observed); return formula(node[1], is_positive);
      case NodeKind::forall:
      case NodeKind::exists: binders(node[0]); return formula(node[1], is_positive);
      case NodeKind::foreign_forall:
      case NodeKind::foreign_exists: foreign_binder(node); return formula(node[1], is_positive);
      case NodeKind::refine: formula(node[0], is_positive); return steps(node[1]);
      case NodeKind::all_runs:
      case NodeKind::some_runs:
      case NodeKind::state: scope_.close_formula(node); break;
      case NodeKind::equations:
        for (Node* equation : node.children) scope_.bind(*equation, Sort::formula, block.start(), is_positive);
        for (const Node* parameter : std::span(node[0].children).subspan(1)) {
          if (parameter->size() > 1) continue;
          loading_.report(parameter->span, fmt::format("`{}` has no first value", parameter->text),
                          fmt::format("write `{} = …`", loading_.text(parameter->span)));
        }
        break;
      default: break;
    }
    for (Node* child : node.children) formula(*child, is_positive);
  }

  void claim(Node& node) {
    const Scope::Block block(scope_);
    switch (node.kind) {
      case NodeKind::claim:
        if (!node.text.empty()) data_.note_data();
        process(node[0]);
        if (static_cast<ClaimKind>(node.number) == ClaimKind::satisfies) {
          formula(node[1], true);
        } else {
          process(node[1]);
        }
        steps(node[2]);
        return claim(node[3]);
      case NodeKind::assertion: process(node[0]); return formula(node[1], true);
      case NodeKind::each: binders(node[0]); return claim(node[1]);
      case NodeKind::fairness:
        if (node.size() == 1) return actions(node[0], Mention::named);
        for (Node* child : node.children) formula(*child, true);
        return;
      default:
        for (Node* child : node.children) claim(*child);
    }
  }

  Loading& loading_;
  const Module& module_;
  TypoFinder& typos_;
  Scope scope_;
  DataResolver data_;
  bool is_foreign_;
  const Node* replacement_ = nullptr;  // the innermost one around this place
  absl::flat_hash_set<std::pair<const Node*, std::string>> unbound_;
};

}  // namespace

void resolve_names(Loading& loading) {
  Program& program = loading.program;
  TypoFinder typos(loading);
  // The types come first, as `?x` looks into them.
  for (const bool wants_types : {true, false}) {
    for (Module& module : program.modules) {
      for (const Declaration* declaration : module.declarations) {
        if ((declaration->sort == Sort::type || declaration->sort == Sort::act) != wants_types) continue;
        typos.next_declaration();
        Resolver(loading, module, typos, declaration->is_foreign).declaration(*declaration);
      }
    }
  }
  Resolver options(loading, program.modules.front(), typos);
  for (const auto& entry : program.overrides) options.expression(*entry.second);
  if (program.term != nullptr) options.process(*program.term);
  typos.report();
}

}  // namespace ssar
