// The front end is trusted, by `verify` too. So it is compared with a naive twin, on random text.
#include <gmock/gmock.h>

#include "elaborate/loading.h"
#include "elaborate/naive_formulas.h"
#include "kernel/print.h"
#include "kernel/refine/reduce.h"
#include "support/naive.h"

namespace ssar::twin {
namespace {

// The front end alone knows these reasons to refuse a text.
constexpr const char* kKnownRefusals =
    "refined away|has no meaning|is ambiguous|needs a step around|refined along|cannot be refined|cannot occur in the "
    "body|has no bare|the body of|cannot call itself|depends on a recursion|renamed to both|has no verdict|`often`|"
    "unguarded|guarded|not as a component|an earlier step|`Colour` is a type|2 is outside 0..1, the domain of `n`";

// Each hole becomes a process that tells its alphabet.
ProcId without_holes(Store& store, ProcId process, std::map<ProcId, ProcId>& images) {
  if (images.contains(process)) return images.at(process);
  Processes& processes = store.processes;
  const Proc node = processes[process];
  std::vector<ProcId> parts = processes.children(process);
  if (node.kind == ProcKind::call) images[process] = processes.call(processes.declare("Filled"));
  for (ProcId& part : parts) part = without_holes(store, part, images);
  if (node.kind == ProcKind::hole) {
    for (const ActionId action : store.actions.members(processes[node.hole()].alphabet))
      parts.push_back(processes.action(action));
    return processes.choice(parts);
  }
  if (node.kind != ProcKind::call)
    return images[process] = parts.empty() ? process : processes.with_children(process, parts);
  processes.define(processes[images.at(process)].definition(), parts[0]);
  return images.at(process);
}

// Compares one claim.
class Comparison {
 public:
  Comparison(const Document& document, Store& store, std::set<std::string>& forms)
      : store_(store), naive_(document, store, forms) {}

  void compare(const Text& text, const Claim& claim) {
    static const std::map<std::string, ClaimKind> kKinds = {{"|=", ClaimKind::satisfies},
                                                            {"invariant", ClaimKind::satisfies},
                                                            {"|-", ClaimKind::sequent},
                                                            {"deadlock free", ClaimKind::deadlock_free},
                                                            {"divergence free", ClaimKind::divergence_free},
                                                            {"bisimilar", ClaimKind::bisimilar},
                                                            {"branching bisimilar", ClaimKind::branching_bisimilar},
                                                            {"weakly bisimilar", ClaimKind::weakly_bisimilar},
                                                            {"simulates", ClaimKind::simulates},
                                                            {"[T=", ClaimKind::trace_refinement},
                                                            {"[F=", ClaimKind::failures_refinement},
                                                            {"[FD=", ClaimKind::failures_divergence_refinement}};
    ASSERT_EQ(claim.kind, kKinds.at(text.name.empty() ? text.form : text.name));
    if (naive_.form_of(text) == "|=" || text.form == "invariant") return assertion(text, claim);
    if (text.form == "|-") {
      for (const auto& [side, assertions] :
           {std::pair(&text[0], &claim.assumptions), std::pair(&text[1], &claim.conclusions)}) {
        ASSERT_EQ(side->parts.size(), assertions->size());
        for (std::size_t at = 0; at < assertions->size(); ++at)
          assertion((*side)[at], {.process = (*assertions)[at].process, .formula = (*assertions)[at].formula});
      }
      return;
    }
    const Process* written = naive_.whole_process(text[0], {});
    same_process(naive_.refine(written, refined_by(text, peel(text[0], {}).leaves)),
                 refine_process(store_, claim.process, claim.steps, budget_));
    if (text.form == "relation") same_process(naive_.whole_process(text[1], {}), claim.other);
  }

 private:
  struct Side {
    const Text* core;
    Environment names;
    Replacements steps;
    Alphabet leaves;  // after them
  };

  // Only a formula is given its leaves.
  Side peel(const Text& text, const Environment& names, const std::optional<Alphabet>& leaves = {}) {
    if (text.form == "refine") {
      Side side = peel(text[0], names, leaves);
      std::ranges::copy(naive_.steps(text[1], names, side.leaves), std::back_inserter(side.steps));
      return side;
    }
    if (text.form == "formula" || (text.form == "call" && text.name != "H")) {
      const auto [body, inner] = naive_.unfold(text, names);
      if (Side side = peel(*body, inner, leaves); side.core != body || body->form == "refine") return side;
    }
    return {&text, names, {}, leaves ? *leaves : NaiveProcesses::leaves(naive_.whole_process(text, names))};
  }

  Replacements refined_by(const Text& claim, Alphabet leaves) {
    return claim.parts.back().form == "refined by" ? naive_.steps(claim.parts.back(), {}, leaves) : Replacements();
  }

  static bool is_new_component(const Replacement& step) { return !step.component.empty(); }

  // The formula shares each `:=`, whether it has it or not.
  static Replacements take_shared(Replacements& left, Replacements& right) {
    std::erase_if(right, is_new_component);
    Replacements shared;
    for (; !left.empty(); left.pop_back()) {
      if (!is_new_component(left.back())) {
        if (right.empty() || left.back().action != right.back().action ||
            !NaiveProcesses::are_equal(left.back().body, right.back().body))
          break;
        right.pop_back();
      }
      shared.insert(shared.begin(), left.back());
    }
    return shared;
  }

  // What `true` ranges over.
  Alphabet shown_to_formula(const Process* base, Replacements own, const Replacements& shared) {
    const Process* level = naive_.refine(base, own);
    Alphabet shown = naive_.alphabet(level);
    if (std::erase_if(own, is_new_component) != 0) {
      shown.merge(naive_.alphabet(naive_.refine(base, own)));
      shown.insert(ActionId::tau);
    }
    for (auto row = shared.begin(); row != shared.end();) {
      const auto end = std::find_if(row + 1, shared.end(), [&](const Replacement& step) {
        return is_new_component(step) != is_new_component(*row);
      });
      const Process* before = std::exchange(level, naive_.refine(level, {row, end}));
      if (is_new_component(*std::exchange(row, end))) {
        std::ranges::set_difference(naive_.alphabet(level), naive_.alphabet(before), std::inserter(shown, shown.end()));
        shown.insert(ActionId::tau);
      }
    }
    return shown;
  }

  void assertion(const Text& text, const Claim& claim) {
    Side left = peel(text[0], {});
    const Process* base = naive_.whole_process(*left.core, left.names);
    Alphabet of_any_level = NaiveProcesses::leaves(base);
    for (const Replacement& step : left.steps) of_any_level.merge(NaiveProcesses::leaves(step.body));
    Side right = peel(text[1], {}, of_any_level);
    Replacements shared = take_shared(left.steps, right.steps);
    std::ranges::copy(refined_by(text, left.leaves), std::back_inserter(shared));
    const Process* last = naive_.refine(naive_.refine(base, left.steps), shared);
    same_process(last, refine_process(store_, claim.process, claim.steps, budget_));
    calls_ = NaiveProcesses::calls(last);

    const Text assumptions = text.parts.back().form == "assuming" ? text.parts.back() : Text();
    Alphabet shown = shown_to_formula(base, left.steps, shared);
    if (std::ranges::count(assumptions.parts, "progress", &Text::form) != 0) shown.insert(ActionId::tau);
    NaiveFormulas formulas(naive_, base, left.steps, shown, of_any_level);
    const SharedProperty written = formulas.formula(*right.core, right.names, !right.steps.empty());
    SharedProperty refined = NaiveFormulas::refine(NaiveFormulas::refine(written, right.steps), shared);
    if (text.form == "invariant")
      refined =
          formulas.everywhere(refined, std::ranges::all_of(shared, is_new_component) ? shown : naive_.alphabet(last));
    same_formula(*refined, refine_formula(store_, claim.formula, claim.steps, budget_), shown, false);
    same_fairness(assumptions, claim.fairness, formulas, shown);
  }

  void same_fairness(const Text& assumptions, std::span<const Fairness> real, NaiveFormulas& formulas,
                     const Alphabet& shown) {
    static const std::map<std::string, Fairness::Kind> kKinds = {{"weak", Fairness::Kind::weak},
                                                                 {"strong", Fairness::Kind::strong},
                                                                 {"often", Fairness::Kind::streett},
                                                                 {"progress", Fairness::Kind::progress}};
    for (const Text& part : assumptions.parts) {
      const Text& one = part.form == "for" ? part[1] : part;
      for (const Environment& names : naive_.bind(part.form == "for" ? part[0] : Text(), {})) {
        ASSERT_FALSE(real.empty());
        ASSERT_EQ(real.front().kind, kKinds.at(naive_.form_of(one)));
        if (one.form == "often") {
          same_formula(*formulas.formula(one[0], names, false), real.front().trigger, shown, true);
          same_formula(*formulas.formula(one[1], names, false), real.front().response, shown, true);
        } else if (one.form != "progress") {
          const Alphabet members = formulas.actions(one[0], names, false);
          for (const ActionId action : shown)
            ASSERT_EQ(members.contains(action), store_.actions.contains(real.front().actions, action));
        }
        real = real.subspan(1);
      }
    }
    ASSERT_TRUE(real.empty());
  }

  void same_process(const Process* naive, ProcId real) {
    std::map<ProcId, ProcId> images;
    const auto theirs = plain_graph(store_, without_holes(store_, real, images), 60);
    if (!theirs) return;
    const auto ours = plain_graph(store_, without_holes(store_, naive_.term(naive), images), 400);
    if (!ours) throw std::length_error("too large for the twin");
    ASSERT_TRUE(naive_same_behaviour(*ours, *theirs)) << show_process(store_, real, 1000) << "\n"
                                                      << show_process(store_, naive_.term(naive), 1000);
  }

  // Its labels are those of the process, and those that steps may bring.
  Model random_model(const Alphabet& shown) {
    constexpr std::size_t kStates = 6;
    std::vector<ActionId> labels(shown.begin(), shown.end());
    for (const char* label : {"tau", "a", "b", "p(0)", "p(1)", "u", "v", "w(0)", "w(1)", "z(0)", "z(1)"})
      labels.push_back(store_.actions.from_label(label));
    // The graph is no part of the input, so it does not shrink.
    std::mt19937 engine(models_++);
    Model model{Model::Moves(kStates), {2, Model::Moves(kStates)}, static_cast<States>(engine() % (1U << kStates))};
    for (std::size_t state = 0; state < kStates; ++state) {
      const std::size_t odds = 1 + engine() % 4;
      for (const ActionId label : labels) {
        while (state > 0 && engine() % (odds + 1) == 0) model.moves[state].emplace_back(label, engine() % kStates);
      }
      std::ranges::copy_if(calls_, std::back_inserter(model.calls.emplace_back()),
                           [&](const std::string&) { return engine() % 3 == 0; });
      for (Model::Moves& run : model.runs) {
        const auto& moves = model.moves[state];
        run[state] = {moves.empty() ? std::pair(ActionId::idle, state) : moves[engine() % moves.size()]};
      }
    }
    return model;
  }

  void same_formula(const Property& naive, FormulaId real, const Alphabet& shown, bool is_on_run) {
    for (int round = 0; round < 4; ++round) {
      const Model model = random_model(shown);
      const Model::Moves& moves = is_on_run ? model.runs[0] : model.moves;
      ASSERT_EQ(meaning(naive, model, moves), meaning(store_, real, model, moves)) << show_formula(store_, real, 1000);
    }
  }

  Store& store_;
  NaiveProcesses naive_;
  Budget budget_;
  std::set<std::string> calls_;
  unsigned models_ = 0;
};

void add_forms(const Text& text, std::set<std::string>& forms) {
  forms.insert(construct_of(text));
  for (const Text& part : text.parts) add_forms(part, forms);
}

// ssar reads only the instances that are called, and the twin reads them all.
bool has_later_equation_with_parameter(const Text& text) {
  const auto has_parameter = [](const Text& equation) { return equation.parts.size() > 1; };
  return (text.form == "equations" && std::any_of(text.parts.begin() + 1, text.parts.end(), has_parameter)) ||
         std::ranges::any_of(text.parts, has_later_equation_with_parameter);
}

TEST(Twin, TheFrontEndAgreesWithANaiveOneOnRandomText) {
  std::set<std::string> written;
  std::set<std::string> compared{"", "arm", "assertions", "assuming", "binders", "mapping", "seq of", "transition"};
  std::size_t documents = 0;
  std::size_t comparisons = 0;
  for_each_seed(1500, [&](unsigned seed) {
    Random random(seed);
    const Document document = random_document(random);
    Random spelling(seed + 1);
    const auto files = write_files(document, spelling);
    Random::show([&] {
      return testing::PrintToString(document.constants) + "\n" + files.at("system.aut") + files.at("library.ssar") +
             files.at("main.ssar");
    });
    ++documents;
    for (const Declared& one : document.declarations) add_forms(one.body, written);
    LoadOptions options{.constants = document.constants};
    options.files = [&](const std::string& path) { return files.at(path); };
    try {
      Specification loaded = load_file("main.ssar", options);
      for (const Diagnostic& one : loaded.diagnostics) {
        if (one.severity != Severity::error) continue;
        ASSERT_THAT(one.message, testing::ContainsRegex(kKnownRefusals)) << complaints(loaded);
      }
      if (has_error(loaded.diagnostics)) return;
      const Declared& declared = document.declarations.back();
      const Claim& claim = (declared.keyword == "require" ? loaded.requirements : loaded.claims).at(0);
      ASSERT_EQ(claim.expected, verdict_of(declared.keyword != "refute"));
      std::set<std::string> forms;
      Comparison(document, loaded.store, forms).compare(declared.body, claim);
      compared.merge(forms);
      ++comparisons;
    } catch (const Refused&) {
      const auto has_it = [](const Declared& one) { return has_later_equation_with_parameter(one.body); };
      if (std::ranges::none_of(document.declarations, has_it)) throw;
    } catch (const std::length_error&) {
      return;
    } catch (const LimitReached&) {
      return;
    }
  });
  if (HasFailure()) return;
  EXPECT_GT(comparisons, documents / 3);
  EXPECT_THAT(written, testing::IsSubsetOf(compared));
  RecordProperty("compared", static_cast<int>(comparisons));
}

}  // namespace
}  // namespace ssar::twin
