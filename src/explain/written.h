#pragma once

#include <absl/container/flat_hash_map.h>

#include <absl/container/flat_hash_set.h>

#include <tuple>

#include "kernel/specification.h"
#include "syntax/syntax.h"

namespace ssar {

// How the text at a place was written, from the syntax tree. It indexes a declaration when first asked about it.
class Written {
 public:
  explicit Written(const Specification& specification) : program_(specification.syntax.get()) {}

  // The innermost node with just that span, if there is one.
  const Node* node(Span span);

 private:
  const Program* program_;
  absl::flat_hash_set<const Declaration*> indexed_;
  absl::flat_hash_map<std::tuple<FileId, std::uint32_t, std::uint32_t>, const Node*> nodes_;
};

// Whether the node has a value that is bound outside it, so that its text stands for several ground terms.
bool has_bound_value(const Node& node);

}  // namespace ssar
