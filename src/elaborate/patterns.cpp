#include "elaborate/patterns.h"

#include <algorithm>
#include <optional>

#include "base/stack.h"
#include "elaborate/open_use.h"
#include "elaborate/resolve_data.h"
#include "kernel/label_order.h"

namespace ssar {

ActionIndex::ActionIndex(const Actions& actions, std::span<const ActionId> members) : actions_(&actions) {
  for (const ActionId action : members) add(action);
}

void ActionIndex::add(ActionId action) {
  if (!members_.insert(action).second) return;
  order_.push_back(action);
  const Action& entry = (*actions_)[action];
  if (entry.pair) pairs_.push_back(action);
  if (!entry.arguments.empty()) families_[std::pair(std::string_view(entry.name), entry.is_co)].push_back(action);
}

std::span<const ActionId> ActionIndex::family(std::string_view name, bool is_co) const {
  const auto found = families_.find(std::pair(name, is_co));
  return found == families_.end() ? std::span<const ActionId>() : found->second;
}

std::string family_of(const Node& pattern) {
  const Node& plain = pattern.kind == NodeKind::co ? pattern[0] : pattern;
  return plain.kind == NodeKind::action ? plain.text : "";
}

const Node* find_wildcard(const Node& pattern) {
  guard_stack();
  for (const Node* child : pattern.children) {
    if (pattern.kind == NodeKind::action && has_holes(*child)) return child;
    if (const Node* inner = pattern.kind == NodeKind::action ? nullptr : find_wildcard(*child)) return inner;
  }
  return nullptr;
}

ActionId Patterns::exact(const Node& action, const Frame& frame) {
  guard_stack();
  switch (action.kind) {
    case NodeKind::label: return actions_.from_label(action.text);
    case NodeKind::wildcard: return ActionId::idle;
    case NodeKind::co: return actions_.co(exact(action[0], frame));
    case NodeKind::pair: {
      const ActionId left = exact(action[0], frame);
      return actions_.pair(left, exact(action[1], frame));
    }
    case NodeKind::action: break;
    default:
      throw InputError(action.span, "`@start` and `@end` cannot stand here",
                       "they name actions in a formula about `P[S]`");
  }
  std::vector<std::string> arguments;
  for (const Node* argument : action.children) {
    if (has_holes(*argument)) {
      throw InputError(argument->span, "there is no alphabet here for `_` to range over",
                       "list the actions, as in `{a(i) for i in D}`");
    }
    arguments.push_back(values_.print(values_.value(*argument, frame)));
  }
  return actions_.make(action.text, std::move(arguments));
}

ActionId Patterns::performed(const Node& action, const Frame& frame) {
  const Node& plain = action.kind == NodeKind::co ? action[0] : action;
  if (plain.kind == NodeKind::action && plain.target != nullptr) values_.instance(plain, frame);
  return exact(action, frame);
}

bool Patterns::fits(const Node& pattern, ActionId action, Frame& frame) {
  const std::vector<std::string>& given = actions_[action].arguments;
  const std::size_t size = frame.size();
  for (std::size_t at = 0; at < given.size() && given.size() == pattern.size(); ++at) {
    if (pattern[at].kind != NodeKind::wildcard) {
      // Another tool's label may hold any text, and `?x` takes that too.
      const std::optional<Value> value = values_.table().read(given[at]);
      if (!values_.matches(pattern[at], value ? *value : values_.table().symbol(given[at]), frame)) break;
    }
    if (at + 1 == given.size()) return true;
  }
  frame.resize(size);
  return false;
}

std::vector<ActionId> Patterns::match(const Node& pattern, const Frame& frame, AlphabetSource alphabet) {
  guard_stack();
  if (pattern.kind == NodeKind::pair) return match_pair(pattern, frame, alphabet);
  const bool is_co = pattern.kind == NodeKind::co;
  const Node& plain = is_co ? pattern[0] : pattern;
  if (plain.kind != NodeKind::action) return {exact(pattern, frame)};
  if (find_wildcard(plain) != nullptr) return match_family(plain, is_co, frame, alphabet);
  const ActionId itself = exact(pattern, frame);
  if (plain.size() != 0 || !loading_.program.vocabulary.families.contains(plain.text)) return {itself};
  const ActionIndex& known = alphabet();
  const auto family = known.family(plain.text, is_co);
  std::vector<ActionId> members(family.begin(), family.end());
  if (members.empty() || known.contains(itself)) members.push_back(itself);
  return members;
}

std::vector<ActionId> Patterns::match_family(const Node& pattern, bool is_co, const Frame& frame,
                                             AlphabetSource alphabet) {
  std::vector<std::optional<std::string>> wanted;
  bool is_nested = false;
  for (const Node* argument : pattern.children) {
    wanted.emplace_back();
    is_nested = is_nested || (argument->kind != NodeKind::wildcard && has_holes(*argument));
    if (!has_holes(*argument)) wanted.back() = values_.print(values_.value(*argument, frame));
    if (!wanted.back() || !has_unordered_parts(*wanted.back())) continue;
    wanted.back().reset();
    is_nested = true;
  }
  Frame scratch = is_nested ? frame : Frame{};
  const auto has_text = [](const std::optional<std::string>& one, const std::string& given) {
    return !one || *one == given;
  };
  std::vector<ActionId> members;
  for (const ActionId action : alphabet().family(pattern.text, is_co)) {
    loading_.budget.tick();
    if (std::ranges::equal(wanted, actions_[action].arguments, has_text) &&
        (!is_nested || fits(pattern, action, scratch)))
      members.push_back(action);
  }
  return members;
}

std::vector<ActionId> Patterns::match_pair(const Node& pattern, const Frame& frame, AlphabetSource alphabet) {
  const auto match_side = [&](const Node& side, ActionId std::pair<ActionId, ActionId>::*part) {
    ActionIndex sides(actions_);
    return actions_.set(match(side, frame, [&]() -> const ActionIndex& {
      for (const ActionId action : alphabet().pairs()) sides.add((*actions_[action].pair).*part);
      return sides;
    }));
  };
  const SetId left = match_side(pattern[0], &std::pair<ActionId, ActionId>::first);
  const SetId right = match_side(pattern[1], &std::pair<ActionId, ActionId>::second);
  if (actions_.members(left).size() == 1 && actions_.members(right).size() == 1) {
    return {actions_.pair(actions_.members(left).front(), actions_.members(right).front())};
  }
  std::vector<ActionId> members;
  for (const ActionId action : alphabet().pairs()) {
    const auto [first, second] = *actions_[action].pair;
    if (actions_.contains(left, first) && actions_.contains(right, second)) members.push_back(action);
  }
  return members;
}

SetId Patterns::set(const Node& set, Frame& frame, Matcher matcher) {
  SetWalk walk{matcher};
  return evaluate(set, frame, walk);
}

SetId Patterns::evaluate(const Node& set, Frame& frame, SetWalk& walk) {
  std::vector<ActionId> members;
  collect(set, frame, walk, members);
  return actions_.set(std::move(members));
}

void Patterns::collect(const Node& set, Frame& frame, SetWalk& walk, std::vector<ActionId>& members) {
  guard_stack();
  loading_.budget.tick();
  const auto add = [&](std::span<const ActionId> more) { members.insert(members.end(), more.begin(), more.end()); };
  if (set.kind == NodeKind::each) {
    values_.for_each(set, frame, [&] { collect(set[1], frame, walk, members); });
  } else if (set.kind == NodeKind::binary && set.text == "-") {
    const SetId left = evaluate(set[0], frame, walk);
    add(actions_.members(Labels{left, evaluate(set[1], frame, walk)}));
  } else if (set.kind == NodeKind::list || set.kind == NodeKind::binary) {
    for (const Node* member : set.children) collect(*member, frame, walk, members);
  } else if (set.kind == NodeKind::use) {
    Instance instance = values_.instance(set, frame);
    if (!walk.known.contains(instance)) {
      const OpenUse open(walk.open, *set.target, set.span);
      const SetId value = evaluate(*set.target->body, instance.second, walk);
      walk.known.emplace(instance, value);
    }
    add(actions_.members(walk.known.at(instance)));
  } else {
    add(walk.matcher(set, frame));
  }
}

}  // namespace ssar
