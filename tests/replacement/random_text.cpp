#include "random_text.h"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "check/certify_file.h"
#include "check/check.h"
#include "elaborate/load.h"
#include "kernel/refine/chain.h"
#include "kernel/refine/reduce.h"
#include "replay/replay.h"
#include "support/naive.h"

namespace ssar {

std::string RandomText::fill(const std::string& form, const std::function<std::string()>& part) {
  std::string text;
  for (const char letter : form) text += letter == '$' ? part() : std::string(1, letter);
  return text;
}

std::pair<std::string, std::string> RandomText::changed_term(int depth, bool may_recur, std::size_t odds) {
  std::pair<std::string, std::string> terms;
  if (depth == 0 || one_in(6)) {
    terms.first = terms.second = may_recur && !one_in(3) ? "x" : any_of({"0", "0", "STOP"});
  } else if (one_in(3)) {
    const auto left = changed_term(depth - 1, may_recur, odds);
    const auto right = changed_term(depth - 1, may_recur, odds);
    terms = {fmt::format("(a; {} + b; {})", left.first, right.first),
             one_in(2 * odds) ? fmt::format("(a; {})", left.second)
                              : fmt::format("(a; {} + b; {})", left.second, right.second)};
  } else {
    const std::string action = any_of({"a", "b", "c", "c", "tau", "'a"});
    const auto rest = changed_term(depth - 1, true, odds);
    terms = {fmt::format("({}; {})", action, rest.first), fmt::format("({}; {})", action, rest.second)};
  }
  if (!one_in(odds)) return terms;
  const std::string form = any_of({"(tau; $)", "(tau; $)", "(fix(w = tau; w + tau); $)", "fix(w = tau; w + tau; $)",
                                   "(c; $ + c; STOP)", "(tau; $ + tau; STOP)", "(tau; $ + tau; fix(w = tau; w))",
                                   "(tau; $ + b)", "($; STOP)", "fix(w = tau; w)", "STOP"});
  if (form == "($; STOP)" && terms.second.find('x') != std::string::npos) return terms;
  terms.second = fill(form, [&] { return terms.second; });
  return terms;
}

std::pair<std::string, std::string> RandomText::old_and_new() {
  auto [one, other] = changed_term(3, false, 4 + below(4));
  if (one_in(2)) std::swap(one, other);
  // A `;` before each `x` keeps it guarded.
  const std::string start = any_of({"a", "b", "c", "tau"});
  return {fmt::format("fix(x = {}; {})", start, one), fmt::format("fix(x = {}; {})", start, other)};
}

std::string RandomText::sequential() { return old_and_new().first; }

std::string RandomText::network(std::vector<std::string> components) {
  if (!one_in(4)) components.push_back(sequential());
  const auto wrapped = [&](const std::string& inner) {
    if (!one_in(4)) return inner;
    return fmt::format("({} in {})",
                       any_of({"hide {a}", "hide {b}", "hide {c}", "rename {a -> b}", "restrict {a}",
                               "only {a, b, tau}", "only {a, b, c}"}),
                       inner);
  };
  std::string text = wrapped(components.front());
  for (std::size_t at = 1; at < components.size(); ++at) {
    const std::string sign = any_of({"|||", "||{a}", "||{b}", "||{a, b}", "||{b, c}", "|"});
    text = wrapped(fmt::format("({} {} {})", text, sign, wrapped(components[at])));
  }
  return text;
}

std::string RandomText::formula(int depth) {
  if (depth == 0) return any_of({"true", "false"});
  std::string form = any_of(
      {"[true* . @]$", "[true* . @]false", "<true* . @>$", "[(!@)* . @]$", "<(!@)* . @>true", "<<@>>$", "[[@]]$",
       "[true*]$", "!$", "($ && $)", "(mu X. <true>true && [!@]X)", "(mu X. [!@]X)", "[true*]<true>true",
       "[true*](<true>true || terminated)", "[true*]<@ || tau>true", "<true*>terminated", "[(!@)*]!terminated",
       "(nu X. mu Y. [@]X && [!@]Y)", "(nu X. mu Y. <@>X || <!@>Y)", "(mu X. <@>$ || ($ && <true>X))",
       "(nu X. [true]X && ([@]false || $))", "(nu X. $ && <true>X)", "(mu X. terminated || (<true>true && [true]X))",
       // These count tau.
       "[@]$", "<true>$", "[true*]<@>true", "[true* . @ . @]false", "<true*>[@]false", "terminated",
       "(mu X. <@>true || ($ && <!tau>X))", "(nu X. [@]$ && ([true]X || $))"});
  for (char& letter : form) {
    if (letter == '@') letter = "abc"[below(3)];
  }
  return "(" + fill(form, [&] { return formula(one_in(3) ? 0 : depth - 1); }) + ")";
}

std::string RandomText::loop_tail(const std::vector<std::string>& actions, int depth,
                                  std::vector<std::string> variables, bool must_finish) {
  const std::string action = any_of(actions);
  if (depth == 0) return must_finish || variables.empty() ? action : action + "; " + any_of(variables);
  if (one_in(3)) return action + "; " + loop_tail(actions, depth - 1, variables, must_finish);
  const bool loops = variables.empty() || one_in(4);
  if (loops) variables.push_back(fmt::format("z{}", variables.size()));
  const std::string out = loop_tail(actions, below(2) == 0 ? 0 : depth - 1, variables, true);
  std::string choice = fmt::format("({} + {})", out, loop_tail(actions, depth - 1, variables, false));
  if (!loops) return choice;
  return fmt::format("fix({} = {}{})", variables.back(), one_in(2) ? action + "; " : "", choice);
}

std::string RandomText::looping_body(const std::vector<std::string>& actions) {
  std::string text = loop_tail(actions, 1 + static_cast<int>(below(2)), {}, true);
  if (one_in(3)) text = any_of(actions) + "; " + text;
  if (one_in(4)) text += "; " + any_of(actions);
  // `#` is an action of its own each time.
  int count = 0;
  for (std::size_t at = text.find('#'); at != std::string::npos; at = text.find('#'))
    text.replace(at, 1, fmt::format("u{}", count++));
  return text;
}

std::optional<Specification> load_random(const std::string& text) {
  Specification specification = load_text("act a, b, c\n" + text);
  if (has_error(specification.diagnostics)) return std::nullopt;
  return specification;
}

Verdict direct_verdict(Specification& specification, const Claim& claim, std::size_t level) {
  Store& store = specification.store;
  Budget budget;
  const auto steps = std::span(claim.steps).first(level);
  Claim flat = claim;
  flat.process = refine_process(store, claim.process, steps, budget);
  flat.formula = refine_formula(store, claim.formula, steps, budget);
  flat.other = other_at(store, claim, level, budget);
  flat.steps.clear();
  flat.own_steps.clear();
  const auto graph = plain_graph(store, flat.process, 400);
  if (!graph) return Verdict::unknown;
  if (claim.kind == ClaimKind::satisfies) return verdict_of(naive_holds(store, *graph, flat.formula));
  if (claim.kind == ClaimKind::deadlock_free) return verdict_of(naive_deadlock_free(*graph));
  return check_claim(specification, flat, {.mode = Mode::direct}).verdict;
}

std::string fault_of_run(Specification& specification, const ClaimResult& result) {
  const Claim& claim = *result.claim;
  if (std::ranges::count(result.notes, "unlifted_run", &Note::key) > 0) return "it was not lifted";
  if (!result.trace) return "";
  Store& store = specification.store;
  Stepper stepper(store, {});
  const ProcId process = claim.kind >= ClaimKind::trace_refinement
                             ? claim.other
                             : refine_process(store, claim.process, claim.steps, stepper.budget());
  Purpose purpose = purpose_of(store, claim, FormulaId::truth, *result.trace, result.verdict);
  if (purpose.kind == Purpose::Kind::formula) purpose = {};
  return replay_trace(stepper, process, *result.trace, purpose) ? "" : "it is no such run of the refined process";
}

std::string certificate_text(const Specification& specification, const ClaimResult& result) {
  std::ostringstream out;
  write_certificate(out, specification.store, std::span(&result, 1));
  return out.str();
}

verify::Finding verified(Specification& specification, const Claim& claim, const std::string& certificate) {
  return verify::check_certificate(specification, certificate, {}, {claim.name}).at(0);
}

}  // namespace ssar
