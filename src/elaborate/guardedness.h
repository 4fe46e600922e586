#pragma once

#include <absl/container/flat_hash_map.h>

#include <optional>
#include <vector>

#include "kernel/store.h"

namespace ssar {

// Refuses recursion that can come back to a definition before any action. Linear over all calls of `require`.
class Guardedness {
 public:
  explicit Guardedness(const Store& store) : store_(store) {}

  // Throws InputError. Every definition that the call reaches has its body.
  void require(ProcId call) { may_be_terminated(call); }

 private:
  bool may_be_terminated(ProcId process);
  [[noreturn]] void refuse(ProcId call) const;

  const Store& store_;
  absl::flat_hash_map<ProcId, std::optional<bool>> known_;  // without a value while on the path
  std::vector<ProcId> calls_;                               // on the path
};

}  // namespace ssar
