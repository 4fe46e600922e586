#include "carry/transaction/invariants.h"

#include <absl/container/flat_hash_map.h>

#include <deque>

namespace ssar::transaction {
namespace {

// Explores one resource with each of its users in turn. Sets of values are numbered, and the operations on them are
// remembered, so a move of the thread costs a look-up.
class PairExplorer {
 public:
  PairExplorer(const System& system, ResourceId resource, std::vector<std::vector<bool>>& sets, Effort& effort)
      : system_(system), id_(resource), resource_(system.resources[resource]), sets_(sets), effort_(effort) {
    number(std::vector<bool>(resource_.size()));
    moves_.resize(resource_.size());
    for (const Effect& effect : resource_.effects) {
      for (const Change change : effect.changes) {
        if (change.from != change.to)
          moves_[change.from].push_back({change.to, effect.is_shared ? kAbsent : effect.user});
      }
    }
  }

  // The set of each place.
  std::vector<std::uint32_t> explore(ThreadId user) {
    const Thread& thread = system_.threads[user];
    images_.clear();
    std::vector<std::uint32_t> known(thread.size(), kEmpty);
    known[0] = closed({0}, user);
    for (std::deque<Place> pending{0}; !pending.empty(); pending.pop_front()) {
      for (std::uint32_t at = thread.starts[pending.front()]; at < thread.starts[pending.front() + 1]; ++at) {
        effort_.spend();
        const ThreadMove& move = thread.moves[at];
        std::uint32_t then = known[move.from];
        for (const Use& use : system_.operations[move.operation].uses) {
          if (use.resource == id_) then = image(then, use.effect, user);
        }
        then = unite(then, known[move.to]);
        if (std::exchange(known[move.to], then) != then) pending.push_back(move.to);
      }
    }
    return known;
  }

 private:
  static constexpr std::uint32_t kEmpty = 0;
  struct Drift {
    Value to;
    ThreadId only_by;
  };

  std::uint32_t number(const std::vector<bool>& set) {
    effort_.spend(set.size());
    const auto [entry, is_new] = numbers_.try_emplace(set, sets_.size());
    if (is_new) sets_.push_back(set);
    return entry->second;
  }

  // With all that the other threads can make of the values.
  std::uint32_t closed(std::vector<Value> pending, ThreadId user) {
    std::vector<bool> set(resource_.size());
    while (!pending.empty()) {
      const Value value = pending.back();
      pending.pop_back();
      if (set[value]) continue;
      set[value] = true;
      effort_.spend(moves_[value].size());
      for (const Drift drift : moves_[value]) {
        if (drift.only_by != user) pending.push_back(drift.to);
      }
    }
    return number(set);
  }

  std::uint32_t image(std::uint32_t set, std::uint32_t effect, ThreadId user) {
    const auto [entry, is_new] = images_.try_emplace({set, effect});
    if (!is_new) return entry->second;
    std::vector<Value> targets;
    effort_.spend(resource_.effects[effect].changes.size());
    for (const Change change : resource_.effects[effect].changes) {
      if (sets_[set][change.from]) targets.push_back(change.to);
    }
    return entry->second = closed(std::move(targets), user);
  }

  std::uint32_t unite(std::uint32_t one, std::uint32_t other) {
    if (one == other || one == kEmpty || other == kEmpty) return std::max(one, other);
    const auto [entry, is_new] = unions_.try_emplace({one, other});
    if (!is_new) return entry->second;
    std::vector<bool> both = sets_[one];
    for (Value value = 0; value < both.size(); ++value) both[value] = both[value] || sets_[other][value];
    return entry->second = number(both);
  }

  const System& system_;
  ResourceId id_;
  const Resource& resource_;
  std::vector<std::vector<bool>>& sets_;
  Effort& effort_;
  std::vector<std::vector<Drift>> moves_;
  absl::flat_hash_map<std::vector<bool>, std::uint32_t> numbers_;
  absl::flat_hash_map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> images_;
  absl::flat_hash_map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> unions_;
};

}  // namespace

Invariants::Invariants(const System& system, Effort& effort)
    : system_(system), effort_(effort), knowledge_(system.resources.size()), clashes_(system.resources.size()) {
  for (const Thread& thread : system.threads) {
    effort.spend(thread.size() * thread.resources.size());
    views_.emplace_back(thread.size() * thread.resources.size());
  }
  for (ResourceId resource = 0; resource < system.resources.size(); ++resource) explore_pairs(resource);
  for (ThreadId id = 0; id < system.threads.size(); ++id) {
    const std::size_t width = system.threads[id].resources.size();
    absl::flat_hash_map<std::vector<ViewId>, std::uint32_t> numbers;
    std::vector<std::uint32_t>& outlooks = outlooks_.emplace_back();
    for (Place place = 0; place < system.threads[id].size(); ++place) {
      const auto row = std::span(views_[id]).subspan(place * width, width);
      outlooks.push_back(numbers.try_emplace({row.begin(), row.end()}, numbers.size()).first->second);
    }
  }
}

void Invariants::explore_pairs(ResourceId resource) {
  Knowledge& known = knowledge_[resource];
  known.counts = find_counts(system_, resource, effort_);
  PairExplorer explorer(system_, resource, known.sets, effort_);
  absl::flat_hash_map<std::pair<std::uint32_t, std::vector<std::int64_t>>, ViewId> numbers;
  std::pair<std::uint32_t, std::vector<std::int64_t>> key;
  const std::vector<ThreadId>& users = system_.resources[resource].users;
  for (std::size_t user = 0; user < users.size(); ++user) {
    const Thread& thread = system_.threads[users[user]];
    const std::uint32_t slot = thread.slot_of(resource);
    const std::vector<std::uint32_t> sets = explorer.explore(users[user]);
    for (Place place = 0; place < thread.size(); ++place) {
      key.first = sets[place];
      key.second.clear();
      for (const Count& count : known.counts) key.second.push_back(count.held[user][place]);
      const auto [entry, is_new] = numbers.try_emplace(key, known.views.size());
      if (is_new) known.views.push_back({key.first, key.second});
      views_[users[user]][place * thread.resources.size() + slot] = entry->second;
    }
  }
  effort_.spend(known.views.size() * known.views.size());
  clashes_[resource].assign(known.views.size() * known.views.size(), -1);
}

bool Invariants::allows(ResourceId resource, ViewId one, ViewId other, Value value) const {
  const Knowledge& known = knowledge_[resource];
  const View& first = known.views[one];
  const View& second = known.views[other];
  if (!known.sets[first.values][value] || !known.sets[second.values][value]) return false;
  for (std::size_t at = 0; at < known.counts.size(); ++at) {
    if (first.held[at] + second.held[at] > known.counts[at].lent[value]) return false;
  }
  return true;
}

bool Invariants::clash(ResourceId resource, ViewId one, ViewId other) {
  std::int8_t& known = clashes_[resource][one * knowledge_[resource].views.size() + other];
  if (known < 0) {
    Value value = 0;
    while (value < system_.resources[resource].size() && !allows(resource, one, other, value)) ++value;
    effort_.spend(value);
    known = value == system_.resources[resource].size() ? 1 : 0;
  }
  return known == 1;
}

bool Invariants::separates(ResourceId resource, Position one, Position other) {
  const std::uint32_t first = system_.threads[one.thread].slot_of(resource);
  const std::uint32_t second = system_.threads[other.thread].slot_of(resource);
  return first != kAbsent && second != kAbsent && clash(resource, view(one, first), view(other, second));
}

bool Invariants::excludes(Position one, Position other) {
  const std::vector<ResourceId>& first = system_.threads[one.thread].resources;
  const std::vector<ResourceId>& second = system_.threads[other.thread].resources;
  effort_.spend(first.size() + second.size());
  for (std::uint32_t left = 0, right = 0; left < first.size() && right < second.size();) {
    if (first[left] != second[right]) {
      ++(first[left] < second[right] ? left : right);
    } else if (clash(first[left], view(one, left), view(other, right))) {
      return true;
    } else {
      ++left;
      ++right;
    }
  }
  return false;
}

}  // namespace ssar::transaction
