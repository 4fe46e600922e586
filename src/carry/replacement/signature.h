#pragma once

#include <absl/container/flat_hash_map.h>

#include <cstdint>
#include <vector>

#include "base/limits.h"
#include "kernel/store.h"

namespace ssar {

// A pair of components without its labels: actions are numbered in the order in which they occur.
class PairSignature {
 public:
  PairSignature(Store& store, ProcId old_one, ProcId new_one, Budget& budget);

  // Two pairs with one key are the same but for a one-to-one renaming. Empty if this pair is like no other.
  const std::vector<std::uint32_t>& key() const { return key_; }

  // The number of an action, in the guise of one. `tau` is its own, and none is `idle`.
  ActionId number_of(ActionId action);
  ActionId action_of(ActionId number) const;

 private:
  bool spell(ProcId root, Budget& budget);
  void spell_detail(Proc node);

  Store& store_;
  std::vector<std::uint32_t> key_;
  std::vector<ActionId> actions_{ActionId::idle};  // none is a co-action
  absl::flat_hash_map<ActionId, std::uint32_t> positions_{{ActionId::idle, 0}};
};

}  // namespace ssar
