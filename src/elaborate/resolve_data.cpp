#include "elaborate/resolve_data.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/stack.h"
#include "elaborate/builtins.h"
#include "syntax/spelling.h"
#include "syntax/text.h"

namespace ssar {
namespace {

bool is_plain_operator(const Node& node) {
  switch (node.kind) {
    case NodeKind::binary: return node.text != "in" && node.text != "++" && node.text != "=>";
    case NodeKind::number:
    case NodeKind::truth:
    case NodeKind::falsity:
    case NodeKind::wildcard:
    case NodeKind::minus:
    case NodeKind::negation:
    case NodeKind::condition: return true;
    default: return node.kind == NodeKind::name && node.size() == 0;
  }
}

// Through the names of types. A circle of them is reported when the types are evaluated.
const Node* unfold_type(const Node* domain) {
  constexpr int kMostNames = 100;
  for (int names = 0; domain != nullptr && domain->kind == NodeKind::use && names < kMostNames; ++names)
    domain = domain->target->body;
  return domain;
}

}  // namespace

bool has_holes(const Node& pattern) {
  guard_stack();
  if (pattern.kind == NodeKind::wildcard || pattern.kind == NodeKind::input) return true;
  const bool nests =
      pattern.kind == NodeKind::construct || pattern.kind == NodeKind::tuple || pattern.kind == NodeKind::items;
  return nests && std::ranges::any_of(pattern.children, [](const Node* part) { return has_holes(*part); });
}

void DataResolver::expression(Node& node) {
  guard_stack();
  loading_.budget.tick();
  if (!is_plain_operator(node)) note_data();
  const Scope::Block block(scope_);
  switch (node.kind) {
    case NodeKind::wildcard:
      return loading_.report(node.span, "`_` cannot stand here",
                             "`_` is any value, in a pattern: an action in a set or a formula, a `match` or an `at`");
    case NodeKind::input:
      return loading_.report(node.span, fmt::format("`?{}` cannot stand here", node.text),
                             "`?x` binds x in an action of a process, on the left of a step, or in an `at`; in a "
                             "formula write `forall x in D . [a(x)]F`, and in a set `_`");
    case NodeKind::name: return node.size() == 0 ? name(node) : application(node);
    case NodeKind::update: return update(node);
    case NodeKind::match: return match(node, [&](Node& body) { expression(body); });
    case NodeKind::each:
    case NodeKind::forall:
    case NodeKind::exists:
    case NodeKind::sum: binders(node[0]); return expression(node[1]);
    case NodeKind::arrow:
    case NodeKind::sets_of:
    case NodeKind::sequences_of: return domain(node);
    case NodeKind::map:
      for (Node* entry : node.children) {
        for (Node* side : entry->children) expression(*side);
      }
      return;
    default:
      for (Node* child : node.children) expression(*child);
  }
}

void DataResolver::name(Node& node) {
  if (scope_.resolve_local(node, Sort::constant) || scope_.resolve(node, Sort::constant) || resolve_variant(node))
    return;
  // An imported label may have an argument that is spelt like a type.
  const bool is_datum = loading_.program.vocabulary.arguments.contains(node.text);
  if (!is_datum && (resolve_type(node) || scope_.resolve(node, Sort::function))) return note_data();
  node.kind = NodeKind::symbol;
  on_unknown_(node);
}

bool DataResolver::resolve_variant(Node& node) {
  if (!scope_.resolve(node, Sort::symbol)) return false;
  node.kind = node.size() == 0 ? NodeKind::symbol : NodeKind::construct;
  return true;
}

bool DataResolver::resolve_type(Node& node) {
  if (node.text == "Bool") {
    node.kind = NodeKind::list;
    node.children = {loading_.program.pool.make(NodeKind::falsity, node.span),
                     loading_.program.pool.make(NodeKind::truth, node.span)};
    return true;
  }
  if (scope_.resolve(node, Sort::type)) return true;
  if (node.text != "Int" && node.text != "Nat") return false;
  node.kind = node.text == "Int" ? NodeKind::integers : NodeKind::naturals;
  note_data();
  return true;
}

// A name that is both built in and a field is taken for the function here, and the type of its argument decides.
void DataResolver::application(Node& node) {
  for (Node* argument : node.children) expression(*argument);
  const Declaration* variant = module_.find(Sort::symbol, node.text);
  const Declaration* field = module_.find(Sort::field, node.text);
  const Builtin* builtin = find_builtin(node.text);
  if (scope_.resolve(node, Sort::function)) return;
  const bool has_fields = variant != nullptr && !variant->parameters.empty();
  if ((has_fields || (field == nullptr && builtin == nullptr)) && resolve_variant(node)) return;
  node.target = node.size() == 1 ? field : nullptr;
  if (builtin != nullptr && node.size() >= builtin->fewest && node.size() <= builtin->most) {
    node.kind = NodeKind::builtin;
  } else if (node.target != nullptr) {
    node.kind = NodeKind::field;
  } else if (builtin != nullptr || field != nullptr) {
    loading_.report(node.span,
                    fmt::format("`{}` cannot take {} argument{}", node.text, node.size(), node.size() == 1 ? "" : "s"),
                    builtin != nullptr ? fmt::format("write {}", builtin->form)
                                       : fmt::format("`{}(v)` reads that field of v", node.text));
  } else {
    Suggestion suggestion(node.text);
    for (const Sort sort : {Sort::function, Sort::symbol, Sort::field}) {
      for (const auto& entry : module_.names_of(sort)) suggestion.offer(entry.first);
    }
    for (const Builtin& other : kBuiltins) suggestion.offer(other.name);
    const bool is_value = scope_.has_local(node.text) || module_.find(Sort::constant, node.text) != nullptr;
    std::string help = is_value ? fmt::format("a map or a sequence is read as `{}[k]`", node.text)
                                : suggestion.help(fmt::format("declare it with `fun {}(x: T) = …`", node.text));
    if (loading_.program.vocabulary.arguments.contains(node.text))
      help = fmt::format("to give an imported constructor fields, declare it here too: `type T = {}(x: D)`", node.text);
    loading_.report_unknown(
        node.text,
        {Severity::error, node.head, fmt::format("`{}` is not declared as a function, a variant or a field", node.text),
         std::move(help), is_value ? std::vector<TextEdit>{} : suggestion.edits(node.head)});
  }
}

// Where the key is both a field and a value, the type of what is updated decides.
void DataResolver::update(Node& node) {
  expression(node[0]);
  expression(node[2]);
  Node& key = node[1];
  const Declaration* field =
      key.kind == NodeKind::name && key.size() == 0 ? module_.find(Sort::field, key.text) : nullptr;
  node.target = field;
  node.text = field == nullptr ? "" : key.text;
  if (field == nullptr || scope_.has_local(key.text) || module_.find(Sort::constant, key.text) != nullptr ||
      module_.find(Sort::symbol, key.text) != nullptr) {
    return expression(key);
  }
  node.kind = NodeKind::field_update;
  node.head = key.head;
  node.children.erase(node.children.begin() + 1);
}

void DataResolver::pattern(Node& node, Pattern allowed, std::size_t first_sibling) {
  guard_stack();
  const bool is_name = node.kind == NodeKind::name;
  if (allowed == Pattern::arm && is_name && node.size() == 0 && module_.find(Sort::symbol, node.text) == nullptr &&
      !(starts_with_capital(node.text) && module_.find(Sort::constant, node.text) != nullptr)) {
    node.kind = NodeKind::input;
  }
  if (node.kind == NodeKind::wildcard && allowed != Pattern::none && allowed != Pattern::inputs) return;
  if (node.kind == NodeKind::input && allowed >= Pattern::inputs) {
    note_data();
    return scope_.bind(node, Sort::constant, first_sibling);
  }
  const Declaration* variant = is_name ? module_.find(Sort::symbol, node.text) : nullptr;
  if (allowed == Pattern::arm && variant != nullptr && node.size() == 0) return void(resolve_variant(node));
  const bool is_variant = variant != nullptr && node.size() != 0 && !variant->parameters.empty();
  if (!is_variant && node.kind != NodeKind::tuple && node.kind != NodeKind::items) {
    if (allowed != Pattern::arm || node.kind != NodeKind::name || node.size() == 0) return expression(node);
    scope_.report_unknown(node, Sort::symbol);
  }
  note_data();
  if (is_variant) resolve_variant(node);
  for (Node* part : node.children) pattern(*part, allowed, first_sibling);
}

void DataResolver::match(Node& node, absl::FunctionRef<void(Node&)> body) {
  note_data();
  expression(node[0]);
  for (Node* arm : std::span(node.children).subspan(1)) {
    const Scope::Block block(scope_);
    pattern((*arm)[0], Pattern::arm, block.start());
    body((*arm)[1]);
  }
}

void DataResolver::domain(Node& node) {
  guard_stack();
  switch (node.kind) {
    case NodeKind::range:
    case NodeKind::list:
      for (Node* child : node.children) expression(*child);
      return;
    case NodeKind::variants:
      for (Node* variant : node.children) fields(*variant);
      return;
    case NodeKind::tuple:
    case NodeKind::arrow:
    case NodeKind::sets_of:
    case NodeKind::sequences_of:
      note_data();
      for (Node* child : node.children) domain(*child);
      return;
    default: break;
  }
  if (node.kind == NodeKind::name && node.size() == 0) {
    if (resolve_type(node)) return;
    if (!scope_.has_local(node.text) && module_.find(Sort::constant, node.text) == nullptr)
      return scope_.report_unknown(node, Sort::type);
  }
  note_data();
  expression(node);
}

void DataResolver::fields(Node& variant) {
  note_data();
  for (Node* field : variant.children) domain((*field)[0]);
  const Scope::Block block(scope_);
  for (Node* field : variant.children) scope_.bind(*field, Sort::constant, block.start());
}

void DataResolver::bind(Node& binder, std::size_t first_sibling) {
  domain(binder[0]);
  scope_.bind(binder, Sort::constant, first_sibling);
}

void DataResolver::binders(Node& node) {
  const std::size_t first = scope_.size();
  for (Node* child : node.children) child->kind == NodeKind::binder ? bind(*child, first) : expression(*child);
}

void DataResolver::type_action(Node& action, bool may_be_bare) {
  const Declaration* signature = module_.find(Sort::action, action.text);
  if (signature == nullptr || (may_be_bare && action.size() == 0)) return;
  scope_.resolve(action, Sort::action);
  action.kind = NodeKind::action;
}

void DataResolver::collect_inputs(Node& argument, const Node* domain, Node& binders) {
  guard_stack();
  NodePool& pool = loading_.program.pool;
  if (argument.kind == NodeKind::input && domain != nullptr) {
    Node* type = pool.make(NodeKind::type_of, argument.span);
    type->binder = domain;
    Node* binder = pool.make(NodeKind::binder, argument.span, {type}, argument.text);
    binder->head = argument.head;
    binders.children.push_back(binder);
    argument.kind = NodeKind::name;
    return;
  }
  const Declaration* variant = argument.kind == NodeKind::name ? module_.find(Sort::symbol, argument.text) : nullptr;
  const Node* tuple = argument.kind == NodeKind::tuple ? unfold_type(domain) : nullptr;
  for (std::size_t at = 0; at < argument.size(); ++at) {
    if (variant != nullptr && at < variant->parameters.size())
      collect_inputs(argument[at], &(*variant->parameters[at])[0], binders);
    if (tuple != nullptr && tuple->kind == NodeKind::tuple && at < tuple->size())
      collect_inputs(argument[at], &(*tuple)[at], binders);
  }
}

bool DataResolver::bind_inputs(Node& sum) {
  note_data();
  Node* action = sum[1].kind == NodeKind::sequence ? &sum[1][0] : &sum[1];
  if (action->kind == NodeKind::co) action = &(*action)[0];
  const Declaration* signature = module_.find(Sort::action, action->text);
  if (signature == nullptr || signature->parameters.size() != action->size()) {
    const bool is_action = !starts_with_capital(action->text);
    loading_.report_unknown(
        action->text,
        {Severity::error, action->span,
         signature != nullptr ? fmt::format("`{}` takes {} arguments, but is given {}", action->text,
                                            signature->parameters.size(), action->size())
         : is_action          ? fmt::format("`?` needs the types of `{}`, which no `act` gives", action->text)
                              : "`?` stands in an action, not in a call",
         signature != nullptr ? "it is declared at " + loading_.result.sources.describe(signature->name_span)
         : is_action          ? fmt::format("declare them, as in `act {}(x: 0..3)`", action->text)
                              : "write `sum x in D . P(x)`"});
    loading_.program.vocabulary.performed.insert(action->text);
    return false;
  }
  for (std::size_t at = 0; at < action->size(); ++at)
    collect_inputs((*action)[at], &(*signature->parameters[at])[0], sum[0]);
  const std::size_t first = scope_.size();
  for (Node* binder : sum[0].children) scope_.bind(*binder, Sort::constant, first);
  return true;
}

}  // namespace ssar
