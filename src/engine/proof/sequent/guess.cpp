#include "engine/proof/sequent/guess.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <functional>

#include "engine/proof/sequent/search.h"
#include "kernel/alphabet.h"
#include "kernel/sequent_parts.h"
#include "kernel/spawning.h"

namespace ssar::sequent {
namespace {

constexpr std::size_t kMostRecursions = 3;
constexpr std::size_t kMostGuessesOfAKind = 12;

// Gets a formula's node and operands, and may change them.
using Edit = std::function<void(FormulaId original, Formula& node, std::vector<FormulaId>& operands)>;

// A copy with fixed points of its own.
FormulaId edited(Formulas& formulas, FormulaId root, const Edit& edit) {
  std::vector<FormulaId> parts = subformulas(formulas, root);
  std::ranges::sort(parts);
  std::vector<FormulaId> variables = parts;
  std::erase_if(variables, [&](FormulaId part) { return formulas[part].kind != FormulaKind::variable; });
  std::ranges::stable_sort(variables, {}, [&](FormulaId part) { return formulas.equation(part).rank; });
  std::map<FormulaId, FormulaId> copies;
  for (const FormulaId part : variables) {
    copies[part] = formulas.variable(formulas.declare(formulas.equation(part).name, formulas.equation(part).fixpoint));
  }
  for (const FormulaId part : parts) {
    Formula node = formulas[part];
    if (node.kind == FormulaKind::variable) continue;
    std::vector<FormulaId> operands = formulas.children(part);
    for (FormulaId& operand : operands) operand = copies.at(operand);
    edit(part, node, operands);
    if (node.is_modality()) node.detail = index(operands.front());
    copies[part] = node.kind == FormulaKind::conjunction   ? formulas.conjunction(operands)
                   : node.kind == FormulaKind::disjunction ? formulas.disjunction(operands)
                                                           : formulas.make(node);
  }
  for (const FormulaId part : variables) {
    formulas.define(formulas[copies.at(part)].variable(), copies.at(formulas.equation(part).body.value()));
  }
  return copies.at(root);
}

class Guesser {
 public:
  Guesser(Store& store, const Claim& claim, ProcId recursion, Budget& budget)
      : store_(store),
        formulas_(store.formulas),
        claim_(claim),
        budget_(budget),
        recursion_(recursion),
        own_{alphabet(store, recursion), SetId::empty, true} {
    const std::vector<ProcId> inside = subterms(store.processes, recursion);
    for (const Assertion& assumption : claim.assumptions) {
      const bool is_hole = store.processes[assumption.process].kind == ProcKind::hole;
      if (is_hole && std::ranges::count(inside, assumption.process) > 0) assumptions_.push_back(assumption);
    }
  }

  std::optional<Claim> lemma() {
    std::vector<FormulaId> proved;
    for (std::vector<FormulaId> guesses : {stronger_goals(), inherited_assumptions(), invariants()}) {
      guesses.resize(std::min(guesses.size(), kMostGuessesOfAKind));
      std::ranges::copy_if(guesses, std::back_inserter(proved), [&](FormulaId guess) {
        return ProofSearch(store_, lemma_of(guess), {}, budget_).run(0, ProofSearch::kEffortOnAGuess).has_value();
      });
    }
    if (proved.empty()) return std::nullopt;
    return lemma_of(formulas_.conjunction(proved));
  }

 private:
  Claim lemma_of(FormulaId formula) const {
    return {.kind = ClaimKind::sequent, .assumptions = assumptions_, .conclusions = {{recursion_, formula}}};
  }

  // `true` and `!A` come to range over the actions of the recursion.
  void rebase(Formula& node) const {
    if (node.labels.open) node.labels.among = own_.among;
  }

  std::vector<FormulaId> stronger_goals() {
    std::vector<FormulaId> goals;
    for (const Assertion& right : claim_.conclusions) goals.push_back(right.formula);
    for (const Assertion& left : claim_.assumptions) {
      if (may_grow(store_.processes, left.process)) goals.push_back(negate(formulas_, left.formula));
    }
    std::vector<FormulaId> guesses;
    for (const FormulaId goal : goals) {
      for (const FormulaId part : subformulas(formulas_, goal)) {
        const std::size_t disjuncts =
            formulas_[part].kind == FormulaKind::disjunction ? formulas_.operands(part).size() : 0;
        for (std::size_t at = 0; at < disjuncts && guesses.size() < kMostGuessesOfAKind; ++at) {
          guesses.push_back(edited(formulas_, goal, [&](FormulaId original, Formula& node, auto& operands) {
            rebase(node);
            if (original == part) operands.erase(operands.begin() + static_cast<std::ptrdiff_t>(at));
          }));
        }
      }
    }
    return guesses;
  }

  std::vector<FormulaId> inherited_assumptions() {
    std::vector<FormulaId> guesses;
    for (const Assertion& assumption : assumptions_) {
      guesses.push_back(edited(formulas_, assumption.formula, [&](FormulaId, Formula& node, auto&) { rebase(node); }));
    }
    return guesses;
  }

  FormulaId always(FormulaId formula) {
    const VariableId variable = formulas_.declare("Always", Fixpoint::greatest);
    formulas_.define(variable, formulas_.conjunction({formula, formulas_.box(own_, formulas_.variable(variable))}));
    return formulas_.variable(variable);
  }

  std::vector<FormulaId> invariants() {
    std::vector<ActionId> actions = store_.actions.members(own_);
    std::ranges::sort(actions, {}, [&](ActionId action) { return store_.actions.label(action); });
    actions.resize(std::min(actions.size(), kMostGuessesOfAKind / 2));
    std::vector<FormulaId> guesses;
    for (const ActionId action : actions) {
      guesses.push_back(always(formulas_.diamond(store_.actions.only(action), FormulaId::truth)));
      guesses.push_back(always(formulas_.box(store_.actions.only(action), FormulaId::falsity)));
    }
    return guesses;
  }

  Store& store_;
  Formulas& formulas_;
  const Claim& claim_;
  Budget& budget_;
  ProcId recursion_;
  Labels own_;
  std::vector<Assertion> assumptions_;  // on its holes
};

// The first call of each such recursion that the claim reaches.
std::vector<ProcId> growing_recursions(const Store& store, const Claim& claim, Budget& budget) {
  const Processes& processes = store.processes;
  std::vector<ProcId> recursions;
  absl::flat_hash_set<ProcId> covered;
  for (const ProcId term : parts_of(store, std::array{&claim}).terms) {
    budget.poll();
    if (recursions.size() == kMostRecursions) break;
    if (processes[term].kind != ProcKind::call || covered.contains(term)) continue;
    const std::vector<ProcId> inside = subterms(processes, processes.body(term));
    const bool grows = may_grow(processes, term);
    if (grows && std::ranges::count(inside, term) == 0) continue;
    if (grows) recursions.push_back(term);
    covered.insert(term);
    covered.insert(inside.begin(), inside.end());
  }
  return recursions;
}

}  // namespace

std::vector<Claim> guess_lemmas(Store& store, const Claim& claim, Budget& budget) {
  std::vector<Claim> lemmas;
  for (const ProcId recursion : growing_recursions(store, claim, budget)) {
    if (auto lemma = Guesser(store, claim, recursion, budget).lemma()) lemmas.push_back(std::move(*lemma));
  }
  return lemmas;
}

}  // namespace ssar::sequent
