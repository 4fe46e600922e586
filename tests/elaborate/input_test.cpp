#include <absl/strings/str_replace.h>
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <functional>

#include "elaborate/loading.h"
#include "syntax/input_limits.h"
#include "syntax/text.h"

namespace ssar {
namespace {

std::string widened(const std::string& ascii, std::size_t width, bool big_endian) {
  std::string bytes;
  for (const char letter : ascii)
    bytes += big_endian ? std::string(width - 1, '\0') + letter : letter + std::string(width - 1, '\0');
  return bytes;
}

TEST(Input, EachFormatAsPeopleSaveIt) {
  using Saver = std::function<std::string(const std::string&)>;
  const auto replacing = [](const std::string& from, const std::string& to) -> Saver {
    return [=](const std::string& text) { return absl::StrReplaceAll(text, {{from, to}}); };
  };
  const std::vector<Saver> savers = {
      [](const std::string& text) { return "\xEF\xBB\xBF" + text; },
      [](const std::string& text) { return "\xFF\xFE" + widened(text, 2, false); },
      [](const std::string& text) { return "\xFE\xFF" + widened(text, 2, true); },
      [](const std::string& text) { return widened(text, 2, false); },
      [](const std::string& text) { return widened(text, 4, true); },
      [](const std::string& text) { return text.substr(0, text.size() - 1); },
      [](const std::string& text) { return text + "\x1A"; },
      replacing("\n", "\r\n"),
      replacing("\n", "\r"),
      replacing(" ", "\u00A0"),
      replacing(" ", "\u200B\t"),
      replacing("'", "’"),
      replacing("note", "caf\xE9"),
      [](const std::string& text) {
        return absl::StrReplaceAll(text, {{" \"", " “"}, {"\"", "”"}});
      },
  };
  for (std::size_t at = 0; at < savers.size(); ++at) {
    const Saver& save = savers[at];
    const Files files;
    files.write("x.aut", save("des (0, 2, 2)\n(0, \"a(1, 2)\", 1)\n(1, b, 0)\n"));
    files.write("x.ccs", save("* note\nQ = 'b.Q;\n"));
    files.write("x.mcf", save("% note\n<a(1, 2) . tau>true\n"));
    EXPECT_EQ(
        surprises(files.load(save("// note\nimport \"x.ccs\"\nproc P = import \"x.aut\"\nformula F = import \"x.mcf\"\n"
                                  "check c: P | Q |= F && <'b>true\n"))),
        "")
        << at;
  }
}

TEST(Input, SpacesAndAccentsInPaths) {
  const Files files;
  files.write("modèle (copie 2).AUT", "des (0, 1, 2)\n(0, a, 1)\n");
  files.write("Bibliothèque à moi.ccs", "Q = 'a.0;\n");
  files.write("性質 1.mcf", "<tau>true\n");
  const std::string path = files.write("mon modèle.ssar",
                                       "import \"Bibliothèque à moi.ccs\" proc P = import \"modèle (copie 2).AUT\"\n"
                                       "formula F = import \"性質 1.mcf\" check c: P | Q |= F\n");
  EXPECT_EQ(surprises(load_file(path)), "");
}

TEST(Input, ColumnsOnALongLine) {
  EXPECT_THAT(complaints("// é\nproc P = " + absl::StrReplaceAll(std::string(500, 'x'), {{"x", "é;"}}) + "Q"),
              testing::StartsWith("error 2:1010 [Q]"));
}

TEST(Input, Decoding) {
  Budget budget;
  EXPECT_EQ(decode_text(std::string("\xFF\xFE\x35\xD8\x4E\xDC\xB1\x03", 8), budget), "𝑎α");
  EXPECT_EQ(decode_text("a\xC0\x80\xED\xA0\x80\xE2\x82", budget), "a�������");
  EXPECT_THAT(complaints("a\r\nproc P = caf\xE9"),
              testing::HasSubstr("error 2:13 [�] did not expect a byte that is not UTF-8"));
}

std::string repeated(std::size_t count, const std::function<std::string(std::size_t)>& part) {
  std::string text;
  for (std::size_t at = 0; at < count; ++at) text += part(at);
  return text;
}

TEST(Input, GeneratedInputIsOrdinary) {
  for (const char* sign : {";", "+"}) {
    EXPECT_EQ(
        complaints("check c: " + repeated(100'000, [&](std::size_t at) { return fmt::format("a{} {} ", at, sign); }) +
                   "0 |= true"),
        "");
  }
  EXPECT_EQ(complaints("check c: a |= " + repeated(5'000, [](std::size_t) { return "<a>("; }) + "true" +
                       std::string(5'000, ')')),
            "");
  EXPECT_EQ(complaints("proc R(i: 0..10000) = p(i); p(i + 1) ||* if i < 10000 then R(i + 1)\ncheck c: R(0) |= true"),
            "");
  EXPECT_EQ(complaints("proc C(i: 0..99999) = up; C((i + 1) % 100000)\ncheck c: C(0) |= true"), "");
  EXPECT_EQ(load_text(repeated(10'000, [](std::size_t at) { return fmt::format("check c{}: a |= true\n", at); }))
                .claims.size(),
            10'000);
}

TEST(Input, BracketsAroundTheStartOfARowChangeNothing) {
  const Specification loaded = load_text("check one: ((a; b); c); d |= true check other: a; b; c; d |= true");
  EXPECT_EQ(loaded.claims.at(0).process, loaded.claims.at(1).process);
}

TEST(Input, LimitsAreRefusals) {
  using testing::HasSubstr;
  const std::string deep(kMaxBracketDepth + 1, '(');
  EXPECT_THAT(complaints("proc P = " + deep), HasSubstr("nested more than 100000 deep"));
  EXPECT_THAT(complaints(load_text("P = " + deep, "x.ccs")), HasSubstr("nested more than"));
  EXPECT_THAT(complaints(load_text(deep, "x.mcf")), HasSubstr("nested more than"));
  EXPECT_THAT(complaints("check c: sum i in 1..2000000, j in 1..2000000 where false . a |= true"),
              HasSubstr("more than 20000000 values"));
  EXPECT_THAT(complaints("check c: a[a ~> ||| i in 1..40 . u(i)] |= true"), HasSubstr("more than 100000 states"));
  EXPECT_THAT(complaints(repeated(60, [](std::size_t) { return "proc P = )\n"; })),
              HasSubstr("stopped after 50 errors"));
}

TEST(Input, TooManyValuesAreRefusedBeforeAnyIsSpeltOut) {
  for (const char* claim : {"sum i in 1..5000, j in 1..5000 . a(i, j) |= true",
                            "sum i in 1..5000 . b(i); when i > 1 then sum j in 1..5000 . a(i, j) |= true",
                            "||| i in 1..300, j in 1..300, k in 1..300 . a(i, j, k) |= true",
                            "a(1) |= forall i in 1..5000 . [a(i)] exists j in 1..5000 . <a(j)>true",
                            "hide {a(i, j) for i in 1..5000, j in 1..5000} in a |= true",
                            "a[a(i, j) ~> b for i in 1..5000, j in 1..5000] |= true"}) {
    const Specification loaded = load_text(std::string("check c: ") + claim);
    EXPECT_THAT(complaints(loaded), testing::HasSubstr("more than 20000000 values")) << claim;
    EXPECT_LT(loaded.store.actions.size(), 10) << claim;
  }
  EXPECT_EQ(complaints("check c: sum i in 1..5000 . when i == 1 then sum j in 1..5000 . a(i, j) |= true"), "");
}

TEST(Input, TheLimitsHoldInsideOneToken) {
  const std::atomic<bool> cancelled = true;
  const LoadOptions options{.limits = {.cancelled = &cancelled}};
  for (const std::string& filler : {std::string(5000, 'x'), repeated(5000, [](std::size_t) { return "é"; })}) {
    EXPECT_THROW(load_text("/*" + filler + "*/", "x.ssar", options), LimitReached);
    EXPECT_THROW(load_text("*" + filler, "x.ccs", options), LimitReached);
    EXPECT_THROW(load_text("true %" + filler, "x.mcf", options), LimitReached);
  }
}

}  // namespace
}  // namespace ssar
