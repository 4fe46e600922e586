#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <set>

#include "check/check.h"
#include "kernel/alphabet.h"
#include "kernel/refine/reduce.h"
#include "replay/stepper.h"
#include "support/naive.h"
#include "support/random_terms.h"

namespace ssar {
namespace {

std::vector<Move> moves_in_order(const Trace& trace) {
  std::vector<Move> moves = trace.prefix;
  moves.insert(moves.end(), trace.loop.begin(), trace.loop.end());
  return moves;
}

// Three named components under two parallels, and two steps whose bodies may or may not clash with them.
class RandomDesign {
 public:
  explicit RandomDesign(unsigned seed) : store_(specification_.store), random_(store_, seed) {
    Processes& processes = store_.processes;
    for (const char* name : {"A", "B", "C"}) {
      const DefinitionId definition = processes.declare(name);
      processes.define(definition, random_.process({.depth = 2, .parallel = false, .hiding = false}));
      components_.push_back(processes.call(definition));
    }
    const ProcId inner = processes.parallel(components_[0], random_.set(), components_[1]);
    claim_.process = processes.parallel(inner, random_.set(), components_[2]);
    if (random_.one_in(4)) claim_.process = processes.hide(random_.set(), claim_.process);
    claim_.kind = random_.one_in(3) ? ClaimKind::deadlock_free : ClaimKind::satisfies;
    if (claim_.kind == ClaimKind::satisfies) claim_.formula = random_.formula(alphabet(store_, claim_.process));
    add_step("a", {"u", "v", "w"});
    add_step(random_.one_in(2) ? "b" : "u", {"x", "y", random_.one_in(3) ? "c" : "z"});
    result_ = check_claim(specification_, claim_, {});
  }

  const Claim& claim() const { return claim_; }
  const ClaimResult& result() const { return result_; }

  std::optional<Graph> refined_graph(ProcId process) {
    Budget budget;
    return plain_graph(store_, refine_process(store_, process, claim_.steps, budget), 2000);
  }

  Verdict plain_verdict(std::size_t level) {
    Budget budget;
    const auto steps = std::span(claim_.steps).first(level);
    const Graph graph = plain_graph(store_, refine_process(store_, claim_.process, steps, budget), 100'000).value();
    if (claim_.kind == ClaimKind::deadlock_free) return verdict_of(naive_deadlock_free(graph));
    return verdict_of(naive_holds(store_, graph, refine_formula(store_, claim_.formula, steps, budget)));
  }

  // The moves that the story gives to each component must be a run of that component alone.
  void expect_each_component_can_play_its_part() {
    const std::vector<Move> moves = moves_in_order(*result_.trace);
    for (std::uint32_t member = 0; member < result_.story.components.size(); ++member) {
      Trace part;
      for (std::size_t at = 0; at < moves.size(); ++at) {
        if (std::ranges::count(result_.story.moves[at].components, member) == 0) continue;
        part.prefix.push_back({moves[at].unhidden, moves[at].unhidden});
      }
      const ProcId component = components_.at(static_cast<std::size_t>(result_.story.components[member].front() - 'A'));
      EXPECT_TRUE(can_perform(refined_graph(component).value(), part)) << result_.story.components[member];
    }
  }

 private:
  void add_step(const char* action, const std::vector<std::string>& labels) {
    std::vector<ActionId> actions;
    actions.reserve(labels.size());
    for (const std::string& label : labels) actions.push_back(store_.actions.make(label));
    claim_.steps.push_back({store_.actions.make(action), random_.body(actions), action, claim_.steps.size()});
  }

  Specification specification_;
  Store& store_;
  RandomTerms random_;
  std::vector<ProcId> components_;
  Claim claim_{.name = "c"};
  ClaimResult result_;
};

TEST(Explain, EachLiftedTraceIsARunOfTheRefinedProcess) {
  std::size_t lifted = 0;
  std::size_t lassos = 0;
  for_each_seed(4000, [&](unsigned seed) {
    RandomDesign design(seed);
    const ClaimResult& result = design.result();
    const std::optional<Graph> graph = result.trace ? design.refined_graph(design.claim().process) : std::nullopt;
    if (!graph) return;
    EXPECT_TRUE(can_perform(*graph, *result.trace));
    const bool has_grown = result.abstract_trace && result.abstract_trace->prefix.size() < result.trace->prefix.size();
    lifted += has_grown ? 1 : 0;
    lassos += result.abstract_trace && !result.trace->loop.empty() ? 1 : 0;
  });
  EXPECT_GT(lifted, 50U);
  EXPECT_GT(lassos, 3U);
}

TEST(Explain, EachMoveNamesItsAbstractActionAndComponentsThatCanMakeIt) {
  std::size_t joint_moves = 0;
  for_each_seed(3000, [&](unsigned seed) {
    RandomDesign design(seed);
    const ClaimResult& result = design.result();
    if (!result.trace) return;
    ASSERT_EQ(result.story.moves.size(), moves_in_order(*result.trace).size());
    for (const MoveStory& move : result.story.moves) {
      EXPECT_THAT(move.origin, testing::MatchesRegex("[abc]((, | or )[abc])*"));
      EXPECT_THAT(move.components, testing::Not(testing::IsEmpty()));
      joint_moves += move.components.size() > 1 ? 1 : 0;
    }
    design.expect_each_component_can_play_its_part();
    if (design.claim().kind == ClaimKind::deadlock_free) {
      EXPECT_EQ(result.notes.at(0).key, "deadlock");
    }
  });
  EXPECT_GT(joint_moves, 50U);
}

TEST(Explain, AChangeOfVerdictIsWhereItIsSaidToBe) {
  std::size_t changes = 0;
  for_each_seed(3000, [&](unsigned seed) {
    RandomDesign design(seed);
    for (const VerdictChange& change : design.result().changes) {
      EXPECT_EQ(change.to, change.from + 1);
      EXPECT_EQ(design.plain_verdict(change.from), change.before);
      EXPECT_NE(design.plain_verdict(change.to), change.before);
      ++changes;
    }
  });
  EXPECT_GT(changes, 20U);
}

// Three components with a private body for each action, and the claim that one refined action never follows another.
class OrderClaim {
 public:
  explicit OrderClaim(unsigned seed) : store_(specification_.store), random_(store_, seed) {
    Processes& processes = store_.processes;
    const auto component = [&] { return random_.process({.depth = 2, .parallel = false, .hiding = false}); };
    claim_.base = component();
    for (int more = 0; more < 2; ++more) {
      const SetId set = random_.set();
      claim_.base = processes.parallel(claim_.base, set, component());
    }
    for (const std::string name : {"a", "b", "c"}) {
      std::vector<ProcId> leaves;
      for (const char* suffix : {"1", "2", "3", "4", "5"})
        leaves.push_back(processes.action(store_.actions.make(name + suffix)));
      const ProcId slow = processes.sequence(leaves[0], processes.sequence(leaves[1], leaves[2]));
      const ProcId body = processes.choice({slow, processes.sequence(leaves[3], leaves[4])});
      claim_.own_steps.push_back({store_.actions.make(name), body, name, claim_.own_steps.size()});
    }
    Budget budget;
    claim_.process = refine_process(store_, claim_.base, claim_.own_steps, budget);
    earlier = any_start();
    later = any_start();
    claim_.formula = never(earlier, never(later, FormulaId::falsity));
  }

  std::optional<Trace> counterexample() { return check_claim(specification_, claim_, {}).trace; }
  std::optional<Graph> graph() { return plain_graph(store_, claim_.process, 2000); }
  bool starts_a_body(Move move) const {
    return std::string_view("14").find(store_.actions.label(move.action).back()) != std::string_view::npos;
  }

  ActionId earlier = ActionId::tau;
  ActionId later = ActionId::tau;

 private:
  ActionId any_start() {
    return store_.actions.make(std::array{"a1", "a4", "b1", "b4", "c1", "c4"}.at(random_.below(6)));
  }

  // [true* . action]then
  FormulaId never(ActionId action, FormulaId then) {
    Formulas& formulas = store_.formulas;
    const VariableId variable = formulas.declare("", Fixpoint::greatest);
    const FormulaId onward = formulas.box({alphabet(store_, claim_.process)}, formulas.variable(variable));
    formulas.define(variable, formulas.conjunction({formulas.box(store_.actions.only(action), then), onward}));
    return formulas.variable(variable);
  }

  Specification specification_;
  Store& store_;
  RandomTerms random_;
  Claim claim_{.name = "c"};
};

TEST(Explain, ATrimmedRunIsRealAndFinishesNoBodyInVain) {
  std::size_t unfinished = 0;
  for_each_seed(500, [&](unsigned seed) {
    OrderClaim claim(seed);
    const std::optional<Trace> trace = claim.counterexample();
    const std::optional<Graph> graph = trace ? claim.graph() : std::nullopt;
    if (!trace || !graph) return;
    const std::vector<Move>& moves = trace->prefix;
    EXPECT_TRUE(can_perform(*graph, *trace));
    EXPECT_EQ(moves.back().action, claim.later);
    EXPECT_GT(std::ranges::count(moves.begin(), moves.end() - 1, claim.earlier, &Move::action), 0);
    for (std::size_t at = 0; at + 1 < moves.size(); ++at) {
      if (!claim.starts_a_body(moves[at])) continue;
      Trace shorter = *trace;
      const auto rest = shorter.prefix.begin() + static_cast<std::ptrdiff_t>(at) + 1;
      shorter.prefix.erase(
          rest, std::find_if(rest, shorter.prefix.end(), [&](Move move) { return claim.starts_a_body(move); }));
      if (shorter.prefix.size() == moves.size()) {
        ++unfinished;
      } else {
        EXPECT_FALSE(can_perform(*graph, shorter)) << "move " << at;
      }
    }
  });
  EXPECT_GT(unfinished, 20U);
}

TEST(Explain, TheStepperAgreesWithThePlainRules) {
  for_each_seed(1500, [&](unsigned seed) {
    Store store;
    RandomTerms random(store, seed);
    Stepper stepper(store, {});
    Rules& rules = stepper.rules();
    ProcId state = rules.normal(random.process({.ccs = seed % 2 == 0, .product = seed % 8 == 0}));
    for (int length = 0; length < 6; ++length) {
      const std::vector<TermMove> moves = rules.moves(state);
      std::set<ActionId> offered;
      for (const TermMove& move : moves) {
        offered.insert(move.action);
        std::set<TermMove> expected;
        std::ranges::copy_if(moves, std::inserter(expected, expected.end()), [&](const TermMove& other) {
          return other.action == move.action && (move.unhidden == move.action || other.unhidden == move.unhidden);
        });
        const std::vector<TermMove> found = stepper.moves_like(state, move.action, move.unhidden);
        EXPECT_EQ(std::set(found.begin(), found.end()), expected);
      }
      const std::vector<ActionId> offers = stepper.offers(state);
      EXPECT_EQ(std::set(offers.begin(), offers.end()), offered);
      if (moves.empty()) break;
      state = moves[random.below(moves.size())].target;
    }
  });
}

}  // namespace
}  // namespace ssar
