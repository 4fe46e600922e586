#include "syntax/tree.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <map>

#include "elaborate/loading.h"

namespace ssar {
namespace {

// "LINE:COLUMN" of the declaration of the name that the first `context` starts with.
std::string declaration_of(const Specification& loaded, std::string_view context) {
  const auto offset = static_cast<std::uint32_t>(loaded.sources.text(FileId{0}).find(context));
  const Node* name = loaded.syntax->name_at(FileId{0}, offset);
  if (name == nullptr) return "no name";
  const Position at = loaded.sources.start(declared_at(*name));
  return std::to_string(at.line) + ":" + std::to_string(at.column);
}

std::vector<std::string> marked(const Specification& loaded) {
  std::vector<std::string> texts;
  for (const Diagnostic& one : loaded.diagnostics) texts.emplace_back(loaded.sources.text(one.span));
  return texts;
}

TEST(Tree, EachUseKnowsItsDeclaration) {
  const Specification loaded = load_text(
      "type Colour = {red}\n"
      "proc P(i: Colour) = fix(x = a(i); x) + sum i in 1..2 . b(i)\n"
      "check c: ((P(red))) |= nu X. [a]X");
  EXPECT_EQ(complaints(loaded), "");
  EXPECT_EQ(declaration_of(loaded, "Colour)"), "1:6");
  EXPECT_EQ(declaration_of(loaded, "i); x"), "2:8");
  EXPECT_EQ(declaration_of(loaded, "x) +"), "2:25");
  EXPECT_EQ(declaration_of(loaded, "i)\ncheck"), "2:44");
  EXPECT_EQ(declaration_of(loaded, "P(red"), "2:6");
  EXPECT_EQ(declaration_of(loaded, "red))"), "1:16");
  EXPECT_EQ(declaration_of(loaded, "+ sum"), "no name");
  const Node& process = (*loaded.syntax->claim("c")->body)[0];
  EXPECT_EQ(loaded.sources.text(process.span), "P(red)");
  EXPECT_EQ(loaded.sources.text(process.written()), "((P(red)))");
}

TEST(Tree, ASyntaxErrorLeavesTheOtherDeclarationsTheirNamesAndDiagnostics) {
  const Specification loaded = load_text(
      "proc Broken(i: 1..2) = up + )\n"
      "proc Q(n: 1..2) = down; Q(n)\n"
      "proc R = Broken(1); Missing\n"
      "check uses_broken: Broken(7) |= [up]false\n"
      "check outside: Q(3) |= true\n"
      "check typo: Q(1) |= [donw]false");
  EXPECT_THAT(marked(loaded), testing::ElementsAre(")", "Missing", "3", "donw"));
  EXPECT_EQ(declaration_of(loaded, "Broken(1)"), "1:6");
  EXPECT_EQ(declaration_of(loaded, "Q(3)"), "2:6");
  EXPECT_THAT(loaded.claims, testing::IsEmpty());
}

TEST(Tree, OneMistakeIsOneError) {
  for (const char* text :
       {"prc P = a\ncheck c: P |= <a>true", "cnst N = 2\nproc P(i: 1..2) = a\ncheck c: P(N) |= true",
        "type T = {red green}\ncheck c: a(green) |= true", "import \"absent.ssar\"\ncheck c: P |= <a>F",
        "proc P = import \"absent.aut\"\ncheck c: P |= <a(d1)>true",
        "formula F = import \"absent.mcf\"\ncheck c: a |= F", "check c: P |= <a>true /* proc P = a",
        "check c: a + /* b |= true", "proc P = a + b ||| c\ncheck c: P |= <c>true",
        "proc P = \"up(d1)\" +\ncheck c: P |= <up(d1)>true"}) {
    EXPECT_EQ(load_text(text).diagnostics.size(), 1) << text << "\n" << complaints(text);
  }
  EXPECT_EQ(load_text("P = a.;\nQ = b.P;", "x.ccs").diagnostics.size(), 1);
  EXPECT_EQ(load_text("const N = )\ncheck c: a |= true", "x", {.constants = {{"N", "1"}}}).diagnostics.size(), 1);
}

TEST(Tree, FilesComeFromTheGivenSource) {
  const std::map<std::string, std::string> revision = {{"specs/main.ssar", "import \"../lib/p.ssar\" check c: P |= F"},
                                                       {"lib/p.ssar", "proc P = import \"p.aut\" formula F = <a>true"},
                                                       {"lib/p.aut", "des (0, 1, 2)\n(0, a, 1)"}};
  LoadOptions options;
  options.files = [&](const std::string& path) {
    if (!revision.contains(path)) throw std::runtime_error("it is not in this revision");
    return revision.at(path);
  };
  EXPECT_EQ(surprises(load_file("specs/main.ssar", options)), "");
  EXPECT_THAT(complaints(load_file("README.md", options)),
              testing::HasSubstr("`README.md`: it is not in this revision"));

  const Files disk;
  disk.write("saved.ssar", "proc P = a");
  disk.write("unsaved.ssar", "formula F = false");
  options.files = [](const std::string& path) -> std::optional<std::string> {
    return path.ends_with("unsaved.ssar") ? std::optional("formula F = <a>true") : std::nullopt;
  };
  EXPECT_EQ(surprises(disk.load("import \"saved.ssar\" import \"unsaved.ssar\" check c: P |= F", options)), "");
}

TEST(Advice, APatternUnderABinderIsNoTypoIfSomeInstanceMatches) {
  EXPECT_EQ(complaints("check c: s(1) |= exists i in 1..2 . <s(i)>true"), "");
  EXPECT_EQ(complaints("check c: s(2) |= <{s(i) for i in 1..2}>true"), "");
  EXPECT_EQ(complaints("formula F(i: 1..2) = <s(i)>true check c: s(2) |= exists i in 1..2 . F(i)"), "");
  EXPECT_EQ(complaints("check c: s(2) |= allruns(<s(2)>true) assuming weak {s(i)} for i in 1..2"), "");
  EXPECT_EQ(complaints("check c: ||| i in 1..2 . hide {s(i)} in s(2) |= true"), "");
  EXPECT_THAT(complaints("check c: s(3) |= exists i in 1..2 . <s(i)>true"), testing::HasSubstr("no action `s(1)`"));
  EXPECT_THAT(complaints("formula F(i: 1..2) = <s(i)>true check c: s(1) |= F(1) || F(2)"),
              testing::HasSubstr("no action `s(2)`"));
}

TEST(Advice, AnUnboundNameOnTheLeftOfAStepNeedsAFor) {
  EXPECT_EQ(complaints("check c: get(1)[get(x) ~> ask(x); take(x)] |= true"),
            "error 1:21 [x] `x` is not declared as a value (to replace the action for each value, bind `x`: "
            "`[get(x) ~> … for x in D]`)\n");
}

TEST(Advice, APastedLabelIsReadOrTheHelpQuotesIt) {
  const Files files;
  for (const std::string label : {"frame(pair(d1,e0))", "PUT !1", "a|b", "t(1.5)", "s(if)", "x.y(1)"}) {
    files.write("p.aut", "des (0, 1, 2)\n(0, \"" + label + "\", 1)");
    const std::string start = "proc P = import \"p.aut\"\ncheck c: P |= <";
    EXPECT_THAT(complaints(files.load(start + label + ">true")), testing::HasSubstr("`\"" + label + "\"`"));
    EXPECT_EQ(surprises(files.load(fmt::format("{}\"{}\">true", start, label))), "");
  }
  files.write("p.aut", "des (0, 1, 2)\n(0, \"c(d1, True, -1, [1, 2])\", 1)");
  EXPECT_EQ(surprises(files.load("proc P = import \"p.aut\"\ncheck c: P |= <c(d1, True, -1, [1, 2])>true")), "");
}

}  // namespace
}  // namespace ssar
