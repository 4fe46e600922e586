#include "explain/reduced_text.h"

#include <fmt/core.h>

#include <absl/strings/str_join.h>
#include <algorithm>
#include <utility>

#include "kernel/alphabet.h"
#include "kernel/pattern_test.h"
#include "kernel/print.h"
#include "kernel/reached_instances.h"
#include "kernel/refine/chain.h"
#include "kernel/refine/reduce.h"

namespace ssar {
namespace {

const char* operator_text(ClaimKind kind) {
  switch (kind) {
    case ClaimKind::deadlock_free: return "deadlock free";
    case ClaimKind::divergence_free: return "divergence free";
    case ClaimKind::bisimilar: return "bisimilar";
    case ClaimKind::branching_bisimilar: return "branching bisimilar";
    case ClaimKind::weakly_bisimilar: return "weakly bisimilar";
    case ClaimKind::simulates: return "simulates";
    case ClaimKind::trace_refinement: return "[T=";
    case ClaimKind::failures_refinement: return "[F=";
    case ClaimKind::failures_divergence_refinement: return "[FD=";
    default: return "|=";
  }
}

class ClaimPrinter {
 public:
  ClaimPrinter(Store& store, Claim claim, Budget& budget) : store_(store), claim_(std::move(claim)), budget_(budget) {}

  std::string print() {
    std::vector<ProcId> roots{claim_.process, claim_.other};
    for (const auto* side : {&claim_.assumptions, &claim_.conclusions}) {
      for (const Assertion& assertion : *side) roots.push_back(assertion.process);
    }
    processes_ = print_processes(store_, roots);
    for (const ProcId root : roots) mention_sets_of(root);
    const std::string statement = claim_.kind == ClaimKind::sequent ? sequent() : closed_statement();
    return fmt::format("{}{}\n{} {}: {}\n", act_declaration(), processes_.declarations,
                       claim_.expected == Verdict::holds ? "check" : "refute", claim_.name, statement);
  }

 private:
  std::string closed_statement() {
    std::string text = fmt::format("{} {}", processes_.terms[0], operator_text(claim_.kind));
    if (claim_.kind >= ClaimKind::bisimilar) text += " " + processes_.terms[1];
    if (claim_.kind != ClaimKind::satisfies) return text;
    const SetId labels = range_of_true();
    text += " " + formula(claim_.formula, labels);
    const char* separator = "\n  assuming ";
    for (const Fairness& fairness : claim_.fairness)
      text += std::exchange(separator, ", ") + assumption(fairness, labels);
    return text;
  }

  // Around a replacement `true` has the actions of other levels too, which this process never shows.
  SetId range_of_true() {
    const SetId shown = alphabet(store_, claim_.process);
    if (!has_replacement(claim_.steps)) return shown;
    for (const FormulaId part : subformulas(store_.formulas, claim_.formula)) {
      const Labels labels = store_.formulas[part].labels;
      if (labels.open && store_.actions.subtract(shown, labels.among) == SetId::empty) return labels.among;
    }
    return shown;
  }

  std::string assumption(const Fairness& fairness, SetId labels) {
    if (fairness.kind == Fairness::Kind::progress) return "progress";
    if (fairness.kind == Fairness::Kind::streett) {
      return fmt::format("often ({}) => often ({})", formula(fairness.trigger, labels),
                         formula(fairness.response, labels));
    }
    mention(fairness.actions);
    return (fairness.kind == Fairness::Kind::weak ? "weak " : "strong ") + print_set(store_.actions, fairness.actions);
  }

  std::string sequent() {
    std::size_t next_term = 2;
    const auto side = [&](const std::vector<Assertion>& assertions) {
      std::string text;
      for (const Assertion& assertion : assertions) {
        text += fmt::format("{}{} |= ({})", text.empty() ? "" : ", ", processes_.terms[next_term++],
                            formula(assertion.formula, alphabet(store_, assertion.process)));
      }
      return text;
    };
    const std::string left = side(claim_.assumptions);
    return left + " |- " + side(claim_.conclusions);
  }

  std::string formula(FormulaId root, SetId labels) {
    for (const FormulaId part : subformulas(store_.formulas, root)) {
      const Labels held = store_.formulas[part].labels;
      mention(held.open && held.among == labels ? held.except : held.among);
    }
    TestTexts tests;
    for (PatternTest* test : pattern_tests(store_.formulas, root)) tests[test] = cases_of(*test);
    return print_formula(store_, root, labels, tests);
  }

  // The printed processes have no parameters, so an `at` names each choice of them that passes.
  std::string cases_of(PatternTest& test) {
    std::vector<RunningCalls> candidates;
    for (std::size_t at = 0; at < processes_.calls.size(); ++at) {
      const ProcId call = processes_.calls[at].first;
      const std::string_view name = store_.processes.called(call).name;
      if (store_.processes.is_kept(call) && test.may_match(name)) candidates.push_back({at, {name}});
    }
    std::vector<std::string> cases;
    add_cases(passing_choices(test, candidates, budget_), candidates, "at(", cases);
    if (cases.size() <= 1) return cases.empty() ? "false" : cases.front();
    return "(" + absl::StrJoin(cases, " || ") + ")";
  }

  void add_cases(std::span<const PassingChoice> choices, std::span<const RunningCalls> candidates,
                 const std::string& opening, std::vector<std::string>& cases) const {
    for (const PassingChoice& choice : choices) {
      const std::string text = opening + processes_.calls[candidates[choice.candidate].owner].second;
      choice.others.empty() ? cases.push_back(text + ")") : add_cases(choice.others, candidates, text + ", ", cases);
    }
  }

  void mention_sets_of(ProcId root) {
    for (const ProcId part : subterms(store_.processes, root)) {
      const Proc node = store_.processes[part];
      if (node.kind == ProcKind::rename) {
        for (const auto& pair : store_.processes[node.renaming()]) named_.push_back(pair.first);
      } else if (node.has_set()) {
        mention(node.set());
      }
    }
  }

  void mention(SetId set) {
    if (!mentioned_.insert(set).second) return;
    for (const ActionId action : store_.actions.members(set)) named_.push_back(action);
  }

  // A formula or a set may name an action that the process lacks, which is a typo unless `act` lists it.
  std::string act_declaration() {
    Actions& actions = store_.actions;
    const SetId shown = actions.unite(alphabet(store_, claim_.process), actions.set({ActionId::tau}));
    const SetId absent = actions.subtract(actions.set(named_), shown);
    if (absent == SetId::empty) return {};
    const std::string list = print_set(actions, absent);
    return fmt::format("act {}\n", list.substr(1, list.size() - 2));
  }

  Store& store_;
  Claim claim_;
  Budget& budget_;
  PrintedProcesses processes_;
  std::unordered_set<SetId> mentioned_;
  std::vector<ActionId> named_;
};

}  // namespace

std::string print_reduced_claim(Specification& specification, const Claim& claim, std::size_t level, Budget& budget) {
  if (specification.store.actions.is_cspm) {
    throw InputError(claim.span, "an assertion of a CSPM script has no steps to apply",
                     "import the script into an .ssar file, and state the claim there");
  }
  const auto steps = std::span(claim.steps).first(level);
  Claim reduced = claim;
  const ProcId process = refine_process(specification.store, claim.process, steps, budget);
  // What the runs of one level do not reach, those of a later one may.
  reduced.process =
      level == claim.steps.size() ? with_reached_instances(specification.store, process, budget) : process;
  reduced.formula = refine_formula(specification.store, claim.formula, steps, budget);
  reduced.other = other_at(specification.store, claim, level, budget);
  const bool may_need_lemmas =
      claim.kind == ClaimKind::sequent && std::ranges::any_of(specification.claims, [&](const Claim& other) {
        return other.kind == ClaimKind::sequent && other.expected == Verdict::holds && other.span != claim.span;
      });
  return (may_need_lemmas ? "// The file's other sequents are left out. Without them as lemmas, this may be unknown.\n"
                          : "") +
         ClaimPrinter(specification.store, std::move(reduced), budget).print();
}

}  // namespace ssar
