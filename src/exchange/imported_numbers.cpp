#include "exchange/imported_numbers.h"

#include <absl/container/flat_hash_map.h>

#include "syntax/tree.h"

namespace ssar {
namespace {

const ImportedStates* file_behind(const Specification& specification, ProcId process) {
  const Processes& processes = specification.store.processes;
  while (specification.syntax != nullptr && processes[process].kind == ProcKind::call) {
    const DefinitionId definition = processes[process].definition();
    for (const ImportedStates& file : specification.syntax->imported_states) {
      if (index(definition) - file.first_definition < file.numbers.size()) return &file;
    }
    process = processes[definition].body.value_or(ProcId::stop);
  }
  return nullptr;
}

}  // namespace

StateNumbers imported_numbers(const Specification& specification, ProcId process, StateSpace& space, Budget& budget) {
  const ImportedStates* file = file_behind(specification, process);
  if (file == nullptr) return {};
  absl::flat_hash_map<ProcId, std::uint64_t> by_term;
  by_term.reserve(file->numbers.size());
  for (std::size_t at = 0; at < file->numbers.size(); ++at) {
    budget.tick();
    const Definition& state = specification.store.processes[id_at<DefinitionId>(file->first_definition + at)];
    by_term.emplace(state.body.value_or(ProcId::stop), file->numbers[at]);
  }
  StateNumbers numbers{.count = file->count};
  numbers.own.reserve(space.size());
  for (std::size_t state = 0; state < space.size(); ++state) {
    budget.tick();
    numbers.own.push_back(by_term.at(space.term(id_at<StateId>(state))));
  }
  return numbers;
}

}  // namespace ssar
