#include "carry/transaction/certificate.h"

#include <absl/strings/str_join.h>
#include <fmt/core.h>

#include "base/assertion.h"
#include "engine/certify.h"
#include "evidence/json_text.h"
#include "verify/transactions/network.h"

namespace ssar::transaction {
namespace {

Parts parts_of_checker(const verify::PlainNetwork& network) {
  Parts parts;
  for (const verify::PlainNetwork::Component& component : network.components) {
    Parts::Part& part = parts.parts.emplace_back(Parts::Part{.terminated = component.terminated});
    for (const auto& [action, pairs] : component.transitions) {
      part.actions.push_back(action);
      std::vector<Parts::Transition>& port = part.ports.emplace_back();
      for (const auto& [from, to] : pairs) port.push_back({from, to, action});
    }
  }
  for (const verify::PlainNetwork::Joint& joint : network.joints) {
    Parts::Vector& vector = parts.vectors.emplace_back(Parts::Vector{joint.shown});
    for (const verify::PlainNetwork::Share share : joint.shares) {
      const std::vector<ActionId>& actions = parts.parts[share.component].actions;
      const auto port = std::ranges::lower_bound(actions, share.action) - actions.begin();
      vector.ports.push_back({share.component, static_cast<std::uint32_t>(port)});
    }
  }
  return parts;
}

template <typename Numbers>
std::string json_numbers(const Numbers& numbers) {
  return "[" + absl::StrJoin(numbers, ",") + "]";
}

// The checker's components are the parts, then the monitors, then the thread of the resources' own moves.
class EvidenceWriter {
 public:
  EvidenceWriter(const Store& store, const Study& study, const Solver& solver)
      : store_(store), study_(study), system_(study.system), solver_(solver) {}

  std::string write() const {
    const std::optional<Failure>& failure = solver_.failure();
    std::string text = fmt::format(R"({{"negated":{})", study_.question.is_negated);
    if (failure) text += fmt::format(R"(,"run":[{}])", run(failure->run));
    if (!failure) text += fmt::format(R"(,"ranks":[{}])", ranks());
    if (!failure || failure->kind == Failure::Kind::hopeless) {
      text += fmt::format(R"(,"monitors":[{}])", monitors());
      text += fmt::format(R"(,"threads":[{}],"sets":[{}],"counts":[{}],"states":[{}])", threads(), sets(), counts(),
                          states());
    }
    return text + "}";
  }

 private:
  std::size_t components() const { return study_.parts.parts.size() + study_.question.monitors.size() + 1; }
  std::size_t component(const Thread& thread) const { return thread.part == kAbsent ? components() - 1 : thread.part; }
  std::size_t component(const Resource& resource) const {
    return resource.part == kAbsent ? study_.parts.parts.size() + resource.monitor : resource.part;
  }

  std::string run(const Run& turns) const {
    std::string list;
    State state = system_.start();
    for (const Turn& turn : turns) {
      system_.take(turn, state);
      const std::vector<std::uint32_t> local = system_.of_parts(state);
      const Parts::Vector& vector = study_.parts.vectors[system_.operation(turn.id).vector];
      std::string changes;
      for (const Parts::Port port : vector.ports)
        add_to_list(changes, fmt::format("[{},{}]", port.part, local[port.part]));
      add_to_list(list, fmt::format("[{},[{}]]", json_string(store_.actions.label(vector.action)), changes));
    }
    return list;
  }

  std::string monitors() const {
    const Question& question = study_.question;
    absl::flat_hash_map<FormulaId, std::size_t> positions;
    for (const FormulaId id : subformulas(store_.formulas, question.formula)) positions.emplace(id, positions.size());
    std::string list;
    for (const Monitor& monitor : question.monitors) {
      std::vector<std::size_t> conjuncts;
      conjuncts.reserve(monitor.conjuncts.size());
      for (const FormulaId id : monitor.conjuncts) conjuncts.push_back(positions.at(id));
      const std::string job =
          monitor.target ? fmt::format(R"("target":{})", positions.at(question.targets[*monitor.target].formula))
                         : R"("conjuncts":)" + json_numbers(conjuncts);
      add_to_list(list, fmt::format("{{{},{}}}", job, table(monitor)));
    }
    return list;
  }

  std::string table(const Monitor& monitor) const {
    std::vector<std::size_t> sizes(monitor.next.size() + 1);
    for (const std::uint32_t kind : monitor.class_of) ++sizes[kind];
    const auto largest = static_cast<std::uint32_t>(std::ranges::max_element(sizes) - sizes.begin());
    std::string classes;
    for (std::size_t at = 0; at < monitor.class_of.size(); ++at) {
      if (monitor.class_of[at] == largest) continue;
      add_to_list(classes, fmt::format("{}:{}", json_string(store_.actions.label(study_.question.shown[at])),
                                       monitor.class_of[at]));
    }
    std::string next;
    for (const std::vector<std::uint32_t>& row : monitor.next) add_to_list(next, json_numbers(row));
    return fmt::format(R"("marked":{},"classes":{{{}}},"others":{},"next":[{}])",
                       json_numbers(std::vector<int>(monitor.marked.begin(), monitor.marked.end())), classes, largest,
                       next);
  }

  // A place that waits for nothing has the rank 0.
  std::string ranks() const {
    if (!study_.question.needs_progress()) return {};
    std::vector<std::vector<std::uint32_t>> ranks;
    ranks.reserve(system_.threads.size());
    for (const Thread& thread : system_.threads) ranks.emplace_back(thread.size());
    for (const Wait& wait : study_.waits.waits) {
      for (const Place place : wait.places) ranks[wait.thread][place] = wait.rank + 1;
    }
    std::string list;
    for (const std::vector<std::uint32_t>& own : ranks) add_to_list(list, json_numbers(own));
    return list;
  }

  std::string threads() const {
    std::string list;
    for (ThreadId id = 0; id < system_.threads.size(); ++id) {
      const Thread& thread = system_.threads[id];
      std::string phases;
      for (const Phase phase : study_.phases[id]) phases += static_cast<char>(phase);
      std::string pairs;
      for (std::uint32_t slot = 0; slot < thread.resources.size(); ++slot) {
        const Invariants::Knowledge& known = study_.invariants.of(thread.resources[slot]);
        std::vector<std::uint32_t> sets(thread.size());
        for (Place place = 0; place < thread.size(); ++place)
          sets[place] = known.views[study_.invariants.view({id, place}, slot)].values;
        add_to_list(pairs,
                    fmt::format("[{},{}]", component(system_.resources[thread.resources[slot]]), json_numbers(sets)));
      }
      add_to_list(list,
                  fmt::format(R"({{"component":{},"phases":"{}","pairs":[{}]}})", component(thread), phases, pairs));
    }
    return list;
  }

  std::string sets() const {
    std::vector<std::string> lists(components(), "[]");
    for (ResourceId id = 0; id < system_.resources.size(); ++id) {
      std::string list;
      for (const std::vector<bool>& set : study_.invariants.of(id).sets) {
        std::vector<Value> values;
        for (Value value = 0; value < set.size(); ++value) {
          if (set[value]) values.push_back(value);
        }
        add_to_list(list, json_numbers(values));
      }
      lists[component(system_.resources[id])] = "[" + list + "]";
    }
    return absl::StrJoin(lists, ",");
  }

  std::string counts() const {
    std::string list;
    for (ResourceId id = 0; id < system_.resources.size(); ++id) {
      const Resource& resource = system_.resources[id];
      for (const Count& count : study_.invariants.of(id).counts) {
        std::vector<std::string> held(system_.threads.size(), "[]");
        for (std::size_t user = 0; user < resource.users.size(); ++user)
          held[resource.users[user]] = json_numbers(count.held[user]);
        add_to_list(list, fmt::format(R"({{"resource":{},"lent":{},"held":{}}})", component(resource),
                                      json_numbers(count.lent), json_numbers(held)));
      }
    }
    return list;
  }

  // For a failure, those that have no way to its target.
  std::string states() const {
    Serial& serial = *solver_.serial();
    const std::vector<bool> skipped =
        solver_.failure() ? serial.reaching(solver_.failure()->target) : std::vector<bool>(serial.size());
    std::string list;
    for (Serial::Id id = 0; id < serial.size(); ++id) {
      if (skipped[id]) continue;
      const State state = serial.state(id);
      std::vector<std::uint32_t> local = system_.of_parts(state);
      local.insert(local.end(), state.values.end() - std::ssize(study_.question.monitors), state.values.end());
      local.push_back(0);
      add_to_list(list, json_numbers(local));
    }
    return list;
  }

  const Store& store_;
  const Study& study_;
  const System& system_;
  const Solver& solver_;
};

}  // namespace

Certificate certify_transactions(const Goal& goal, const Subject& subject, Verdict verdict, Budget& budget,
                                 const SolverOptions& options) {
  const verify::Obligation obligation{goal.store(), goal.claim, {}, goal.process, goal.formula, verdict, budget};
  try {
    Parts parts = parts_of_checker(verify::PlainNetwork(obligation, system_of(goal)));
    describe_parts(goal.store(), parts, subject.unrefined, subject.bodies, budget);
    Effort effort(budget, UINT64_MAX);
    Inquiry inquiry(goal, subject, std::move(parts), options, effort);
    const Verdict again = inquiry.decide();
    SSAR_ASSERT(again == verdict, "the transaction rule gave two verdicts");
    return {"transactions", EvidenceWriter(goal.store(), *inquiry.study(), *inquiry.solver()).write()};
  } catch (const Declined& declined) {
    return missing_certificate(
        fmt::format("the transaction rule gave up on the checker's components, as {}", declined.what()));
  }
}

}  // namespace ssar::transaction
