#include "exchange/mcrl2_export.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_join.h>
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/diagnostic.h"
#include "exchange/mcf_writer.h"
#include "exchange/mcrl2_network.h"
#include "exchange/mcrl2_sorts.h"
#include "kernel/csp_operators.h"
#include "kernel/reached_instances.h"

namespace ssar {
namespace {

using ActionNames = std::map<ActionId, std::string>;

// Every name that the export itself declares starts with a capital, and no action's does.
std::set<std::string> mcrl2_keywords() {
  return {"act",    "allow", "block",  "comm",   "condeq", "condsm", "cons",   "delay", "delta", "dist", "div",
          "end",    "eqinf", "eqn",    "eqninf", "exists", "false",  "forall", "form",  "glob",  "hide", "if",
          "in",     "inf",   "init",   "lambda", "map",    "mod",    "mu",     "nu",    "pbes",  "pres", "proc",
          "rename", "sort",  "struct", "sum",    "sup",    "tau",    "true",   "val",   "var",   "whr",  "yaled"};
}

std::string as_comment(std::string text) {
  std::ranges::replace_if(text, absl::ascii_iscntrl, ' ');
  return "% " + text;
}

// a(1,red) is a_1_red, and 'a is co_a.
std::string as_identifier(std::string_view label) {
  std::string name;
  for (const char letter : label) {
    if (absl::ascii_isalnum(letter)) {
      name += letter;
    } else if (letter == '\'') {
      name += "co_";
    } else if (!name.empty() && name.back() != '_') {
      name += '_';
    }
  }
  if (name.ends_with('_')) name.pop_back();
  return !name.empty() && absl::ascii_islower(name.front()) ? name : "a_" + name;
}

// A label that is an identifier already keeps its name.
ActionNames name_actions(const Actions& actions, const LinearProcess::Summands& summands) {
  std::set<std::string> taken = mcrl2_keywords();
  ActionNames names;
  for (const auto& entry : summands) {
    const std::string& label = actions.label(entry.first);
    if (entry.first == ActionId::tau || (as_identifier(label) == label && taken.insert(label).second)) {
      names[entry.first] = label;
    }
  }
  std::map<std::string, std::size_t> uses;
  for (const auto& entry : summands) {
    const std::string stem = as_identifier(actions.label(entry.first));
    while (!names.contains(entry.first)) {
      const std::size_t use = ++uses[stem];
      const std::string name = use == 1 ? stem : fmt::format("{}'{}", stem, use);
      if (taken.insert(name).second) names[entry.first] = name;
    }
  }
  return names;
}

std::string action_declarations(const Actions& actions, const ActionNames& names) {
  std::string text;
  for (const auto& [action, name] : names) {
    if (action == ActionId::tau) continue;
    const std::string meaning = action == ActionId::idle ? "a loop on each terminated state" : actions.label(action);
    text += fmt::format("{} {};{}\n", text.empty() ? "act" : "   ", name,
                        meaning == name ? "" : "  " + as_comment(meaning));
  }
  return text.empty() ? text : text + '\n';
}

std::string summand_text(const LinearProcess& process, const LinearProcess::Summand& summand,
                         const std::string& action) {
  LinearProcess::Effect effect;
  for (const std::size_t share : summand) effect.add(process.shares[share].effect);
  std::vector<std::string> updates;
  updates.reserve(effect.updates.size());
  for (const auto& [parameter, value] : effect.updates) {
    updates.push_back(LinearProcess::parameter_name(parameter) + " = " + value);
  }
  const std::string choices = effect.choices.empty() ? "" : "sum " + absl::StrJoin(effect.choices, ", ") + ": Nat . ";
  return fmt::format("{}({}) -> {} . Network({})", choices, absl::StrJoin(effect.guards, " && "), action,
                     absl::StrJoin(updates, ", "));
}

// In brackets of a few dozen each, as mCRL2's parser is slow on a long sum, and its other tools recurse on one.
std::string sum_text(std::span<const std::string> summands) {
  constexpr std::size_t kLongestSum = 32;
  if (summands.size() <= kLongestSum) return absl::StrJoin(summands, "\n  + ");
  const std::size_t half = summands.size() / 2;
  return fmt::format("({})\n  + ({})", sum_text(summands.first(half)), sum_text(summands.subspan(half)));
}

std::string model_text(const std::string& declarations, const LinearProcess& process, const ActionNames& names,
                       Budget& budget) {
  std::string parameters;
  std::vector<std::string> initial;
  for (std::size_t at = 0; at < process.parameters.size(); ++at) {
    const LinearProcess::Parameter& parameter = process.parameters[at];
    parameters += fmt::format("    {}: {}{} {}\n", LinearProcess::parameter_name(at), parameter.sort,
                              at + 1 < process.parameters.size() ? "," : " ", as_comment(parameter.meaning));
    initial.push_back(parameter.initial);
  }
  std::vector<std::string> summands;
  for (const auto& [action, ways] : process.summands) {
    for (const LinearProcess::Summand& summand : ways) {
      budget.tick();
      summands.push_back(summand_text(process, summand, names.at(action)));
    }
  }
  if (names.contains(ActionId::idle)) {
    summands.push_back(fmt::format("({}) -> {} . Network()", process.terminated, kTerminatedAction));
  }
  if (summands.empty()) summands.emplace_back("delta");
  return fmt::format(
      "{}{}% A parameter for each sequential component, and a summand for each way in which they move together.\n"
      "proc Network{} =\n    {};\n\ninit Network({});\n",
      process.data, declarations, parameters.empty() ? "" : "(\n" + parameters + ")", sum_text(summands),
      absl::StrJoin(initial, ", "));
}

void require_exportable(const Store& store, const Claim& claim, FormulaId formula) {
  if (is_about_itself(claim.kind)) {
    throw InputError(claim.name_span, fmt::format("{} cannot be exported", claim.name),
                     "of CSPM's assertions, `:[deadlock free [F]]` and `:[divergence free]` can");
  }
  if (claim.kind > ClaimKind::divergence_free) {
    throw InputError(claim.name_span, fmt::format("{} is not a property of one process", claim.name),
                     claim.kind == ClaimKind::sequent
                         ? "mCRL2 has no holes; put processes in their places"
                         : "write each side with `ssar lts --format aut`, and compare the files with ltscompare");
  }
  if (!claim.fairness.empty() || has_path_formula(store.formulas, formula)) {
    throw InputError(claim.name_span, fmt::format("{} is a linear-time claim", claim.name),
                     "mCRL2's formulas have no `allruns`, `someruns` or `assuming`; state it with fixed points");
  }
}

// mCRL2's formulas cannot look into a state, so each `at` is an action that loops on the states that pass.
TestLoops add_test_loops(Actions& actions, std::span<PatternTest* const> tests, LinearProcess& network,
                         ActionNames& names) {
  TestLoops loops;
  for (std::size_t at = 0; at < tests.size(); ++at) {
    const ActionId loop = actions.make(fmt::format("loop {}, on each state that is {}", at + 1, tests[at]->text()), {});
    loops[tests[at]] = names[loop] = fmt::format("At{}", at + 1);
    network.summands[loop].push_back({network.shares.size()});
    network.shares.push_back({{.guards = {network.tests[at]}}});
  }
  return loops;
}

bool mentions_termination(const Formulas& formulas, FormulaId formula) {
  return std::ranges::any_of(subformulas(formulas, formula), [](FormulaId part) {
    return part == FormulaId::terminated || part == FormulaId::not_terminated;
  });
}

}  // namespace

Mcrl2Files export_to_mcrl2(Store& store, const Claim& claim, ProcId process, FormulaId formula, Budget& budget,
                           const Program* syntax) {
  require_exportable(store, claim, formula);
  if (const auto term = find_csp_operator(store, process)) {
    throw InputError(
        claim.name_span,
        fmt::format("the export has no rule for CSP's operator `{}`", store.processes[*term].op().spelling),
        "write the state space with `ssar lts --format aut`");
  }
  const std::vector<PatternTest*> tests = pattern_tests(store.formulas, formula);
  LinearProcess network = linearise(store, with_reached_instances(store, process, budget), tests, budget);
  ActionNames names = name_actions(store.actions, network.summands);
  const TestLoops loops = add_test_loops(store.actions, tests, network, names);
  if (claim.kind == ClaimKind::deadlock_free || mentions_termination(store.formulas, formula)) {
    names[ActionId::idle] = kTerminatedAction;
  }
  std::vector<ActionId> performed;
  for (const auto& entry : network.summands) performed.push_back(entry.first);
  const TypedActions typed =
      syntax == nullptr ? TypedActions{} : type_actions(*syntax, store.actions, performed, mcrl2_keywords());
  std::erase_if(names, [&](const auto& entry) { return typed.names.contains(entry.first); });
  const std::string declarations = typed.declarations + action_declarations(store.actions, names);
  names.insert(typed.names.begin(), typed.names.end());
  const std::string heading = as_comment(fmt::format("Written by ssar, from the claim {}.", claim.name)) + "\n";
  // Over terms, pbessolve can list the targets of a move only once it knows the source.
  const std::size_t most_steps = network.data.empty() ? 3 : 1;
  // The idle fixed point is for the symbolic solver, as in write_mcf.
  const std::string property = claim.kind == ClaimKind::deadlock_free ? "[true*]<true>(nu Y . true)\n"
                               : claim.kind == ClaimKind::divergence_free
                                   ? "[true*](mu X . [tau]X)\n"
                                   : write_mcf(store, formula, names, loops, most_steps, budget);
  return {heading + '\n' + model_text(declarations, network, names, budget), heading + property};
}

}  // namespace ssar
