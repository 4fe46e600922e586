#include "engine/symbolic/diagrams.h"

#include <absl/container/flat_hash_set.h>

#include "base/stack.h"

namespace ssar::symbolic {
namespace {

std::uint32_t hash_of_arcs(std::span<const Arc> arcs) {
  std::uint64_t hash = 0;
  for (const Arc arc : arcs) {
    hash = (hash + (std::uint64_t{arc.value} << 32U | arc.child)) * 0x9E3779B97F4A7C15U;
    hash ^= hash >> 29U;
  }
  return static_cast<std::uint32_t>(hash * 0xC2B2AE3D27D4EB4FU >> 32U);
}

}  // namespace

Node Diagrams::finish(std::size_t begin) {
  if (begin == pending_.size()) return kEmpty;
  const Node node = intern(std::span(pending_).subspan(begin));
  pending_.resize(begin);
  return node;
}

Node Diagrams::intern(std::span<const Arc> wanted) {
  if (2 * nodes_.size() > table_.size()) refill_table(2 * table_.size(), {});
  const std::uint32_t hash = hash_of_arcs(wanted);
  const std::size_t mask = table_.size() - 1;
  std::size_t at = hash & mask;
  for (; table_[at].node != kEmpty; at = (at + 1) & mask) {
    if (table_[at].hash == hash && std::ranges::equal(arcs(table_[at].node), wanted)) return table_[at].node;
  }
  const Record record{keep(wanted), static_cast<std::uint32_t>(wanted.size())};
  auto node = static_cast<Node>(nodes_.size());
  if (free_.empty()) {
    nodes_.push_back(record);
  } else {
    node = free_.back();
    free_.pop_back();
    nodes_[node] = record;
  }
  table_[at] = {node, hash};
  return node;
}

// A page never grows past what it has reserved, so arcs stay where they are.
const Arc* Diagrams::keep(std::span<const Arc> wanted) {
  if (pages_.empty() || pages_.back().size() + wanted.size() > pages_.back().capacity()) {
    const std::size_t usual = std::size_t{256} << std::min<std::size_t>(pages_.size(), 10);
    pages_.emplace_back().reserve(std::max(usual, wanted.size()));
  }
  return &*pages_.back().insert(pages_.back().end(), wanted.begin(), wanted.end());
}

// With all nodes if `is_alive` is empty.
void Diagrams::refill_table(std::size_t size, const std::vector<bool>& is_alive) {
  if (size > UINT32_MAX) throw LimitReached(Limit::size, "the decision diagrams have over a billion nodes");
  if (size > table_.size()) budget_->reserve_memory(size * sizeof(Slot));
  for (const Slot slot : std::exchange(table_, std::vector<Slot>(size))) {
    if (slot.node == kEmpty || (!is_alive.empty() && !is_alive[slot.node])) continue;
    std::size_t at = slot.hash & (size - 1);
    while (table_[at].node != kEmpty) at = (at + 1) & (size - 1);
    table_[at] = slot;
  }
}

Node Diagrams::singleton(const Vector& vector) {
  Node node = kLeaf;
  for (Level level = 1; level < vector.size(); ++level) {
    const std::size_t first = begin();
    add(vector[level], node);
    node = finish(first);
  }
  return node;
}

Node Diagrams::unite(Node left, Node right) {
  if (left > right) std::swap(left, right);
  if (left == kEmpty || left == right) return right;
  if (const Node known = unions_.find({left, right}); known != Memo::kUnknown) return known;
  guard_stack();
  const std::size_t first = begin();
  const std::span<const Arc> others = arcs(right);
  auto other = others.begin();
  for (const Arc arc : arcs(left)) {
    for (; other != others.end() && other->value < arc.value; ++other) pending_.push_back(*other);
    const bool is_shared = other != others.end() && other->value == arc.value;
    const Node partner = is_shared ? (other++)->child : arc.child;
    add(arc.value, partner == arc.child ? partner : unite(arc.child, partner));
  }
  pending_.insert(pending_.end(), other, others.end());
  return remember(unions_, {left, right}, finish(first));
}

Node Diagrams::intersect(Node left, Node right) {
  if (left > right) std::swap(left, right);
  if (left == kEmpty || left == right || right == kAnywhere) return left;
  if (const Node known = intersections_.find({left, right}); known != Memo::kUnknown) return known;
  guard_stack();
  const std::size_t first = begin();
  const bool left_is_smaller = nodes_[left].size <= nodes_[right].size;
  for (const Arc arc : arcs(left_is_smaller ? left : right)) {
    add(arc.value, intersect(arc.child, child(left_is_smaller ? right : left, arc.value)));
  }
  return remember(intersections_, {left, right}, finish(first));
}

Node Diagrams::subtract(Node left, Node right) {
  if (left == kEmpty || left == right) return kEmpty;
  if (right == kEmpty) return left;
  if (const Node known = differences_.find({left, right}); known != Memo::kUnknown) return known;
  guard_stack();
  const std::size_t first = begin();
  for (const Arc arc : arcs(left)) add(arc.value, subtract(arc.child, child(right, arc.value)));
  return remember(differences_, {left, right}, finish(first));
}

std::vector<std::vector<Node>> Diagrams::layers(Node node) const {
  std::vector<std::vector<Node>> found{{node}};
  absl::flat_hash_set<Node> seen;
  while (found.back().front() > kLeaf) {
    std::vector<Node> below;
    for (const Node parent : found.back()) {
      budget_->tick();
      for (const Arc arc : arcs(parent)) {
        if (seen.insert(arc.child).second) below.push_back(arc.child);
      }
    }
    found.push_back(std::move(below));
  }
  std::ranges::reverse(found);
  return found;
}

void Diagrams::tidy() {
  constexpr std::uint64_t kLeastWork = 1U << 19U;
  if (work_ - collected_at_ > kLeastWork + 2 * survivors_ + nodes_.size() / 4) collect();
}

void Diagrams::collect() {
  std::vector<bool> is_alive(nodes_.size());
  std::vector<Node> alive;
  const auto visit = [&](Node node) {
    if (node > kLeaf && !is_alive[node]) alive.push_back(node);
    is_alive[node] = true;
  };
  for (Node node = 0; node < nodes_.size(); ++node) {
    if (nodes_[node].holders > 0) visit(node);
  }
  for (std::size_t next = 0; next < alive.size(); ++next) {
    for (const Arc arc : arcs(alive[next])) visit(arc.child);
  }
  for (Memo& memo : memos_) memo.clear();
  const std::vector<std::vector<Arc>> old_pages = std::exchange(pages_, {});
  for (const Node node : alive) nodes_[node].arcs = keep(arcs(node));
  free_.clear();
  for (auto node = static_cast<Node>(nodes_.size() - 1); node > kLeaf; --node) {
    if (is_alive[node]) continue;
    nodes_[node] = {};
    free_.push_back(node);
  }
  refill_table(table_.size(), is_alive);
  collected_at_ = work_;
  survivors_ = alive.size();
}

bool Set::contains(const Vector& vector) const {
  Node node = node_;
  for (std::size_t level = vector.size() - 1; level > 0 && node != kEmpty; --level) {
    node = diagrams_->child(node, vector[level]);
  }
  return node != kEmpty;
}

Set Set::combine(Node (Diagrams::*operation)(Node, Node), const Set& other) const {
  diagrams_->tidy();
  return {*diagrams_, (diagrams_->*operation)(node_, other.node_)};
}

}  // namespace ssar::symbolic
