#include "cspm/captures.h"

#include <algorithm>
#include <utility>

#include "base/stack.h"

namespace ssar::cspm {

const Captures::List& Captures::of(const Expr& expr) {
  if (const auto known = known_.find(&expr); known != known_.end()) return known->second;
  finish();
  visit(expr, expr.first_inner);
  return known_[&expr] = finish();
}

const Captures::List& Captures::of(const Binding& definition) {
  if (const auto known = known_.find(&definition); known != known_.end()) return known->second;
  finish();
  visit(definition, definition.first_inner);
  return known_[&definition] = finish();
}

void Captures::visit(const Expr& expr, std::uint32_t outside) {
  guard_stack();
  if (expr.binding != nullptr && expr.binding->kind != Binding::Kind::variable) {
    visit(*expr.binding, outside);
  } else if (expr.binding != nullptr && expr.binding->id < outside) {
    found_.push_back(expr.binding);
  }
  for (const Expr* part : expr.parts) visit(*part, outside);
  for (const Expr* statement : expr.statements) visit(*statement, outside);
}

void Captures::visit(const Binding& definition, std::uint32_t outside) {
  if (!definition.is_local) return;
  outside = std::min(outside, definition.first_inner);
  std::uint32_t& widest = visited_[&definition];
  if (outside <= widest) return;
  widest = outside;
  for (const Clause& clause : definition.clauses) visit(*clause.body, outside);
}

Captures::List Captures::finish() {
  visited_.clear();
  std::ranges::sort(found_, {}, &Binding::id);
  found_.erase(std::unique(found_.begin(), found_.end()), found_.end());
  return std::exchange(found_, {});
}

}  // namespace ssar::cspm
