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
           "go on with the one before, end its line with an operator";
  }
  return "a declaration is a definition such as `P(x) = c!x -> P(x)`, or starts with `channel`, `datatype` or `assert`";
}

// `f(x)(y) =` or `f ::`, on one line.
bool is_definition(std::span<const Token> rest) {
  if (rest.front().kind != "NAME") return false;
  std::size_t depth = 0;
  for (const Token& token : rest.subspan(1)) {
    if (depth == 0 && token.kind != "(") return token.kind == "=" || token.kind == "::";
    if (token.starts_line) break;
    if (token.kind == "(") ++depth;
    if (token.kind == ")") --depth;
  }
  return false;
}

// What the tokens before an error say, which are sound.
struct Surroundings {
  std::size_t first = 0;  // of the declaration
  std::size_t modules = 0;
  std::size_t timed_sections = 0;
};

Surroundings surroundings_after(std::span<const Token> tokens) {
  Surroundings found;
  std::size_t lets = 0;
  std::size_t brackets = 0;
  for (std::size_t at = 0; at < tokens.size(); ++at) {
    const std::string_view kind = tokens[at].kind;
    if (kind == "let") ++lets;
    if (kind == "within") --lets;
    if (lets > 0) continue;
    const bool is_heading = tokens[found.first].kind == "Timed";
    if (kind == "{" && is_heading && brackets == 0) {
      ++found.timed_sections;
      found.first = at + 1;
    } else if (kind == "}" && brackets == 0) {
      --found.timed_sections;
    } else if (kind == "{" || kind == "(") {
      ++brackets;
    } else if (kind == "}" || kind == ")") {
      --brackets;
    } else if (kind == "module" || kind == "endmodule") {
      kind == "module" ? ++found.modules : --found.modules;
    } else if (kind == "exports" || (kind == "SEPARATOR" && !is_heading)) {
      found.first = at + 1;
    }
  }
  return found;
}

// The first token after `first` that clearly belongs to something else. Indentation tells which definitions a `let`
// without `within` was meant to hold.
std::size_t end_of_declaration(const Sources& sources, std::span<const Token> tokens, std::size_t first,
                               bool is_timed) {
  const auto column = sources.start(tokens[first].span).column;
  std::size_t in_open_let = SIZE_MAX;
  std::size_t lets = 0;
  std::size_t braces = 0;
  for (std::size_t at = first; at + 1 < tokens.size(); ++at) {
    const Token& token = tokens[at];
    const bool is_keyword = std::ranges::count(kCspmKeywords, token.kind) != 0 || token.kind == "PRINT";
    const bool ends_section =
        token.kind == "exports" || token.kind == "endmodule" || (is_timed && token.kind == "}" && braces == 0);
    const bool starts_line =
        token.starts_line || (at > first && tokens[at - 1].kind == "SEPARATOR" && tokens[at - 1].starts_line);
    const bool is_next = at > first && starts_line && (is_keyword || is_definition(tokens.subspan(at))) &&
                         sources.start(token.span).column <= column;
    if (ends_section || (is_next && (is_keyword || lets == 0))) return std::min(in_open_let, at);
    if (is_next) in_open_let = std::min(in_open_let, at);
    if (token.kind == "let") ++lets;
    if (token.kind == "within" && lets > 0 && --lets == 0) in_open_let = SIZE_MAX;
    if (token.kind == "{") ++braces;
    if (token.kind == "}" && braces > 0) --braces;
  }
  return std::min(in_open_let, tokens.size() - 1);
}

}  // namespace

std::span<const Token> faulty_cspm_declaration(const Sources& sources, std::span<const Token> tokens, std::size_t at) {
  if (sources.text(tokens[at].span) == "{-") return {};
  if (tokens.size() > 1 && tokens[tokens.size() - 2].kind == "BLOCK_COMMENT") return {};
  const auto [first, modules, timed_sections] = surroundings_after(tokens.first(at));
  const bool lacks_its_end = tokens[at].kind == kEndOfInput && modules + timed_sections > 0;
  if (lacks_its_end || tokens[first].kind == "module" || tokens[first].kind == "Timed") return {};
  return tokens.subspan(first, end_of_declaration(sources, tokens, first, timed_sections > 0) - first);
}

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
