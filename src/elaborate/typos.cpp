#include "elaborate/typos.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/stack.h"
#include "syntax/input_limits.h"
#include "syntax/spelling.h"

namespace ssar {

std::vector<std::string> action_names(const Actions& actions, ActionId action) {
  std::vector<std::string> names;
  for (std::vector<ActionId> pending{action}; !pending.empty();) {
    const Action& entry = actions[pending.back()];
    pending.pop_back();
    if (entry.pair) pending.insert(pending.end(), {entry.pair->second, entry.pair->first});
    if (!entry.name.empty()) names.push_back(entry.name);
  }
  return names;
}

bool is_listed_action(const Loading& loading, ActionId action) {
  const auto names = action_names(loading.store().actions, action);
  return std::ranges::all_of(names, [&](const std::string& name) {
    return name == "tau" || loading.program.vocabulary.listed.contains(name);
  });
}

std::vector<std::string> TypoFinder::names_in(const Node& action) {
  if (action.kind != NodeKind::label) return {action.text};
  Actions& actions = loading_.store().actions;
  return action_names(actions, actions.from_label(action.text));
}

void TypoFinder::note(const Node& action, Mention mention, bool is_foreign) {
  if (mention == Mention::named || mention == Mention::observed || mention == Mention::replaced) {
    if (!is_foreign) named_.push_back({&action, declaration_});
    if (mention != Mention::named)
      (mention == Mention::replaced ? replaced_ : observed_).emplace(declaration_, action.text);
  } else if (mention == Mention::listed) {
    for (const std::string& name : names_in(action)) vocabulary_.listed.insert(name);
  } else if (action.kind == NodeKind::label) {
    loading_.note_performed(loading_.store().actions.from_label(action.text));
  } else {
    vocabulary_.performed.insert(action.text);
    if (action.size() == 0 && (action.text == "delta" || action.text == "nil")) stuck_elsewhere_.push_back(&action);
    // Renaming a family keeps its arguments.
    if (action.size() != 0 || mention == Mention::renamed_to) vocabulary_.families.insert(action.text);
  }
}

void TypoFinder::note_unknown_value(const Node& name, Diagnostic complaint) {
  unknown_values_.emplace_back(&name, std::move(complaint));
}

void TypoFinder::allow_members(const Node& set) {
  guard_stack();
  if (set.kind == NodeKind::action || set.kind == NodeKind::label) return note(set, Mention::allowed, false);
  if (set.kind == NodeKind::use && set.target->sort == Sort::set) return note_set_of_hole(*set.target);
  for (const Node* child : set.children) allow_members(*child);
}

// As an action it moves and terminates, so `deadlock free` would hold where its author expects a deadlock.
void TypoFinder::warn_of_stuck_processes() {
  if (stuck_elsewhere_.empty()) return;
  absl::flat_hash_set<std::string> meant = vocabulary_.listed;
  for (const Named& named : named_) meant.insert(named.action->text);
  for (const Node* action : stuck_elsewhere_) {
    if (!meant.insert(action->text).second || loading_.gaps.may_hide(action->text)) continue;
    loading_.warn(action->span, fmt::format("`{}` is an action here, not the stuck process", action->text),
                  fmt::format("write `STOP`; if the action is meant, declare it with `act {}`", action->text));
  }
}

void TypoFinder::report() {
  for (absl::flat_hash_set<const Declaration*> seen; !sets_of_holes_.empty();) {
    const Declaration* set = sets_of_holes_.back();
    sets_of_holes_.pop_back();
    if (seen.insert(set).second) allow_members(*set->body);
  }
  for (const auto& [name, complaint] : unknown_values_) {
    if (!vocabulary_.arguments.contains(name->text)) loading_.report_unknown(name->text, complaint);
  }
  warn_of_stuck_processes();
  for (const auto& [action, declaration] : named_) {
    const std::pair key(declaration, action->text);
    const bool is_said_twice = replaced_.contains(key) && observed_.contains(key);
    for (const std::string& name : names_in(*action)) {
      if (name == "tau" || vocabulary_.performed.contains(name) || vocabulary_.listed.contains(name)) continue;
      // The operator warns of the multi-action that its set leaves alone.
      if (vocabulary_.parts.contains(name) && !observed_.contains(key) && !replaced_.contains(key)) continue;
      if (loading_.result.diagnostics.size() > kMaxErrors) return;
      if (loading_.gaps.may_hide(name)) {
        loading_.gaps.doubts.push_back(action->head);
        continue;
      }
      Suggestion suggestion(name);
      for (const std::string& known : vocabulary_.performed) suggestion.offer(known);
      for (const std::string& known : vocabulary_.listed) suggestion.offer(known);
      // Short names, such as `a1` and `a2`, are all close to each other.
      constexpr std::size_t kShortestWord = 3;
      if (is_said_twice && !(suggestion.found() && name.size() >= kShortestWord)) continue;
      const std::string_view written = loading_.text(action->head);
      const std::string channel = name.substr(0, name.find('.'));
      const bool is_dotted_event = !loading_.scripts.empty() && vocabulary_.performed.contains(channel);
      loading_.result.diagnostics.push_back(
          {Severity::error, action->head, fmt::format("no process has an action named `{}`", name),
           is_dotted_event ? fmt::format("outside CSPM the fields of an event are arguments: `{}(…)`", channel)
                           : suggestion.help(fmt::format("if it is meant, declare it with `act {}`", written)),
           written == name ? suggestion.edits(action->head) : std::vector<TextEdit>{}});
    }
  }
}

}  // namespace ssar
