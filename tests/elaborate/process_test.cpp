#include <fmt/core.h>
#include <gmock/gmock.h>

#include <set>

#include "elaborate/loading.h"
#include "support/random.h"

namespace ssar {
namespace {

TEST(Processes, PrecedenceFollowsTheTable) {
  EXPECT_TRUE(behave_alike("a; b + c", "(a; b) + c"));
  EXPECT_FALSE(behave_alike("a; b + c", "a; (b + c)"));
  EXPECT_TRUE(behave_alike("a.b ||| c", "(a; b) ||| c"));
  EXPECT_TRUE(behave_alike("a ||| a ||{a} a", "a; STOP"));
  EXPECT_TRUE(behave_alike("a; when false then b; c + d", "(a; STOP) + d"));
  EXPECT_TRUE(behave_alike("a; sum i in 1..2 . b(i) + c", "a; (b(1) + b(2) + c)"));
  EXPECT_TRUE(behave_alike("a; hide {b} in b ||| b", "a; tau; tau"));
  EXPECT_TRUE(behave_alike("a; a[a ~> b]", "a; b"));
}

TEST(Processes, ElseBelongsToTheNearestIf) {
  EXPECT_TRUE(behave_alike("if true then if false then a else b", "b"));
  EXPECT_TRUE(behave_alike("if false then if false then a else b", "0"));
  EXPECT_TRUE(behave_alike("if true then a + b else c", "a + b"));
  EXPECT_TRUE(behave_alike("if false then a else b; c", "b; c"));
}

TEST(Processes, EmptyDomains) {
  EXPECT_TRUE(behave_alike("sum i in 1..0 . a", "STOP"));
  for (const char* sign : {"|||", "||{a}", "||*", "|"})
    EXPECT_TRUE(behave_alike(fmt::format("{} i in {{}} . a", sign), "0"));
}

TEST(Processes, KeywordsAreActionsToo) {
  EXPECT_EQ(
      surprises("proc P = in; check; set; sum; hide; next; import; act; P;\n"
                "proc Q = proc; refute\n"
                "check check: P ||| Q |= <in . check . set . sum . hide . next . import . act . proc . refute>true"),
      "");
}

TEST(Processes, ValuesNeverHideActions) {
  EXPECT_TRUE(behave_alike("sum red in T . red; n(red, n)", "red; \"n(red,2)\"", "const n = 2 type T = {red}"));
}

TEST(Processes, Arithmetic) {
  EXPECT_TRUE(behave_alike("a(-7 / 2, -7 % 2, 7 / -2, 7 % -2, 1 + 2 * 3 - 4 - 1)", "a(-4, 1, -4, -1, 2)"));
  EXPECT_TRUE(behave_alike("a(-9223372036854775808 % -1, if true then 1 else 2 + 3)", "a(0, 1)"));
  EXPECT_TRUE(behave_alike("a(true || 1 / 0 == 0, !true == false, 1 < 2 && 2 <= 2 && 3 >= 4)", "a(true, true, false)"));
  EXPECT_TRUE(behave_alike("sum i in 1..3, j in i..3 where i + j == 4 . a(i, j)", "a(1, 3) + a(2, 2)"));
}

TEST(Processes, ABareNameIsItsFamilyAndAQuotedLabelIsNot) {
  EXPECT_TRUE(behave_alike("hide {a} in a; a(1); b(1)", "tau; tau; b(1)"));
  EXPECT_TRUE(behave_alike(R"(hide {"a"} in a; a(1))", "tau; a(1)"));
  EXPECT_TRUE(behave_alike("hide {a(_, 2)} in a(1, 2); a(2, 1); a(2)", "tau; a(2, 1); a(2)"));
  EXPECT_TRUE(behave_alike("hide S(2) in a(1); a(2); b", "tau; a(2); tau", "set S(i: 1..2) = {a} + {b} - {a(i)}"));
}

TEST(Processes, RestrictAndRenameReachTheCoActionsOfAFamily) {
  EXPECT_TRUE(behave_alike("restrict {a} in 'a(1) + b", "b"));
  EXPECT_TRUE(behave_alike("restrict {'a} in a(1) + b", "b"));
  EXPECT_TRUE(behave_alike("rename {a -> b} in a(1); 'a(2); a", "b(1); 'b(2); b"));
  EXPECT_TRUE(behave_alike("rename {'a -> b, c(_) -> d} in a; 'a; c(1)", "'b; b; d"));
  EXPECT_TRUE(behave_alike("hide {b} in rename {a -> b} in a(1)", "tau"));
  EXPECT_TRUE(behave_alike("only {(a, _)} in a(1) >< b", "only {(a(1), _)} in a(1) >< b"));
}

TEST(Processes, AlphabetsPassThroughRecursion) {
  EXPECT_TRUE(behave_alike("P", "a(1); fix(x = b; tau; x)", "proc P = a(1); Q\nproc Q = hide {a} in b; P"));
  EXPECT_TRUE(behave_alike("fix(x = a(1); hide {a} in b; x)", "a(1); fix(x = b; tau; x)"));
  // The right operand has `a` only through the call of the process that is being defined.
  EXPECT_TRUE(behave_alike("P", "a; b; STOP", "proc P = a; (a; STOP ||* b; STOP; P)"));
}

TEST(Processes, ARefinementLeavesAFreeRecursionVariableAlone) {
  EXPECT_TRUE(behave_alike("fix(x = a; (a; x)[a ~> u])", "fix(x = a; u; x)"));
  EXPECT_TRUE(
      behave_alike("P", "fix(x = c; (u; fix(y = u; y) + d; x))", "proc P = c; (Q[a ~> u] + d; P)\nproc Q = a; Q"));
}

TEST(Processes, BodiesAreExpanded) {
  EXPECT_TRUE(behave_alike("a[a ~> (0; u; 0) + 0 + STOP]", "u"));
  EXPECT_TRUE(behave_alike("a[a ~> (u; w) ||{w} (v; w)]", "u; v; w + v; u; w"));
  EXPECT_TRUE(behave_alike("a[a ~> (u ||| v)[u ~> x; y]]", "(x; y) ||| v"));
  EXPECT_TRUE(behave_alike("a[a ~> B(1)]", "u(1); u(2)", "proc B(i: 1..2) = u(i); if i < 2 then B(i + 1)"));
}

// A term with `||*`, the same with the sets spelt out, and its alphabet.
struct Row {
  std::string implicit;
  std::string spelt_out;
  std::set<std::string> alphabet;
};

Row random_row(Random& random, int depth, std::string& declarations) {
  if (depth == 0 || random() % 4 == 0) {
    const std::string first = fmt::format("a({})", random() % 5);
    const std::string second = fmt::format("a({})", random() % 5);
    const std::string text = fmt::format("({}; {})", first, second);
    return {text, text, {first, second}};
  }
  Row row = random_row(random, depth - 1, declarations);
  for (int more = random() % 3 == 0 ? 2 : 1; more > 0; --more) {
    const Row next = random_row(random, depth - 1, declarations);
    const bool on_family = random() % 5 == 0;
    std::string common;
    for (const std::string& action : next.alphabet) {
      if (!row.alphabet.insert(action).second) common += (common.empty() ? "" : ", ") + action;
    }
    row.implicit += (on_family ? " ||{a} " : " ||* ") + next.implicit;
    row.spelt_out += fmt::format(" ||{{{}}} {}", on_family ? "a(i) for i in 0..4" : common, next.spelt_out);
  }
  const std::string name = fmt::format("P{}", declarations.size());
  declarations += fmt::format("proc {} = {}\n", name, row.implicit);
  return {random() % 2 == 0 ? name : "(" + row.implicit + ")", "(" + row.spelt_out + ")", row.alphabet};
}

TEST(Processes, MergedAlphabetsAgreeWithSetsSpeltOut) {
  for_each_seed(300, [&](unsigned seed) {
    Random random(seed);
    std::string declarations;
    const Row row = random_row(random, 2, declarations);
    ASSERT_TRUE(behave_alike(row.implicit, row.spelt_out, declarations)) << declarations << row.implicit;
  });
}

}  // namespace
}  // namespace ssar
