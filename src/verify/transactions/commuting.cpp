#include "verify/transactions/commuting.h"

#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>
#include <tuple>

namespace ssar::verify {
namespace {

class Commuting {
 public:
  Commuting(const PlainNetwork& network, Threads& threads, Budget& budget)
      : threads_(threads), budget_(budget), kinds_of_(threads.all().size()) {
    std::map<std::tuple<std::uint32_t, std::size_t, std::size_t>, std::size_t> numbers;
    std::vector<std::vector<Use>> uses(network.components.size());
    for (std::uint32_t at = 0; at < threads.all().size(); ++at) {
      const Threads::Thread& thread = threads.all()[at];
      for (const Threads::Move& move : thread.moves) {
        const auto [entry, is_new] =
            numbers.try_emplace({move.joint, thread.outlooks[move.from], thread.outlooks[move.to]}, kinds_.size());
        kinds_of_[at].push_back(entry->second);
        if (!is_new) continue;
        kinds_.push_back({{at, move.from}, {at, move.to}});
        for (const PlainNetwork::Share share : network.joints[move.joint].shares) {
          if (share.component != thread.component)
            uses[share.component].push_back({entry->second, &network.pairs(share)});
        }
      }
    }
    for (std::uint32_t resource = 0; resource < uses.size(); ++resource) {
      for (const Use& one : uses[resource]) {
        for (const Use& other : uses[resource]) compare(resource, one, other);
      }
    }
  }

  void require_two_phase(const std::vector<bool>& breaks) const {
    for (std::size_t at = 0; at < kinds_of_.size(); ++at) {
      const Threads::Thread& thread = threads_.all()[at];
      for (std::size_t move = 0; move < thread.moves.size(); ++move) {
        const auto [from, to, joint] = thread.moves[move];
        const Kind& kind = kinds_[kinds_of_[at][move]];
        if (thread.phases[to] == 'e' && (thread.phases[from] == 'l' || !kind.is_right || breaks[joint])) {
          throw Rejected(fmt::format("place {} of thread {} is called early, but comes after a commit", to, at));
        }
        if (thread.phases[from] == 'l' && !kind.is_left) {
          throw Rejected(fmt::format("a move out of the late place {} of thread {} is no left mover", from, at));
        }
      }
    }
  }

  void require_order(const nlohmann::json& ranks) {
    std::map<Waiter, Threads::Position> waiters;
    for (std::uint32_t at = 0; at < kinds_of_.size(); ++at) add_waiters(at, ranks.at(at), waiters);
    for (const auto& [waiter, here] : waiters) {
      if (std::get<2>(waiter).empty()) continue;
      for (const auto& [holder, there] : waiters) {
        budget_.tick();
        if (std::get<0>(holder) < std::get<0>(waiter) || here.thread == there.thread) continue;
        for (const std::size_t wanted : std::get<2>(waiter)) {
          const auto hinders = [&](std::size_t taken) { return contests_.contains({wanted, taken}); };
          if (std::ranges::any_of(std::get<3>(holder), hinders) && !threads_.excludes(here, there)) {
            throw Rejected(fmt::format("thread {} can wait at place {} against the order", here.thread, here.place));
          }
        }
      }
    }
  }

 private:
  using Local = PlainNetwork::Local;
  using Kinds = std::set<std::size_t>;
  // An early place: its rank and outlook, the contested moves from it, and those on the way to it.
  using Waiter = std::tuple<std::size_t, std::size_t, Kinds, Kinds>;

  // The moves of one joint between places with the same outlooks.
  struct Kind {
    Threads::Position from;
    Threads::Position to;
    bool is_right = true;
    bool is_left = true;
    bool is_contested = false;
  };
  struct Use {
    std::size_t kind;
    const PlainNetwork::Pairs* pairs;
  };

  // Two moves commute if they do on each resource. An order of moves does not occur if one of its states is excluded.
  void compare(std::uint32_t resource, const Use& one, const Use& other) {
    budget_.tick();
    Kind& x = kinds_[one.kind];
    Kind& y = kinds_[other.kind];
    if (x.from.thread == y.from.thread || threads_.excludes(x.from, y.from) || threads_.excludes(x.to, y.from)) return;
    const auto has = [](const Use& use, Local from, Local to) {
      return std::ranges::binary_search(*use.pairs, std::pair(from, to));
    };
    for (const auto& [value, after_x] : *one.pairs) {
      if (!threads_.allows(resource, value, x.from, y.from)) continue;
      const std::vector<Local> first = PlainNetwork::targets(*other.pairs, value);
      const std::vector<Local> second = PlainNetwork::targets(*other.pairs, after_x);
      for (const Local end : second) {
        const bool swaps = std::ranges::any_of(first, [&](Local after_y) { return has(one, after_y, end); });
        if (!swaps && !threads_.excludes(x.to, y.to)) x.is_right = y.is_left = false;
      }
      for (const Local after_y : first) {
        const bool meets = std::ranges::any_of(second, [&](Local end) { return has(one, after_y, end); });
        if (meets || threads_.excludes(x.from, y.to)) continue;
        x.is_left = y.is_left = false;
        x.is_contested = y.is_contested = true;
        contests_.insert({{one.kind, other.kind}, {other.kind, one.kind}});
      }
    }
  }

  void add_waiters(std::uint32_t at, const nlohmann::json& ranks, std::map<Waiter, Threads::Position>& waiters) {
    const Threads::Thread& thread = threads_.all()[at];
    std::vector<Kinds> wanted(thread.phases.size());
    std::vector<Kinds> taken(thread.phases.size());
    for (bool has_grown = true; std::exchange(has_grown, false);) {
      for (std::size_t move = 0; move < thread.moves.size(); ++move) {
        budget_.tick();
        const auto [from, to, joint] = thread.moves[move];
        Kinds way = taken[from];
        if (const std::size_t kind = kinds_of_[at][move]; kinds_[kind].is_contested) {
          wanted[from].insert(kind);
          way.insert(kind);
        }
        if (thread.phases[to] != 'e') continue;
        for (const std::size_t kind : way) has_grown = taken[to].insert(kind).second || has_grown;
      }
    }
    for (Local place = 0; place < thread.phases.size(); ++place) {
      if (thread.phases[place] != 'e') continue;
      waiters.try_emplace(
          {index_below(ranks.at(place), UINT32_MAX), thread.outlooks[place], wanted[place], taken[place]},
          Threads::Position{at, place});
    }
  }

  Threads& threads_;
  Budget& budget_;
  std::vector<Kind> kinds_;
  std::vector<std::vector<std::size_t>> kinds_of_;  // by thread and move
  absl::flat_hash_set<std::pair<std::size_t, std::size_t>> contests_;
};

}  // namespace

void require_commuting(const PlainNetwork& network, Threads& threads, const std::vector<bool>& breaks,
                       const nlohmann::json* ranks, Budget& budget) {
  Commuting commuting(network, threads, budget);
  commuting.require_two_phase(breaks);
  if (ranks != nullptr) commuting.require_order(*ranks);
}

}  // namespace ssar::verify
