#include <fmt/core.h>

#include "api/conversions.h"
#include "base/plain_text.h"
#include "check/formula_on_demand.h"
#include "engine/compose/requirement.h"
#include "exchange/mcrl2_export.h"
#include "exchange/pins_export.h"
#include "explain/abstraction/abstraction.h"
#include "explain/reduced_text.h"
#include "kernel/refine/reduce.h"
#include "ssar/model.h"

// The commands that turn one claim into text.

namespace ssar::api {
namespace {

// The language has no escape for a control character, and a terminal must not get one. Each is spelt out, in a way that
// the text does not have yet, so that labels that differed still do, and the verdict stays.
std::string with_controls_spelt_out(const std::string& text) {
  if (without_controls(text, "") == text) return text;
  std::string opening = "\\x{";
  while (text.find(opening) != std::string::npos) opening.insert(1, "x");
  std::string result =
      fmt::format("// A control character of a label is replaced by its bytes, as in {}1b}}.\n", opening);
  for (std::size_t begin = 0, end = 1; begin < text.size(); begin = end++) {
    while (end < text.size() && (static_cast<unsigned char>(text[end]) & 0xC0U) == 0x80U) ++end;
    const std::string_view letter = std::string_view(text).substr(begin, end - begin);
    if (without_controls(letter, "") == letter) {
      result += letter;
      continue;
    }
    result += opening;
    for (const char byte : letter) result += fmt::format("{:02x}", static_cast<unsigned char>(byte));
    result += '}';
  }
  return result;
}

}  // namespace

std::string Model::reduce(const Level& level, const Options& options) {
  std::string text;
  run_command(*contents_, "reduce", options, [&] {
    const Claim& claim = chosen_claim(*contents_, level.claim);
    Budget budget(inner_limits(options));
    const std::size_t applied = chosen_steps(claim, level).size();
    const Claim listed =
        with_reached_formula(contents_->specification.store, claim, {applied, claim.steps.size()}, budget);
    text = print_reduced_claim(contents_->specification, listed, applied, budget);
  });
  return with_controls_spelt_out(text);
}

std::string Model::abstract(const std::string& claim, const Options& options) {
  std::string text;
  run_command(*contents_, "abstract", options, [&] {
    Budget budget(inner_limits(options));
    const ssar::LoadOptions loaded{.constants = contents_->options.constants,
                                   .tau_label = contents_->options.tau_label};
    text = print_abstraction(contents_->specification, chosen_claim(*contents_, claim), loaded, budget);
  });
  return with_controls_spelt_out(text);
}

std::string Model::require(const std::string& claim, const Options& options) {
  std::string text;
  run_command(*contents_, "require", options, [&] {
    Budget budget(inner_limits(options));
    text = compose::print_requirement(contents_->specification.store, chosen_requirement(*contents_, claim), budget);
  });
  return with_controls_spelt_out(text);
}

std::map<std::string, std::string> Model::export_to(Tool tool, const Level& level, const Options& options) {
  std::map<std::string, std::string> texts;
  run_command(*contents_, "export", options, [&] {
    const Claim& written = chosen_claim(*contents_, level.claim);
    const auto steps = chosen_steps(written, level);
    Store& store = contents_->specification.store;
    Budget budget(inner_limits(options));
    const Claim claim = with_reached_formula(store, written, {steps.size()}, budget);
    const ProcId process = refine_process(store, claim.process, steps, budget);
    const FormulaId formula = refine_formula(store, claim.formula, steps, budget);
    if (tool == Tool::ltsmin) {
      texts = ltsmin_files(store, claim, process, formula, budget);
      return;
    }
    Mcrl2Files exported =
        export_to_mcrl2(store, claim, process, formula, budget, contents_->specification.syntax.get());
    texts["model.mcrl2"] = std::move(exported.model);
    texts["property.mcf"] = std::move(exported.property);
  });
  return texts;
}

}  // namespace ssar::api
