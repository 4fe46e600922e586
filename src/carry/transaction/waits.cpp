#include "carry/transaction/waits.h"

#include <deque>
#include <map>
#include <set>
#include <tuple>

namespace ssar::transaction {
namespace {

constexpr std::size_t kMostCycles = 4;
constexpr std::size_t kMostCycleSearches = 32;

using Kinds = std::set<std::uint32_t>;
using Arrows = std::vector<std::vector<std::uint32_t>>;

// Numbers the nodes so that each arrow leads to a lower number. A node that leads to a cycle gets none.
std::vector<std::uint32_t> peel(const Arrows& out, const Arrows& in) {
  std::vector<std::uint32_t> ranks(out.size(), kAbsent);
  std::vector<std::size_t> left;
  std::vector<std::uint32_t> order;
  for (std::uint32_t node = 0; node < out.size(); ++node) {
    left.push_back(out[node].size());
    if (out[node].empty()) order.push_back(node);
  }
  for (std::uint32_t rank = 0; rank < order.size(); ++rank) {
    ranks[order[rank]] = rank;
    for (const std::uint32_t source : in[order[rank]]) {
      if (--left[source] == 0) order.push_back(source);
    }
  }
  return ranks;
}

class WaitFinder {
 public:
  WaitFinder(const System& system, Invariants& invariants, Movers& movers, const Phases& phases, Effort& effort)
      : system_(system), invariants_(invariants), movers_(movers), phases_(phases), effort_(effort) {}

  WaitGraph find() {
    for (ThreadId thread = 0; thread < system_.threads.size(); ++thread) add_waits(thread);
    add_arrows();
    const std::vector<std::uint32_t> ranks = peel(out_, in_);
    const std::vector<std::uint32_t> reverse_ranks = peel(in_, out_);
    std::size_t searches = 0;
    for (std::uint32_t at = 0; at < graph_.waits.size(); ++at) {
      graph_.waits[at].rank = ranks[at];
      graph_.waits[at].is_tangled = ranks[at] == kAbsent && reverse_ranks[at] == kAbsent;
      const bool has_enough = graph_.cycles.size() == kMostCycles || searches > kMostCycleSearches;
      if (!graph_.waits[at].is_tangled || (has_enough && !graph_.cycles.empty())) continue;
      ++searches;
      add_cycle_through(at);
    }
    std::ranges::stable_sort(graph_.cycles, {}, [](const auto& cycle) { return cycle.size(); });
    return std::move(graph_);
  }

 private:
  std::vector<Kinds> taken_on_the_way(ThreadId id) {
    const Thread& thread = system_.threads[id];
    std::vector<Kinds> taken(thread.size());
    std::deque<Place> pending;
    for (Place place = 0; place < thread.size(); ++place) pending.push_back(place);
    for (; !pending.empty(); pending.pop_front()) {
      const Place from = pending.front();
      for (std::uint32_t at = thread.starts[from]; at < thread.starts[from + 1]; ++at) {
        const Place to = thread.moves[at].to;
        if (phases_[id][to] != Phase::early) continue;
        effort_.spend(taken[from].size() + 1);
        const std::size_t before = taken[to].size();
        if (to != from) taken[to].insert(taken[from].begin(), taken[from].end());
        if (movers_[{id, at}].is_contested) taken[to].insert(movers_.kind_of({id, at}));
        if (taken[to].size() > before) pending.push_back(to);
      }
    }
    return taken;
  }

  void add_waits(ThreadId id) {
    const Thread& thread = system_.threads[id];
    const std::vector<Kinds> taken = taken_on_the_way(id);
    std::map<std::tuple<std::uint32_t, Kinds, Kinds>, std::size_t> numbers;
    for (Place place = 0; place < thread.size(); ++place) {
      Kinds wanted;
      for (std::uint32_t at = thread.starts[place]; at < thread.starts[place + 1]; ++at) {
        if (phases_[id][place] == Phase::early && movers_[{id, at}].is_contested)
          wanted.insert(movers_.kind_of({id, at}));
      }
      if (wanted.empty()) continue;
      const auto [entry, is_new] =
          numbers.try_emplace({invariants_.outlook({id, place}), wanted, taken[place]}, graph_.waits.size());
      if (is_new) graph_.waits.push_back({id, {}, examples(wanted), examples(taken[place])});
      graph_.waits[entry->second].places.push_back(place);
    }
  }

  std::vector<MoveId> examples(const Kinds& kinds) const {
    std::vector<MoveId> moves;
    moves.reserve(kinds.size());
    for (const std::uint32_t kind : kinds) moves.push_back(movers_.kinds()[kind].example);
    return moves;
  }

  void add_arrows() {
    const auto size = static_cast<std::uint32_t>(graph_.waits.size());
    out_.resize(size);
    in_.resize(size);
    Arrows holders(system_.resources.size());
    for (std::uint32_t at = 0; at < size; ++at) {
      for (const MoveId move : graph_.waits[at].taken) {
        for (const Use& use : system_.operation(move).uses) holders[use.resource].push_back(at);
      }
    }
    std::vector<std::uint32_t> asked_by(size, kAbsent);
    for (std::uint32_t at = 0; at < size; ++at) {
      for (const MoveId move : graph_.waits[at].wanted) {
        for (const Use& use : system_.operation(move).uses) {
          effort_.spend(holders[use.resource].size());
          for (const std::uint32_t on : holders[use.resource]) {
            if (std::exchange(asked_by[on], at) == at || !hindrance(at, on)) continue;
            out_[at].push_back(on);
            in_[on].push_back(at);
          }
        }
      }
    }
  }

  std::optional<Hindrance> hindrance(std::uint32_t at, std::uint32_t on) {
    const Wait& waiter = graph_.waits[at];
    const Wait& holder = graph_.waits[on];
    if (waiter.thread == holder.thread || invariants_.excludes(waiter.position(), holder.position())) return {};
    for (const MoveId wanted : waiter.wanted) {
      for (const MoveId taken : holder.taken) {
        effort_.spend();
        const ResourceId resource = movers_.contested_on(wanted, taken);
        if (resource != kAbsent) return Hindrance{at, on, wanted, taken, resource};
      }
    }
    return std::nullopt;
  }

  void add_cycle_through(std::uint32_t start) {
    std::vector<std::uint32_t> before(out_.size(), kAbsent);
    for (std::deque<std::uint32_t> pending{start}; !pending.empty() && before[start] == kAbsent; pending.pop_front()) {
      effort_.spend(out_[pending.front()].size());
      for (const std::uint32_t next : out_[pending.front()]) {
        if (before[next] != kAbsent) continue;
        before[next] = pending.front();
        pending.push_back(next);
      }
    }
    if (before[start] == kAbsent) return;
    std::vector<Hindrance>& cycle = graph_.cycles.emplace_back();
    for (std::uint32_t on = start; cycle.empty() || on != start; on = before[on]) {
      cycle.push_back(hindrance(before[on], on).value());
    }
    std::ranges::reverse(cycle);
  }

  const System& system_;
  Invariants& invariants_;
  Movers& movers_;
  const Phases& phases_;
  Effort& effort_;
  WaitGraph graph_;
  Arrows out_;
  Arrows in_;
};

}  // namespace

WaitGraph make_wait_graph(const System& system, Invariants& invariants, Movers& movers, const Phases& phases,
                          Effort& effort) {
  return WaitFinder(system, invariants, movers, phases, effort).find();
}

}  // namespace ssar::transaction
