#include "elaborate/formula_maker.h"

#include "elaborate/processes.h"
#include "kernel/invariant.h"

namespace ssar {
namespace {

class RecipeUnfolding final : public FormulaUnfolding {
 public:
  RecipeUnfolding(std::shared_ptr<InstanceMaker> maker, const FormulaRecipe& recipe, Store& store, Budget& budget)
      : maker_(std::move(maker)),
        recipe_(recipe),
        loading_(maker_->reopen(store, budget)),
        values_(maker_->workshop().values),
        processes_(loading_, values_),
        subject_(loading_, values_, recipe.claim, recipe.alphabet, recipe.refined),
        formulas_(loading_, values_, processes_.steps(), subject_, [&recipe] { return recipe.leaves; }) {
    formulas_.make_on_demand();
  }

  FormulaId root() override {
    const Evaluator::Charge charge(values_, loading_.budget);
    values_.start_claim();
    const FormulaId result =
        finish(formulas_.elaborate(*recipe_.text, recipe_.frame, Reading::state, recipe_.own_steps));
    return recipe_.invariant_over ? as_invariant(loading_.store(), result, *recipe_.invariant_over, recipe_.text->span)
                                  : result;
  }

  FormulaId body(VariableId instance) override {
    const Evaluator::Charge charge(values_, loading_.budget);
    return finish(formulas_.body(instance));
  }

 private:
  FormulaId finish(FormulaId formula) {
    return refine_formula(loading_.store(), formula, recipe_.later_steps, loading_.budget);
  }

  std::shared_ptr<InstanceMaker> maker_;
  const FormulaRecipe& recipe_;
  Loading loading_;
  Evaluator& values_;
  ProcessElaborator processes_;
  Subject subject_;
  FormulaElaborator formulas_;
};

class RecipeMaker final : public FormulaMaker {
 public:
  RecipeMaker(const InstanceMaker& like, FormulaRecipe recipe)
      : workshop_(like.shared_workshop()), policy_(like.policy()), recipe_(std::move(recipe)) {}

  // What a check adds to the store is rolled back, so each starts afresh.
  std::unique_ptr<FormulaUnfolding> start(Store& store, Budget& budget) override {
    return std::make_unique<RecipeUnfolding>(std::make_shared<InstanceMaker>(workshop_, policy_), recipe_, store,
                                             budget);
  }

 private:
  std::shared_ptr<Workshop> workshop_;
  InstancePolicy policy_;
  FormulaRecipe recipe_;
};

}  // namespace

FormulaId as_invariant(Store& store, FormulaId formula, SetId alphabet, Span span) {
  Formulas& formulas = store.formulas;
  const VariableId loop = formulas.declare(std::string(kInvariantName), Fixpoint::greatest, span);
  const FormulaId later = formulas.box({alphabet, SetId::empty, true}, formulas.variable(loop));
  formulas.define(loop, formulas.conjunction({formula, later}));
  for (const FormulaId part : {formulas.variable(loop), later, formulas[loop].body.value()})
    store.formula_places.note(part, span);
  return formulas.variable(loop);
}

FormulaId formula_on_demand(Loading& loading, const std::string& name, FormulaRecipe recipe) {
  loading.instances->workshop().keep_sources(loading);
  const Span span = recipe.text->span;
  return loading.store().formulas.on_demand(name, span,
                                            std::make_shared<RecipeMaker>(*loading.instances, std::move(recipe)));
}

}  // namespace ssar
