#pragma once

#include <functional>

#include "kernel/alphabet.h"
#include "samples.h"

namespace ssar {

// Formulas about a refined process: the loops that the shortening rule accepts, and their near misses.
class LoopFormulas {
 public:
  explicit LoopFormulas(Sample& sample)
      : sample_(sample),
        formulas_(sample.store.formulas),
        alphabet_(alphabet(sample.store, sample.refined_process())) {}

  FormulaId any(int depth) {
    RandomTerms& random = sample_.random;
    if (depth == 0) return id_at<FormulaId>(random.below(random.one_in(3) ? 4 : 2));
    const bool box = random.one_in(2);
    const Labels goal = few();
    switch (random.below(10)) {
      case 0: return join(box, any(depth - 1), any(depth - 1));
      case 1: return modality(box, few(), any(depth - 1));
      case 2: return star(box, most(), any(depth - 1));
      case 3: return inevitably(goal);
      case 4: return recurrence(box, goal);
      case 5: return weak(box, goal, any(depth - 1));
      case 6: return until(box, depth);
      case 7: return star(box, most(), random.formula(alphabet_, {.depth = 2}));
      default: return star(box, most(), modality(box, goal, any(depth - 1)));
    }
  }

  // nu X. mu Y. [A]X && [!A]Y, with any fixed points.
  FormulaId recurrence(bool box, Labels goal) {
    return fix(sample_.random.one_in(2), [&](FormulaId outer) {
      return fix(sample_.random.one_in(2), [&](FormulaId inner) {
        return join(box, modality(box, goal, outer), modality(box, {alphabet_, goal.among, true}, inner));
      });
    });
  }

  FormulaId weak(bool box, Labels action, FormulaId then) {
    const Labels silent = sample_.store.actions.only(ActionId::tau);
    return star(box, silent, modality(box, action, star(box, silent, then)));
  }

  Labels few() {
    const auto members = sample_.store.actions.members(alphabet_);
    if (members.empty()) return {};
    return sample_.store.actions.only(members[sample_.random.below(members.size())]);
  }

 private:
  Labels most() { return {alphabet_, sample_.random.one_in(2) ? SetId::empty : few().among, true}; }
  FormulaId modality(bool box, Labels labels, FormulaId then) {
    return box ? formulas_.box(labels, then) : formulas_.diamond(labels, then);
  }
  FormulaId join(bool both, FormulaId left, FormulaId right) {
    return both ? formulas_.conjunction({left, right}) : formulas_.disjunction({left, right});
  }
  FormulaId fix(bool greatest, const std::function<FormulaId(FormulaId)>& body) {
    const VariableId variable = formulas_.declare("X", greatest ? Fixpoint::greatest : Fixpoint::least);
    formulas_.define(variable, body(formulas_.variable(variable)));
    return formulas_.variable(variable);
  }
  FormulaId star(bool box, Labels labels, FormulaId then) {
    return fix(box, [&](FormulaId again) { return join(box, then, modality(box, labels, again)); });
  }
  FormulaId inevitably(Labels goal) {
    return fix(false, [&](FormulaId again) {
      return join(true, modality(false, {alphabet_}, FormulaId::truth), modality(true, {alphabet_, goal.among}, again));
    });
  }
  FormulaId until(bool box, int depth) {
    return fix(sample_.random.one_in(2), [&](FormulaId again) {
      const FormulaId onward = join(true, any(depth - 1), modality(box, most(), again));
      return join(false, any(depth - 1), onward);
    });
  }

  Sample& sample_;
  Formulas& formulas_;
  SetId alphabet_;
};

}  // namespace ssar
