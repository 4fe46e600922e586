#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "base/id.h"
#include "kernel/interning.h"

namespace ssar {

// `idle` is the `_` of a product action, and the move of a run that has ended. No process performs it.
enum class ActionId : std::uint32_t { tau = 0, idle = 1 };
enum class SetId : std::uint32_t { empty = 0 };

struct Action {
  std::string label;                   // as it prints: a(1,red), 'a, (a,_). Equal labels are one action.
  std::string name;                    // a; empty for a product action
  std::vector<std::string> arguments;  // as they print
  bool is_co = false;
  std::optional<std::pair<ActionId, ActionId>> pair;
  std::string plain_label;  // empty, unless the label is spelt as another tool's file has it
};

// What a modality holds: the actions of `among` that are not in `except`. A list has no `except`. `true` and `!A` are
// `open`: their `among` is the alphabet, which all of them share, and on a run they match the idle move too.
struct Labels {
  SetId among = SetId::empty;
  SetId except = SetId::empty;
  bool open = false;

  auto operator<=>(const Labels&) const = default;
};

// Owns the actions and the sets of them. References and spans stay valid while it grows.
class Actions {
 public:
  Actions();

  ActionId make(std::string_view name, std::vector<std::string> arguments = {});
  // The action that prints so. Spaces around the arguments of name(x, y) do not count, nor does the order of the parts
  // of mCRL2's multi-action b|a. Any other text is a name.
  ActionId from_label(std::string_view label);
  // The same, but an action that is new prints exactly so.
  ActionId from_foreign_label(std::string_view label);
  ActionId pair(ActionId left, ActionId right);
  // 'a for a, and a for 'a. `tau`, `idle` and product actions have none, and are returned as they are.
  ActionId co(ActionId action);
  // The co-action, if anything has made it yet.
  std::optional<ActionId> known_co(ActionId action) const;
  std::optional<ActionId> find(std::string_view label) const;
  // Whether some action is name(…), so that the bare name would be a pattern.
  bool has_family(const std::string& name) const { return families_.contains(name); }

  const Action& operator[](ActionId action) const { return actions_[index(action)]; }
  const std::string& label(ActionId action) const { return (*this)[action].label; }
  // The label without the spaces and the order that do not count. Stored formats hash and sort by this.
  const std::string& plain_label(ActionId action) const;
  std::size_t size() const { return actions_.size(); }

  SetId set(std::vector<ActionId> members);
  // In order of id.
  std::span<const ActionId> members(SetId set) const { return sets_[set]; }
  bool contains(SetId set, ActionId action) const;
  SetId unite(SetId left, SetId right);
  SetId intersect(SetId left, SetId right);
  SetId subtract(SetId left, SetId right);

  Labels only(ActionId action) { return {set({action})}; }
  bool contains(Labels labels, ActionId action) const;
  std::vector<ActionId> members(Labels labels) const;

  // The file is a CSPM script, so labels and terms are shown in its notation.
  bool is_cspm = false;

  // See Store.
  struct Mark {
    std::size_t actions, sets;
  };
  Mark mark() const { return {actions_.size(), sets_.size()}; }
  void roll_back(Mark mark);
  std::size_t weight() const { return label_bytes_ / sizeof(ActionId) + sets_.weight(); }

 private:
  ActionId intern(Action action);

  std::deque<Action> actions_;
  std::vector<ActionId> co_;  // an action's own id where none is known
  IdTable by_label_;
  std::size_t label_bytes_ = 0;
  std::unordered_set<std::string> families_;
  Lists<ActionId, SetId> sets_;
};

// The parts of mCRL2's multi-action `a|b(1)`. None for any other text.
std::vector<std::string_view> split_multi_action(std::string_view label);

}  // namespace ssar
