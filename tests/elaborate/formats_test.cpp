#include <gmock/gmock.h>

#include "elaborate/loading.h"
#include "support/naive.h"

namespace ssar {
namespace {

using testing::HasSubstr;

constexpr const char* kSystem =
    "des (2, 4, 3)     \n"
    "(0, \"send(d1, true)\", 1)\n"
    "( 2 ,get(d1, 2),0 )\n\n"
    "(1,\"say \"hi\", twice\",2)\n"
    "(1,\"b(1, 2)|a\",1)";

std::string surprises_with(const std::string& name, const std::string& content, const std::string& text,
                           const LoadOptions& options = {}) {
  const Files files;
  files.write(name, content);
  return surprises(files.load(text, options));
}

std::string complaints_about(const std::string& name, const std::string& content) {
  return complaints(load_text(content, name));
}

TEST(Aut, LabelsAndInitialState) {
  EXPECT_EQ(surprises_with("x.aut", kSystem, R"-(
    proc P = import "x.aut"
    check run: P |= <get(d1, 2) . "send(d1,true)" . "say \"hi\", twice" . get>true
    refute initial: P |= <send>true
    check refined: P[get(d1, 2) ~> u; v] |= <u . v . send(_, true)>true)-"),
            "");
}

TEST(Aut, TextInQuotesIsKept) {
  EXPECT_EQ(surprises_with("x.aut", R"-(des (0,2,3)
    (0, "say("a, b", 1)", 1)
    (1, "PUT !"b|a"", 2))-",
                           R"-(proc P = import "x.aut"
    check same: P |= <"say(\"a, b\",1)" . "PUT !\"b|a\"">true
    refute other: P |= <"say(\"a,b\",1)">true)-"),
            "");
}

TEST(Aut, AMultiActionIsOneActionInEveryFormat) {
  EXPECT_EQ(surprises_with("x.aut", "des (0,2,3)\n(0,\"b(1) | a\",1)\n(1,\"ls -l | cat\",2)",
                           R"-(proc P = import "x.aut"  act "cat|ls -l"
    check as_written: P |= <"b(1)|a" . "ls -l | cat">true
    check in_order:   P |= <"a|b(1)">true
    refute no_names:  P |= <true . "cat|ls -l">true)-"),
            "");
}

TEST(Aut, ADeeplyBracketedLabelIsAName) {
  std::string label = std::string(100'000, '(') + "x";
  for (int depth = 0; depth < 100'000; ++depth) label += ",y)";
  EXPECT_EQ(
      surprises_with("x.aut", "des (0,1,2)\n(0," + label + ",1)", "proc P = import \"x.aut\" check c: P |= <->true"),
      "");
}

TEST(Aut, AStateWithoutTransitionsIsADeadlock) {
  EXPECT_EQ(surprises_with("x.aut", "des (5,1,99999999999)\n(5,a,77777777777)",
                           "proc P = import \"x.aut\"\nrefute c: P deadlock free\ncheck d: P |= <a>true"),
            "");
}

TEST(Aut, TheSilentActionIsAnOption) {
  const std::string cadp = "des (0,1,1)\n(0, i, 0)\n";
  EXPECT_EQ(surprises_with("x.aut", cadp, "proc P = import \"x.aut\"\ncheck c: P |= <tau>true", {.tau_label = "i"}),
            "");
  EXPECT_THAT(complaints_about("x.aut", cadp), HasSubstr("warning 2:5 [i]"));
}

constexpr const char* kLogging = "des (0,4,5)\n(0,\"log(1, 2)\",1)\n(1,log|send,2)\n(2,sync|log(3),3)\n(3,logs,4)";

TEST(Aut, TheSilentActionsMayBeAList) {
  const std::string start = "proc P = import \"x.aut\"\ncheck c: P |= ";
  EXPECT_EQ(surprises_with("x.aut", kLogging, start + "<tau . send . tau . logs>true", {.tau_label = "log,sync"}), "");
  EXPECT_EQ(surprises_with("x.aut", kLogging, start + "<tau . \"log|send\">true", {.tau_label = "log(1,2)"}), "");
  EXPECT_EQ(complaints(load_text(kLogging, "x.aut", {.tau_label = "log, sync"})), "");
  EXPECT_THAT(complaints(load_text(kLogging, "x.aut", {.tau_label = "sync,loggs"})),
              HasSubstr("--tau names `loggs`, which no label matches (did you mean `logs`?)"));
}

TEST(Aut, AnOperatorWarnsOfAMultiActionThatItLeavesAlone) {
  const auto warnings = [](const char* term) { return complaints(load_text(kLogging, "x.aut", {.term = term})); };
  for (const char* term : {"hide {log} in X", "hide {send} in X", "restrict {send} in X", "rename {send -> b} in X"})
    EXPECT_THAT(warnings(term), testing::ContainsRegex("^warning .*multi-action `log.send`")) << term;
  EXPECT_THAT(warnings("hide {log(_)} in X"), HasSubstr("multi-action"));
  for (const char* term : {"hide {send, \"log|send\"} in X", "hide {log(1, 2)} in X", "only {log} in X"})
    EXPECT_EQ(warnings(term), "") << term;
}

TEST(Aut, StatesWithTheSameTransitionsStayApart) {
  for (const char* text :
       {"des (0,4,4)\n(0,a,1)\n(0,b,2)\n(1,c,3)\n(2,c,3)", "des (0,3,4)\n(0,a,1)\n(1,b,2)\n(0,c,3)"}) {
    Specification specification = load_text(text, "x.aut");
    EXPECT_EQ(plain_graph(specification.store, specification.term.value())->size(), 4) << text;
  }
}

TEST(Aut, ALabelKeepsItsSpellingAndAnswersToOthers) {
  Specification specification = load_text("des (0,2,2)\n(0,\"PUT !CONS (1, NIL)\",1)\n(0,\"b(1, 2)|a\",1)", "x.aut");
  Actions& actions = specification.store.actions;
  EXPECT_EQ(actions.label(actions.from_label("PUT !CONS(1,NIL)")), "PUT !CONS (1, NIL)");
  EXPECT_EQ(actions.label(actions.from_label("a | b(1,2)")), "b(1, 2)|a");
  const ActionId both = actions.pair(actions.co(actions.from_label("PUT !CONS (1, NIL)")), ActionId::idle);
  EXPECT_EQ(actions.plain_label(both), "('PUT !CONS(1,NIL),_)");
  EXPECT_EQ(actions.from_label(actions.plain_label(both)), both);
  EXPECT_EQ(actions.from_label(actions.label(both)), both);
}

TEST(Aut, GivenDirectlyItIsTheTerm) {
  for (const char* path : {"abp.aut", "-"}) {
    Specification specification = load_text(kSystem, path);
    EXPECT_EQ(plain_graph(specification.store, specification.term.value())->size(), 3);
  }
  Specification named = load_text(kSystem, "abp.aut", {.term = "u; Abp"});
  EXPECT_EQ(plain_graph(named.store, named.term.value())->size(), 4);
}

TEST(Aut, Refusals) {
  EXPECT_THAT(complaints_about("x.aut", ""), HasSubstr("expected the header"));
  EXPECT_THAT(complaints_about("x.aut", "des (0,2,2)\n(0,a,1)"),
              HasSubstr("1:8 [2] the header gives 2 as the number of transitions, but the file has 1"));
  EXPECT_THAT(complaints_about("x.aut", "des (0,2,2)\n(0,a,1) (1,b,0)"), HasSubstr("a line of its own"));
  EXPECT_THAT(complaints_about("x.aut", "des (0,1,2)\n(0,a,2)"), HasSubstr("2:6 [2] there is no state 2"));
  EXPECT_THAT(complaints_about("x.aut", "des (2,0,2)"), HasSubstr("there is no state 2"));
  EXPECT_THAT(complaints_about("x.aut", "des (0,1,2)\n(0,a,1 1/2 0)"), HasSubstr("probabilistic"));
  EXPECT_THAT(complaints_about("x.aut", "des (0 1/3 1,0,2)"), HasSubstr("probabilistic"));
  EXPECT_THAT(complaints_about("x.aut", "des (0,1,2)\n(-1,a,1)"), HasSubstr("expected the number of a state"));
  EXPECT_THAT(complaints_about("x.aut", "des (0,1,2)\n(0,\"a,1)"), HasSubstr("no closing quote"));
  EXPECT_THAT(complaints_about("x.aut", "des (0,1,2)\n(0,,1)"), HasSubstr("no label"));
  EXPECT_THAT(complaints_about("x.aut", "des (0,1,2)\n(0,a"), HasSubstr("three fields"));
  EXPECT_THAT(complaints_about("x.aut", "des (0,1,2)\n(0,caf\xE9,1)"), HasSubstr("not UTF-8"));
  EXPECT_THAT(complaints("import \"x.aut\""), HasSubstr("write `proc P = import \"x.aut\"`"));
}

TEST(Ccs, PrecedenceAndNames) {
  EXPECT_EQ(surprises_with("x.ccs", R"(* A comment
    agent Dekker-2 = (In' | 'go?.0) \ Private;  * another
    In' = go?.set.0;
    In_ = other.0;
    Loose = a.0 | b.0 + c.0;
    Suffix = a.Loose \ {a} [d/c];
    set Private = {go?, unused};)",
                           R"(
    import "x.ccs"
    check handshake: Dekker_2 |= <tau . set>true && ["go?"]false
    check distinct: In_ |= <other>true
    check respelt: In_2 |= <"go?">true
    check plus_is_loosest: Loose |= [c][true]false && <a . b>true
    check suffix_is_tightest: Suffix |= <a>(<d>true && [a]false)
    refute zero_is_stop: In_ deadlock free)"),
            "");
}

TEST(Ccs, GivenDirectlyItsOwnNamesWork) {
  Specification specification = load_text("Dekker-2 = a^1.B^#!; B^#! = b.Dekker-2;", "x.ccs", {.term = "Dekker-2"});
  EXPECT_EQ(plain_graph(specification.store, specification.term.value())->size(), 2);
}

TEST(Ccs, Refusals) {
  EXPECT_THAT(complaints_about("x.ccs", "P = a.b;\nQ = a.0\nR = 0;"),
              testing::MatchesRegex("error 1:8 [^\n]*expected `.`[^\n]*\nerror 2:7 [^\n]*expected `;`.*"));
  EXPECT_THAT(complaints_about("x.ccs", "P-1 = a.P_1;"), HasSubstr("`P_1` is not declared"));
  EXPECT_THAT(complaints_about("x.ccs", "P = 0; P = 0;"), HasSubstr("twice"));
  EXPECT_THAT(complaints_about("x.ccs", "P = 0 \\ {a, tau};"), HasSubstr("`tau` cannot be restricted"));
}

TEST(Mcf, Meaning) {
  const Files files;
  files.write("x.aut", kSystem);
  for (const char* formula :
       {"% comment\n<get(d1,2)>true % another", "form [!get(d1, 2)*.send(d1,true)]false;", "<true*.a|b(1,2)>val(true)",
        "[get]false && [Absent([1, -2])]false", "[send(d1, true) => false]<true>true",
        "nu X'. <true>X' && [true+]mu Y. true || Y", "[tau]false", "<val(true)>true && [val(false)]false"}) {
    files.write("f.mcf", formula);
    EXPECT_EQ(surprises(files.load(
                  "proc P = import \"x.aut\"\nformula F = import \"f.mcf\"\ncheck c: P |= F\nrefute d: P |= !F")),
              "")
        << formula;
  }
}

// The first five hold in mCRL2, and fail in the .ssar language.
TEST(Mcf, ABinderStaysWithinItsOperand) {
  const Files files;
  for (const char* formula : {"<b>nu X. false || true", "!nu X. true || true", "false && mu X. X || true",
                              "!(true || nu X. X => false)", "<b>nu X. nu Y. X || nu X. X", "nu X. true && <a>X",
                              "!(nu X. true && nu X. true && false)", "[true*]mu X. <true>true && [!a]X"}) {
    files.write("f.mcf", formula);
    EXPECT_EQ(surprises(files.load("formula F = import \"f.mcf\"\ncheck c: fix(x = a; x) |= F")), "") << formula;
  }
}

TEST(Mcf, AVariableRangesOverTheValuesInTheLabelsAndOneMore) {
  const Files files;
  files.write("x.aut",
              "des (0,5,3)\n(0,r(d1),1)\n(0,r(d2),2)\n(1,\"s(f(d1, 0), true)|t\",0)\n(2,\"t|s(f(d2, 7), "
              "true)\",0)\n(2,n(0),2)");
  for (const char* formula :
       {"forall d: D . [r(d)]exists n: Nat . <t|s(f(d, n), true)>true", "exists d: D . [r(d)]false",
        "!forall d: D . <r(d)>true", "exists d, e: D . <r(d)>true && <r(e) . n(0)>true && [r(d) . n(0)]false",
        "[!exists d: D . r(d)]false", "[forall d: D . !r(d)]false", "[forall d: D . r(d)]false",
        "<(exists d: D . r(d)) . n(0)>true", "<exists d: D . r(d) . n(0)>true", "<exists d: D . r(d)* . n(0)>true",
        "[!exists d: D . n(d) || r(d)]false", "[true*]forall d: D . [r(d)]true && [r(d) . r(d)]false",
        "<true*>exists k: Nat . <n(k)>true", "[true*]forall k: Pos . [n(k)]false",
        "forall b: Bool . exists d: D . [r(d)]<true>true && exists d: Bool . <r(d1) . t|s(f(d1, 0), d)>true",
        "exists l: List(D) . <r(l)>true", "<nil . r(d1)>true && !<nil>false && ![nil]false"}) {
    files.write("f.mcf", formula);
    EXPECT_EQ(surprises(files.load(
                  "proc P = import \"x.aut\" formula F = import \"f.mcf\" check c: P |= F refute d: P |= !F")),
              "")
        << formula;
  }
  files.write("f.mcf", "forall d: D . <r(d)>true");
  EXPECT_EQ(complaints(files.load("formula F = import \"f.mcf\" check c: r(1) |= F")), "");
  EXPECT_EQ(
      surprises(files.load("formula F = import \"f.mcf\" type D = 1..2 check c: r(1) + r(2) |= F refute d: r(1) |= F")),
      "");
  files.write("f.mcf", "forall d: D . [r(d)]false");
  EXPECT_EQ(surprises(files.load(
                "formula F = import \"f.mcf\" refute c: u |= F[r(5) ~> u] refute d: a |= F refined by [a ~> r(3)]")),
            "");
}

TEST(Formats, ARefusalNamesTheDialect) {
  for (const auto& [name, text, dialect] :
       std::initializer_list<std::array<const char*, 3>>{{"x.ccs", "P = a.30.b.P;", "[30.] this is timed CCS"},
                                                         {"x.ccs", "P = 0.a.P;", "timed CCS"},
                                                         {"x.ccs", "P = <a,2>.P;", "weighted CCS"},
                                                         {"x.ccs", "P = in(x).P;", "value-passing CCS"},
                                                         {"x.ccs", "P = a.nil;", "Workbench"},
                                                         {"x.ccs", "proc P = a.0", "Workbench"},
                                                         {"x.ccs", "P := a.0", "`:=`"},
                                                         {"f.mcf", "<a@3>true", "timed mCRL2"},
                                                         {"f.mcf", "sup n: Nat . true", "quantitative"},
                                                         {"f.mcf", "X max= [a]X;", "CAAL"},
                                                         {"f.mcf", "[true* . \"PUT\"]false", "CADP"}}) {
    EXPECT_THAT(complaints_about(name, text), HasSubstr(dialect)) << text;
  }
}

TEST(Mcf, DataAndTimeAreRefused) {
  for (const char* formula : {"forall n: Nat . val(n > 1)", "forall d: D . [a({d})]false", "<a@3>true", "delay"}) {
    EXPECT_THAT(complaints_about("f.mcf", formula), testing::ContainsRegex("^error .*data")) << formula;
  }
  EXPECT_THAT(complaints_about("f.mcf", "[a]X"), HasSubstr("`X` is not declared"));
  EXPECT_THAT(complaints_about("f.mcf", "mu X. !X"), HasSubstr("negations"));
}

}  // namespace
}  // namespace ssar
