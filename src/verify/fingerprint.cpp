#include "verify/fingerprint.h"
#include "kernel/on_demand.h"

#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <set>

namespace ssar::verify {
namespace {

// FNV-1a. Certificates outlive releases, so no library's hash will do, and this one must not change.
class StableHash {
 public:
  StableHash& add(std::uint64_t number) {
    for (unsigned shift = 0; shift < 64; shift += 8) add_byte(static_cast<unsigned char>(number >> shift));
    return *this;
  }
  StableHash& add(const std::string& text) {
    for (const char letter : text) add_byte(static_cast<unsigned char>(letter));
    return add(text.size());
  }
  // Stirred, as sums of the raw values collide for labels that differ in a digit.
  std::uint64_t value() const { return (value_ ^ (value_ >> 29U)) * 0xbf58476d1ce4e5b9U; }

 private:
  void add_byte(unsigned char byte) { value_ = (value_ ^ byte) * 0x100000001b3U; }

  std::uint64_t value_ = 0xcbf29ce484222325U;
};

class ClaimHasher {
 public:
  explicit ClaimHasher(const Store& store) : store_(store) {}

  std::string run(const Claim& claim) {
    hash_.add(static_cast<std::uint64_t>(claim.kind)).add(name_of(claim.expected));
    add(claim.process);
    add(claim.other);
    add(claim.formula);
    hash_.add(claim.steps.size());
    for (const Step& step : claim.steps) {
      hash_.add(label(step.action));
      add(step.body);
      if (step.replaces()) hash_.add(step.on_other ? 2 : 1);
    }
    hash_.add(claim.fairness.size());
    for (const Fairness& fairness : claim.fairness) {
      hash_.add(static_cast<std::uint64_t>(fairness.kind)).add(hash_of(fairness.actions));
      add(fairness.trigger);
      add(fairness.response);
    }
    for (const std::vector<Assertion>* side : {&claim.assumptions, &claim.conclusions}) {
      hash_.add(side->size());
      for (const Assertion& assertion : *side) {
        add(assertion.process);
        add(assertion.formula);
      }
    }
    return order_ ? fmt::format("{:016x}-{:08x}", hash_.value(), order_->value() >> 32U)
                  : fmt::format("{:016x}", hash_.value());
  }

 private:
  template <typename Terms, typename Graph, typename Id>
  void add_shape(const Terms& terms, const Graph& graph, const std::vector<Id>& nodes) {
    absl::flat_hash_map<Id, std::size_t> numbers;
    for (const Id id : nodes) numbers.emplace(id, numbers.size());
    for (const Id id : nodes) {
      const std::vector<Id> children = graph.children(id);
      hash_.add(static_cast<std::uint64_t>(terms[id].kind)).add(children.size());
      for (const Id child : children) hash_.add(numbers.at(child));
    }
  }

  void add(ProcId root) {
    const Processes& processes = store_.processes;
    const ListedTerms listed{processes};
    const std::vector<ProcId> nodes = listed.under(root);
    add_shape(processes, listed, nodes);
    for (const ProcId id : nodes) {
      const Proc node = processes[id];
      std::uint64_t sum = 0;
      switch (node.op().detail) {
        case ProcDetail::action: hash_.add(label(node.action())); break;
        case ProcDetail::hole:
          hash_.add(processes[node.hole()].name).add(hash_of(processes[node.hole()].alphabet));
          break;
        case ProcDetail::renaming:
          for (const auto& [from, to] : processes[node.renaming()]) {
            sum += StableHash().add(label(from)).add(label(to)).value();
          }
          hash_.add(sum);
          break;
        case ProcDetail::set: hash_.add(hash_of(node.set())); break;
        case ProcDetail::definition:
          // What lies behind a call on demand is not hashed. The evidence is checked against it all the same.
          if (processes.is_on_demand(id)) hash_.add(processes.called(id).name);
          break;
        case ProcDetail::none:
        case ProcDetail::branches: break;
      }
    }
  }

  void add(FormulaId root) {
    const Formulas& formulas = store_.formulas;
    if (formulas.is_on_demand(root)) return void(hash_.add(formulas.equation(root).name));
    const std::vector<FormulaId> nodes = subformulas(formulas, root);
    add_shape(formulas, formulas, nodes);
    add_order(nodes);
    for (const FormulaId id : nodes) {
      const Formula node = formulas[id];
      if (node.kind == FormulaKind::variable) hash_.add(static_cast<std::uint64_t>(formulas.equation(id).fixpoint));
      if (node.is_call_test()) hash_.add(formulas.test(id).text());
      if (!node.is_modality()) continue;
      hash_.add(hash_of(node.labels.among)).add(hash_of(node.labels.except)).add(node.labels.open ? 1 : 0);
    }
  }

  // Which fixed point is outside which matters only where there are both kinds.
  void add_order(const std::vector<FormulaId>& nodes) {
    std::vector<std::pair<std::uint32_t, std::size_t>> ranks;
    std::set<Fixpoint> kinds;
    for (const FormulaId id : nodes) {
      if (store_.formulas[id].kind != FormulaKind::variable) continue;
      ranks.emplace_back(store_.formulas.equation(id).rank, ranks.size());
      kinds.insert(store_.formulas.equation(id).fixpoint);
    }
    if (kinds.size() < 2) return;
    std::ranges::sort(ranks);
    if (!order_) order_.emplace();
    for (const auto& [rank, position] : ranks) order_->add(position);
  }

  // A sum, as the order of the members depends on what else was loaded.
  std::uint64_t hash_of(SetId set) {
    const auto [entry, is_new] = sets_.try_emplace(set, 0);
    if (!is_new) return entry->second;
    for (const ActionId member : store_.actions.members(set)) entry->second += StableHash().add(label(member)).value();
    return entry->second;
  }

  const std::string& label(ActionId action) const { return store_.actions.plain_label(action); }

  const Store& store_;
  StableHash hash_;
  std::optional<StableHash> order_;
  absl::flat_hash_map<SetId, std::uint64_t> sets_;
};

}  // namespace

std::string fingerprint(const Store& store, const Claim& claim) { return ClaimHasher(store).run(claim); }

bool has_fingerprint(const Store& store, const Claim& claim, std::string_view stored) {
  const std::string now = fingerprint(store, claim);
  return stored == now || stored == now.substr(0, now.find('-'));
}

}  // namespace ssar::verify
