#include "carry/transaction/phases.h"

namespace ssar::transaction {
namespace {

// Ford and Fulkerson's method, for a cut of few edges.
class FlowGraph {
 public:
  static constexpr std::uint32_t kSource = 0;
  static constexpr std::uint32_t kSink = 1;
  static constexpr std::uint32_t kUnbounded = UINT32_MAX / 2;

  explicit FlowGraph(std::size_t size) : edges_of_(size) {}

  void add(std::uint32_t from, std::uint32_t to, std::uint32_t capacity) {
    edges_of_[from].push_back(static_cast<std::uint32_t>(edges_.size()));
    edges_.push_back({to, capacity});
    edges_of_[to].push_back(static_cast<std::uint32_t>(edges_.size()));
    edges_.push_back({from, 0});
  }

  // The smallest source side of a minimum cut.
  std::vector<bool> source_side(Effort& effort) {
    std::vector<std::uint32_t> entered_by(edges_of_.size());
    while (true) {
      effort.spend(edges_of_.size() / 32);
      std::vector<bool> seen(edges_of_.size());
      seen[kSource] = true;
      std::vector<std::uint32_t> queue{kSource};
      for (std::size_t at = 0; at < queue.size() && !seen[kSink]; ++at) {
        effort.spend(edges_of_[queue[at]].size());
        for (const std::uint32_t edge : edges_of_[queue[at]]) {
          const std::uint32_t to = edges_[edge].to;
          if (edges_[edge].room == 0 || seen[to]) continue;
          seen[to] = true;
          entered_by[to] = edge;
          queue.push_back(to);
        }
      }
      if (!seen[kSink]) return seen;
      for (std::uint32_t node = kSink; node != kSource; node = edges_[entered_by[node] ^ 1U].to) {
        --edges_[entered_by[node]].room;
        ++edges_[entered_by[node] ^ 1U].room;
      }
    }
  }

 private:
  struct Edge {
    std::uint32_t to;
    std::uint32_t room;
  };
  std::vector<Edge> edges_;  // each beside its reverse
  std::vector<std::vector<std::uint32_t>> edges_of_;
};

// Each way from a commit to a move that is no left mover must pass a place at rest: a minimum vertex cut. The flow runs
// against the moves, so that the cut is the last one.
void cut_commits_from_waits(const Thread& thread, const std::vector<bool>& committed, const std::vector<bool>& waiting,
                            std::vector<bool>& rests, Effort& effort) {
  const auto front = [](Place place) { return 2 * place + 2; };
  const auto back = [](Place place) { return 2 * place + 3; };
  FlowGraph graph(front(static_cast<Place>(thread.size())));
  for (Place place = 0; place < thread.size(); ++place) {
    if (rests[place]) continue;
    graph.add(front(place), back(place), 1);
    if (waiting[place]) graph.add(FlowGraph::kSource, front(place), FlowGraph::kUnbounded);
    if (committed[place]) graph.add(back(place), FlowGraph::kSink, FlowGraph::kUnbounded);
  }
  for (const ThreadMove& move : thread.moves) graph.add(back(move.to), front(move.from), FlowGraph::kUnbounded);
  const std::vector<bool> side = graph.source_side(effort);
  for (Place place = 0; place < thread.size(); ++place) {
    if (side[front(place)] && !side[back(place)]) rests[place] = true;
  }
}

// Gives each place a way to rest. A walk that finds none closes a loop, and rests where it does so.
void cut_endless_loops(const Thread& thread, std::vector<bool>& rests) {
  std::vector<std::vector<Place>> sources(thread.size());
  for (const ThreadMove& move : thread.moves) sources[move.to].push_back(move.from);
  std::vector<bool> can_rest(thread.size());
  const auto spread = [&](Place from) {
    for (std::vector<Place> pending{from}; !pending.empty();) {
      const Place place = pending.back();
      pending.pop_back();
      if (can_rest[place]) continue;
      can_rest[place] = true;
      pending.insert(pending.end(), sources[place].begin(), sources[place].end());
    }
  };
  for (Place place = 0; place < thread.size(); ++place) {
    if (rests[place]) spread(place);
  }
  std::vector<bool> is_walked(thread.size());
  for (Place start = 0; start < thread.size(); ++start) {
    if (can_rest[start]) continue;
    Place place = start;
    for (; !is_walked[place]; place = thread.moves[thread.starts[place]].to) is_walked[place] = true;
    rests[place] = true;
    spread(place);
  }
}

}  // namespace

std::vector<Phase> find_phases(const System& system, const Movers& movers, ThreadId thread, std::vector<bool> pinned,
                               Effort& effort) {
  const Thread& table = system.threads[thread];
  effort.spend(8 * (table.size() + table.moves.size()));
  std::vector<bool> committed(table.size());
  std::vector<bool> waiting(table.size());
  committed[0] = true;
  for (std::uint32_t at = 0; at < table.moves.size(); ++at) {
    if (!movers[{thread, at}].is_right) committed[table.moves[at].to] = true;
    if (!movers[{thread, at}].is_left) waiting[table.moves[at].from] = true;
  }
  for (Place place = 0; place < table.size(); ++place) {
    if (table.starts[place] == table.starts[place + 1] || (committed[place] && waiting[place])) pinned[place] = true;
  }
  cut_commits_from_waits(table, committed, waiting, pinned, effort);
  cut_endless_loops(table, pinned);
  return phases_between(system, movers, thread, pinned);
}

std::vector<Phase> phases_between(const System& system, const Movers& movers, ThreadId thread,
                                  const std::vector<bool>& rests) {
  const Thread& table = system.threads[thread];
  std::vector<Phase> phases;
  phases.reserve(rests.size());
  for (const bool is_rest : rests) phases.push_back(is_rest ? Phase::rest : Phase::early);
  std::vector<Place> pending{0};
  for (std::uint32_t at = 0; at < table.moves.size(); ++at) {
    if (!movers[{thread, at}].is_right) pending.push_back(table.moves[at].to);
  }
  while (!pending.empty()) {
    const Place place = pending.back();
    pending.pop_back();
    if (phases[place] != Phase::early) continue;
    phases[place] = Phase::late;
    for (std::uint32_t at = table.starts[place]; at < table.starts[place + 1]; ++at)
      pending.push_back(table.moves[at].to);
  }
  return phases;
}

}  // namespace ssar::transaction
