#include "certified.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <sstream>

#include "check/certify_file.h"
#include "check/check.h"
#include "elaborate/load.h"
#include "kernel/alphabet.h"
#include "kernel/print.h"
#include "kernel/refine/reduce.h"
#include "support/naive.h"
#include "support/random_terms.h"
#include "verify/checkers.h"

namespace ssar {
namespace {

// The loops that the shortening rule accepts, and their near misses.
std::string loop_formula(RandomTerms& random, const std::vector<std::string>& labels, int depth) {
  const std::vector<std::string> atoms = {"true", "false", "terminated", "!terminated"};
  if (depth == 0) return atoms[random.below(random.one_in(3) ? 4 : 2)];
  const std::vector<std::string> forms = {"[true* . {0}]{1}",
                                          "<true* . {0}>{1}",
                                          "[(!{0})*]{1}",
                                          "<true*>{1}",
                                          "[{0}]{1}",
                                          "<<{0}>>{1}",
                                          "(mu X. <true>true && [!{0}]X)",
                                          "(nu X. mu Y. [{0}]X && [!{0}]Y)",
                                          "(nu X. mu Y. <{0}>X || <!{0}>Y)",
                                          "(nu X. {1} && <true>X)"};
  const std::string& form = forms[random.below(forms.size())];
  const std::string& label = labels[random.below(labels.size())];
  return fmt::format(fmt::runtime(form), label, loop_formula(random, labels, depth - 1));
}

std::vector<Step> random_steps(Store& store, RandomTerms& random) {
  std::vector<Step> steps(1 + random.below(3));
  std::vector<ActionId> made{random.action()};
  for (std::size_t at = 0; at < steps.size(); ++at) {
    steps[at].action = random.one_in(3) ? made[random.below(made.size())] : random.action();
    for (const char* name : {"u", "v", "w"}) {
      const ActionId own = store.actions.from_label(name + std::to_string(random.one_in(8) ? 0 : at));
      made.push_back(random.one_in(8) ? random.action() : own);
    }
    steps[at].body = random.body({made.end() - 3, made.end()});
  }
  return steps;
}

}  // namespace

Specification loaded(const std::string& text) {
  Specification specification = load_text(text);
  EXPECT_FALSE(has_error(specification.diagnostics)) << text;
  return specification;
}

std::string certificate_of(const std::string& text, CheckOptions options) {
  options.certify = true;
  Specification specification = loaded(text);
  std::vector<ClaimResult> results;
  for (const Claim& claim : specification.claims) results.push_back(check_claim(specification, claim, options));
  std::ostringstream out;
  write_certificate(out, specification.store, results);
  return out.str();
}

verify::Finding finding_for(Specification& specification, const std::string& certificate) {
  try {
    return verify::check_certificate(specification, certificate, {}).front();
  } catch (const verify::Rejected& rejection) {
    return {.reason = rejection.what()};
  }
}

std::optional<std::string> random_claim(unsigned seed, ClaimForm form) {
  Store store;
  RandomTerms random(store, seed);
  const ProcessShape shape{.depth = 2, .hiding = random.one_in(2), .ccs = random.one_in(6)};
  ProcId process = random.process(shape);
  if (random.one_in(2)) {
    const ProcId partner = random.one_in(2) ? process : random.process(shape);
    const SetId stranger = random.one_in(4) ? store.actions.set({store.actions.from_label("u0")}) : SetId::empty;
    process = store.processes.parallel(process, store.actions.unite(random.set(), stranger), partner);
  }
  if (shape.hiding && random.one_in(3)) process = store.processes.hide(random.set(), process);
  const std::vector<Step> steps = random_steps(store, random);
  std::string brackets;
  for (const Step& step : steps) {
    brackets += fmt::format("[{} ~> {}]", store.actions.label(step.action), show_process(store, step.body));
  }
  std::string claim = "P[S] deadlock free";
  if (form == ClaimForm::shared_steps) {
    const SetId letters = alphabet(store, process);
    const FormulaShape kinds{.depth = 2 + static_cast<int>(random.below(3))};
    claim = fmt::format("P |= ({}) refined by S", print_formula(store, random.formula(letters, kinds), letters));
  } else if (form == ClaimForm::own_steps) {
    Budget budget;
    std::vector<std::string> labels{"tau"};
    for (const ActionId action :
         store.actions.members(alphabet(store, refine_process(store, process, steps, budget)))) {
      labels.push_back(print_action(store.actions, action));
    }
    claim = "P[S] |= " + loop_formula(random, labels, 2);
  }
  const PrintedProcesses printed = print_processes(store, std::vector{process});
  std::string text = fmt::format("act a, b, c, u0, v0, w0, u1, v1, w1\n{}proc P = {}\nstep S = {}\ncheck it: {}\n",
                                 printed.declarations, printed.terms.front(), brackets, claim);
  Specification specification = load_text(text);
  if (has_error(specification.diagnostics) || !true_verdict(specification)) return std::nullopt;
  return text;
}

std::optional<Verdict> true_verdict(Specification& specification) {
  const Claim& claim = specification.claims.front();
  Store& store = specification.store;
  Budget budget;
  const ProcId process = refine_process(store, claim.process, claim.steps, budget);
  return true_verdict(store, claim.kind, process, refine_formula(store, claim.formula, claim.steps, budget));
}

std::optional<Verdict> true_verdict(Store& store, ClaimKind kind, ProcId process, FormulaId formula) {
  const auto graph = plain_graph(store, process, 150);
  if (!graph) return std::nullopt;
  return verdict_of(kind == ClaimKind::deadlock_free ? naive_deadlock_free(*graph)
                                                     : naive_holds(store, *graph, formula));
}

}  // namespace ssar
