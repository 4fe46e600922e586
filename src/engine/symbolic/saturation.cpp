#include "engine/symbolic/saturation.h"

#include "base/stack.h"

namespace ssar::symbolic {

Drafts::Drafts(const Relations& relations) : drafts_(relations.height() + 1) {
  for (Level level = 1; level < drafts_.size(); ++level) {
    drafts_[level].children.resize(relations.size(level));
    drafts_[level].is_queued.resize(relations.size(level));
  }
}

void Drafts::open() {
  if (!std::exchange(is_open_, true)) return;
  for (Draft& draft : drafts_) {
    draft = {std::vector<Node>(draft.children.size()), std::vector<std::uint8_t>(draft.children.size())};
  }
}

Moves::Moves(Diagrams& diagrams, const Relations& relations, Drafts& drafts, std::span<const Relation> members)
    : diagrams_(diagrams),
      relations_(relations),
      drafts_(drafts),
      steps_(diagrams.new_memo()),
      firings_(diagrams.new_memo()),
      saturations_(diagrams.new_memo()),
      saturated_firings_(diagrams.new_memo()) {
  for (const Relation member : members) {
    if (member == kStay) may_stay_ = true;
    if (member > kStay) lowest_ = std::min(lowest_, relations.top(member));
  }
  for (const Relation member : members) {
    if (member <= kStay) continue;
    const std::size_t at = relations.top(member) - lowest_;
    if (at >= rows_.size()) rows_.resize(at + 1);
    std::ranges::copy(relations.edges(member), std::back_inserter(rows_[at]));
  }
  for (std::vector<Edge>& edges : rows_) {
    std::ranges::sort(edges);
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
  }
}

Set Moves::image(const Set& from, const Set& within) {
  diagrams_.tidy();
  drafts_.open();
  const Set moved(diagrams_, step(relations_.height(), from.node(), within.node()));
  drafts_.close();
  return may_stay_ ? moved | (from & within) : moved;
}

Set Moves::close(Node from, Node within) {
  diagrams_.tidy();
  drafts_.open();
  const Node closed = saturate(relations_.height(), from, within);
  drafts_.close();
  return {diagrams_, closed};
}

bool Moves::add_to_draft(Level level, Value value, Node child) {
  Drafts::Draft& draft = drafts_[level];
  const Node old = draft.children[value];
  if (child == kEmpty || child == old) return false;
  if (old == kEmpty) draft.used.push_back(value);
  draft.children[value] = old == kEmpty ? child : diagrams_.unite(old, child);
  return draft.children[value] != old;
}

Node Moves::finish_draft(Level level) {
  Drafts::Draft& draft = drafts_[level];
  const std::size_t first = diagrams_.begin();
  if (8 * draft.used.size() >= draft.children.size()) {
    for (Value value = 0; value < draft.children.size(); ++value) {
      diagrams_.add(value, std::exchange(draft.children[value], kEmpty));
    }
  } else {
    std::ranges::sort(draft.used);
    for (const Value value : draft.used) diagrams_.add(value, std::exchange(draft.children[value], kEmpty));
  }
  draft.used.clear();
  return diagrams_.finish(first);
}

// Both lists are in order, and either may be far the longer one.
template <bool kSaturates>
void Moves::fire_edges(Level level, Node from, std::span<const Edge> edges, Node within) {
  const auto follow = [&](Node source, Edge edge) {
    if (source == kEmpty) return;
    add_to_draft(level, edge.to, fire<kSaturates>(level - 1, source, edge.below, diagrams_.child(within, edge.to)));
  };
  const std::span<const Arc> arcs = diagrams_.arcs(from);
  if (edges.size() <= 4 * arcs.size()) {
    for (const Edge edge : edges) follow(diagrams_.child(from, edge.from), edge);
    return;
  }
  for (const Arc arc : arcs) {
    for (const Edge edge : edges_from(edges, arc.value)) follow(arc.child, edge);
  }
}

// The image under one relation, closed under the members that lie this low if it saturates. Then `from` is closed too,
// but within a constraint of its own.
template <bool kSaturates>
Node Moves::fire(Level level, Node from, Relation relation, Node within) {
  if (within == kEmpty) return kEmpty;
  if (relation == kStay && (within == kAnywhere || within == from)) return from;
  if (relation == kStay) {
    const Node kept = diagrams_.intersect(from, within);
    return kSaturates ? saturate(level, kept, within) : kept;
  }
  Memo& memo = kSaturates ? saturated_firings_ : firings_;
  if (const Node known = memo.find({from, relation, within}); known != Memo::kUnknown) return known;
  guard_stack();
  if (relations_.top(relation) == level) {
    fire_edges<kSaturates>(level, from, relations_.edges(relation), within);
  } else {
    for (const Arc arc : diagrams_.arcs(from)) {
      add_to_draft(level, arc.value,
                   fire<kSaturates>(level - 1, arc.child, relation, diagrams_.child(within, arc.value)));
    }
  }
  if (kSaturates) saturate_draft(level, within);
  return diagrams_.remember(memo, {from, relation, within}, finish_draft(level));
}

Node Moves::step(Level level, Node from, Node within) {
  if (level < lowest_ || from == kEmpty || within == kEmpty) return kEmpty;
  if (const Node known = steps_.find({from, within}); known != Memo::kUnknown) return known;
  guard_stack();
  for (const Arc arc : diagrams_.arcs(from)) {
    add_to_draft(level, arc.value, step(level - 1, arc.child, diagrams_.child(within, arc.value)));
  }
  fire_edges<false>(level, from, row(level), within);
  return diagrams_.remember(steps_, {from, within}, finish_draft(level));
}

Node Moves::saturate(Level level, Node from, Node within) {
  if (level < lowest_ || from == kEmpty || from == within) return from;
  if (const Node known = saturations_.find({from, within}); known != Memo::kUnknown) return known;
  guard_stack();
  for (const Arc arc : diagrams_.arcs(from)) {
    add_to_draft(level, arc.value, saturate(level - 1, arc.child, diagrams_.child(within, arc.value)));
  }
  saturate_draft(level, within);
  return diagrams_.remember(saturations_, {from, within}, finish_draft(level));
}

// Its children are closed, and a union of closed sets is closed, so only the members of this level are left to do.
void Moves::saturate_draft(Level level, Node within) {
  const std::span<const Edge> edges = row(level);
  if (edges.empty()) return;
  Drafts::Draft& draft = drafts_[level];
  draft.queue = draft.used;
  for (const Value value : draft.queue) draft.is_queued[value] = 1;
  for (std::size_t next = 0; next < draft.queue.size(); ++next) {
    diagrams_.budget().tick();
    const Value value = draft.queue[next];
    draft.is_queued[value] = 0;
    for (const Edge edge : edges_from(edges, value)) {
      const Node bound = diagrams_.child(within, edge.to);
      if (bound == draft.children[edge.to]) continue;
      const Node reached = fire<true>(level - 1, draft.children[value], edge.below, bound);
      if (add_to_draft(level, edge.to, reached) && std::exchange(draft.is_queued[edge.to], 1) == 0) {
        draft.queue.push_back(edge.to);
      }
    }
  }
}

}  // namespace ssar::symbolic
