#include "syntax/dialects.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <regex>

namespace ssar {
namespace {

struct Dialect {
  Grammar grammar;
  const char* sign;  // a regular expression that matches from the token at fault, or from one just before it
  const char* name;
  const char* help;
};

constexpr const char* kQuantifierHelp =
    "a data variable is bound by `forall` or `exists`, and stands only in the arguments of actions; for more, write "
    "the formula in the .ssar language";

// The first row that fits counts.
constexpr auto kDialects = std::to_array<Dialect>({
    {Grammar::ccs_file, R"(\d+\s*\.)", "timed CCS",
     "ssar has no clocks; leave the delay out, or write an action such as `tick` for each unit of time"},
    {Grammar::ccs_file, R"(<\s*\w+\s*,\s*\d+\s*>)", "weighted CCS", "leave the weights out, and write `a.P`"},
    {Grammar::ccs_file, R"([A-Za-z]\w*[?!]?\s*\()", "value-passing CCS",
     "in the .ssar language, an input is `sum x in D . a(x); P(x)` and an output `'a(1); P`"},
    {Grammar::ccs_file, R"(nil\b|proc\s+[A-Z])", "the CCS of the Concurrency Workbench of the New Century",
     "CAAL writes `P = a.0;`, with no `proc`, and with `0` for `nil`"},
    {Grammar::ccs_file, R"(:=)", "a CCS that defines with `:=`, such as pseuCo's", "CAAL writes `P = a.'b.0;`"},
    {Grammar::mcf_file, R"(@|(delay|yaled)\b)", "timed mCRL2", "ssar has no clocks; it reads data, but no time"},
    {Grammar::mcf_file, R"((inf|sup|sum)\s)", "quantitative mCRL2",
     "ssar reads formulas that are true or false, and no data that measure"},
    {Grammar::mcf_file, R"((sort|cons|map|var|eqn|act)\s)", "mCRL2 with data declarations", kQuantifierHelp},
    {Grammar::mcf_file, R"((max|min)\s*=|(tt|ff)\s*;|\[\[|<<)", "CAAL's Hennessy-Milner logic",
     "write it in the .ssar language: `true` for `tt`, `nu X. F` for `X max= F`, and `[[a]]F` as it is"},
    {Grammar::mcf_file, R"("|\(\*|(and|or|not|implies|macro|library)\s)", "MCL, the logic of CADP",
     "write it in the .ssar language, which has quoted labels, and `&&`, `||`, `!` and `=>`"},
});

}  // namespace

std::optional<Diagnostic> explain_dialect(const Sources& sources, std::span<const Token> tokens,
                                          const SyntaxFailure& failure) {
  constexpr std::size_t kTokensBack = 1;
  constexpr std::size_t kLongestSign = 80;
  static const auto kSigns = [] {
    std::vector<std::pair<Dialect, std::regex>> all;
    all.reserve(kDialects.size());
    for (const Dialect& dialect : kDialects) all.emplace_back(dialect, dialect.sign);
    return all;
  }();
  for (const auto& [dialect, sign] : kSigns) {
    if (dialect.grammar != failure.grammar) continue;
    for (std::size_t at = std::max(failure.at, failure.first + kTokensBack) - kTokensBack; at <= failure.at; ++at) {
      Span place = tokens[at].span;
      const std::string ahead = sources.text(place.file).substr(place.begin, kLongestSign);
      std::smatch found;
      if (!std::regex_search(ahead, found, sign, std::regex_constants::match_continuous)) continue;
      place.end = place.begin + static_cast<std::uint32_t>(found.str().find_last_not_of(" \t\n") + 1);
      return Diagnostic{Severity::error, place, fmt::format("this is {}, which ssar does not read", dialect.name),
                        dialect.help};
    }
  }
  return std::nullopt;
}

}  // namespace ssar
