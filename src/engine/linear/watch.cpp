#include "engine/linear/watch.h"

#include <algorithm>
#include <map>
#include <set>

namespace ssar::linear {
namespace {

using Branch = std::vector<std::uint32_t>;  // slots, from the root of a Safra tree down

// The older sibling keeps a thread, and a child keeps it from its parent.
bool has_precedence(const Branch& one, const Branch& other) {
  const auto [ours, theirs] = std::ranges::mismatch(one, other);
  return ours != one.end() && (theirs == other.end() || *ours < *theirs);
}

class Watcher {
 public:
  Watcher(const PathFormula& formula, const Duties& duties, const Choices& choices)
      : formula_(formula), duties_(duties), choices_(choices), next_{choices.next(), {}} {}

  std::pair<Duties, Colour> run() {
    std::map<std::uint32_t, Members> zones;
    for (std::size_t at = 0; at < duties_.obligations.size(); ++at) {
      for (const std::uint32_t zone : formula_[duties_.obligations[at]].zones) zones[zone].before.push_back(at);
    }
    for (const PartId part : next_.obligations) {
      for (const std::uint32_t zone : formula_[part].zones) zones[zone].after.push_back(part);
    }
    for (const auto& [zone, members] : zones) {
      formula_.zones()[zone].limit ? advance_tree(zone, members) : advance_breakpoint(zone, members);
    }
    std::ranges::sort(next_.watched);
    next_.watched.erase(std::unique(next_.watched.begin(), next_.watched.end()), next_.watched.end());
    return {std::move(next_), std::move(colour_)};
  }

 private:
  // The obligations in one zone.
  struct Members {
    std::vector<std::size_t> before;  // by their numbers
    std::vector<PartId> after;
  };

  // Miyano and Hayashi, "Alternating finite automata on ω-words": follow some threads until all have left the zone,
  // then all that are in it by then. With a set for each zone, `eventually` costs no state at all.
  void advance_breakpoint(std::uint32_t zone, const Members& members) {
    const std::uint32_t slot = formula_.zones()[zone].first_slot;
    std::vector<std::size_t> suspects = members.before;
    std::erase_if(suspects, [&](std::size_t at) {
      return !std::ranges::binary_search(duties_.watched, std::pair(slot, duties_.obligations[at]));
    });
    const std::vector<Arrival> arrivals = choices_.arrivals(suspects, zone);
    if (!suspects.empty()) (arrivals.empty() ? colour_.response : colour_.trigger).add(slot);
    for (const Arrival& arrival : arrivals) next_.watched.emplace_back(slot, arrival.part);
    if (!arrivals.empty()) return;
    for (const PartId part : members.after) next_.watched.emplace_back(slot, part);
  }

  // Piterman, "From nondeterministic Büchi and Streett automata to deterministic parity automata", for the automaton
  // that guesses a bad thread. The slots are the nodes of the tree in order of age. A node triggers its pair when all
  // its threads have been alarmed again, and responds when it or an older one goes. The root has no slot, as threads
  // may enter the zone at any time.
  void advance_tree(std::uint32_t zone_id, const Members& members) {
    const Zone& zone = formula_.zones()[zone_id];
    std::set<std::uint32_t> old_slots;
    std::map<PartId, Branch> branches;
    for (const std::size_t at : members.before) {
      const Branch branch = slots_of(duties_, duties_.obligations[at], zone);
      old_slots.insert(branch.begin(), branch.end());
      Branch longer = branch;
      longer.push_back(zone.slots + (branch.empty() ? zone.first_slot : branch.back() + 1));
      for (const Arrival& arrival : choices_.arrivals({&at, 1}, zone_id)) {
        const Branch& offer = arrival.is_alarmed ? longer : branch;
        if (has_precedence(offer, branches[arrival.part])) branches[arrival.part] = offer;
      }
    }
    const std::map<std::uint32_t, std::uint32_t> new_slots = merge_and_renumber(branches, zone);
    for (const std::uint32_t slot : old_slots) {
      const auto renamed = new_slots.find(slot);
      if (renamed == new_slots.end() || renamed->second != slot) colour_.response.add(slot);
    }
    for (const auto& [part, branch] : branches) {
      for (const std::uint32_t slot : branch) next_.watched.emplace_back(new_slots.at(slot), part);
    }
  }

  // A node that has no thread of its own left takes those of its children back.
  std::map<std::uint32_t, std::uint32_t> merge_and_renumber(std::map<PartId, Branch>& branches, const Zone& zone) {
    std::set<std::uint32_t> owners;
    for (const auto& [part, branch] : branches) {
      if (!branch.empty()) owners.insert(branch.back());
    }
    std::map<std::uint32_t, std::uint32_t> slots;
    for (auto& [part, branch] : branches) {
      const auto full = std::ranges::find_if(branch, [&](std::uint32_t slot) { return !owners.contains(slot); });
      if (full != branch.end()) {
        colour_.trigger.add(*full);
        branch.erase(full + 1, branch.end());
      }
      for (const std::uint32_t slot : branch) slots[slot] = 0;
    }
    std::uint32_t free = zone.first_slot;
    for (auto& [slot, renamed] : slots) renamed = free++;
    return slots;
  }

  const PathFormula& formula_;
  const Duties& duties_;
  const Choices& choices_;
  Duties next_;
  Colour colour_;
};

}  // namespace

Duties first_duties(const PathFormula& formula) {
  if (formula[0].kind == FormulaKind::truth) return {};
  Duties duties{{0}, {}};
  for (const std::uint32_t zone : formula[0].zones) {
    if (!formula.zones()[zone].limit) duties.watched.emplace_back(formula.zones()[zone].first_slot, 0);
  }
  return duties;
}

std::vector<std::uint32_t> slots_of(const Duties& duties, PartId obligation, const Zone& zone) {
  Branch slots;
  auto entry = std::ranges::lower_bound(duties.watched, std::pair(zone.first_slot, PartId{0}));
  for (; entry != duties.watched.end() && entry->first < zone.first_slot + zone.slots; ++entry) {
    if (entry->second == obligation) slots.push_back(entry->first);
  }
  return slots;
}

std::pair<Duties, Colour> advance(const PathFormula& formula, const Duties& duties, const Choices& choices) {
  return Watcher(formula, duties, choices).run();
}

}  // namespace ssar::linear
