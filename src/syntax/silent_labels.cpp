#include "syntax/silent_labels.h"

#include <absl/strings/ascii.h>

#include "kernel/action.h"

namespace ssar {
namespace {

bool equal_but_for_spaces(std::string_view one, std::string_view other) {
  const auto next = [](std::string_view& text) {
    while (text.starts_with(' ')) text.remove_prefix(1);
    return !text.empty();
  };
  for (; next(one) && next(other) && one.front() == other.front(); other.remove_prefix(1)) one.remove_prefix(1);
  return !next(one) && !next(other);
}

}  // namespace

SilentLabels::SilentLabels(std::string_view option) : option_(option), entries_(1) {
  int depth = 0;
  for (const char letter : option) {
    depth += letter == '(' ? 1 : letter == ')' ? -1 : 0;
    if (letter == ',' && depth == 0) {
      entries_.emplace_back();
    } else {
      entries_.back().text += letter;
    }
  }
  for (Entry& entry : entries_) absl::StripAsciiWhitespace(&entry.text);
}

bool SilentLabels::hides(std::string_view action) {
  const std::size_t open = action.ends_with(')') ? action.find('(') : std::string_view::npos;
  bool is_hidden = false;
  for (Entry& entry : entries_) {
    const bool has_arguments = entry.text.ends_with(')');
    const bool matches =
        has_arguments ? equal_but_for_spaces(action, entry.text) : action.substr(0, open) == entry.text;
    // A file's `tau` is silent anyway, and its `tau(1)` is not.
    if (matches && !entry.text.empty() && entry.text != "tau") is_hidden = entry.is_used = true;
  }
  return is_hidden;
}

std::string SilentLabels::visible_part(std::string_view label) {
  if (label == option_) {
    for (Entry& entry : entries_) entry.is_used = true;
    return "tau";
  }
  const std::vector<std::string_view> parts = split_multi_action(label);
  if (parts.empty()) return hides(label) ? "tau" : std::string(label);
  std::string rest;
  bool is_changed = false;
  for (const std::string_view part : parts) {
    if (hides(part)) {
      is_changed = true;
    } else {
      rest.append(rest.empty() ? "" : "|").append(part);
    }
  }
  if (!is_changed) return std::string(label);
  return rest.empty() ? "tau" : rest;
}

std::vector<std::string> SilentLabels::unused() const {
  std::vector<std::string> texts;
  for (const Entry& entry : entries_) {
    if (!entry.is_used && !entry.text.empty() && entry.text != "tau") texts.push_back(entry.text);
  }
  return texts;
}

}  // namespace ssar
