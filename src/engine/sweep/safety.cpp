#include "engine/sweep/safety.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <atomic>

namespace ssar::sweep {
namespace {

class SafetyWatch final : public network::SweepListener {
 public:
  SafetyWatch(const BitFormula& formula, network::NetworkSpace& space)
      : formula_(formula), space_(space), members_(space.pool().size()), duties_(1) {
    duties_[0] = kWhole;
    if (!formula.recurs_everywhere()) return;
    everywhere_ = kWhole;
    for (const BitFormula::Part& part : formula.parts) {
      if (part.bit != 0 && part.children.front() == 0) implied_ |= part.bit;
    }
  }

  void make_room(std::size_t id_bound) override { duties_.grow_to(id_bound); }
  void move(StateId from, StateId to) override { duties_[index(to)] = std::exchange(duties_[index(from)], 0); }

  void take(unsigned member, std::span<const StateId> sources, const network::Successors& moves,
            std::span<const StateId> targets) override {
    for (std::size_t at = 0, first = 0; at < sources.size(); first = moves.ends()[at++]) {
      visit(members_[member], sources[at], moves.ends()[at] - first,
            [&](std::size_t move) { return std::pair(moves.label(first + move).action, targets[first + move]); });
    }
  }

  bool goes_on() override {
    Member& alone = members_.front();
    for (Member& member : members_) {
      if (&member != &alone) std::ranges::copy(std::exchange(member.again, {}), std::back_inserter(alone.again));
    }
    while (!alone.again.empty() && !is_violated_) {
      const StateId state = alone.again.back();
      alone.again.pop_back();
      moves_.clear();
      space_.moves(state, moves_);
      visit(alone, state, moves_.size(),
            [&](std::size_t at) { return std::pair(moves_[at].action, moves_[at].target); });
    }
    return !is_violated_;
  }

 private:
  static constexpr Bits kWhole = 1U << 30U;    // of duties: the formula itself
  static constexpr Bits kVisited = 1U << 31U;  // of duties
  static constexpr Bits kEnded = 1U << 30U;    // of offers
  static constexpr Bits kBroken = 1U << 31U;   // of demands

  struct alignas(64) Member {
    absl::flat_hash_map<std::uint64_t, Bits> demands;
    std::vector<StateId> again;
  };

  template <typename MoveAt>
  void visit(Member& member, StateId state, std::size_t count, MoveAt move_at) {
    Bits offers = 0;
    for (std::size_t at = 0; at < count; ++at) offers |= formula_.matching(move_at(at).first);
    if (count == 0 && space_.terminated(state)) offers = kEnded;
    const Bits duties = (std::atomic_ref(duties_[index(state)]).fetch_or(kVisited) & ~kVisited) | everywhere_;
    const auto [known, is_new] = member.demands.try_emplace(std::uint64_t{duties} << 32U | offers);
    if (is_new) known->second = demands_of(duties, offers) & ~implied_;
    const Bits demands = known->second;
    if ((demands & kBroken) != 0) is_violated_ = true;
    for (std::size_t at = 0; demands != 0 && at < count; ++at) {
      const auto [action, target] = move_at(at);
      const Bits passed = demands & formula_.matching(action);
      const std::atomic_ref theirs(duties_[index(target)]);
      if ((passed & ~theirs.load(std::memory_order_relaxed)) == 0) continue;
      if ((theirs.fetch_or(passed) & kVisited) != 0) member.again.push_back(target);
    }
  }

  // The boxes that the moves of a state must pass on, or kBroken.
  Bits demands_of(Bits duties, Bits offers) const {
    std::vector<std::uint32_t> pending((duties & kWhole) != 0 ? 1 : 0);
    for (const BitFormula::Part& part : formula_.parts) {
      if ((part.bit & duties) != 0) pending.push_back(part.children.front());
    }
    std::vector<bool> values(formula_.parts.size());
    for (const std::uint32_t at : formula_.upward)
      values[at] = formula_.parts[at].is_local && local_value(formula_.parts[at], offers, values);
    std::vector<bool> is_seen(formula_.parts.size());
    Bits demands = 0;
    while (!pending.empty()) {
      const std::uint32_t at = pending.back();
      pending.pop_back();
      if (is_seen[at]) continue;
      is_seen[at] = true;
      const BitFormula::Part& part = formula_.parts[at];
      const auto settles = [&](std::uint32_t child) { return values[child]; };
      if (formula_.parts[at].is_local) {
        if (!values[at]) return kBroken;
      } else if (part.kind == FormulaKind::box) {
        demands |= part.bit & offers;
      } else if (part.kind != FormulaKind::disjunction) {
        pending.insert(pending.end(), part.children.begin(), part.children.end());
      } else if (std::ranges::none_of(part.children, settles)) {
        pending.push_back(
            *std::ranges::find_if(part.children, [&](std::uint32_t child) { return !formula_.parts[child].is_local; }));
      }
    }
    return demands;
  }

  static bool local_value(const BitFormula::Part& part, Bits offers, const std::vector<bool>& values) {
    const auto value = [&](std::uint32_t child) { return values[child]; };
    switch (part.kind) {
      case FormulaKind::terminated: return offers == kEnded;
      case FormulaKind::not_terminated: return offers != kEnded;
      case FormulaKind::conjunction: return std::ranges::all_of(part.children, value);
      case FormulaKind::disjunction: return std::ranges::any_of(part.children, value);
      case FormulaKind::diamond: return (offers & part.bit) != 0 && value(part.children.front());
      case FormulaKind::box: return (offers & part.bit) == 0 || value(part.children.front());
      default: return part.kind == FormulaKind::truth;
    }
  }

  const BitFormula& formula_;
  network::NetworkSpace& space_;
  std::vector<Member> members_;
  LargeArray<Bits> duties_;
  Bits everywhere_ = 0;  // a duty of each state, which need not flow
  Bits implied_ = 0;     // the boxes that would only pass that on
  std::atomic<bool> is_violated_ = false;
  std::vector<Move> moves_;
};

}  // namespace

bool is_safety(const BitFormula& formula) {
  for (std::uint32_t at = 0; at < formula.parts.size(); ++at) {
    const BitFormula::Part& part = formula.parts[at];
    const auto far =
        std::ranges::count_if(part.children, [&](std::uint32_t child) { return !formula.parts[child].is_local; });
    if (part.kind == FormulaKind::variable && !part.is_greatest) return false;
    if (part.kind == FormulaKind::disjunction && far > 1) return false;
    if (part.kind == FormulaKind::diamond && !formula.parts[at].is_local) return false;
  }
  return true;
}

bool holds_as_safety(const BitFormula& formula, network::NetworkSpace& space, Budget& budget, std::size_t shared_from) {
  SafetyWatch watch(formula, space);
  return network::sweep_with(space, watch, budget, shared_from);
}

}  // namespace ssar::sweep
