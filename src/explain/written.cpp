#include "explain/written.h"

#include "syntax/tree.h"

namespace ssar {

const Node* Written::node(Span span) {
  const Declaration* declaration =
      program_ != nullptr && span.known() ? program_->declaration_at(span.file, span.end) : nullptr;
  if (declaration != nullptr && indexed_.insert(declaration).second) {
    for_each_node(*declaration, [&](const Node& one) { nodes_[{one.span.file, one.span.begin, one.span.end}] = &one; });
  }
  const auto found = nodes_.find({span.file, span.begin, span.end});
  return found == nodes_.end() || !span.known() ? nullptr : found->second;
}

bool has_bound_value(const Node& node) {
  bool found = false;
  for_each_node(node, [&](const Node& one) {
    found = found || (one.kind == NodeKind::local && !node.span.contains(declared_at(one)));
  });
  return found;
}

}  // namespace ssar
