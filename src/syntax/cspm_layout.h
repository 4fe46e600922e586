// For parse_tree.cpp only, as it sees ANTLR.
#pragma once

#include <CspmLexer.h>
#include <CspmParser.h>
#include <antlr4-runtime.h>

#include <algorithm>
#include <deque>
#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "syntax/cspm_errors.h"

namespace ssar {

// The part of CSPM's lexer that needs memory: comments nest, a line end may separate two declarations, and `<` and `>`
// compare or enclose a sequence.
class CspmLayout : public ssar_grammar::CspmLexer {
 public:
  using CspmLexer::CspmLexer;

  std::unique_ptr<antlr4::Token> nextToken() override {
    if (ready_.empty()) lay_out(next_outside_comments());
    std::unique_ptr<antlr4::Token> next = std::move(ready_.front());
    ready_.pop_front();
    return next;
  }

 private:
  using Made = ssar_grammar::CspmParser;
  using Word = std::unique_ptr<antlr4::CommonToken>;
  enum class Inside { declarations, sequence, brackets };

  static bool is_among(std::string_view text, std::initializer_list<std::string_view> words) {
    return std::ranges::find(words, text) != words.end();
  }

  Word next_outside_comments() {
    for (;;) {
      Word word(static_cast<antlr4::CommonToken*>(CspmLexer::nextToken().release()));
      if (word->getType() != BLOCK_COMMENT || !skip_comment()) return word;
    }
  }

  bool skip_comment() {
    auto* reader = getInterpreter<antlr4::atn::LexerATNSimulator>();
    for (std::size_t depth = 1; depth > 0; reader->consume(_input)) {
      if (_input->LA(1) == antlr4::Token::EOF) return false;
      const bool opens = _input->LA(1) == '{' && _input->LA(2) == '-';
      if (!opens && (_input->LA(1) != '-' || _input->LA(2) != '}')) continue;
      depth = opens ? depth + 1 : depth - 1;
      reader->consume(_input);
    }
    return true;
  }

  void lay_out(Word word) {
    const std::string text = word->getText();
    if (separates(*word, text)) {
      ready_.push_back(getTokenFactory()->create({this, _input}, Made::SEPARATOR, "", antlr4::Token::DEFAULT_CHANNEL,
                                                 word->getStartIndex(), word->getStartIndex() - 1, word->getLine(), 0));
      starts_declaration_ = true;
      ends_operand_ = false;
    }
    if (text == "print" && starts_declaration_ && is_before_operand()) word->setType(Made::PRINT);
    if ((text == "<" || text == "<-") && (!ends_operand_ || follows_property_)) cut_to_bracket(*word, Made::OPEN);
    if (open_.back() == Inside::sequence && (text == ">" || (text == ">=" && _input->LA(1) == '='))) {
      cut_to_bracket(*word, Made::CLOSE);
    }
    follow_brackets(word->getType(), text);
    const std::size_t kind = word->getType();
    follows_property_ = kind == PROPERTY;
    ends_operand_ = kind == NAME || kind == NUMBER || kind == CHARACTER || kind == STRING || kind == PROPERTY ||
                    kind == Made::CLOSE || is_among(text, {"_", ")", "}", "|}", "|)", "]]", "endmodule"});
    last_line_ = getLine();
    ready_.push_back(std::move(word));
  }

  bool separates(const antlr4::Token& word, const std::string& text) const {
    if (!ends_operand_ || open_.back() != Inside::declarations) return false;
    if (std::ranges::count(kCspmKeywords, text) != 0) return true;
    return word.getLine() != last_line_ && (word.getType() == NAME || is_among(text, {"(", "{", "{|", "<", "-", "#"}));
  }

  bool is_before_operand() {
    ssize_t ahead = 1;
    while (_input->LA(ahead) == ' ' || _input->LA(ahead) == '\t') ++ahead;
    return ahead > 1 && _input->LA(ahead) != '=' && _input->LA(ahead) != ':';
  }

  // The rest of the token is read again.
  void cut_to_bracket(antlr4::CommonToken& word, std::size_t kind) {
    word.setType(kind);
    word.setStopIndex(word.getStartIndex());
    _input->seek(word.getStartIndex() + 1);
    hitEOF = false;
  }

  void follow_brackets(std::size_t kind, const std::string& text) {
    starts_declaration_ = text == "let" || text == "exports" || (text == "{" && timed_at_ == open_.size());
    if (text == "Timed") {
      timed_at_ = open_.size();
    } else if (starts_declaration_ && text != "exports") {
      if (text == "{") timed_at_ = 0;
      open_.push_back(Inside::declarations);
    } else if (kind == Made::OPEN) {
      open_.push_back(Inside::sequence);
    } else if (kind == MAP || is_among(text, {"(", "{", "{|", "[", "[[", "[|", "[+", "/+", "if"})) {
      open_.push_back(Inside::brackets);
    } else if (open_.size() > 1 && (kind == Made::CLOSE || is_among(text, {")", "}", "|}", "|)", "]", "]]", "|]", "|>",
                                                                           "+]", "+\\", "else", "within"}))) {
      open_.pop_back();
    }
  }

  std::deque<std::unique_ptr<antlr4::Token>> ready_;
  std::vector<Inside> open_{Inside::declarations};
  std::size_t timed_at_ = 0;  // the depth at which the next `{` opens a Timed section
  std::size_t last_line_ = 0;
  bool starts_declaration_ = true;
  bool ends_operand_ = false;
  bool follows_property_ = false;
};

}  // namespace ssar
