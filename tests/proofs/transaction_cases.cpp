// ssar's side of transactions_beside_ssar.py. Each line of input is a seed of RandomNetwork. Alone, it is answered with
// the network as the checker sees it and the rule's evidence, or with null. With evidence behind it, it is answered
// with the checker's objection.
#include <iostream>

#include "base/stack.h"
#include "transaction/trial.h"
#include "verify/transactions/demands.h"

namespace ssar::transaction {
namespace {

using nlohmann::json;

json joints_of(const verify::PlainNetwork& network) {
  json joints = json::array();
  for (const auto& joint : network.joints) {
    json shares = json::array();
    for (const auto share : joint.shares) shares.push_back({share.component, network.pairs(share)});
    joints.push_back({{"shows", index(joint.shown)}, {"shares", shares}});
  }
  return joints;
}

// Evidence for a run that breaks the claim needs no condition.
json described(Trial& trial) {
  const json evidence = trial.verdict == Verdict::unknown ? json() : trial.evidence();
  if (evidence.is_null() || evidence.contains("run")) return nullptr;
  const verify::Obligation obligation = trial.obligation();
  const Claim& claim = obligation.claim;
  verify::PlainNetwork network(obligation, claim.kind == ClaimKind::trace_refinement ? claim.other : claim.process);
  verify::Demands demands(obligation, evidence.at("negated").get<bool>(), network.shown);
  const std::vector<verify::Watcher> watchers = demands.read_watchers(evidence.at("monitors"));
  const auto monitor = [&, first = network.components.size()](auto watcher) {
    return json{{"component", first + (watcher - watchers.begin())}, {"marked", watcher->marked}};
  };
  json monitors = json::array();
  for (auto watcher = watchers.begin(); watcher != watchers.end(); ++watcher) {
    if (!watcher->target) monitors.push_back(monitor(watcher));
  }
  json aims = json::array();
  for (const auto& [target, actions] : demands.targets()) {
    const auto watcher = std::ranges::find(watchers, std::optional(target), &verify::Watcher::target);
    aims.push_back({{"labels", actions}, {"owing", watcher == watchers.end() ? json() : monitor(watcher)}});
  }
  add_onlookers(network, watchers, evidence.at("threads"));
  json terminated = json::array();
  for (const auto& component : network.components) terminated.push_back(component.terminated);
  return {{"joints", joints_of(network)},
          {"terminated", terminated},
          {"monitors", monitors},
          {"forbids_deadlock", demands.forbids_deadlock()},
          {"aims", aims},
          {"evidence", evidence}};
}

void answer_each_line() {
  for (std::string line; std::getline(std::cin, line);) {
    const json question = json::parse(line);
    Trial trial(question.at(0).get<unsigned>(), {});
    std::cout << (question.size() == 1 ? described(trial) : json(trial.objection_to(question.at(1)))) << '\n';
  }
}

}  // namespace
}  // namespace ssar::transaction

int main() { ssar::on_large_stack(ssar::transaction::answer_each_line); }
