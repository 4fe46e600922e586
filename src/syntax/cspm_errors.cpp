#include "syntax/cspm_errors.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "syntax/text.h"

namespace ssar {
namespace {

constexpr std::array<std::array<std::string_view, 2>, 10> kCspmBrackets = {{
    {"(", ")"},
    {"{", "}"},
    {"{|", "|}"},
    {"[", "]"},
    {"[[", "]]"},
    {"[|", "|]"},
    {"[|", "|>"},
    {"OPEN", "CLOSE"},
    {"let", "within"},
    {"if", "else"},
}};

// The innermost one that is open after these tokens.
const Token* unclosed_in(std::span<const Token> tokens) {
  std::vector<const Token*> open;
  for (const Token& token : tokens) {
    const auto closes_last = [&](const auto& pair) { return pair[0] == open.back()->kind && pair[1] == token.kind; };
    if (!open.empty() && std::ranges::any_of(kCspmBrackets, closes_last)) {
      open.pop_back();
    } else if (std::ranges::any_of(kCspmBrackets, [&](const auto& pair) { return pair[0] == token.kind; })) {
      open.push_back(&token);
    }
  }
  return open.empty() ? nullptr : open.back();
}

std::string cspm_help(const Sources& sources, std::span<const Token> tokens, const SyntaxFailure& failure) {
  const Token& token = tokens[failure.at];
  if (sources.text(token.span) == kReplacementCharacter) return "save the file as UTF-8";
  if (token.kind == "OTHER") return "remove it, or put it in a comment";
  if (failure.at > 0 && tokens[failure.at - 1].kind == "CLOSE") {
    return "`>` closes a sequence; inside one, put a comparison in brackets, as in `<x | x <- s, (x > 2)>`";
  }
  if (const Token* open = unclosed_in(tokens.first(failure.at))) {
    const Position start = sources.start(open->span);
    return fmt::format("the `{}` at line {}, column {} is still open", sources.text(open->span), start.line,
                       start.column);
  }
  if (failure.rule == "declaration" && (token.kind == "SEPARATOR" || token.kind == kEndOfInput)) {
    return "a line that starts with a name, `(`, `{`, `<`, `#` or `-` starts a declaration, such as `P = a -> P`; to "
           "go "
           "on with the one before, end its line with an operator";
  }
  return "a declaration is a definition such as `P(x) = c!x -> P(x)`, or starts with `channel`, `datatype` or `assert`";
}

}  // namespace

Diagnostic explain_cspm_failure(const Sources& sources, std::span<const Token> tokens, const SyntaxFailure& failure) {
  const Token& token = tokens[failure.at];
  if (sources.text(token.span) == "{-") {
    return {Severity::error, token.span, "this comment is never closed",
            "end it with `-}`; a set that starts with a negative number is written `{ -1 }`"};
  }
  const auto described = [&](const Token& one) {
    return one.kind == "OTHER" ? describe_character(sources.text(one.span))
                               : fmt::format("`{}`", abbreviate(sources.text(one.span)));
  };
  Diagnostic result{Severity::error, token.span, {}, cspm_help(sources, tokens, failure)};
  if (token.kind != "SEPARATOR" && token.kind != kEndOfInput) {
    result.message = "did not expect " + described(token);
    if (failure.at > 0 && tokens[failure.at - 1].kind != "SEPARATOR")
      result.message += " after " + described(tokens[failure.at - 1]);
  } else if (failure.at > 0) {
    result.span = tokens[failure.at - 1].span;
    result.message = "this declaration ends too early, after " + described(tokens[failure.at - 1]);
  } else {
    result.message = "expected a process, found the end of the text";
  }
  return result;
}

}  // namespace ssar
