#include "carry/transaction/solo.h"

namespace ssar::transaction {

void Solo::start(const State& state, ThreadId thread) {
  thread_ = thread;
  row_.clear();
  for (const ResourceId resource : system_.threads[thread].resources) row_.push_back(state.values[resource]);
  row_.push_back(state.places[thread]);
  nodes_.reset(row_.size());
  nodes_.add_apart(row_);
  edges_.clear();
  found_by_.assign(1, kAbsent);
}

bool Solo::expand(Node node) {
  const Thread& thread = system_.threads[thread_];
  const std::size_t before = edges_.size();
  const Place from = place(node);
  effort_.spend(thread.starts[from + 1] - thread.starts[from] + 1);
  std::ranges::copy(nodes_[node], row_.begin());
  for (std::uint32_t at = thread.starts[from]; at < thread.starts[from + 1]; ++at) {
    row_.back() = thread.moves[at].to;
    take({node, 0, at}, system_.operations[thread.moves[at].operation].uses);
  }
  return edges_.size() > before;
}

// Tries each outcome of the first use, and leaves the values of the row as they were.
void Solo::take(Edge edge, std::span<const Use> uses) {
  if (uses.empty()) {
    effort_.spend(8 + row_.size() / 4);
    const auto [to, is_new] = nodes_.add(row_);
    if (is_new) found_by_.push_back(static_cast<std::uint32_t>(edges_.size()));
    edges_.push_back({edge.from, to, edge.move});
    return;
  }
  const Use& use = uses.front();
  for (const Change change : system_.effect(use).from(row_[use.slot])) {
    row_[use.slot] = change.to;
    take(edge, uses.subspan(1));
    row_[use.slot] = change.from;
  }
}

void Solo::append_way(Node node, Run& run) const {
  const auto first = static_cast<std::ptrdiff_t>(run.size());
  for (; node != 0; node = edges_[found_by_[node]].from) {
    Turn& turn = run.emplace_back(Turn{{thread_, edges_[found_by_[node]].move}});
    for (const Use& use : system_.operation(turn.id).uses) turn.values.push_back(value(node, use.slot));
  }
  std::reverse(run.begin() + first, run.end());
}

}  // namespace ssar::transaction
