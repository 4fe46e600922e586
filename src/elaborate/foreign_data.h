#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/functional/function_ref.h>

#include <set>
#include <span>
#include <string>
#include <vector>

#include "elaborate/values.h"

namespace ssar {

// The variables of an .mcf formula whose sorts are declared where ssar cannot see them.
//
// Such a variable stands only in the arguments of actions. Each value that no action has at one of its positions makes
// all its labels match nothing, so one such value does for them all. For the same reason, more values than needed do
// no harm.
class ForeignValues {
 public:
  ForeignValues(Loading& loading, Evaluator& values) : loading_(loading), values_(values) {}

  // Their arguments become values.
  void add(std::span<const ActionId> actions) { unread_.insert(unread_.end(), actions.begin(), actions.end()); }
  // For a `foreign_forall` or `foreign_exists`.
  void for_each(const Node& quantifier, absl::FunctionRef<void()> visit);
  bool is_under_binder() const { return !bound_.empty(); }
  // A `foreign_label`, with the value of each variable in its place.
  ActionId action(const Node& label, const Frame& frame);

 private:
  const std::set<std::string>& positions_of(const Node& quantifier);
  std::vector<std::string> range(const Node& quantifier);

  Loading& loading_;
  Evaluator& values_;
  std::vector<ActionId> unread_;
  absl::flat_hash_map<std::string, std::set<std::string>> by_position_;
  absl::flat_hash_map<const Node*, std::set<std::string>> positions_;  // by binder
  absl::flat_hash_map<const Node*, std::string> bound_;                // by binder
  std::size_t bindings_ = 0;
};

}  // namespace ssar
