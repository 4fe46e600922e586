#include <gmock/gmock.h>

#include "elaborate/loading.h"

namespace ssar {
namespace {

struct Mistake {
  const char* text;
  const char* marked;  // the one diagnostic's text under the caret
  const char* words;   // in its message or its help
};

void expect_each(const char* severity, std::initializer_list<Mistake> mistakes) {
  for (const Mistake& mistake : mistakes) {
    const Specification specification = load_text(mistake.text);
    const std::string all = complaints(specification);
    SCOPED_TRACE(std::string(mistake.text) + "\n" + all);
    EXPECT_EQ(specification.diagnostics.size(), 1);
    if (specification.diagnostics.empty()) continue;
    const Diagnostic& first = specification.diagnostics.front();
    EXPECT_THAT(all, testing::StartsWith(severity));
    EXPECT_EQ(specification.sources.text(first.span), mistake.marked);
    EXPECT_THAT(first.message + "\n" + first.help, testing::HasSubstr(mistake.words));
    EXPECT_NE(first.help, "");
  }
}

TEST(Diagnostics, SeveralInOneRunWithColumnsInCodePoints) {
  EXPECT_EQ(complaints("proc Door = öffne; open; Dor\ncheck c: Door |= [opne]false"),
            "error 1:26 [Dor] `Dor` is not declared as a process (did you mean `Door`?)\n"
            "error 2:19 [opne] no process has an action named `opne` (did you mean `open`?)\n");
  EXPECT_EQ(complaints("proc P = (a; b\nproc Q = a +\ncheck c: P deadlok free"),
            "error 1:10 [(] this `(` is never closed (close it by the end of line 1)\n"
            "error 2:12 [+] this declaration ends too early, after `+` (finish it before the next declaration starts)\n"
            "error 3:12 [deadlok] expected `|=`, `deadlock free`, `divergence free` or a relation such as `bisimilar`, "
            "found `deadlok` (did you mean `deadlock`?)\n");
}

TEST(Diagnostics, Syntax) {
  expect_each("error", {
                           {"prc P = a", "prc", "did you mean `proc`?"},
                           {"proc P = a b", "b", "did not expect `b` after `a`"},
                           {"proc P = (a + )", ")", "expected a process"},
                           {"proc P = (a; )", ")", "did not expect `)` after `;`"},
                           {"proc P = a)", ")", "no bracket is open"},
                           {"proc P = a \\ {a}", "\\", "hide {a} in P"},
                           {"proc P = a § b", "§", "U+00A7"},
                           {"proc P(i) = a", ")", "has a type"},
                           {"proc P = 1", "1", "`0` is the terminated"},
                           {"proc P = \"\"", "\"\"", "nothing between"},
                           {"proc P = 'tau", "'tau", "no co-action"},
                           {"proc then = a", "then", "reserved"},
                           {"proc P = a /* b", "/*", "never closed"},
                           {"formula F = mu X <a>X", "<", "expected `.`"},
                           {"formula F = <>true", ">", "expected an action formula"},
                           {"formula next = true", "next", "keyword"},
                           {"formula F = mu state. true", "state", "keyword"},
                           {"check c: a |= <a* || a>true", "||", "written `+`"},
                           {"check c: a |= <!(a . a)>true", "a . a", "regular"},
                           {"check c: a |= <a@middle>true", "middle", "`start` or `end`"},
                           {"check c: a [X= a", "[X=", "[FD="},
                           {"check c: a bisimilar a refined by [a ~> b]", "refined by", "and `deadlock free` only"},
                           {"check c: a deadlock free assuming progress", "assuming", "`|=` only"},
                           {"const N = 9223372036854775808", "9223372036854775808", "overflow"},
                       });
}

TEST(Diagnostics, HabitsFromOtherLanguages) {
  expect_each("error", {
                           {"proc P = a -> P", "->", "`a; P`"},
                           {"proc P = a [] b", "[]", "`P + Q`"},
                           {"proc P = a |~| b", "|~|", "internal choice"},
                           {"proc P = a [| {a} |] a", "[|", "||{a, b}"},
                           {"proc P = (a.0)[b/a]", "/", "rename"},
                           {"proc P = allow({a}, a)", "allow", "only {a} in P"},
                           {"proc P = a -- note", "--", "`//`"},
                           {"proc P = a . P;\ninit P;", "init", "each claim names"},
                           {"channel a, b", "channel", "no declaration"},
                           {"proc P = a\nassert P [T= P", "assert", "check name:"},
                           {"check c: a deadlock-free", "deadlock-free", "two words"},
                           {"check c: a |= not <a>true", "not", "`!`"},
                           {"check c: a |= true /\\ true", "/\\", "`&&`"},
                           {"check c: a |= true -> true", "->", "`=>`"},
                           {"check c: a |= max X. [a]X", "max", "`nu X. F`"},
                           {"check c: a |= AG <a>true", "AG", "[true*]F"},
                           {"check c: a |= [true*; a]false", ";", "`a . b`"},
                           {"check c: a |= <a>tt", "tt", "`true` and `false`"},
                           {"check c: a |= allruns(always a)", "a", "`<a>true`"},
                       });
  expect_each("warning", {{"check c: a . delta deadlock free", "delta", "`STOP`"}});
  EXPECT_EQ(complaints("check c: delta |= <delta>true"), "");
}

TEST(Diagnostics, Omissions) {
  expect_each("error", {
                           {"P = a", "P", "`proc P = …`"},
                           {"proc P = a;\nQ(i: 1..2) = b", "Q", "`proc Q = …`"},
                           {"proc P = a;\nchek c: P |= true", "chek", "did you mean `check`?"},
                           {"proc P = a\n  b", "b", "an operator is missing"},
                           {"proc P = (a; b]; P", "]", "`(` at line 1, column 10 is still open"},
                           {"check P deadlock free", "deadlock", "name and a colon"},
                           {"proc P = if 1 = 1 then a", "=", "`==`"},
                           {"proc P = if true then a; else b", "else", "no `;`"},
                       });
}

TEST(Diagnostics, FormsThatPeopleReadDifferently) {
  expect_each("error", {
                           {"proc P = a || b", "||", "`|||`"},
                           {"proc P = a + b ||| c", "|||", "brackets"},
                           {"proc P = a | b + c", "+", "brackets"},
                           {"proc P = if true then a + b", "+", "`when"},
                           {"proc P = if true then a else c; sum i in 1..2 . a ||| b", "|||", "last branch"},
                           {"proc P = when true then a else b", "else", "no `if`"},
                           {"check c: a |= <a>true[a ~> b]", "[a ~> b]", "brackets"},
                       });
}

TEST(Diagnostics, Names) {
  expect_each("error", {
                           {"proc P = a\nhole P: {a}", "P", "twice"},
                           {"check c: caf\u00E9 |= [cafe\u0301]false", "cafe\u0301", "stores its accent"},
                           {"proc Cafe\u0301 = a\ncheck c: Caf\u00E9 |= true", "Caf\u00E9", "stores its accent"},
                           {"check c: a |= true\nrefute c: a |= false", "c", "twice"},
                           {"proc P(i: 1..2, i: 1..2) = a", "i", "twice"},
                           {"proc P(i: 1..2) = a; P", "P", "takes 1 argument"},
                           {"proc P = when false then Qq", "Qq", "not declared"},
                           {"proc P = Élan", "Élan", "not declared"},
                           {"proc P = SKIP", "SKIP", "`0`"},
                           {"type T = {green}\nproc P = a(gren)", "gren", "did you mean `green`?"},
                           {"proc P = sum i in Int . a", "Int", "finite"},
                           {"formula F = true\nproc P = F", "F", "is a formula"},
                           {"proc p = a\ncheck c: p |= <p>true", "p", "is a process"},
                           {"proc P = a(_)", "_", "cannot stand here"},
                           {"proc P = open\nset S = {opn}", "opn", "did you mean `open`?"},
                           {"proc P = open[opn ~> a]", "opn", "did you mean `open`?"},
                           {"proc P = rename {opn -> a} in open", "opn", "did you mean `open`?"},
                           {"check c: open |= <\"opn(1)\">true", "\"opn(1)\"", "did you mean `open`?"},
                           {"formula F = mu X. X => false", "X", "negations"},
                           {"formula F = mu X. allruns(X)", "X", "closed"},
                           {"formula F = allruns(nu X. state(X))", "X", "closed"},
                       });
}

TEST(Diagnostics, Values) {
  expect_each("error", {
                           {"const N = 9223372036854775807 + 1", "9223372036854775807 + 1", "overflow"},
                           {"const N = -9223372036854775808 / -1", "-9223372036854775808 / -1", "overflow"},
                           {"const N = 1 % 0", "1 % 0", "division by zero"},
                           {"const N = 1 + true", "true", "expected an integer"},
                           {"type T = {red}\nconst N = red == 1", "1", "expected an enumeration value"},
                           {"const N = N", "N", "itself"},
                           {"proc P(n: 0..2) = a; P(n + 1)\ncheck c: P(0) |= true", "n + 1", "3 is outside 0..2"},
                           {"proc P(b: Bool) = a\ncheck c: P(1) |= true", "1", "{false, true}"},
                           {"check c: sum i in 0..9223372036854775807 . a |= true", "0..9223372036854775807", "limit"},
                       });
}

TEST(Diagnostics, RecursionAndOperators) {
  expect_each("error",
              {
                  {"proc P = Q + a\nproc Q = 0; P\ncheck c: P |= true", "Q", "P -> Q -> P"},
                  {"check c: fix(x = (0 ||| 0); x) |= true", "x", "unguarded"},
                  {"hole X: {a}\nproc P = X; P\ncheck c: |- P |= true", "P", "unguarded"},
                  {"proc P = b; Q[a ~> u]\nproc Q = a; P\ncheck c: P |= true", "[a ~> u]", "inside a refinement"},
                  {"proc P = (a; P)[a ~> u]\ncheck c: P |= true", "[a ~> u]", "inside a refinement"},
                  {"formula F = <a>F\ncheck c: a |= F", "F", "itself"},
                  {"set S = {a} + S\ncheck c: hide S in a |= true", "S", "itself"},
                  {"step S = [S]\ncheck c: a[S] |= true", "S", "itself"},
                  {"check c: a ||{tau} a |= true", "{tau}", "tau"},
                  {"check c: rename {a -> b, a -> c} in a |= true", "a -> c", "both"},
                  {"hole X: {a}\ncheck c: X |= true", "X", "sequent"},
                  {"require r: a |= true", "a", "no hole"},
              });
}

TEST(Diagnostics, Steps) {
  expect_each("error", {
                           {"check c: a[a ~> 0 + 0] |= true", "0 + 0", "`0`"},
                           {"check c: a[a ~> u; when false then v] |= true", "u; when false then v", "STOP"},
                           {"check c: a[a ~> u ||{u} v] |= true", "u ||{u} v", "STOP"},
                           {"check c: a[a ~> hide {u} in u] |= true", "hide {u}", "cannot contain"},
                           {"proc R = ok + no; R; u\ncheck c: a[a ~> u; R] |= true", "u; R", "calls itself"},
                           {"check c: a[a ~> tau] |= true", "tau", "tau"},
                           {"check c: a(1) |= true refined by [a ~> u]", "a", "for i in D"},
                           {"check c: a[a ~> u] |= <a>true", "a", "refined away"},
                           {"proc P = a(1)[a(1) ~> u]\ncheck c: b; P |= <a(_)>true", "a(_)", "refined away"},
                           {"check c: a |= (<!a>true)[a ~> u]", "!a", "does not share"},
                           {"check c: a(1) |= (<a(_)>true)[a(1) ~> u]", "_", "does not share"},
                           {"check c: (a; u)[a ~> u; v] |= <a@start>true", "a@start", "elsewhere"},
                           {"check c: a[a ~> u + u; v] |= <a@end>true", "a@end", "elsewhere"},
                           {"check c: a |= <a@end>true refined by [a ~> u; v]", "a@end", "process alone"},
                       });
}

TEST(Diagnostics, Runs) {
  expect_each(
      "error",
      {
          {"check c: a |= always true", "always", "allruns"},
          {"check c: a |= allruns(true) refined by [a ~> u]", "refined by [a ~> u]", "cannot be refined"},
          {"check c: a |= true refined by [a ~> u] assuming progress", "progress", "cannot be refined"},
          {"check c: a |= allruns(true) assuming often next next true => often true", "next next true", "one move"},
          {"check c: a |= allruns(true) assuming often true => often allruns(true)", "allruns(true)", "fair runs"},
      });
}

TEST(Diagnostics, Warnings) {
  expect_each("warning",
              {
                  {"proc Other = b\ncheck c: a |= [b]false\ncheck d: a |= [a]false", "b", "has no action `b`"},
                  {"check c: a(1) |= [a(2)]false", "a(2)", "has no action `a(2)`"},
                  {"check c: a(1) |= [a(_, _)]false", "a(_, _)", "has no action"},
                  {"check c: hide {a} in a |= [a]false", "a", "hidden"},
                  {"check c: a |= true refined by [u ~> v], [a ~> u]", "u", "order of the steps"},
                  {"check c: a |= true assuming weak {a}", "assuming weak {a}", "neither"},
                  {"check c: a |= [true* . v]false refined by [a ~> u; v]", "v", "refine the process alone"},
                  {"check c: a(1) ||{a(2)} a(1) |= true", "||{a(2)}", "has no action `a(2)`"},
                  {"proc Other = b\ncheck c: (hide {b} in a) deadlock free", "hide {b}", "has no action `b`"},
                  {"hole X: {a, b}\nproc P = c; X\nrequire r: (P ||* a) |= [a]false", "||*", "`||{a}`"},
              });
  EXPECT_EQ(complaints("act b, \"C\"\ncheck c: a |= [b, b(1), \"C\", tau]false refined by [b ~> u]"), "");
  EXPECT_EQ(complaints("hole X: {a}\ncheck c: |- (X ||* b ||* b) |= true"), "");
  EXPECT_EQ(complaints("check c: a(1) ||{a(1), a(2)} (restrict {b} in 'b) ||{u} b |= true refined by [a(1) ~> u]"), "");
  EXPECT_EQ(complaints("set S = {m}\nhole X: S\ncheck c: |- X |= [m]false"), "");
  // A name that a claim both speaks of and refines is no typo, though its process lacks it.
  EXPECT_THAT(complaints("check c: a |= [b]false refined by [b ~> a]"), testing::MatchesRegex("(warning[^\n]*\n){2}"));
  EXPECT_THAT(complaints("check c: a1 |= [a2]false refined by [a2 ~> a]"), testing::Not(testing::HasSubstr("error")));
  EXPECT_THAT(complaints("check c: open |= [opne]false refined by [opne ~> a]"), testing::StartsWith("error"));
}

}  // namespace
}  // namespace ssar
