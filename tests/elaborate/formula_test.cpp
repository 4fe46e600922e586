#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <set>

#include "elaborate/loading.h"
#include "kernel/print.h"
#include "support/random.h"

namespace ssar {
namespace {

TEST(Formulas, Precedence) {
  EXPECT_EQ(surprises(R"(
    act b, c
    check and_before_or: a |= true || false && false
    check implies_to_the_right: a |= false => false => false
    check or_before_implies: a |= !(true || true => false)
    check binder_reaches_right: a |= [b] mu X. false && false
    refute modality_does_not: a |= [b]false && false
    refute inner_binder_wins: a |= nu X. mu X. X
    check star_on_action_formula: b; c; a |= <b || c* . a>true && <!a* . a>true
    check plus_twice: a; a; b |= <a+ + c . c><b>true && <->true && <a><a>true
    check implication_of_actions: a + b + c |= [a => b]terminated && <a => b>true && [!(a => b) && !a]false
    check unicode: (α; β) ∥{α} α ⊨ μX. (⟨β⟩⊤ ∨ ⟨α⟩X) ∧ ¬⊥ ∧ νY. (⊥ ⇒ [τ]Y))"),
            "");
}

TEST(Formulas, QuantifiersParametersAndEquations) {
  EXPECT_EQ(surprises(R"(
    formula Can(i: 1..3) = <a(i)>true
    check some: a(1) + a(2) |= (forall i in 1..3 . val(i < 3) => Can(i)) && exists i in 1..3 . !Can(i)
    check empty: a(1) |= (forall i in 1..0 . false) && !(exists i in 1..0 . true)
    check outer_nu: fix(x = a; b; x) |= equations { nu X = <a>Y, mu Y = <b>X }
    check outer_mu: fix(x = a; b; x) |= !equations { mu X = <a>Y, nu Y = <b>X }
    check two_negations: fix(x = a; x) |= nu X. !(mu Y. !<a>X))"),
            "");
}

TEST(Formulas, ARefinementInOneEquationLeavesTheOthersAlone) {
  EXPECT_EQ(surprises(R"(
    refute earlier: a; b; a |= equations { nu X = [a]Y, nu Y = (<a>X)[a ~> b] }
    refute later: a; b; a |= equations { nu X = [a]((<a>Y)[a ~> b]), nu Y = [a]false }
    refute nested: a; b; a |= equations { nu X = [a]Y, nu Y = nu Z. ((<a>X)[a ~> b]) }
    check own_operand: a; b; c |= equations { nu X = [a]Y, nu Y = (<a>X)[a ~> b] })"),
            "");
}

TEST(Formulas, WeakModalities) {
  EXPECT_EQ(surprises(R"(
    check around: tau; a; tau; b |= <<a>><b>true && [[a]]<<b>>true && ![[a]]<b>true
    check no_move: a |= <<tau>><a>true && <<a, tau>><a>true && !<<a>><a>true
    check not_for_ever: fix(x = tau; x) + STOP; a |= !<<a>>true)"),
            "");
}

TEST(Formulas, RefinementComesAfterNegationsArePushedInward) {
  EXPECT_EQ(surprises(R"(
    act a, v
    refute all_branches: u |= (<a>true)[a ~> u + v]
    check outside: u |= !((<a>true)[a ~> u + v])
    refute inside: u |= (!<a>true)[a ~> u + v]
    check premise: u |= (<a>true)[a ~> u + v] => false
    check free_variable: fix(x = u; v; x) |= nu X. ((<a>X)[a ~> u; v]))"),
            "");
}

TEST(Formulas, TrueRangesOverTheLevelWhereItIsWritten) {
  EXPECT_EQ(surprises(R"(
    check shared: a |= <true>terminated refined by [a ~> u; v]
    refute unshared: a[a ~> u; v] |= <true>terminated
    check named_beside_true: a |= <true || u><v>true refined by [a ~> u; v]
    check pairs: a(1) >< b |= <(a, b)>terminated && <(a(_), _)><(_, b)>true)"),
            "");
}

TEST(Formulas, StartAndEnd) {
  EXPECT_EQ(surprises(R"(
    step S = [a ~> (u + v); w][w ~> x; y]
    check composed: (a; b)[S] |= [a@start . x . a@end . b@start]terminated && <a@start && v>true
    check brought_by_a_step: a[S] |= <u . w@start . w@end>terminated
    check family: (r(1) + r(2))[r(i) ~> seek; got(i) for i in 1..2] |= <r@start . r(2)@end>true)"),
            "");
}

TEST(Formulas, PathOperatorsAreFixedPoints) {
  const auto shown = [](const std::string& formula) {
    const Specification specification = load_text("check c: a; b |= " + formula);
    return print_formula(specification.store, specification.claims.at(0).formula);
  };
  EXPECT_EQ(shown("!allruns(<a>true)"), shown("someruns([a]false)"));
  EXPECT_EQ(shown("allruns(next state(<a>true))"), shown("allruns(<true>state(<a>true))"));
  EXPECT_EQ(shown("allruns(terminated)"), shown("allruns(state(terminated))"));
  EXPECT_EQ(shown("allruns(<a>true until <b>true && false)"), shown("allruns((<a>true until <b>true) && false)"));
  EXPECT_EQ(shown("allruns(always eventually <a>true)"), shown("allruns(nu X. <true*><a>true && <true>X)"));
  EXPECT_EQ(shown("allruns(!always eventually <a>true)"), shown("allruns(mu X. [true*][a]false || [true]X)"));
  EXPECT_THAT(shown("allruns(<a>true until <b>true)"), testing::ContainsRegex("mu.*<b>true \\|\\| .*<a>true && "));
}

// A regular formula, and its meaning as a relation on the states of one fixed system.
using Relation = std::set<std::pair<int, int>>;
struct Regular {
  std::string text;
  Relation relation;
};
constexpr int kSystemStates = 4;

class RandomRegulars {
 public:
  explicit RandomRegulars(unsigned seed) : random_(seed) {
    for (int state = 0; state < kSystemStates; ++state) {
      declarations += fmt::format("proc S{} = STOP", state);
      for (std::size_t action = 0; action < moves_.size(); ++action) {
        if (random_() % 3 == 0) continue;
        const int target = static_cast<int>(random_() % kSystemStates);
        moves_.at(action).emplace(state, target);
        declarations += fmt::format(" + {}; S{}", "abc"[action], target);
      }
      declarations += "\n";
    }
  }

  Regular regular(int depth) {
    if (depth == 0) {
      const auto [text, letters] = actions(2);
      Regular result{text};
      for (std::size_t action = 0; action < moves_.size(); ++action) {
        if (((letters >> action) & 1U) != 0) result.relation.insert(moves_.at(action).begin(), moves_.at(action).end());
      }
      return result;
    }
    Regular left = regular(depth - 1);
    const Regular right = regular(depth - 1);
    const auto form = random_() % 4;
    if (form == 0) return {"(" + left.text + " . " + right.text + ")", compose(left.relation, right.relation)};
    if (form == 1) {
      left.relation.insert(right.relation.begin(), right.relation.end());
      return {"(" + left.text + " + " + right.text + ")", left.relation};
    }
    for (int round = 0; round < kSystemStates; ++round) left.relation.merge(compose(left.relation, left.relation));
    for (int state = 0; form == 2 && state < kSystemStates; ++state) left.relation.emplace(state, state);
    return {"(" + left.text + (form == 2 ? "*)" : "+)"), left.relation};
  }

  std::string declarations = "act a, b, c\n";

 private:
  static Relation compose(const Relation& left, const Relation& right) {
    Relation result;
    for (const auto& [from, via] : left) {
      for (const auto& [same, to] : right) {
        if (via == same) result.emplace(from, to);
      }
    }
    return result;
  }

  // An action formula, and its members as bits.
  std::pair<std::string, unsigned> actions(int depth) {
    const std::array<std::pair<std::string, unsigned>, 6> atoms{
        {{"a", 1}, {"b", 2}, {"c", 4}, {"{a, c}", 5}, {"true", 7}, {"false", 0}}};
    const auto form = depth == 0 ? 0 : random_() % 4;
    if (form == 0) return atoms.at(random_() % atoms.size());
    const auto [left, ours] = actions(depth - 1);
    const auto [right, theirs] = actions(depth - 1);
    if (form == 1) return {"!" + left, ~ours};
    return {"(" + left + (form == 2 ? " && " : " || ") + right + ")", form == 2 ? ours & theirs : ours | theirs};
  }

  Random random_;
  std::array<Relation, 3> moves_;
};

TEST(Formulas, RegularModalitiesAgreeWithRelations) {
  for_each_seed(400, [&](unsigned seed) {
    RandomRegulars random(seed);
    const Regular outer = random.regular(static_cast<int>(seed % 3));
    const Regular inner = random.regular(static_cast<int>(seed % 2));
    const auto can_go_on = [&](int state) {
      return std::ranges::count(inner.relation, state, &std::pair<int, int>::first) != 0;
    };
    std::string text = random.declarations;
    for (int state = 0; state < kSystemStates; ++state) {
      const bool holds = std::ranges::all_of(
          outer.relation, [&](const auto& pair) { return pair.first != state || can_go_on(pair.second); });
      text += fmt::format("{0} box{1}: S{1} |= [{2}]<{3}>true\n{0} dual{1}: S{1} |= !<{2}>!<{3}>true\n",
                          holds ? "check" : "refute", state, outer.text, inner.text);
    }
    ASSERT_EQ(surprises(text), "") << text;
  });
}

}  // namespace
}  // namespace ssar
