#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/node_hash_map.h>

#include <vector>

#include "cspm/tree.h"

namespace ssar::cspm {

// The variables that an expression or a local definition needs from outside, in the order of their ids. What it needs
// of a `let` counts as the variables that those definitions need, so a local recursion captures nothing cyclic.
class Captures {
 public:
  using List = std::vector<const Binding*>;

  const List& of(const Expr& expr);
  const List& of(const Binding& definition);

 private:
  // Variables count if their ids are below `outside`.
  void visit(const Expr& expr, std::uint32_t outside);
  void visit(const Binding& definition, std::uint32_t outside);
  List finish();

  absl::node_hash_map<const void*, List> known_;
  absl::flat_hash_map<const Binding*, std::uint32_t> visited_;
  List found_;
};

}  // namespace ssar::cspm
