#include "engine/linear/product.h"

namespace ssar::linear {

Product::Product(const Runs& runs, FormulaId formula, bool is_negated)
    : runs_(runs),
      graph_(runs.graph),
      automaton_(PathFormula(runs.store, formula, is_negated, runs.budget), runs.assumptions.size(), runs.budget) {}

// A list costs memory for each state found, so only the first automaton states get one.
std::uint32_t Product::find_page(Automaton::State control, std::uint32_t block) {
  if (control < kListedControls) {
    if (control >= listed_pages_.size()) listed_pages_.resize(control + 1);
    if (block >= listed_pages_[control].size()) listed_pages_[control].resize(block + 1);
  }
  std::uint32_t& page = control < kListedControls ? listed_pages_[control][block] : hashed_pages_[{control, block}];
  if (page != 0) return page;
  if (pages_.size() >= UINT32_MAX >> kPageBits) {
    throw LimitReached(Limit::size, "the product of the process and the path formula has too many states");
  }
  page = static_cast<std::uint32_t>(pages_.size());
  pages_.push_back({control, block});
  row_ids_.grow_to(pages_.size() << kPageBits);
  return page;
}

void Product::open(Node node) {
  if (is_open(node)) return;
  const StateId source = state(node);
  if (!graph_.has(source)) graph_.fetch({&source, 1});
  const Unfolding& unfolding = automaton_[control(node)].unfolding;
  Marks atoms;
  for (const Unfolding::Local atom : unfolding.atoms()) {
    if (runs_.oracle(source, automaton_.formula().atom(unfolding.nodes()[atom].part))) atoms.add(atom);
  }
  row_ids_[node] = row_of(control(node), atoms);
}

std::uint32_t Product::row_of(Automaton::State control, const Marks& atoms) {
  if (control >= last_rows_.size()) last_rows_.resize(automaton_.size());
  std::uint32_t& row = last_rows_[control];
  if (row != 0 && rows_[row].atoms == atoms) return row;
  const auto [entry, is_new] = rows_by_atoms_.try_emplace(std::pair(control, atoms), rows_.size());
  if (is_new) rows_.push_back({control, atoms, {}});
  row = entry->second;
  return row;
}

void Product::fill(Row& row, RunGraph::Label label) {
  const Unfolding& unfolding = automaton_[row.control].unfolding;
  Marks letter = row.atoms;
  for (const Unfolding::Local modality : unfolding.modalities()) {
    runs_.budget.tick();
    if (automaton_.formula().matches(unfolding.nodes()[modality].part, graph_.action(label))) letter.add(modality);
  }
  if (label >= row.ranges.size()) row.ranges.resize(label + std::size_t{1}, {0, kUnknown});
  row.ranges[label] = automaton_.transitions(row.control, letter);
}

}  // namespace ssar::linear
