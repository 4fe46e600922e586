#include "api/conversions.h"
#include "engine/compose/requirement.h"
#include "exchange/mcrl2_export.h"
#include "explain/reduced_text.h"
#include "kernel/refine/reduce.h"
#include "ssar/model.h"

// The commands that turn one claim into text.

namespace ssar::api {

std::string Model::reduce(const Level& level, const Options& options) {
  std::string text;
  run_command(*contents_, "reduce", options, [&] {
    const Claim& claim = chosen_claim(*contents_, level.claim);
    Budget budget(inner_limits(options));
    text = print_reduced_claim(contents_->specification, claim, chosen_steps(claim, level).size(), budget);
  });
  return text;
}

std::string Model::require(const std::string& claim, const Options& options) {
  std::string text;
  run_command(*contents_, "require", options, [&] {
    Budget budget(inner_limits(options));
    text = compose::print_requirement(contents_->specification.store, chosen_requirement(*contents_, claim), budget);
  });
  return text;
}

std::map<std::string, std::string> Model::export_to(Tool /*tool*/, const Level& level, const Options& options) {
  std::map<std::string, std::string> texts;
  run_command(*contents_, "export", options, [&] {
    const Claim& claim = chosen_claim(*contents_, level.claim);
    const auto steps = chosen_steps(claim, level);
    Store& store = contents_->specification.store;
    Budget budget(inner_limits(options));
    const ProcId process = refine_process(store, claim.process, steps, budget);
    const FormulaId formula = refine_formula(store, claim.formula, steps, budget);
    Mcrl2Files exported = export_to_mcrl2(store, claim, process, formula, budget);
    texts["model.mcrl2"] = std::move(exported.model);
    texts["property.mcf"] = std::move(exported.property);
  });
  return texts;
}

}  // namespace ssar::api
