#pragma once

#include <span>
#include <vector>

#include "elaborate/values.h"

namespace ssar {

// A growing alphabet, in which the members of a family are found without a search.
class ActionIndex {
 public:
  explicit ActionIndex(const Actions& actions, std::span<const ActionId> members = {});

  void add(ActionId action);
  bool contains(ActionId action) const { return members_.contains(action); }
  std::span<const ActionId> members() const { return order_; }
  // Those that have arguments.
  std::span<const ActionId> family(std::string_view name, bool is_co) const;
  std::span<const ActionId> pairs() const { return pairs_; }

 private:
  const Actions* actions_;
  absl::flat_hash_set<ActionId> members_;
  std::vector<ActionId> order_;
  absl::flat_hash_map<std::pair<std::string_view, bool>, std::vector<ActionId>> families_;
  std::vector<ActionId> pairs_;
};

// Called only for a pattern that depends on the alphabet, as that may be costly, or not known yet.
using AlphabetSource = absl::FunctionRef<const ActionIndex&()>;

// The actions that one member of a set stands for.
using Matcher = absl::FunctionRef<std::vector<ActionId>(const Node& pattern, const Frame& frame)>;

// Evaluates resolved actions, patterns and sets.
class Patterns {
 public:
  Patterns(Loading& loading, Evaluator& values)
      : loading_(loading), actions_(loading.store().actions), values_(values) {}

  // For a pattern without wildcards. A bare name is only itself.
  ActionId exact(const Node& action, const Frame& frame);
  // The same where a process or a body performs it, and so its arguments must lie in the domains that an `act` gives.
  ActionId performed(const Node& action, const Frame& frame);
  // Whether the arguments of an action fit those of a pattern. If so, `frame` is extended by the values of its inputs.
  bool fits(const Node& pattern, ActionId action, Frame& frame);
  std::vector<ActionId> match(const Node& pattern, const Frame& frame, AlphabetSource alphabet);
  SetId set(const Node& set, Frame& frame, Matcher matcher);

 private:
  struct SetWalk {
    Matcher matcher;
    absl::flat_hash_map<Instance, SetId> known;
    absl::flat_hash_set<const Declaration*> open;
  };

  std::vector<ActionId> match_family(const Node& pattern, bool is_co, const Frame& frame, AlphabetSource alphabet);
  std::vector<ActionId> match_pair(const Node& pattern, const Frame& frame, AlphabetSource alphabet);
  SetId evaluate(const Node& set, Frame& frame, SetWalk& walk);
  void collect(const Node& set, Frame& frame, SetWalk& walk, std::vector<ActionId>& members);

  Loading& loading_;
  Actions& actions_;
  Evaluator& values_;
};

// The name of the actions that a pattern may match; empty if they may have any.
std::string family_of(const Node& pattern);

// The first argument with a `_` in a pattern, if any.
const Node* find_wildcard(const Node& pattern);

}  // namespace ssar
