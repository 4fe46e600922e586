#include "syntax/syntax_errors.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <string>

#include "syntax/dialects.h"
#include "syntax/habits.h"
#include "syntax/input_limits.h"
#include "syntax/spelling.h"
#include "syntax/text.h"

namespace ssar {
namespace {

using Word = std::string_view;

constexpr std::size_t kMostListedTokens = 3;
constexpr std::array<Word, 13> kDeclarationKeywords = {"import",  "fun",  "const", "type",  "act",    "set",    "proc",
                                                       "formula", "step", "hole",  "check", "refute", "require"};
constexpr std::array<Word, 10> kReservedWords = {"true", "false", "tau",  "fix",  "mu",
                                                 "nu",   "if",    "when", "then", "else"};

// What a long list of expected tokens stands for, by two of its members. The first row that fits counts.
constexpr std::array<std::array<Word, 3>, 11> kExpectedPhrases = {{
    {"|=", "bisimilar", "`|=`, `deadlock free`, `divergence free` or a relation such as `bisimilar`"},
    {"STOP", "(", "a process"},
    {"0", "(", "a process"},
    {"tau", "true", "an action formula"},
    {"NUMBER", "true", "a value"},
    {"val", "true", "a formula"},
    {"tau", "NAME", "an action"},
    {"{", "NAME", "a set"},
    {"[", "NAME", "a step"},
    {"NAME", "NAME", "a name"},
    {"often", "weak", "`weak`, `strong`, `often` or `progress`"},
}};

// How each construct is written, by the name of its rule, or the keyword of its declaration.
constexpr std::array<std::pair<Word, Word>, 29> kForms = {{
    {"parameter", "a parameter has a type, as in `P(i: 1..3, c: Colour, q: seq of Nat)`"},
    {"processPrefix",
     "write `if c then P`, `when c then P`, `sum i in D . P`, `hide {a} in P` or `rename {a -> b} in P`"},
    {"formulaPrefix", "write `<a . b*>F`, `[a]F`, `mu X. F` or `forall i in D . F`"},
    {"substitution", "a step is written `[a ~> P]`, `[a(i) ~> P for i in D]`, `[Old := New]` or `[S]`"},
    {"binder", "write `i in D`, where D is a type, a range or a list"},
    {"arguments", "write `a(1, x)`, or `a` without brackets"},
    {"equation", "write `equations { nu X = F, mu Y = G }`"},
    {"fairness", "write `weak {a}`, `strong {a}`, `often F => often G` or `progress`"},
    {"expressionPrefix", "a conditional value is written `if c then x else y`"},
    {"mapping", "write `rename {a -> b, c -> d} in P`"},
    {"import", "write `import \"library.ssar\"`"},
    {"const", "a constant has a value, as in `const N = 3` or `const Primes = {2, 3, 5}`"},
    {"type", "write `type T = 1..3`, `type T = {red, green}` or `type T = data(n: 0..3) | none`"},
    {"fun", "write `fun f(x: Nat, s: set of Nat): Nat = …`; the type of the result may be left out"},
    {"valueArm", "write `match m { data(n, _) => n, _ => 0 }`"},
    {"processArm", "write `match m { data(n, _) => P, _ => Q }`"},
    {"subscript", "write `m[k]` to read, and `m[k := v]` for a changed copy"},
    {"startParameters", "write `nu X(n: 0..3 = 0) . F`"},
    {"formulaArguments", "write `F(1, x)`, or `at(P(?x), Q(_) where x > 0)`"},
    {"act", "write `act a, b`, or `act send(m: Msg)` to give an action its types"},
    {"set", "write `set S = {a, b(1)} + T`"},
    {"proc", "a process is written like `proc P = a; (b + c); P ||| Q`"},
    {"formula", "a formula is written like `formula F = [true* . a]<b>true && G || !H`"},
    {"step", "write `step S = [a ~> b; c]`"},
    {"hole", "write `hole X: {a, b}`"},
    {"check", "a claim is written like `check name: P |= F refined by S`"},
    {"refute", "a claim is written like `refute name: P |= F refined by S`"},
    {"require", "write `require name: P |= F`"},
    {"stepUse", "write `refined by S, [a ~> b; c]`"},
}};

bool opens(Word kind) { return kind == "(" || kind == "[" || kind == "{"; }
bool closes(Word kind) { return kind == ")" || kind == "]" || kind == "}"; }

bool starts_declaration(Grammar grammar, std::span<const Token> tokens, std::size_t at) {
  if (grammar != Grammar::ssar_file) return grammar == Grammar::ccs_file && tokens[at - 1].kind == ";";
  if (!tokens[at].starts_line || !is_declaration_keyword(tokens[at].kind) || at + 2 >= tokens.size()) return false;
  if (tokens[at].kind == "import") return tokens[at + 1].kind == "STRING";
  const Word third = tokens[at + 2].kind;
  return tokens[at + 1].kind == "NAME" || third == "=" || third == ":";
}

std::string describe_token(const Sources& sources, const Token& token) {
  if (token.kind == kEndOfInput) return "the end of the text";
  const Word text = sources.text(token.span);
  return token.kind == "OTHER" ? describe_character(text) : fmt::format("`{}`", abbreviate(text));
}

std::string describe_kind(Word kind) {
  if (kind == kEndOfInput) return "the end of the text";
  if (kind == "STRING") return "a quoted text";
  if (kind == "NUMBER") return "a number";
  if (kind == "CAPITAL_NAME") return "a name that starts with a capital";
  return kind == "NAME" ? "a name" : fmt::format("`{}`", kind);
}

bool expects(const SyntaxFailure& failure, Word kind) { return std::ranges::count(failure.expected, kind) != 0; }

std::string describe_expected(const SyntaxFailure& failure) {
  if (failure.grammar == Grammar::ccs_file && failure.at == failure.first) return "a declaration";
  for (const auto& [one, other, phrase] : kExpectedPhrases) {
    if (expects(failure, one) && expects(failure, other)) return std::string(phrase);
  }
  if (failure.expected.size() > kMostListedTokens) return {};
  std::string text;
  for (const Word kind : failure.expected) text += (text.empty() ? "" : " or ") + describe_kind(kind);
  return text;
}

const Token* open_bracket(std::span<const Token> tokens) {
  std::vector<const Token*> open;
  for (const Token& token : tokens) {
    if (opens(token.kind)) open.push_back(&token);
    if (closes(token.kind) && !open.empty()) open.pop_back();
  }
  return open.empty() ? nullptr : open.back();
}

const char* mcf_help(Word kind, Word rule) {
  if (rule == "variables" || rule == "sort") return "a data variable has a named sort, as in `forall d: D, n: Nat . F`";
  if (rule == "startParameters" || rule == "parameter") return "write `nu X(n: Nat = 0, q: List(D) = []) . F`";
  if (kind == "(" || rule.starts_with("expression") || rule == "application" || rule == "datum")
    return "of mCRL2's data, numbers, Booleans, lists, finite sets and constructors are read";
  return "an .mcf file holds one formula of mCRL2, without data declarations, time or quantities";
}

bool lacks_keyword(std::span<const Token> tokens, std::size_t at) {
  if (tokens[at].kind != "NAME" || !tokens[at].starts_line) return false;
  if (tokens[at + 1].kind == "(") {
    while (tokens[at].kind != ")" && at + 2 < tokens.size() && !tokens[at + 1].starts_line) ++at;
  }
  return tokens[at + 1].kind == "=";
}

// A bracket, a keyword, a claim's name or a `;` that is left out.
std::optional<std::string> help_for_omission(const Sources& sources, std::span<const Token> tokens,
                                             const SyntaxFailure& failure) {
  const Token& token = tokens[failure.at];
  const Word keyword = tokens[failure.first].kind;
  if (closes(token.kind)) {
    const Token* bracket = open_bracket(tokens.subspan(failure.first, failure.at - failure.first));
    if (bracket == nullptr) return "no bracket is open here";
    if (Word("()[]{}").find(std::string(bracket->kind).append(token.kind)) == Word::npos) {
      const Position start = sources.start(bracket->span);
      return fmt::format("the `{}` at line {}, column {} is still open", bracket->kind, start.line, start.column);
    }
  }
  if (lacks_keyword(tokens, failure.at)) {
    return fmt::format(
        "a declaration starts with its keyword, as in `proc {0} = …`, `formula {0} = …` or `const {0} = …`",
        abbreviate(sources.text(token.span)));
  }
  if (token.kind == "=" && expects(failure, "then")) return "values are compared with `==`";
  if (failure.at <= failure.first + 2 && (keyword == "check" || keyword == "refute" || keyword == "require"))
    return fmt::format("a claim starts with a one-word name and a colon: `{} name: P |= F`", keyword);
  const bool ends_process = failure.at > failure.first + 2 && keyword == "proc" &&
                            (tokens[failure.at - 1].kind == "NAME" || tokens[failure.at - 1].kind == ")");
  const bool may_go_on = failure.rule.empty() || failure.rule == "processAtom";
  if (ends_process && may_go_on && (token.kind == "NAME" || token.kind == "," || token.kind == "(")) {
    return "an operator is missing: `P; Q` is a sequence, `P + Q` a choice, and `P ||| Q` a parallel";
  }
  return std::nullopt;
}

// After a stray `;`, the first word of a faulty declaration is read as an action of the one before.
std::optional<std::size_t> swallowed_declaration(const Sources& sources, std::span<const Token> tokens,
                                                 const SyntaxFailure& failure) {
  std::size_t at = failure.at;
  while (at > failure.first && !tokens[at].starts_line) --at;
  if (at == failure.first || at == failure.at || tokens[at].kind != "NAME" || tokens[at - 1].kind != ";")
    return std::nullopt;
  Suggestion keyword(sources.text(tokens[at].span));
  for (const Word kind : kDeclarationKeywords) keyword.offer(kind);
  const bool is_misspelt = keyword.found() && tokens[at + 1].kind == "NAME";
  return is_misspelt || lacks_keyword(tokens, at) ? std::optional(at) : std::nullopt;
}

Suggestion keyword_meant(Word text, const SyntaxFailure& failure) {
  Suggestion keyword(text);
  for (const Word kind : failure.expected) {
    if (kind.front() >= 'a' && kind.front() <= 'z') keyword.offer(kind);
  }
  if (failure.rule.empty()) {
    for (const Word kind : kDeclarationKeywords) keyword.offer(kind);
    keyword.offer("refined");
    keyword.offer("assuming");
  }
  return keyword;
}

std::string syntax_help(const Sources& sources, std::span<const Token> tokens, const SyntaxFailure& failure) {
  const Token& token = tokens[failure.at];
  const Word text = sources.text(token.span);
  if (text == kReplacementCharacter) return "save the file as UTF-8";
  if (failure.grammar == Grammar::mcf_file) return mcf_help(token.kind, failure.rule);
  if (failure.grammar == Grammar::ccs_file) {
    return "a declaration is `P = a.'b.Q + (R | 0) \\ {a};`: a process starts with a capital, an action does not and "
           "is followed by `.`";
  }
  if (token.kind == "OTHER") return "remove it, or put it in a comment or a quoted label";
  if (token.kind == "else" && failure.at == failure.first) return "no `;` stands before an `else`";
  if (std::ranges::count(kReservedWords, token.kind) != 0 &&
      (expects(failure, "NAME") || failure.at == failure.first)) {
    return fmt::format("`{}` is a reserved word, so it cannot be a name", text);
  }
  const Suggestion keyword = keyword_meant(text, failure);
  if (token.kind == "NAME" && keyword.found()) return keyword.help();
  if (auto help = help_for_omission(sources, tokens, failure)) return std::move(*help);
  if (!failure.rule.empty() || !token.starts_line) {
    for (const Word construct : {failure.rule, tokens[failure.first].kind}) {
      const auto* const form = std::ranges::find(kForms, construct, &std::pair<Word, Word>::first);
      if (form != kForms.end()) return std::string(form->second);
    }
  }
  if (failure.grammar != Grammar::ssar_file) return "give one term of the .ssar language, in quotes for the shell";
  return "a declaration starts with `proc`, `formula`, `step`, `check`, `refute`, `require`, `const`, `type`, `fun`, "
         "`set`, "
         "`act`, `hole` or `import`";
}

}  // namespace

std::optional<Diagnostic> find_lexical_fault(std::span<const Token> tokens) {
  std::size_t depth = 0;
  for (const Token& token : tokens) {
    if (token.kind == "/*") {
      return Diagnostic{Severity::error, token.span, "this comment is never closed", "end it with `*/`"};
    }
    if (closes(token.kind) && depth > 0) --depth;
    if (opens(token.kind) && ++depth > kMaxBracketDepth) {
      return Diagnostic{Severity::error, token.span,
                        fmt::format("brackets are nested more than {} deep, which is the limit", kMaxBracketDepth),
                        "leave out the brackets around a chain of one operator, or name the inner parts"};
    }
  }
  return std::nullopt;
}

bool is_declaration_keyword(std::string_view kind) { return std::ranges::count(kDeclarationKeywords, kind) != 0; }

std::size_t next_declaration(Grammar grammar, std::span<const Token> tokens, std::size_t first) {
  std::size_t at = first + 1;
  while (at + 1 < tokens.size() && !starts_declaration(grammar, tokens, at)) ++at;
  return std::min(at, tokens.size() - 1);
}

Diagnostic explain_syntax_failure(const Sources& sources, std::span<const Token> tokens, const SyntaxFailure& failure) {
  if (auto dialect = explain_dialect(sources, tokens, failure)) return std::move(*dialect);
  const std::size_t end = next_declaration(failure.grammar, tokens, failure.first);
  if (failure.at > end) {
    // The keyword of the next declaration was read as an action.
    const Token& last = tokens[end - 1];
    return {Severity::error, last.span,
            fmt::format("this declaration ends too early, after {}", describe_token(sources, last)),
            "finish it before the next declaration starts"};
  }
  const Token* bracket = open_bracket(tokens.subspan(failure.first, failure.at - failure.first));
  if (bracket != nullptr && failure.at == end) {
    return {Severity::error, bracket->span, fmt::format("this `{}` is never closed", bracket->kind),
            fmt::format("close it by the end of line {}", sources.start(tokens[end - 1].span).line)};
  }
  if (failure.grammar != Grammar::ccs_file && failure.grammar != Grammar::mcf_file) {
    if (const auto start = swallowed_declaration(sources, tokens, failure))
      return explain_syntax_failure(sources, tokens, {.first = *start, .at = *start});
    if (const auto habit = failure.at < end ? find_habit(sources, tokens, failure) : std::nullopt) {
      return {Severity::error, habit->span, fmt::format("`{}` has no meaning here", sources.text(habit->span)),
              habit->help};
    }
  }
  const std::string found = describe_token(sources, tokens[failure.at]);
  if (tokens[failure.at].kind == "UNSUPPORTED") {
    return {Severity::error, tokens[failure.at].span,
            fmt::format("{} needs mCRL2's data or time, which are not supported", found),
            syntax_help(sources, tokens, failure)};
  }
  const std::string expected = describe_expected(failure);
  Diagnostic result{Severity::error, tokens[failure.at].span, fmt::format("expected {}, found {}", expected, found),
                    syntax_help(sources, tokens, failure)};
  const Suggestion keyword = keyword_meant(sources.text(result.span), failure);
  if (result.help == keyword.help()) result.edits = keyword.edits(result.span);
  if (expected.empty()) {
    result.message = fmt::format("did not expect {}", found);
    if (failure.at > failure.first) result.message += " after " + describe_token(sources, tokens[failure.at - 1]);
  }
  const bool follows_line =
      failure.at == end || (tokens[failure.at].starts_line && failure.expected == std::vector<Word>{";"});
  if (follows_line && failure.at > failure.first) result.span = tokens[failure.at - 1].span;
  return result;
}

}  // namespace ssar
