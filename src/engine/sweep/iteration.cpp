#include "engine/sweep/iteration.h"

#include <algorithm>
#include <atomic>

#include "engine/stages.h"
#include "engine/sweep/stored_moves.h"

namespace ssar::sweep {
namespace {

// What is known at a state. A diamond's bit says that its operand holds here, and a box's that its operand fails, so
// the bits of the targets, joined over the moves that match, say which modalities have a witness. Above them are a bit
// for each variable, one for the whole formula, and one for termination.
using Facts = std::uint16_t;

// The equations of a formula, as a table from the witnesses and the facts of a state to its next facts.
class FactTable {
 public:
  explicit FactTable(const BitFormula& formula)
      : formula_(formula), own_(formula.parts.size()), stating_(formula.parts.size()) {
    unsigned next = formula.modalities;
    for (std::size_t at = 0; at < own_.size(); ++at) {
      const BitFormula::Part& part = formula.parts[at];
      if (at == 0 || part.kind == FormulaKind::variable) stating_[at] |= own_[at] = Bits{1} << next++;
      if (part.bit != 0) stating_[part.children.front()] |= part.bit;
      if (part.kind == FormulaKind::box) inverted_ |= part.bit;
    }
    ended_ = Bits{1} << next;
    table_.resize(std::size_t{2} << next);
    for (Bits known = 0; known < table_.size(); ++known) table_[known] = static_cast<Facts>(derive(known));
  }

  const Facts* data() const { return table_.data(); }
  Bits witness_bits() const { return (Bits{1} << formula_.modalities) - 1; }
  Bits whole() const { return own_.front(); }
  Bits ended() const { return ended_; }
  // The bits that state the value of a subformula.
  Bits stating(FormulaId part) const {
    const std::uint32_t at = formula_.number(part);
    return at < stating_.size() ? stating_[at] : 0;
  }
  // Those of some bits that are set when their subformulas have a value.
  Bits saying(bool value, Bits bits) const { return bits & (value ? ~inverted_ : inverted_); }

 private:
  Bits derive(Bits known) const {
    std::vector<bool> values(own_.size());
    for (const std::uint32_t at : formula_.upward) values[at] = value_of(at, known, values);
    Bits facts = 0;
    for (std::size_t at = 0; at < own_.size(); ++at) {
      const BitFormula::Part& part = formula_.parts[at];
      facts |= saying(values[part.kind == FormulaKind::variable ? part.children.front() : at], stating_[at]);
    }
    return facts;
  }

  bool value_of(std::uint32_t at, Bits known, const std::vector<bool>& values) const {
    const BitFormula::Part& part = formula_.parts[at];
    const auto value = [&](std::uint32_t child) { return values[child]; };
    switch (part.kind) {
      case FormulaKind::terminated: return (known & ended_) != 0;
      case FormulaKind::not_terminated: return (known & ended_) == 0;
      case FormulaKind::conjunction: return std::ranges::all_of(part.children, value);
      case FormulaKind::disjunction: return std::ranges::any_of(part.children, value);
      case FormulaKind::diamond: return (known & part.bit) != 0;
      case FormulaKind::box: return (known & part.bit) == 0;
      case FormulaKind::variable: return (known & own_[at]) != 0;
      default: return part.kind == FormulaKind::truth;
    }
  }

  const BitFormula& formula_;
  std::vector<Bits> own_;
  std::vector<Bits> stating_;
  Bits inverted_ = 0;
  Bits ended_ = 0;
  std::vector<Facts> table_;
};

class Iteration final : public network::SweepListener {
 public:
  Iteration(const Formulas& formulas, const BitFormula& formula, network::NetworkSpace& space, Budget& budget)
      : space_(space),
        budget_(budget),
        table_(formula),
        stages_(plan_stages(formulas, formula.parts.front().id, budget)),
        moves_(formula, space.pool()) {}

  void make_room(std::size_t /*id_bound*/) override {}
  void move(StateId from, StateId to) override { moves_.renumber(from, to); }
  void take(unsigned member, std::span<const StateId> sources, const network::Successors& moves,
            std::span<const StateId> targets) override {
    moves_.add(member, sources, moves, targets);
  }

  // A claim that a small part refutes must not wait for the whole. A search whose frontier shrinks is probably near its
  // end, and gets some more time to reach it.
  bool goes_on() override {
    constexpr std::size_t kLarge = std::size_t{1} << 17U;
    moves_.close_round(space_.size());
    const std::size_t frontier = space_.size() - moves_.rows();
    widest_ = std::max(widest_, frontier);
    const bool is_ending = next_look_ > kLarge && frontier < widest_ - widest_ / 16;
    if (frontier == 0 || space_.size() < (is_ending ? 2 : 1) * next_look_) return true;
    while (next_look_ <= space_.size()) next_look_ *= 4;
    widest_ = 0;
    return may_hold();
  }

  // With everything true at the states that were not visited. False also if it takes too many passes.
  bool may_hold() {
    constexpr std::size_t kMostPasses = 24;
    constexpr std::size_t kAnyway = 20'000;
    const Bits falsity = table_.stating(FormulaId::falsity);
    const Bits unknown = table_.saying(true, (table_.ended() - 1) & ~falsity) | table_.saying(false, falsity);
    facts_.assign(space_.size(), static_cast<Facts>(unknown));
    for_each_row([&](StoredMoves::Row row) {
      if (row.moves == 0 && space_.terminated(row.source)) facts_[index(row.source)] |= table_.ended();
    });
    work_ = 0;
    most_work_ = kAnyway + kMostPasses * (moves_.moves() + kWorkPerRow * moves_.rows());
    return solve(stages_) && (facts_.front() & table_.whole()) != 0;
  }

 private:
  static constexpr std::size_t kWorkPerRow = 4;  // in moves

  struct Outcome {
    bool has_changed = false;
    bool may_change = false;
  };

  template <typename Visit>
  void for_each_row(Visit visit) {
    moves_.for_each_slice([&](const StoredMoves::Slice& slice) { std::ranges::for_each(slice.rows, visit); }, budget_);
  }

  bool solve(const std::vector<Stage>& stages) {
    for (const Stage& stage : stages) {
      if (!stage.variables.empty()) {
        if (!solve_cycle(stage)) return false;
      } else if (stage.formula > FormulaId::falsity && table_.stating(stage.formula) != 0) {
        pass(table_.stating(stage.formula), std::nullopt);
      }
    }
    return work_ <= most_work_;
  }

  // Without a cycle of the other kind inside, all its bits go one way, and are iterated together.
  bool solve_cycle(const Stage& stage) {
    const bool alternates =
        std::ranges::any_of(stage.inner, [](const Stage& inner) { return !inner.variables.empty(); });
    Bits bits = 0;
    for (const FormulaId variable : stage.variables) bits |= table_.stating(variable);
    for (const Stage& inner : stage.inner) bits |= alternates ? 0 : table_.stating(inner.formula);
    const Bits first = table_.saying(stage.is_greatest, bits);
    for_each_row([&](StoredMoves::Row row) {
      Facts& facts = facts_[index(row.source)];
      facts = static_cast<Facts>((facts & ~bits) | first);
    });
    while (work_ <= most_work_ && (!alternates || solve(stage.inner))) {
      const Outcome outcome = pass(bits, first ^ bits);
      if (!outcome.has_changed || (!outcome.may_change && !alternates)) return true;
    }
    return false;
  }

  // Works out some bits again, at each state where they do not have their `last` values. A thread may read a target
  // before or after another has changed it: the iteration is monotone, so both are right.
  Outcome pass(Bits bits, std::optional<Bits> last) {
    std::atomic<bool> has_changed = false;
    std::atomic<bool> may_change = false;
    const auto visit = [&](const StoredMoves::Slice& slice) {
      Facts* const facts = facts_.data();
      const Facts* const table = table_.data();
      const Bits kept = ~table_.witness_bits();
      const Bits settled = last.value_or(~Bits{0});
      Bits changes = 0;
      Bits open = 0;
      std::size_t work = slice.rows.size();
      std::size_t end = slice.targets.size();
      for (std::size_t at = slice.rows.size(); at-- > 0; end -= slice.rows[at].moves) {
        const StoredMoves::Row row = slice.rows[at];
        const std::atomic_ref own(facts[index(row.source)]);
        const Bits old = own.load(std::memory_order_relaxed);
        if ((old & bits) == settled) continue;
        Bits known = old & kept;
        for (std::size_t move = end - row.moves; move < end; ++move) {
          known |=
              std::atomic_ref(facts[index(slice.targets[move])]).load(std::memory_order_relaxed) & slice.matches[move];
        }
        const Bits next = (old & ~bits) | (table[known] & bits);
        if (next != old) own.store(static_cast<Facts>(next), std::memory_order_relaxed);
        changes |= next ^ old;
        open |= (next & bits) ^ settled;
        work += row.moves + kWorkPerRow - 1;
      }
      if (changes != 0) has_changed = true;
      if (open != 0) may_change = true;
      work_ += work;
    };
    moves_.for_each_slice(visit, budget_);
    return {has_changed, may_change};
  }

  network::NetworkSpace& space_;
  Budget& budget_;
  FactTable table_;
  std::vector<Stage> stages_;
  StoredMoves moves_;
  std::vector<Facts> facts_;
  std::size_t next_look_ = 64;
  std::size_t widest_ = 0;
  std::atomic<std::size_t> work_ = 0;
  std::size_t most_work_ = 0;
};

}  // namespace

bool suits_iteration(const BitFormula& formula) {
  constexpr unsigned kMostModalities = 8;
  constexpr unsigned kMostBits = 12;
  const auto variables = std::ranges::count(formula.parts, FormulaKind::variable, &BitFormula::Part::kind);
  return formula.modalities <= kMostModalities && formula.modalities + variables <= kMostBits;
}

bool holds_by_iteration(const Formulas& formulas, const BitFormula& formula, network::NetworkSpace& space,
                        Budget& budget, std::size_t shared_from) {
  Iteration iteration(formulas, formula, space, budget);
  return network::sweep_with(space, iteration, budget, shared_from) && iteration.may_hold();
}

}  // namespace ssar::sweep
