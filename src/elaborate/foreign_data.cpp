#include "elaborate/foreign_data.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <algorithm>

#include "syntax/input_limits.h"
#include "syntax/label_data.h"

namespace ssar {
namespace {

// One name may be several actions, with arguments of different sorts.
bool may_have_sort(std::string_view value, std::string_view sort) {
  if (sort != "Pos" && sort != "Nat" && sort != "Int") return true;
  if (sort == "Int" && value.starts_with('-')) value.remove_prefix(1);
  return std::ranges::all_of(value, absl::ascii_isdigit) && (sort != "Pos" || value != "0");
}

void for_each_variable(
    const Node& label,
    absl::FunctionRef<void(const Node& variable, const std::string& position, std::string_view datum)> visit) {
  std::size_t next = 0;
  for_each_datum(label.text, [&](const std::string& position, std::string_view datum) {
    if (next < label.size() && datum == label[next].text) visit(label[next++], position, datum);
  });
}

}  // namespace

void ForeignValues::for_each(const Node& quantifier, absl::FunctionRef<void()> visit) {
  const Node& binder = quantifier[0];
  for (std::string& value : range(quantifier)) {
    loading_.budget.tick();
    if (++bindings_ > kMaxBindings) {
      throw InputError(
          binder.span,
          fmt::format("the binders of one claim take more than {} values, which is the limit", kMaxBindings),
          "each combination of values is spelt out; use fewer variables");
    }
    bound_[&binder] = std::move(value);
    visit();
  }
  bound_.erase(&binder);
}

ActionId ForeignValues::action(const Node& label, const Frame& frame) {
  std::string text;
  std::size_t copied = 0;
  for_each_variable(label, [&](const Node& variable, const std::string& /*position*/, std::string_view datum) {
    const auto start = static_cast<std::size_t>(datum.data() - label.text.data());
    text.append(label.text, copied, start - copied);
    text +=
        variable.kind == NodeKind::local ? values_.print(values_.value(variable, frame)) : bound_.at(variable.binder);
    copied = start + datum.size();
  });
  return loading_.store().actions.from_label(text.append(label.text, copied));
}

// One walk serves the quantifiers inside too.
const std::set<std::string>& ForeignValues::positions_of(const Node& quantifier) {
  if (!positions_.contains(&quantifier[0])) {
    for_each_node(quantifier, [&](const Node& node) {
      loading_.budget.tick();
      if (node.kind == NodeKind::binder) positions_[&node];
      if (node.kind != NodeKind::foreign_label) return;
      for_each_variable(node, [&](const Node& variable, const std::string& position, std::string_view /*datum*/) {
        positions_[variable.binder].insert(position);
      });
    });
  }
  return positions_.at(&quantifier[0]);
}

std::vector<std::string> ForeignValues::range(const Node& quantifier) {
  for (; !unread_.empty(); unread_.pop_back()) {
    for_each_datum(loading_.store().actions.plain_label(unread_.back()),
                   [&](const std::string& position, std::string_view datum) {
                     loading_.budget.tick();
                     by_position_[position].emplace(datum);
                   });
  }
  std::set<std::string> seen;
  for (const std::string& position : positions_of(quantifier)) {
    for (const std::string& value : by_position_[position]) {
      loading_.budget.tick();
      seen.insert(value);
    }
  }
  std::vector<std::string> values;
  std::ranges::copy_if(seen, std::back_inserter(values),
                       [&](const std::string& value) { return may_have_sort(value, quantifier[0][0].text); });
  std::string other = "other";
  while (seen.contains(other)) other += '_';
  values.push_back(std::move(other));
  return values;
}

}  // namespace ssar
