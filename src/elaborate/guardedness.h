#pragma once

#include <absl/container/flat_hash_map.h>

#include <functional>
#include <optional>
#include <vector>

#include "base/limits.h"
#include "kernel/store.h"

namespace ssar {

// Refuses recursion that can come back to a definition before any action. Linear over all calls of `require`.
class Guardedness {
 public:
  // For terms without bodies on demand.
  explicit Guardedness(Store& store) : store_(store) {}
  // A body on demand is made only if it may have terminated, or if `opens` asks for it.
  Guardedness(Store& store, Budget& budget, std::function<bool(ProcId)> opens = {})
      : store_(store), budget_(&budget), opens_(std::move(opens)) {}

  // Throws InputError. Every definition that the call reaches has its body.
  void require(ProcId call) { may_be_terminated(call); }

 private:
  bool may_be_terminated(ProcId process);
  [[noreturn]] void refuse(ProcId call) const;

  Store& store_;
  Budget* budget_ = nullptr;
  std::function<bool(ProcId)> opens_;
  absl::flat_hash_map<ProcId, std::optional<bool>> known_;  // without a value while on the path
  std::vector<ProcId> calls_;                               // on the path
};

}  // namespace ssar
