#include "syntax/tree.h"

namespace ssar {

const Declaration* Program::declaration_at(FileId file, std::uint32_t offset) const {
  const Span point{file, offset, offset};
  const Declaration* found = nullptr;
  for (const Declaration& declaration : declarations) {
    // The body of an imported formula lies in a file of its own.
    if (declaration.body != nullptr && (declaration.span.contains(point) || declaration.body->span.contains(point)))
      found = &declaration;
  }
  return found;
}

const Node* Program::name_at(FileId file, std::uint32_t offset) const {
  const Declaration* declaration = declaration_at(file, offset);
  if (declaration == nullptr) return nullptr;
  const Node* found = nullptr;
  for_each_node(*declaration, [&](const Node& node) {
    const bool is_operator = node.kind == NodeKind::binary || node.kind == NodeKind::range ||
                             node.kind == NodeKind::arrow || node.kind == NodeKind::match ||
                             node.kind == NodeKind::claim || node.kind == NodeKind::update;
    if (!node.text.empty() && !is_operator && node.head.contains({file, offset, offset})) found = &node;
  });
  return found;
}

void for_each_node(const Node& root, absl::FunctionRef<void(const Node&)> visit) {
  for (std::vector<const Node*> pending{&root}; !pending.empty();) {
    const Node& node = *pending.back();
    pending.pop_back();
    visit(node);
    pending.insert(pending.end(), node.children.rbegin(), node.children.rend());
  }
}

void for_each_node(const Declaration& declaration, absl::FunctionRef<void(const Node&)> visit) {
  for (const Node* parameter : declaration.parameters) for_each_node(*parameter, visit);
  if (declaration.result != nullptr) for_each_node(*declaration.result, visit);
  if (declaration.body != nullptr) for_each_node(*declaration.body, visit);
}

Span declared_at(const Node& node) {
  if (node.target != nullptr) return node.target->name_span;
  return node.binder != nullptr ? node.binder->head : Span{};
}

}  // namespace ssar
