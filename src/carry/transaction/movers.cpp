#include "carry/transaction/movers.h"

#include <set>
#include <tuple>

namespace ssar::transaction {

// What has kept the conflicting moves on one resource apart so far.
struct Movers::Guards {
  bool is_used = false;
  bool has_race = false;
  std::vector<ResourceId> candidates;  // each of which has done so every time
};

Movers::Movers(const System& system, Invariants& invariants, Effort& effort)
    : system_(system), invariants_(invariants), effort_(effort) {
  std::vector<std::vector<Group>> groups(system.resources.size());
  absl::flat_hash_map<std::tuple<ResourceId, std::uint32_t, Invariants::ViewId>, std::size_t> group_numbers;
  for (ThreadId thread = 0; thread < system.threads.size(); ++thread) {
    absl::flat_hash_map<std::tuple<std::uint32_t, std::uint32_t, std::uint32_t>, std::uint32_t> numbers;
    std::vector<std::uint32_t>& own = kind_of_.emplace_back();
    for (const ThreadMove& move : system.threads[thread].moves) {
      effort.spend();
      const MoveId id{thread, static_cast<std::uint32_t>(own.size())};
      const auto [entry, is_new] = numbers.try_emplace(
          {move.operation, invariants.outlook({thread, move.from}), invariants.outlook({thread, move.to})},
          kinds_.size());
      own.push_back(entry->second);
      if (!is_new) continue;
      kinds_.push_back({.example = id, .is_right = !system.operation(id).may_break_claim});
      for (const Use& use : system.operation(id).uses) {
        const Invariants::ViewId view = invariants.view({thread, move.from}, use.slot);
        std::vector<Group>& list = groups[use.resource];
        const std::size_t at = group_numbers.try_emplace({use.resource, use.effect, view}, list.size()).first->second;
        if (at == list.size()) list.push_back({use.effect, view});
        list[at].kinds.push_back(entry->second);
      }
    }
  }
  for (ResourceId resource = 0; resource < groups.size(); ++resource) {
    if (system.resources[resource].users.size() > 1) compare_on(resource, groups[resource]);
  }
}

void Movers::compare_on(ResourceId resource, const std::vector<Group>& groups) {
  Guards guards;
  std::set<const Group*> at_odds;
  for (const Group& one : groups) {
    for (const Group& other : groups) {
      for (const Fault fault : {Fault::no_swap, Fault::no_meeting}) {
        if ((fault == Fault::no_meeting && &other < &one) || !has_fault(fault, resource, one, other)) continue;
        compare_members(fault, resource, one, other, guards);
        at_odds.insert({&one, &other});
      }
    }
  }
  if (!guards.is_used || guards.has_race) return;
  std::set<ActionId> actions;
  for (const Group* group : at_odds) {
    for (const std::uint32_t kind : group->kinds) actions.insert(system_.operation(kinds_[kind].example).named);
  }
  protections_.push_back(
      {resource, {actions.begin(), actions.end()}, guards.candidates.empty() ? kAbsent : guards.candidates.front()});
}

bool Movers::has_fault(Fault fault, ResourceId resource, const Group& one, const Group& other) {
  const Effect& x = system_.resources[resource].effects[one.effect];
  const Effect& y = system_.resources[resource].effects[other.effect];
  for (const Change first : x.changes) {
    effort_.spend();
    if (!invariants_.allows(resource, one.view, other.view, first.from)) continue;
    const auto beside = y.from(first.from);
    const auto afterwards = y.from(first.to);
    effort_.spend(beside.size() * afterwards.size());
    const auto closes = [&](Change early, Change late) { return x.has(early.to, late.to); };
    const auto is_swapped = [&](Change late) {
      return std::ranges::any_of(beside, [&](Change early) { return closes(early, late); });
    };
    const auto is_met = [&](Change early) {
      return std::ranges::any_of(afterwards, [&](Change late) { return closes(early, late); });
    };
    if (fault == Fault::no_swap ? !std::ranges::all_of(afterwards, is_swapped) : !std::ranges::all_of(beside, is_met)) {
      return true;
    }
  }
  return false;
}

void Movers::compare_members(Fault fault, ResourceId resource, const Group& one, const Group& other, Guards& guards) {
  for (const std::uint32_t first : one.kinds) {
    effort_.spend(other.kinds.size());
    for (const std::uint32_t second : other.kinds) {
      Kind& x = kinds_[first];
      Kind& y = kinds_[second];
      if (x.example.thread == y.example.thread) continue;
      const bool is_known = fault == Fault::no_swap ? !x.is_right && !y.is_left : x.is_contested && y.is_contested;
      if ((is_known && guards.has_race) || are_guarded(fault, x.example, y.example, guards)) continue;
      guards.has_race = true;
      if (std::exchange(y.is_left, false)) y.against_left = {x.example, resource};
      if (fault == Fault::no_swap) {
        if (std::exchange(x.is_right, false)) x.against_right = {y.example, resource};
      } else {
        if (std::exchange(x.is_left, false)) x.against_left = {y.example, resource};
        x.is_contested = y.is_contested = true;
      }
    }
  }
}

// The fault needs three states: before `one`, after it, and either after both or after `other` alone. `by` is the
// resource that is to rule one of them out, or absent for any.
bool Movers::are_apart(Fault fault, MoveId one, MoveId other, ResourceId by) {
  const auto apart = [&](Place first, Place second) {
    const Position here{one.thread, first};
    const Position there{other.thread, second};
    return by == kAbsent ? invariants_.excludes(here, there) : invariants_.separates(by, here, there);
  };
  const ThreadMove& x = system_.move(one);
  const ThreadMove& y = system_.move(other);
  return apart(x.from, y.from) || apart(x.to, y.from) || apart(fault == Fault::no_swap ? x.to : x.from, y.to);
}

// Trying the guards of the earlier pairs first makes the usual pair cost one look-up.
bool Movers::are_guarded(Fault fault, MoveId one, MoveId other, Guards& guards) {
  if (!std::exchange(guards.is_used, true)) guards.candidates = system_.threads[one.thread].resources;
  std::erase_if(guards.candidates, [&](ResourceId guard) { return !are_apart(fault, one, other, guard); });
  return !guards.candidates.empty() || are_apart(fault, one, other, kAbsent);
}

ResourceId Movers::contested_on(MoveId one, MoveId other) {
  const auto group = [&](MoveId id, const Use& use) {
    return Group{use.effect, invariants_.view({id.thread, system_.move(id).from}, use.slot)};
  };
  for (const Use& first : system_.operation(one).uses) {
    for (const Use& second : system_.operation(other).uses) {
      if (first.resource != second.resource) continue;
      if (!has_fault(Fault::no_meeting, first.resource, group(one, first), group(other, second))) continue;
      return are_apart(Fault::no_meeting, one, other, kAbsent) ? kAbsent : first.resource;
    }
  }
  return kAbsent;
}

}  // namespace ssar::transaction
