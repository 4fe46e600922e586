#include "syntax/habits.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_split.h>

#include <algorithm>
#include <array>

namespace ssar {
namespace {

enum Where : unsigned {
  in_process = 1U,
  in_formula = 2U,
  in_data = 4U,  // the declaration of a constant, a type, a set or an `act`
  starting_line = 8U,
  in_term = in_process | in_formula,
  anywhere = in_term | in_data | starting_line,
};

struct Entry {
  unsigned where;
  const char* spellings;  // with a space between two
  const char* help;
};

// From CSPm, mCRL2, CAAL, temporal logics and programming languages. The longest spelling that fits counts, and of
// equal ones the first.
constexpr auto kEntries = std::to_array<Entry>({
    {anywhere, "-- {- (* # %", "a comment starts with `//`, or stands between `/*` and `*/`"},
    {starting_line, "*", "a comment starts with `//`; a file of CAAL must be named `x.ccs`"},
    {starting_line, "agent", "write `proc P = …`; a file of CAAL must be named `x.ccs`"},
    {starting_line, "process def", "write `proc P = …`"},
    {starting_line, "channel", "actions need no declaration: just use `a`, or `a(x)` with data"},
    {starting_line, "assert", "a claim has a name: `check name: P deadlock free`, or `check name: Spec [T= Impl`"},
    {starting_line, "init", "each claim names its own process: `check name: P deadlock free`"},
    {starting_line, "datatype nametype sort enum",
     "write `type T = {red, green}`, `type T = 1..3` or `type T = data(n: Nat) | none`"},
    {starting_line, "include", "write `import \"library.ssar\"`"},
    {starting_line, "map eqn var glob let", "write `const N = 3`, or `fun f(x: Nat) = …`; there are no variables"},
    {starting_line, "form", "write `formula F = …`"},

    {in_process, "-> → =>", "a sequence is written `a; P`, a guard `when c then P`, and a refinement `P[a ~> Q]`"},
    {in_process, "[] □", "a choice is written `P + Q`"},
    {in_process, "|~| ⊓", "an internal choice is written `tau; P + tau; Q`"},
    {in_process, "[| |[ ||[", "a parallel that synchronises on some actions is written `P ||{a, b} Q`"},
    {in_process, "[[ <- /", "a renaming is written `rename {old -> new} in P`"},
    {in_process, "/\\ [>", "there is no interrupt or timeout operator; offer the action as a choice in each state"},
    {in_process, "\\", "to hide actions write `hide {a} in P`; to restrict them, `restrict {a} in P`"},
    {in_process, "? !", "an action with data is written `a(x)`, and an input `a(?x); P`, after `act a(x: D)`"},
    {in_process, "& < <= > >=", "a guard is written `when c then P`"},
    {in_process, ":[", "write `P deadlock free` or `P divergence free`"},
    {in_process, "~ ~~ ≈ ==",
     "write `P bisimilar Q` or `P weakly bisimilar Q`; a guard is `when c then P`, and a refinement `[a ~> P]`"},
    {in_process, "allow( block( hide( rename( comm(",
     "write `only {a} in P`, `restrict {a} in P`, `hide {a} in P` or `rename {a -> b} in P`; `P ||{a} Q` synchronises"},
    {in_process, "@", "write `sum i in D . P`; `a@start` stands in formulas only"},
    {in_process, "deadlock-free deadlock_free divergence-free divergence_free",
     "write two words: `deadlock free`, `divergence free`"},
    {in_process, "weak", "write `P weakly bisimilar Q`"},
    {in_process | in_data, "<> /= ≠", "write `!=` to compare values, and `if c then P else Q` for a conditional"},
    {in_process | in_data, "mod div", "write `%` for the remainder, and `/` for division"},

    {in_formula, "-> →", "an implication is written `=>`"},
    {in_formula, "<=> <-> ⇔ ↔", "write `(F => G) && (G => F)`"},
    {in_formula, "max= min= max min", "write `nu X. F` for a greatest fixed point, and `mu X. F` for a least one"},
    {in_formula, "AG AF AX EF EG EX [] □ ◇",
     "write `[true*]F` for all states, `<true*>F` for some state, or `allruns(always eventually F)` for runs"},
    {in_formula, "deadlock divergence", "write `P deadlock free` or `P divergence free`, without `|=`"},
    {in_formula, "== != <= >=", "a condition on values is written `val(i == 1)`"},
    {in_formula, ";", "in a modality, a sequence is written `a . b`"},
    {in_formula, "[- <-", "any action but `a` is written `!a`"},
    {in_formula, "[* <*", "any action is written `true`, and any run `true*`"},
    {in_formula, "|", "write `||`; a multi-action of mCRL2 is one quoted label, `\"a|b\"`"},
    {in_formula, "~", "a negation is written `!`"},
    {in_term | in_data, "and & /\\", "a conjunction is written `&&`"},
    {in_term | in_data, "or \\/", "a disjunction is written `||`"},
    {in_term | in_data, "not", "a negation is written `!`"},

    {in_term, "()", "leave the brackets out where there is no argument"},
    {anywhere, "'", "a name cannot contain `'`; a co-action is written `'a`, and a quoted text `\"…\"`"},
    {anywhere, "\"", "a quoted label must end on its own line"},
    {anywhere, "– — ‐ ‑", "this is a typographic dash; type `-`"},
    {in_process, "-", "a name cannot contain `-`; use `_`"},
});

Where place_of(std::span<const Token> tokens, const SyntaxFailure& failure) {
  for (std::size_t at = failure.at; at-- > failure.first;) {
    if (tokens[at].kind == "|=") return in_formula;
    if (tokens[at].kind == "~>" || tokens[at].kind == ":=" || tokens[at].kind == "refined" || tokens[at].kind == "|-")
      return in_process;
  }
  const std::string_view keyword = tokens[failure.first].kind;
  if (keyword == "formula") return in_formula;
  return keyword == "const" || keyword == "fun" || keyword == "type" || keyword == "set" || keyword == "act"
             ? in_data
             : in_process;
}

// The last of the tokens from `first` on that spell exactly this text.
std::optional<std::size_t> end_of(std::string_view spelling, const Sources& sources, std::span<const Token> tokens,
                                  std::size_t first) {
  const Span start = tokens[first].span;
  if (sources.text(start.file).compare(start.begin, spelling.size(), spelling) != 0) return std::nullopt;
  std::size_t last = first;
  while (last + 1 < tokens.size() && tokens[last].span.end < start.begin + spelling.size()) ++last;
  return tokens[last].span.end == start.begin + spelling.size() ? std::optional(last) : std::nullopt;
}

}  // namespace

std::optional<Habit> find_habit(const Sources& sources, std::span<const Token> tokens, const SyntaxFailure& failure) {
  constexpr std::size_t kTokensBack = 2;
  const unsigned place = failure.at == failure.first ? 0U : place_of(tokens, failure);
  std::optional<Habit> best;
  for (std::size_t first = std::max(failure.at, failure.first + kTokensBack) - kTokensBack; first <= failure.at;
       ++first) {
    const bool may_declare = tokens[first].starts_line || first == failure.first;
    for (const Entry& entry : kEntries) {
      if ((entry.where & (place | (may_declare ? starting_line : 0U))) == 0) continue;
      for (const absl::string_view spelling : absl::StrSplit(entry.spellings, ' ')) {
        const auto last = end_of({spelling.data(), spelling.size()}, sources, tokens, first);
        if (!last) continue;
        // The parser takes a foreign word for a name, and so stops one token late.
        const bool is_name = tokens[first].kind == "NAME" || place == in_formula || spelling.back() == '(';
        const bool was_read = *last + 1 == failure.at && absl::ascii_isalpha(spelling.front()) && is_name;
        if (*last < failure.at && !was_read) continue;
        const Span span{tokens[first].span.file, tokens[first].span.begin, tokens[*last].span.end};
        if (!best || span.end - span.begin > best->span.end - best->span.begin) best = {span, entry.help};
      }
    }
  }
  return best;
}

}  // namespace ssar
