#include <absl/strings/ascii.h>

#include <algorithm>
#include <array>

#include "base/stack.h"
#include "kernel/print.h"

namespace ssar {
namespace {

// The reserved words, and those that start a process or end a claim and so are safer in quotes.
constexpr std::array<std::string_view, 16> kQuotedWords = {"true", "false", "tau",    "fix",   "mu",       "nu",
                                                           "if",   "when",  "then",   "else",  "restrict", "hide",
                                                           "only", "sum",   "import", "rename"};

bool is_plain_name(std::string_view name) {
  return !name.empty() && absl::ascii_islower(name.front()) &&
         std::ranges::all_of(name, [](char letter) { return absl::ascii_isalnum(letter) || letter == '_'; }) &&
         std::ranges::find(kQuotedWords, name) == kQuotedWords.end();
}

// An enumeration value would need its type declared, and 007 would read back as 7.
bool is_plain_argument(std::string_view text) {
  constexpr std::size_t kSafeDigits = 18;
  if (text == "true" || text == "false" || text == "0") return true;
  if (text.starts_with('-')) text.remove_prefix(1);
  return !text.empty() && text.size() <= kSafeDigits && text.front() != '0' &&
         std::ranges::all_of(text, [](char letter) { return absl::ascii_isdigit(letter); });
}

std::string in_quotes(std::string_view label) {
  std::string text = "\"";
  for (const char letter : label) {
    if (letter == '"' || letter == '\\') text += '\\';
    text += letter;
  }
  return text + '"';
}

}  // namespace

std::string print_action(const Actions& actions, ActionId action) {
  guard_stack();
  const Action& entry = actions[action];
  if (action == ActionId::tau || action == ActionId::idle || actions.is_cspm) return entry.label;
  if (entry.pair) {
    return "(" + print_action(actions, entry.pair->first) + ", " + print_action(actions, entry.pair->second) + ")";
  }
  const bool reads_back = is_plain_name(entry.name) && std::ranges::all_of(entry.arguments, is_plain_argument) &&
                          !(entry.arguments.empty() && actions.has_family(entry.name));
  return reads_back ? entry.label : in_quotes(entry.label);
}

std::string print_leaf(const Actions& actions, ActionId action) {
  return actions[action].pair ? in_quotes(actions.label(action)) : print_action(actions, action);
}

std::string print_set(const Actions& actions, SetId set) {
  std::string text = "{";
  for (const ActionId action : actions.members(set)) {
    text.append(text.size() > 1 ? ", " : "").append(print_action(actions, action));
  }
  return text + "}";
}

}  // namespace ssar
