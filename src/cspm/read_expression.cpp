#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "base/stack.h"
#include "cspm/read.h"

namespace ssar::cspm {
namespace {

// From the loosest to the tightest.
enum Level : int {
  kNoOperator = -1,
  kLoosest,
  kBoth,
  kHiding,
  kInterleaving,
  kParallel,
  kInternal,
  kExternal,
  kInterrupt,
  kTimeout,
  kSequence,
  kPrefix,
  kDot,
  kOr,
  kAnd,
  kNot,
  kComparison,
  kSum,
  kProduct,
  kLength,
  kConcatenation,
};

struct Infix {
  std::string_view sign;
  Op op;
  Level level;
};

constexpr std::array<Infix, 34> kInfixes = {{
    {":", Op::generator, kNoOperator},
    {"@@", Op::both, kBoth},
    {"\\", Op::hide, kHiding},
    {"|\\", Op::project, kHiding},
    {"|||", Op::parallel, kInterleaving},
    {"[|", Op::parallel, kParallel},
    {"[", Op::linked, kParallel},
    {"|~|", Op::internal, kInternal},
    {"[]", Op::external, kExternal},
    {"[+", Op::external, kExternal},
    {"/\\", Op::interrupt, kInterrupt},
    {"/+", Op::interrupt, kInterrupt},
    {"[>", Op::timeout, kTimeout},
    {";", Op::sequence, kSequence},
    {"&", Op::guard, kPrefix},
    {"->", Op::prefix, kPrefix},
    {"?", Op::prefix, kPrefix},
    {"!", Op::prefix, kPrefix},
    {"$", Op::prefix, kPrefix},
    {".", Op::dot, kDot},
    {"or", Op::disjunction, kOr},
    {"and", Op::conjunction, kAnd},
    {"==", Op::equal, kComparison},
    {"!=", Op::unequal, kComparison},
    {"<", Op::less, kComparison},
    {"<=", Op::at_most, kComparison},
    {">", Op::greater, kComparison},
    {">=", Op::at_least, kComparison},
    {"+", Op::add, kSum},
    {"-", Op::subtract, kSum},
    {"*", Op::multiply, kProduct},
    {"/", Op::divide, kProduct},
    {"%", Op::remainder, kProduct},
    {"^", Op::concatenation, kConcatenation},
}};

const Infix& infix_of(std::string_view sign) { return *std::ranges::find(kInfixes, sign, &Infix::sign); }

}  // namespace

// Gives one flat expression its structure, by precedence climbing.
class Reader::Operators {
 public:
  Operators(Reader& reader, const ParseTree& tree, std::size_t skipped) : reader_(reader), next_(skipped) {
    for (const ParseTree& child : tree.children) {
      if (child.kind == "infix") {
        items_.push_back(&child);
        continue;
      }
      for (const ParseTree& part : child.children) items_.push_back(&part);
    }
  }

  Expr* whole() {
    Expr* result = climb(kLoosest);
    if (next_ == items_.size()) return result;
    throw InputError(items_[next_]->span, "did not expect `:` here",
                     "it restricts an input, as in `c?x:S`, or binds a replicated operator, as in `[] x:S @ P`");
  }

  Expr* statement() {
    Expr* first = climb(kLoosest);
    if (!take(":")) return first;
    return node(Op::generator, 0, {first, whole()});
  }

 private:
  std::string_view sign() const { return next_ < items_.size() ? reader_.text((*items_[next_])[0]) : ":"; }

  bool take(std::string_view wanted) {
    if (next_ == items_.size() || sign() != wanted) return false;
    ++next_;
    return true;
  }

  // From the item `first` to the last one taken.
  Expr* node(Op op, std::size_t first, std::vector<Expr*> parts) {
    Span span = items_[first]->span;
    span.end = items_[next_ - 1]->span.end;
    return reader_.forest_.make(op, span, std::move(parts));
  }

  Expr* climb(int loosest) {
    guard_stack();
    const std::size_t first = next_;
    Expr* left = operand();
    while (infix_of(sign()).level >= loosest) {
      reader_.budget_.tick();
      const Infix& infix = infix_of(sign());
      left = infix.op == Op::prefix ? prefix(first, left)
             : infix.op == Op::dot  ? dots(first, left)
                                    : binary(first, left, infix);
    }
    return left;
  }

  Expr* binary(std::size_t first, Expr* left, const Infix& infix) {
    const ParseTree& tree = *items_[next_++];
    // Hiding is loose on its left only.
    Expr* right = climb(infix.level == kHiding ? kDot : infix.level == kPrefix ? kPrefix : infix.level + 1);
    Expr* result = node(infix.op, first, {left, right});
    result->sign = tree.span;
    if (infix.sign == "[") {
      const bool has_alphabets = tree[1].size() == 1 && tree[1][0][1].kind == "||";
      Expr* inside = reader_.pairs(tree[1], has_alphabets ? "||" : "<->");
      if (has_alphabets) result->op = Op::alphabetised;
      for (Expr* part : has_alphabets ? inside->parts : std::vector{inside}) result->parts.push_back(part);
    } else if (tree.size() > 1) {
      if (tree[2].kind == "|>") result->op = Op::exception;
      result->parts.push_back(reader_.expression(tree[1]));
    }
    return result;
  }

  Expr* dots(std::size_t first, Expr* left) {
    std::vector<Expr*> parts;
    for (Expr* part = left; part != nullptr; part = take(".") ? climb(kDot + 1) : nullptr) {
      for (Expr* inner : part->op == Op::dot ? part->parts : std::vector{part}) parts.push_back(inner);
    }
    return node(Op::dot, first, std::move(parts));
  }

  Expr* prefix(std::size_t first, Expr* event) {
    std::vector<Expr*> parts{event};
    while (!take("->")) {
      const std::size_t start = next_;
      const bool is_output = take("!") || take(".");
      const bool is_input = !is_output && take("?");
      if (!is_output && !is_input && !take("$")) {
        throw InputError(items_[next_ - 1]->span, "this communication is not followed by `->`",
                         "`?`, `!` and `$` belong to a prefix, as in `c?x -> P`; elsewhere write `c.x`");
      }
      std::vector<Expr*> field{climb(kDot)};
      if (!is_output && take(":")) field.push_back(climb(kDot + 1));
      parts.push_back(node(is_output ? Op::output : is_input ? Op::input : Op::choose, start, std::move(field)));
      if (parts.back()->op == Op::choose && parts.size() > 2 && parts[parts.size() - 2]->op != Op::choose) {
        throw InputError(parts.back()->span, "a `$` field cannot follow a `?` or a `!`", "put the `$` fields first");
      }
    }
    parts.push_back(climb(kPrefix));
    return node(Op::prefix, first, std::move(parts));
  }

  Expr* operand() {
    const std::size_t first = next_;
    const ParseTree& tree = *items_[next_++];
    if (tree.kind == "prefix") return prefixed(first, tree);
    Expr* result = reader_.atom(tree);
    while (next_ < items_.size() && items_[next_]->kind != "infix") {
      const ParseTree& suffix = *items_[next_++];
      if (suffix.kind == "renaming") {
        result = node(Op::rename, first, {result, reader_.pairs(suffix[1], "<-")});
        continue;
      }
      std::vector<Expr*> parts = reader_.expressions_in(suffix.find("expressions"));
      parts.insert(parts.begin(), result);
      result = node(Op::apply, first, std::move(parts));
    }
    return result;
  }

  Expr* prefixed(std::size_t first, const ParseTree& tree) {
    const std::string_view word = reader_.text(tree[0]);
    if (word == "-") return node(Op::minus, first, {climb(kProduct)});
    if (word == "#") return node(Op::length, first, {climb(kLength)});
    if (word == "not") return node(Op::negation, first, {climb(kNot)});
    if (word == "if") {
      return node(Op::conditional, first, {reader_.expression(tree[1]), reader_.expression(tree[3]), climb(kLoosest)});
    }
    Expr* result = node(Op::let, first, {climb(word == "||" ? kInternal : kLoosest)});
    if (word == "let") {
      result->declarations = reader_.declarations_in(tree, true);
      return result;
    }
    result->op = word == "\\" ? Op::lambda : word == "||" ? Op::alphabetised : infix_of(word).op;
    result->sign = tree.span;
    result->statements = reader_.statements_in(tree);
    for (Expr* part : reader_.expressions_in(word == "\\" ? &tree[1] : &tree)) result->parts.push_back(part);
    if (word == "[") result->parts.push_back(reader_.pairs(tree[1], "<->"));
    return result;
  }

  Reader& reader_;
  std::vector<const ParseTree*> items_;
  std::size_t next_;
};

Expr* Reader::expression(const ParseTree& tree, std::size_t skipped) { return Operators(*this, tree, skipped).whole(); }

std::vector<Expr*> Reader::expressions_in(const ParseTree* parent) {
  std::vector<Expr*> result;
  if (parent == nullptr) return result;
  for (const ParseTree& child : parent->children) {
    if (child.kind == "expression") result.push_back(expression(child));
  }
  return result;
}

std::vector<Expr*> Reader::statements_in(const ParseTree& parent) {
  std::vector<Expr*> result;
  const ParseTree* statements = parent.find("statements");
  if (statements == nullptr) return result;
  for (const ParseTree& child : statements->children) {
    if (child.kind != "statement") continue;
    result.push_back(child.size() == 1 ? Operators(*this, child[0], 0).statement()
                                       : forest_.make(Op::generator, child.span, expressions_in(&child)));
  }
  return result;
}

Expr* Reader::pairs(const ParseTree& tree, std::string_view sign) {
  Expr* result = forest_.make(Op::pairs, tree.span);
  for (const ParseTree& child : tree.children) {
    if (child.kind != "pair") continue;
    if (text(child[1]) != sign) {
      throw InputError(child[1].span, fmt::format("expected `{}`, found `{}`", sign, text(child[1])),
                       "write `P [[a <- b]]`, `P [a <-> b] Q`, `P [A || B] Q` or `(| key => value |)`");
    }
    result->parts.push_back(expression(child[0]));
    result->parts.push_back(expression(child[2]));
  }
  result->statements = statements_in(tree);
  return result;
}

Expr* Reader::name(const ParseTree& token) {
  Expr* result = forest_.make(Op::name, token.span);
  result->name = text(token);
  return result;
}

// The code points between the quotes.
std::u32string Reader::letters(const ParseTree& token) const {
  const std::string_view quoted = text(token);
  std::u32string result;
  for (std::size_t at = 1; at + 1 < quoted.size(); ++at) {
    const bool is_escaped = quoted[at] == '\\';
    const auto byte = static_cast<unsigned char>(quoted[at += is_escaped ? 1 : 0]);
    if ((byte & 0xC0U) == 0x80U) {
      result.back() = result.back() << 6U | (byte & 0x3FU);
    } else if (byte >= 0xC0U) {
      result += static_cast<char32_t>(byte & (byte >= 0xF0U ? 0x07U : byte >= 0xE0U ? 0x0FU : 0x1FU));
    } else {
      result += !is_escaped ? byte : byte == 'n' ? U'\n' : byte == 't' ? U'\t' : byte == 'r' ? U'\r' : byte;
    }
  }
  return result;
}

Expr* Reader::collection(Op op, const ParseTree& tree) {
  const ParseTree* items = tree.find("items");
  Expr* result = forest_.make(op, tree.span, expressions_in(items));
  if (items == nullptr) return result;
  result->statements = statements_in(*items);
  if (items->find("..") == nullptr) return result;
  if (op == Op::closure)
    throw InputError(items->span, "`{| |}` cannot hold a range", "write `{| c.x | x <- {0..3} |}`");
  result->parts = {forest_.make(Op::range, tree.span, result->parts)};
  return result;
}

Expr* Reader::atom(const ParseTree& tree) {
  const ParseTree& token = tree[0];
  if (token.kind == "NAME") return name(token);
  if (token.kind == "_") return forest_.make(Op::wildcard, tree.span);
  if (token.kind == "{") return collection(Op::set, tree);
  if (token.kind == "{|") return collection(Op::closure, tree);
  if (token.kind == "OPEN") return collection(Op::list, tree);
  if (token.kind == "(") {
    std::vector<Expr*> parts = expressions_in(&tree[1]);
    return parts.size() == 1 ? parts.front() : forest_.make(Op::tuple, tree.span, std::move(parts));
  }
  if (token.kind == "MAP") {
    if (tree.size() == 2) return forest_.make(Op::map, tree.span);
    const Expr* entries = pairs(tree[1], "=>");
    if (entries->statements.empty()) return forest_.make(Op::map, tree.span, entries->parts);
    throw InputError(tree.span, "a map has no generators", "write `mapFromList(<(k, v) | …>)`");
  }
  if (token.kind == "NUMBER") {
    Expr* result = forest_.make(Op::number, tree.span);
    const std::string_view digits = text(token);
    if (std::from_chars(digits.data(), digits.data() + digits.size(), result->number).ec == std::errc{}) return result;
    throw InputError(tree.span, "this number does not fit into 64 bits", "use a smaller one");
  }
  std::vector<Expr*> characters;
  for (const char32_t letter : letters(token)) {
    characters.emplace_back(forest_.make(Op::character, tree.span))->number = letter;
  }
  return token.kind == "CHARACTER" ? characters.front() : forest_.make(Op::list, tree.span, std::move(characters));
}

}  // namespace ssar::cspm
