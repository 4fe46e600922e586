#include "verify/merged_states.h"

#include "kernel/rules.h"

namespace ssar::verify {

MergedStates::MergedStates(Store& store, Budget& budget) : processes_(store.processes) {
  Rules rules(store, budget);
  std::vector<std::pair<DefinitionId, ProcId>> merged;
  for (std::size_t at = 0, count = processes_.mark().definitions; at < count; ++at) {
    budget.tick();
    const auto definition = id_at<DefinitionId>(at);
    const std::optional<ProcId> body = processes_[definition].body;
    if (!body) continue;
    std::vector<ProcId> branches =
        processes_[*body].kind == ProcKind::choice ? processes_.children(*body) : std::vector{*body};
    const Proc last = processes_[branches.back()];
    if (last.kind != ProcKind::sequence || last.left != ProcId::stop || last.right != processes_.call(definition))
      continue;
    branches.pop_back();
    if (const ProcId rest = processes_.choice(std::move(branches)); !rules.terminated(rest))
      merged.emplace_back(definition, rest);
  }
  originals_.reserve(merged.size());
  for (const auto& [definition, rest] : merged) {
    originals_.emplace_back(definition, processes_[definition].body.value_or(rest));
    processes_.define(definition, rest);
  }
}

MergedStates::~MergedStates() {
  for (const auto& [definition, body] : originals_) processes_.define(definition, body);
}

}  // namespace ssar::verify
