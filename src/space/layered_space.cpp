#include "space/layered_space.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <array>

#include "kernel/csp_operators.h"
#include "kernel/on_demand.h"
#include "kernel/rules.h"
#include "kernel/synchronisation.h"
#include "space/network_space.h"
#include "space/repeat_filter.h"

namespace ssar {
namespace {

// Says which operators are layers, and makes the spaces.
class Layers {
 public:
  Layers(Store& store, Budget& budget) : store_(store), rules_(store, budget) {}

  Store& store() { return store_; }
  Rules& rules() { return rules_; }

  // Each layer costs a look-up for each move, so there are few.
  bool is_layer(ProcId term, unsigned depth) {
    constexpr unsigned kDeepest = 8;
    const Proc node = store_.processes[term];
    if (depth == kDeepest || node.op().operands == 0 || node.kind == ProcKind::chase) return false;
    const ProcId right = rules_.normal(node.right);
    const int inner = (is_layer(node.left, depth + 1) ? 1 : 0) + (is_layer(right, depth + 1) ? 1 : 0);
    if (node.is_static()) return inner == 1;
    const bool is_wanted = inner > 0 || (node.kind != ProcKind::sequence && (is_wide(node.left) || is_wide(right)));
    return is_wanted && !comes_back(node, node.left) && !comes_back(node, right);
  }

 private:
  bool is_wide(ProcId term) {
    constexpr std::size_t kWide = 5;
    std::vector<ProcId> parts{term};
    std::size_t leaves = 0;
    while (!parts.empty() && leaves + parts.size() < kWide) {
      const Proc node = store_.processes[parts.back()];
      parts.pop_back();
      if (node.op().running == 0) ++leaves;
      if (node.op().running > 0) parts.push_back(node.left);
      if (node.op().running > 1) parts.push_back(node.right);
    }
    return !parts.empty();
  }

  // The states of a recursion through the operator would not meet again in different spaces.
  bool comes_back(Proc node, ProcId operand) {
    return std::ranges::any_of(subterms(store_.processes, operand), [&](ProcId part) {
      const Proc other = store_.processes[part];
      return other.kind == node.kind && other.detail == node.detail && store_.processes[rules_.normal(part)] == node;
    });
  }

  Store& store_;
  Rules rules_;
};

// One operator over the spaces of its operands.
class Layer final : public StateSpace {
 public:
  Layer(std::shared_ptr<Layers> layers, Proc node, unsigned depth, Budget& budget)
      : layers_(std::move(layers)),
        store_(layers_->store()),
        node_(node),
        depth_(depth),
        budget_(budget),
        inner_(without_state_limit(budget)) {
    number({kInitial, node.op().running == 2 ? kInitial : kAbsent});
  }

  void moves(StateId state, std::vector<Move>& out) override {
    const std::size_t first = out.size();
    const Place place = places_[index(state)];
    for (const std::size_t side : {0U, 1U}) {
      own_[side].clear();
      if (place[side] < kDropped) operand(side).moves(place[side], own_[side]);
    }
    if (place[0] == kDropped || place[1] == kDropped) {
      const std::size_t side = place[0] == kDropped ? 1 : 0;
      for (const Move& move : own_[side]) add(out, move, alone(side, move.target));
    } else if (node_.is_static()) {
      add_static(place, out);
    } else if (node_.form() == ProcForm::contest) {
      add_contest(place, out);
    } else {
      add_others(out);
    }
    filter_.start(out.size() - first);
    const auto is_repeat = [&](const Move& move) { return !filter_.is_new(move); };
    out.erase(std::remove_if(out.begin() + static_cast<std::ptrdiff_t>(first), out.end(), is_repeat), out.end());
  }

  bool terminated(StateId state) override {
    const Place place = places_[index(state)];
    const bool is_decided = place[0] == kDropped || place[1] == kDropped;
    if (!is_decided && (node_.form() == ProcForm::contest || node_.kind == ProcKind::sequence)) return false;
    return (place[0] >= kDropped || operand(0).terminated(place[0])) &&
           (place[1] >= kDropped || operand(1).terminated(place[1]));
  }

  ProcId term(StateId state) override {
    const Place place = places_[index(state)];
    if (place[0] == kDropped) return operand(1).term(place[1]);
    Proc node = node_;
    node.left = operand(0).term(place[0]);
    if (place[1] == kDropped) return node.left;
    if (place[1] != kAbsent) node.right = operand(1).term(place[1]);
    return layers_->rules().normal(store_.processes.make(node));
  }

  bool passes(StateId state, CallTest& test) override { return passes_test(layers_->rules(), test, term(state)); }
  std::size_t size() const override { return places_.size(); }

 private:
  using Place = std::array<StateId, 2>;
  static constexpr StateId kDropped{UINT32_MAX - 1};  // the operator has given way to the other operand
  static constexpr StateId kAbsent{UINT32_MAX};       // the operand does not run

  static Limits without_state_limit(const Budget& budget) {
    Limits limits = budget.limits();
    limits.max_states = UINT64_MAX;
    limits.on_progress = nullptr;
    // The outer budget is polled first, and names the limit as it was given.
    if (limits.timeout) *limits.timeout -= budget.seconds() - 1;
    return limits;
  }
  static Place alone(std::size_t side, StateId state) {
    return side == 0 ? Place{state, kDropped} : Place{kDropped, state};
  }

  StateSpace& operand(std::size_t side) {
    if (operands_[side]) return *operands_[side];
    const ProcId term = layers_->rules().normal(side == 0 ? node_.left : node_.right);
    if (layers_->is_layer(term, depth_ + 1)) {
      operands_[side] = std::make_unique<Layer>(layers_, store_.processes[term], depth_ + 1, inner_);
    } else if (operands_[side] = network::compile_space(store_, term, inner_); !operands_[side]) {
      operands_[side] = make_term_space(store_, term, inner_);
    }
    return *operands_[side];
  }

  StateId number(Place place) {
    const auto [entry, is_new] =
        numbers_.try_emplace(std::uint64_t{index(place[0])} << 32U | index(place[1]), id_at<StateId>(places_.size()));
    if (is_new) {
      places_.push_back(place);
      budget_.add_states(1);
    }
    return entry->second;
  }

  void add(std::vector<Move>& out, const Move& move, Place target) {
    out.push_back({move.action, move.unhidden, number(target)});
  }

  void add_static(Place place, std::vector<Move>& out) {
    const auto show = [&](const Move& one, const Move& other, const Shown& actions) {
      for (const ActionId shown : actions) {
        add(out, {shown, JointMove{one.action, other.action, shown}.origin(node_, one.unhidden, other.unhidden)},
            {one.target, other.target});
      }
    };
    for (const Move& one : own_[0]) {
      const Treatment treatment = treat(store_, node_, Side::left, one.action);
      show(one, {ActionId::idle, ActionId::idle, place[1]}, treatment.alone);
      if (treatment.partners == Treatment::Partners::none) continue;
      for (const Move& other : own_[1]) {
        if (treatment.meets(other.action)) show(one, other, synchronise(store_, node_, one.action, other.action));
      }
    }
    for (const Move& other : own_[1]) {
      show({ActionId::idle, ActionId::idle, place[0]}, other, treat(store_, node_, Side::right, other.action).alone);
    }
  }

  void add_contest(Place place, std::vector<Move>& out) {
    for (const std::size_t side : {0U, 1U}) {
      for (const Move& move : own_[side]) {
        switch (contest_outcome(store_, node_, side == 0, move.action, operand(side).terminated(move.target))) {
          case Outcome::goes_on:
            add(out, move, side == 0 ? Place{move.target, place[1]} : Place{place[0], move.target});
            break;
          case Outcome::wins: add(out, move, alone(side, move.target)); break;
          case Outcome::hands_over: add(out, move, alone(1, kInitial)); break;
          case Outcome::needs_other:
            for (const Move& other : own_[1]) {
              if (side == 0 && other.action == move.action) add(out, move, {move.target, other.target});
            }
        }
      }
    }
  }

  // Of a sequence or a priority.
  void add_others(std::vector<Move>& out) {
    for (const Move& move : own_[0]) {
      const auto is_above = [&](const Move& other) { return overrules(store_, node_, other.action, move.action); };
      if (node_.kind == ProcKind::prioritise && std::ranges::any_of(own_[0], is_above)) continue;
      const bool hands_over = node_.kind == ProcKind::sequence && operand(0).terminated(move.target);
      add(out, move, hands_over ? alone(1, kInitial) : Place{move.target, kAbsent});
    }
  }

  std::shared_ptr<Layers> layers_;
  Store& store_;
  Proc node_;
  unsigned depth_;
  Budget& budget_;
  Budget inner_;  // the operands' states do not count
  std::array<std::unique_ptr<StateSpace>, 2> operands_;
  std::array<std::vector<Move>, 2> own_;
  std::vector<Place> places_;
  absl::flat_hash_map<std::uint64_t, StateId> numbers_;
  network::RepeatFilter filter_;
};

}  // namespace

std::unique_ptr<StateSpace> make_layered_space(Store& store, ProcId process, Budget& budget) {
  if (!store.processes.has_csp_operators() || find_on_demand(store.processes, process)) return nullptr;
  auto layers = std::make_shared<Layers>(store, budget);
  const ProcId root = layers->rules().normal(process);
  if (!layers->is_layer(root, 0)) return nullptr;
  return std::make_unique<Layer>(std::move(layers), store.processes[root], 0, budget);
}

}  // namespace ssar
