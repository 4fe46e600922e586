#include "engine/linear/run_search.h"

#include <algorithm>
#include <functional>
#include <iterator>

namespace ssar::linear {
namespace {

constexpr std::size_t kWorkPerNode = 16;
constexpr std::size_t kEdgesPerWork = 8;
constexpr std::size_t kFirstRound = 256;
constexpr std::size_t kLargeProduct = std::size_t{1} << 19U;
constexpr std::size_t kLargestBatch = 64;
// A smaller product is only searched breadth first, which gives the shorter lassos.
constexpr std::size_t kFirstProbedRound = 8192;
constexpr std::size_t kLongestProbe = std::size_t{1} << 18U;

}  // namespace

RunSearch::RunSearch(const Runs& runs, FormulaId formula, bool is_negated, bool needs_cycle)
    : runs_(runs),
      product_(runs, formula, is_negated),
      cores_(product_, runs.budget),
      components_(runs.budget),
      needs_cycle_(needs_cycle),
      accepts_ends_(!needs_cycle && runs.assumptions.is_always_feasible()) {}

// A question that stops early leaves nodes undecided, and the next may go over them again. Once that has cost as much
// as the product itself, one question goes on until the product has doubled. So all questions together stay within a
// constant factor of one pass over the product, and of what they would cost apart.
std::optional<bool> RunSearch::find(StateId state, std::size_t max_work) {
  conclude();
  const Node root = product_.node(0, state);
  reach(root);
  if (visited_.empty()) return status_[root] == Status::good;
  is_thorough_ = rework_ > fresh_work_;
  for (std::size_t round = is_thorough_ ? 2 * fresh_work_ : kFirstRound;;) {
    const bool is_complete = grow(std::min(round, max_work));
    if (is_thorough_ && !is_complete) rework_ = 0;
    if (is_found_) return true;
    if (is_complete) break;
    if (work_ >= max_work) return std::nullopt;
    // A product that has shown no run for long will most likely be built to the end, so it is searched less often.
    round = work_ * (work_ < kLargeProduct ? 2 : 4);
  }
  for (const Node node : visited_) status_[node] = Status::dead;
  visited_.clear();
  return false;
}

// Says whether all that the root reaches is now there.
bool RunSearch::grow(std::size_t round) {
  has_all_cores_ = false;
  try {
    if (needs_cycle_ && round > kFirstRound) {
      probe(2 * round);  // any cycle will do, and the time is short
    } else if (round >= kFirstProbedRound) {
      probe(std::min(round / 8, kLongestProbe));
    }
    expand_until(round);
  } catch (const LimitReached& limit) {
    if (limit.limit() != Limit::states) throw;
    if (!is_found_) find_cores();
    if (!is_found_) throw;
    return false;
  }
  if (!should_stop()) find_cores();
  return head_ == visited_.size();
}

void RunSearch::reach(Node node) {
  if (node >= status_.size()) status_.grow_to(product_.size());
  Status& status = status_[node];
  if (status == Status::unseen) {
    status = is_end(node) ? Status::good : Status::queued;
    if (status == Status::queued) visited_.push_back(node);
  }
  if (status == Status::good) is_found_ = true;
}

void RunSearch::expand(Node node) {
  runs_.budget.tick();
  const bool is_fresh = !product_.is_open(node);
  product_.open(node);
  std::size_t work = kWorkPerNode;
  product_.for_each_edge(node, [&](const Product::Edge& edge) {
    ++work;
    reach(edge.target);
  });
  status_[node] = Status::expanded;
  work_ += work;
  (is_fresh ? fresh_work_ : rework_) += work;
}

// Batches start small, so that an early verdict has not paid for states that it does not need.
void RunSearch::expand_until(std::size_t work) {
  while (head_ < visited_.size() && work_ < work && !should_stop()) {
    const std::size_t end = std::min(visited_.size(), head_ + std::min(kLargestBatch, 1 + work_ / 2048));
    batch_.clear();
    for (std::size_t at = head_; at < end; ++at) {
      if (const StateId state = product_.state(visited_[at]); !runs_.graph.has(state)) batch_.push_back(state);
    }
    std::ranges::sort(batch_);
    batch_.erase(std::unique(batch_.begin(), batch_.end()), batch_.end());
    if (!batch_.empty()) runs_.graph.fetch(batch_);
    for (; head_ < end && !should_stop(); ++head_) {
      if (status_[visited_[head_]] == Status::queued) expand(visited_[head_]);
    }
  }
}

// Breadth first, a long cycle closes only when nearly all of a wide state space is there. So a share of each round goes
// to walks from nodes across the frontier. They only add nodes that the search would add later.
void RunSearch::probe(std::size_t work) {
  constexpr std::size_t kStarts = 64;
  const std::size_t until = work_ + work;
  const std::size_t end = visited_.size();
  for (std::size_t at = head_; at < end && work_ < until && !is_found_; at += 1 + (end - head_) / kStarts) {
    walk(visited_[at], std::min(until, work_ + work / 2));
  }
}

// Takes the action that has waited longest, like a fair scheduler, which soon falls into a fair cycle.
void RunSearch::walk(Node node, std::size_t until) {
  const auto cost = [&](const Product::Edge& edge) {
    return std::pair(product_.automaton().transition(edge.transition).debts, last_taken_[edge.label]);
  };
  // A walk that has spent half its steps on known nodes goes round in circles.
  // So does one that keeps passing a wide node, whose edges it reads each time.
  const std::size_t work_before = work_;
  std::size_t edges_read = 0;
  const auto is_worthwhile = [&] { return edges_read <= kEdgesPerWork * (work_ - work_before + kWorkPerNode); };
  for (std::size_t patience = 8; patience > 0 && work_ < until && !is_found_ && is_worthwhile();) {
    const bool is_new = status_[node] == Status::queued;
    if (is_new) expand(node);
    patience = is_new ? patience + 1 : patience - 1;
    std::optional<Product::Edge> best;
    product_.for_each_edge(node, [&](const Product::Edge& edge) {
      ++edges_read;
      if (status_[edge.target] != Status::dead && (!best || cost(edge) < cost(*best))) best = edge;
    });
    if (!best) return;
    last_taken_[best->label] = ++steps_walked_;
    node = best->target;
  }
}

// Most of a product lies over automaton states that are on no accepted cycle, and is left out.
void RunSearch::find_cores() {
  const Automaton& automaton = product_.automaton();
  const bool filters = automaton.size() + automaton.transition_count() < work_;
  const std::vector<bool> is_recurrent = filters ? automaton.recurrent_states() : std::vector<bool>{};
  const auto is_eligible = [&](Node node) {
    return status_[node] == Status::expanded && (!filters || is_recurrent[product_.control(node)]);
  };
  std::vector<Node> nodes;
  std::ranges::copy_if(visited_, std::back_inserter(nodes), is_eligible);
  cores_.run(nodes, is_eligible, [&](std::span<const Node> members, const Marks& banned) {
    core_ids_.grow_to(product_.size());
    for (const Node member : members) {
      core_ids_[member] = static_cast<std::uint32_t>(banned_.size());
      status_[member] = Status::good;
    }
    banned_.push_back(banned);
    is_found_ = true;
  });
  has_all_cores_ = true;
}

// Decides the expanded nodes that reach a run or cannot, and forgets the others.
void RunSearch::pass_back() {
  const auto is_expanded = [&](Node node) { return status_[node] == Status::expanded; };
  const auto scan = [&](Node node, Product::Cursor& cursor, auto accept) {
    return product_.find_edge(
        node, cursor, [&](const Product::Edge& edge) { return is_expanded(edge.target) && accept(edge.target); });
  };
  const auto judge = [&](std::span<const Node> members) {
    bool is_good = false;
    bool is_closed = has_all_cores_;
    for (const Node member : members) {
      product_.for_each_edge(member, [&](const Product::Edge& edge) {
        is_good = is_good || status_[edge.target] == Status::good;
        is_closed = is_closed && status_[edge.target] != Status::unseen;
      });
    }
    for (const Node member : members) {
      status_[member] = is_good ? Status::good : is_closed ? Status::dead : Status::unseen;
    }
  };
  for (const Node node : visited_) {
    if (status_[node] == Status::queued) status_[node] = Status::unseen;
  }
  std::erase_if(visited_, std::not_fn(is_expanded));
  if (!visited_.empty()) components_.run(product_.size(), visited_, scan, judge);
}

// Of the last question. It waits for the next, as there often is none.
void RunSearch::conclude() {
  pass_back();
  visited_.clear();
  head_ = work_ = 0;
  is_found_ = is_thorough_ = false;
}

}  // namespace ssar::linear
