// The only file that sees ANTLR.
#include "syntax/parse_tree.h"

#include <CcsLexer.h>
#include <CcsParser.h>
#include <McfLexer.h>
#include <McfParser.h>
#include <SsarLexer.h>
#include <SsarParser.h>
#include <antlr4-runtime.h>

#include <algorithm>
#include <array>
#include <string>

#include "base/stack.h"
#include "base/statistics.h"
#include "syntax/cspm_errors.h"
#include "syntax/cspm_layout.h"
#include "syntax/input_limits.h"
#include "syntax/syntax_errors.h"
#include "syntax/text.h"

namespace ssar {
namespace {

// The tokens that have several spellings, and so a symbolic name in the grammar.
constexpr std::array<std::pair<std::string_view, std::string_view>, 15> kAsciiSpellings = {{
    {"TRUE", "true"},
    {"FALSE", "false"},
    {"TAU", "tau"},
    {"MU", "mu"},
    {"NU", "nu"},
    {"AND", "&&"},
    {"OR", "||"},
    {"NOT", "!"},
    {"IMPLIES", "=>"},
    {"LT", "<"},
    {"GT", ">"},
    {"BECOMES", "~>"},
    {"REPLACED_BY", ":="},
    {"MODELS", "|="},
    {"PROVES", "|-"},
}};

std::vector<std::string> token_kinds(const antlr4::dfa::Vocabulary& vocabulary) {
  std::vector<std::string> kinds;
  for (std::size_t type = 0; type <= vocabulary.getMaxTokenType(); ++type) {
    const std::string literal(vocabulary.getLiteralName(type));
    std::string kind =
        literal.empty() ? std::string(vocabulary.getSymbolicName(type)) : literal.substr(1, literal.size() - 2);
    if (kind.size() == 2 && kind.front() == '\\') kind.erase(0, 1);
    for (const auto& [symbol, spelling] : kAsciiSpellings) {
      if (kind == symbol) kind = spelling;
    }
    kinds.push_back(std::move(kind));
  }
  return kinds;
}

// One comment or quoted text may be the whole file, so the limits are watched for each character.
class WatchedCharacters : public antlr4::ANTLRInputStream {
 public:
  WatchedCharacters(std::string_view text, Budget& budget) : budget_(budget) {
    const std::size_t points = count_code_points(text);
    budget.reserve_memory(points * sizeof(char32_t));
    _data.reserve(points);
    while (!text.empty()) {
      budget.tick();
      _data.push_back(take_utf8(text));
    }
  }

  void consume() override {
    budget_.tick();
    ANTLRInputStream::consume();
  }

 private:
  Budget& budget_;
};

// Prediction reads ahead only while some rule can go on, so the farthest token read is the one at fault.
class WatchedTokens : public antlr4::CommonTokenStream {
 public:
  WatchedTokens(antlr4::TokenSource* source, Budget& budget) : CommonTokenStream(source), budget_(budget) {}

  void consume() override {
    budget_.tick();
    guard_stack();
    CommonTokenStream::consume();
    farthest_ = std::max(farthest_, index());
  }
  void restart_at(std::size_t position) {
    seek(position);
    farthest_ = position;
  }
  std::size_t farthest() const { return farthest_; }

 private:
  Budget& budget_;
  std::size_t farthest_ = 0;
};

// Stops at the first error, having noted what the parser was looking for.
class StopAtError : public antlr4::DefaultErrorStrategy {
 public:
  struct Stopped : std::exception {
    std::size_t at = 0;
    std::size_t rule = 0;
    std::vector<ssize_t> expected;
  };

  void reportError(antlr4::Parser* parser, const antlr4::RecognitionException& /*error*/) override { stop(parser); }
  antlr4::Token* recoverInline(antlr4::Parser* parser) override { stop(parser); }
  void sync(antlr4::Parser* /*parser*/) override {}

 private:
  [[noreturn]] static void stop(antlr4::Parser* parser) {
    Stopped stopped;
    stopped.at = parser->getCurrentToken()->getTokenIndex();
    stopped.rule = parser->getContext()->getRuleIndex();
    stopped.expected = parser->getExpectedTokens().toList();
    throw std::move(stopped);
  }
};

template <typename Lexer, typename Parser>
class TreeReader {
 public:
  TreeReader(Grammar grammar, const Sources& sources, FileId file, Budget& budget, Diagnostics& diagnostics)
      : TreeReader(grammar, sources, file, sources.text(file), budget, diagnostics) {}
  // `text` is that of the file, or differs from it only by blanks.
  TreeReader(Grammar grammar, const Sources& sources, FileId file, std::string_view text, Budget& budget,
             Diagnostics& diagnostics)
      : grammar_(grammar),
        sources_(sources),
        diagnostics_(diagnostics),
        input_(text, budget),
        lexer_(&input_),
        stream_(&lexer_, budget),
        parser_(&stream_),
        kinds_(token_kinds(parser_.getVocabulary())) {
    lexer_.removeErrorListeners();
    parser_.removeErrorListeners();
    parser_.setErrorHandler(std::make_shared<StopAtError>());
    parser_.template getInterpreter<antlr4::atn::ParserATNSimulator>()->setPredictionMode(
        antlr4::atn::PredictionMode::SLL);
    read_tokens(file, text);
  }

  std::span<const Token> tokens() const { return tokens_; }
  // The token at which the last syntax error was met.
  std::optional<std::size_t> stopped_at() const { return stopped_at_; }

  template <typename Rule>
  bool read_whole(Rule rule, const ParseListener& listener) {
    return !refuse_lexical_fault() && read_one(rule, 0, listener);
  }

  template <typename Rule>
  bool read_declarations(Rule rule, const ParseListener& listener) {
    if (refuse_lexical_fault()) {
      is_cut_short_ = diagnostics_.back().span == tokens_.back().span;
      if (!is_cut_short_) return false;
      tokens_.back().kind = kEndOfInput;
    }
    for (std::size_t at = 0; tokens_[at].kind != kEndOfInput;) {
      if (diagnostics_.size() > kMaxErrors) return false;
      if (tokens_[at].kind == ";") {
        ++at;
      } else if (!is_between_declarations(at)) {
        diagnostics_.push_back(explain_syntax_failure(sources_, tokens_, {.grammar = grammar_, .first = at, .at = at}));
        at = skip(at, next_declaration(grammar_, tokens_, at), listener);
      } else {
        at = read_one(rule, at, listener) ? stream_.index()
                                          : skip(at, next_declaration(grammar_, tokens_, at), listener);
      }
    }
    return !is_cut_short_;
  }

 private:
  // ANTLR counts code points, and spans count bytes.
  void read_tokens(FileId file, std::string_view text) {
    std::size_t point = 0;
    std::uint32_t byte = 0;
    const auto offset_of = [&](std::size_t wanted) {
      for (; point < wanted && byte < text.size(); ++point) {
        ++byte;
        while (byte < text.size() && (static_cast<unsigned char>(text[byte]) & 0xC0U) == 0x80U) ++byte;
      }
      return byte;
    };
    std::size_t line = 0;
    while (tokens_.empty() || (tokens_.back().kind != kEndOfInput && tokens_.back().kind != "/*")) {
      if (!tokens_.empty()) stream_.consume();
      const antlr4::Token* token = stream_.LT(1);
      const std::uint32_t begin = offset_of(token->getStartIndex());
      tokens_.push_back(
          {kind_of(token->getType()), {file, begin, offset_of(token->getStopIndex() + 1)}, token->getLine() != line});
      line = token->getLine();
    }
  }

  std::string_view kind_of(std::size_t type) const { return type < kinds_.size() ? kinds_[type] : kEndOfInput; }

  std::size_t skip(std::size_t first, std::size_t end, const ParseListener& listener) const {
    if (listener.skip) listener.skip(std::span(tokens_).subspan(first, end - first));
    return end;
  }

  bool refuse_lexical_fault() {
    const std::optional<Diagnostic> fault = find_lexical_fault(tokens_);
    if (fault) diagnostics_.push_back(*fault);
    return fault.has_value();
  }

  // Only the declarations of an .ssar file have no terminator.
  bool is_between_declarations(std::size_t at) const {
    const std::string_view kind = tokens_[at].kind;
    return grammar_ != Grammar::ssar_file || kind == ";" || kind == kEndOfInput || is_declaration_keyword(kind);
  }

  template <typename Rule>
  bool read_one(Rule rule, std::size_t first, const ParseListener& listener) {
    parser_.reset();
    stream_.restart_at(first);
    SyntaxFailure failure{.grammar = grammar_, .first = first};
    try {
      antlr4::ParserRuleContext* context = (parser_.*rule)();
      if (is_between_declarations(stream_.index())) {
        const ParseTree tree = convert(context);
        // ANTLR's own tree is several times as large, and the next stage can use its memory.
        const std::size_t next = stream_.index();
        parser_.reset();
        stream_.restart_at(next);
        listener.accept(tree);
        return true;
      }
    } catch (const StopAtError::Stopped& stopped) {
      failure.rule = parser_.getRuleNames()[stopped.rule];
      if (stopped.at == stream_.farthest()) {
        for (const ssize_t type : stopped.expected) failure.expected.push_back(kind_of(static_cast<std::size_t>(type)));
      }
    } catch (const InputError& error) {
      diagnostics_.push_back(error.diagnostic());
      skip(first, stream_.index(), listener);
      return true;
    }
    stopped_at_ = failure.at = stream_.farthest();
    if (!is_cut_short_ || failure.at + 1 < tokens_.size())
      diagnostics_.push_back(
          (is_cspm(grammar_) ? explain_cspm_failure : explain_syntax_failure)(sources_, tokens_, failure));
    return false;
  }

  ParseTree convert(antlr4::tree::ParseTree* tree) {
    guard_stack();
    // No rule matches the empty text, so only a token has no children.
    if (tree->children.empty()) {
      const Token& token = tokens_[static_cast<std::size_t>(tree->getSourceInterval().a)];
      return {token.kind, token.span, {}};
    }
    ParseTree result{parser_.getRuleNames()[static_cast<antlr4::RuleContext*>(tree)->getRuleIndex()], {}, {}};
    result.children.reserve(tree->children.size());
    for (antlr4::tree::ParseTree* child : tree->children) result.children.push_back(convert(child));
    result.span = result.children.front().span;
    result.span.end = result.children.back().span.end;
    return result;
  }

  Grammar grammar_;
  const Sources& sources_;
  Diagnostics& diagnostics_;
  WatchedCharacters input_;
  Lexer lexer_;
  WatchedTokens stream_;
  Parser parser_;
  std::vector<std::string> kinds_;
  std::vector<Token> tokens_;
  std::optional<std::size_t> stopped_at_;
  bool is_cut_short_ = false;  // by a comment that is never closed
};

// Brackets tell which line ends separate declarations, so one that an error leaves open spoils all later tokens. The
// faulty declaration is therefore blanked, and the text read again.
bool parse_script(const Sources& sources, FileId file, Budget& budget, Diagnostics& diagnostics,
                  const ParseListener& listener) {
  std::string text = sources.text(file);
  while (diagnostics.size() <= kMaxErrors) {
    TreeReader<CspmLayout, ssar_grammar::CspmParser> reader(Grammar::cspm_file, sources, file, text, budget,
                                                            diagnostics);
    if (reader.read_whole(&ssar_grammar::CspmParser::script, listener)) return true;
    const std::optional<std::size_t> at = reader.stopped_at();
    const auto faulty = at ? faulty_cspm_declaration(sources, reader.tokens(), *at) : std::span<const Token>{};
    if (faulty.empty()) break;
    if (listener.skip) listener.skip(faulty);
    // An open `let` takes in the declarations behind it, so the parser stops far from the cause.
    if (*at > static_cast<std::size_t>(&faulty.back() - reader.tokens().data()) + 2) {
      diagnostics.back() = {Severity::error, faulty.back().span, "this declaration ends too early",
                            "each `let` needs its `within`, and each bracket its partner"};
    }
    std::replace_if(
        text.begin() + faulty.front().span.begin, text.begin() + faulty.back().span.end,
        [](char byte) { return byte != '\n'; }, ' ');
  }
  return false;
}

}  // namespace

bool parse(Grammar grammar, const Sources& sources, FileId file, Budget& budget, Diagnostics& diagnostics,
           const ParseListener& listener) {
  const PhaseTimer timer("parse");
  timer.count("bytes", sources.text(file).size());
  namespace generated = ssar_grammar;
  if (grammar == Grammar::ccs_file) {
    TreeReader<generated::CcsLexer, generated::CcsParser> reader(grammar, sources, file, budget, diagnostics);
    return reader.read_declarations(&generated::CcsParser::declaration, listener);
  }
  if (grammar == Grammar::cspm_file) return parse_script(sources, file, budget, diagnostics, listener);
  if (grammar == Grammar::cspm_expression) {
    TreeReader<CspmLayout, generated::CspmParser> reader(grammar, sources, file, budget, diagnostics);
    return reader.read_whole(&generated::CspmParser::wholeExpression, listener);
  }
  if (grammar == Grammar::mcf_file) {
    TreeReader<generated::McfLexer, generated::McfParser> reader(grammar, sources, file, budget, diagnostics);
    return reader.read_whole(&generated::McfParser::wholeFormula, listener);
  }
  TreeReader<generated::SsarLexer, generated::SsarParser> reader(grammar, sources, file, budget, diagnostics);
  if (grammar == Grammar::ssar_file) return reader.read_declarations(&generated::SsarParser::declaration, listener);
  if (grammar == Grammar::ssar_process) return reader.read_whole(&generated::SsarParser::wholeProcess, listener);
  return reader.read_whole(&generated::SsarParser::wholeExpression, listener);
}

}  // namespace ssar
