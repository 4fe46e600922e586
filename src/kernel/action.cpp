#include "kernel/action.h"

#include <absl/strings/ascii.h>

#include <algorithm>
#include <iterator>
#include <utility>

#include "base/stack.h"
#include "kernel/label_order.h"

namespace ssar {
namespace {

std::uint64_t hash_label(std::string_view label) { return std::hash<std::string_view>{}(label); }

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && absl::ascii_isspace(text.front())) text.remove_prefix(1);
  while (!text.empty() && absl::ascii_isspace(text.back())) text.remove_suffix(1);
  return text;
}

// Splits at the outermost commas, and drops the spaces around every comma and bracket outside of quotes. Nothing if the
// brackets do not balance or an argument is empty.
std::optional<std::vector<std::string>> split_arguments(std::string_view text) {
  // Each side of a product action is split again, so a label costs its length times its depth.
  constexpr int kDeepest = 200;
  std::vector<std::string> arguments(1);
  int depth = 0;
  std::size_t word = 0;
  bool quoted = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    if (letter == '"') quoted = !quoted;
    if (quoted || std::string_view("([{,}])").find(letter) == std::string_view::npos) continue;
    arguments.back() += trimmed(text.substr(word, at - word));
    word = at + 1;
    if (letter == '(' || letter == '[' || letter == '{') ++depth;
    if (depth > kDeepest) return std::nullopt;
    if ((letter == ')' || letter == ']' || letter == '}') && --depth < 0) return std::nullopt;
    if (letter == ',' && depth == 0) {
      arguments.emplace_back();
    } else {
      arguments.back() += letter;
    }
  }
  arguments.back() += trimmed(text.substr(word));
  if (depth != 0 || std::ranges::any_of(arguments, &std::string::empty)) return std::nullopt;
  return arguments;
}

// `a` or `a(…)`.
bool is_named_action(std::string_view text) {
  const std::string_view name = trimmed(text.substr(0, text.find('(')));
  const auto in_name = [](char letter) { return absl::ascii_isalnum(letter) || letter == '_' || letter == '\''; };
  return !name.empty() && name.front() != '\'' && std::ranges::all_of(name, in_name) &&
         (name.size() == text.size() || text.back() == ')');
}

}  // namespace

std::vector<std::string_view> split_multi_action(std::string_view label) {
  std::vector<std::string_view> parts;
  std::size_t start = 0;
  int depth = 0;
  bool quoted = false;
  for (std::size_t at = 0; at < label.size(); ++at) {
    if (label[at] == '"') quoted = !quoted;
    if (!quoted) depth += label[at] == '(' ? 1 : label[at] == ')' ? -1 : 0;
    if (label[at] != '|' || depth != 0 || quoted) continue;
    parts.push_back(trimmed(label.substr(start, at - start)));
    start = at + 1;
  }
  if (!parts.empty()) parts.push_back(trimmed(label.substr(start)));
  if (!std::ranges::all_of(parts, is_named_action)) parts.clear();
  return parts;
}

Actions::Actions() {
  intern({.label = "tau", .name = "tau"});
  // Kept out of the table, so that no label in a file can name it.
  actions_.push_back({.label = "_"});
  co_.push_back(ActionId::idle);
}

std::optional<ActionId> Actions::find(std::string_view label) const {
  const auto id = by_label_.find(hash_label(label), [&](std::uint32_t at) {
    return actions_[at].label == label || (!label.empty() && actions_[at].plain_label == label);
  });
  return id ? std::optional(id_at<ActionId>(*id)) : std::nullopt;
}

const std::string& Actions::plain_label(ActionId action) const {
  const Action& entry = (*this)[action];
  return entry.plain_label.empty() ? entry.label : entry.plain_label;
}

ActionId Actions::intern(Action action) {
  if (action.plain_label == action.label) action.plain_label.clear();
  const std::string& plain = action.plain_label.empty() ? action.label : action.plain_label;
  if (const auto known = find(plain)) return *known;
  const auto id = id_at<ActionId>(actions_.size());
  // Each file orders the members of a set in its own way.
  if (has_unordered_parts(plain)) {
    const std::string ordered = with_parts_in_order(plain);
    const auto is_same = [&](std::uint32_t at) {
      return with_parts_in_order(plain_label(id_at<ActionId>(at))) == ordered;
    };
    if (const auto known = by_label_.find(hash_label(ordered), is_same)) return id_at<ActionId>(*known);
    if (ordered != plain) by_label_.add(hash_label(ordered), index(id));
  }
  by_label_.add(hash_label(action.label), index(id));
  if (!action.plain_label.empty()) by_label_.add(hash_label(action.plain_label), index(id));
  if (!action.arguments.empty()) families_.insert(action.name);
  label_bytes_ += action.label.size();
  actions_.push_back(std::move(action));
  co_.push_back(id);
  return id;
}

ActionId Actions::make(std::string_view name, std::vector<std::string> arguments) {
  std::string label(name);
  for (std::size_t at = 0; at < arguments.size(); ++at) label.append(at == 0 ? "(" : ",").append(arguments[at]);
  if (!arguments.empty()) label += ')';
  return intern({.label = std::move(label), .name = std::string(name), .arguments = std::move(arguments)});
}

ActionId Actions::from_label(std::string_view label) {
  guard_stack();
  if (const auto known = find(label)) return *known;
  if (label.size() > 1 && label[0] == '\'' && label[1] != '\'' && label[1] != '(' && label != "'tau") {
    return co(from_label(label.substr(1)));
  }
  if (std::vector<std::string_view> parts = split_multi_action(label); !parts.empty()) {
    for (std::string_view& part : parts) part = plain_label(from_label(part));
    std::ranges::sort(parts);
    std::string ordered;
    for (const std::string_view part : parts) ordered.append(ordered.empty() ? "" : "|").append(part);
    return make(ordered);
  }
  const std::size_t open = label.find('(');
  if (open == std::string_view::npos || label.back() != ')') return make(label);
  auto arguments = split_arguments(label.substr(open + 1, label.size() - open - 2));
  if (!arguments) return make(label);
  if (open != 0) return make(trimmed(label.substr(0, open)), std::move(*arguments));
  if (arguments->size() != 2) return make(label);
  const auto side = [&](const std::string& text) { return text == "_" ? ActionId::idle : from_label(text); };
  const ActionId left = side(arguments->front());
  return pair(left, side(arguments->back()));
}

ActionId Actions::from_foreign_label(std::string_view label) {
  const std::size_t first_new = size();
  const ActionId action = from_label(label);
  Action& entry = actions_[index(action)];
  if (index(action) < first_new || entry.label == label) return action;
  label_bytes_ += label.size() - entry.label.size();
  entry.plain_label = std::exchange(entry.label, label);
  by_label_.add(hash_label(label), index(action));
  return action;
}

ActionId Actions::pair(ActionId left, ActionId right) {
  Action both{.label = "(" + label(left) + "," + label(right) + ")", .pair = std::pair(left, right)};
  if (!(*this)[left].plain_label.empty() || !(*this)[right].plain_label.empty())
    both.plain_label = "(" + plain_label(left) + "," + plain_label(right) + ")";
  return intern(std::move(both));
}

std::optional<ActionId> Actions::known_co(ActionId action) const {
  return co_[index(action)] == action ? std::nullopt : std::optional(co_[index(action)]);
}

ActionId Actions::co(ActionId action) {
  if (const auto known = known_co(action)) return *known;
  if (action == ActionId::tau || action == ActionId::idle || (*this)[action].pair) return action;
  Action partner = (*this)[action];
  partner.label.insert(0, "'");
  if (!partner.plain_label.empty()) partner.plain_label.insert(0, "'");
  partner.is_co = true;
  const ActionId id = intern(std::move(partner));
  co_[index(id)] = action;
  co_[index(action)] = id;
  return id;
}

void Actions::roll_back(Mark mark) {
  for (std::size_t id = mark.actions; id < actions_.size(); ++id) label_bytes_ -= actions_[id].label.size();
  truncate_to(actions_, mark.actions);
  truncate_to(co_, mark.actions);
  by_label_.truncate(mark.actions);
  sets_.truncate(mark.sets);
  families_.clear();
  for (std::size_t id = 0; id < actions_.size(); ++id) {
    if (index(co_[id]) >= mark.actions) co_[id] = id_at<ActionId>(id);
    if (!actions_[id].arguments.empty()) families_.insert(actions_[id].name);
  }
}

SetId Actions::set(std::vector<ActionId> members) {
  if (!std::ranges::is_sorted(members)) std::ranges::sort(members);
  members.erase(std::unique(members.begin(), members.end()), members.end());
  return sets_.intern(std::move(members));
}

bool Actions::contains(SetId set, ActionId action) const { return std::ranges::binary_search(members(set), action); }

SetId Actions::unite(SetId left, SetId right) {
  std::vector<ActionId> result;
  std::ranges::set_union(members(left), members(right), std::back_inserter(result));
  return sets_.intern(std::move(result));
}

SetId Actions::intersect(SetId left, SetId right) {
  if (members(left).size() > members(right).size()) std::swap(left, right);
  std::vector<ActionId> result;
  std::ranges::copy_if(members(left), std::back_inserter(result), [&](ActionId one) { return contains(right, one); });
  return sets_.intern(std::move(result));
}

SetId Actions::subtract(SetId left, SetId right) { return sets_.intern(members(Labels{left, right})); }

bool Actions::contains(Labels labels, ActionId action) const {
  return contains(labels.among, action) && !contains(labels.except, action);
}

std::vector<ActionId> Actions::members(Labels labels) const {
  std::vector<ActionId> result;
  std::ranges::copy_if(members(labels.among), std::back_inserter(result),
                       [&](ActionId one) { return !contains(labels.except, one); });
  return result;
}

}  // namespace ssar
