#include "cspm/read.h"

#include <absl/strings/str_join.h>
#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "base/stack.h"
#include "syntax/text.h"

namespace ssar::cspm {
namespace {

// The words of `:[deadlock-free [F]]`, and the one in its inner brackets.
std::pair<std::string, std::string> split_property(std::string_view text) {
  const auto words = [](std::string_view part) {
    const absl::string_view view(part.data(), part.size());
    return absl::StrJoin(absl::StrSplit(view, absl::ByAnyChar(" \t\n\f-[]"), absl::SkipEmpty()), " ");
  };
  text.remove_prefix(text.find('[') + 1);
  const std::size_t inner = std::min(text.find('['), text.size());
  return {words(text.substr(0, inner)), words(text.substr(inner))};
}

std::string real_path(const std::string& path) {
  std::error_code failure;
  const std::filesystem::path result = std::filesystem::weakly_canonical(path, failure);
  return failure ? path : result.string();
}

void collect_tokens(const ParseTree& tree, std::vector<Token>& tokens) {
  guard_stack();
  if (tree.children.empty()) tokens.push_back({tree.kind, tree.span});
  for (const ParseTree& child : tree.children) collect_tokens(child, tokens);
}

}  // namespace

std::optional<std::vector<Declaration*>> Reader::script(FileId file) {
  std::vector<Declaration*> result = declarations_of(file);
  if (!is_whole_) return std::nullopt;
  result.insert(result.end(), broken_.begin(), broken_.end());
  return result;
}

std::vector<Declaration*> Reader::declarations_of(FileId file) {
  std::vector<Declaration*> result;
  open_files_.push_back(real_path(sources_.path(file)));
  const ParseListener listener{[&](const ParseTree& tree) { result = declarations_in(tree); },
                               [&](std::span<const Token> tokens) { note_broken(tokens); }};
  if (!parse(Grammar::cspm_file, sources_, file, budget_, diagnostics_, listener)) is_whole_ = false;
  open_files_.pop_back();
  return result;
}

Expr* Reader::lone_expression(FileId file) {
  Expr* result = nullptr;
  Diagnostics faults;
  parse(Grammar::cspm_expression, sources_, file, budget_, faults,
        {[&](const ParseTree& tree) { result = expression(tree[0]); }});
  if (!faults.empty()) throw InputError(faults.front().span, faults.front().message, faults.front().help);
  return result;
}

std::vector<Declaration*> Reader::declarations_in(const ParseTree& parent, bool is_let) {
  guard_stack();
  std::vector<Declaration*> result;
  const ParseTree* list = parent.find("declarations");
  if (list == nullptr) return result;
  for (const ParseTree& tree : list->children) {
    try {
      if (tree.starts_with("include")) {
        for (Declaration* included : include(tree[1])) result.push_back(included);
      } else if (tree.kind == "declaration") {
        result.push_back(&forest_.declarations.emplace_back(declaration(tree)));
      }
    } catch (const InputError& error) {
      if (is_let) throw;
      diagnostics_.push_back(error.diagnostic());
      std::vector<Token> tokens;
      collect_tokens(tree, tokens);
      note_broken(tokens);
    }
  }
  return result;
}

// A definition without its `=`, or a misspelt keyword, is taken to declare more names rather than fewer.
void Reader::note_broken(std::span<const Token> tokens) {
  const std::string_view word = tokens.front().kind;
  if (word == "include" || word == "Timed") is_whole_ = false;
  if (word == "assert" || word == "PRINT") return;
  Declaration& broken = forest_.declarations.emplace_back(Declaration{Declaration::Kind::broken, tokens.front().span});
  broken.span.end = tokens.back().span.end;
  broken_.push_back(&broken);
  const bool is_function = word == "NAME" && tokens.size() > 1 && tokens[1].kind == "(";
  const bool is_misspelt = word == "NAME" && tokens.size() > 1 && tokens[1].kind == "NAME";
  bool is_left = true;
  std::string_view before;
  for (const Token& token : tokens) {
    const bool is_constructor = (word == "datatype" || is_misspelt) && (before == "=" || before == "|");
    if (token.kind == "NAME" && (is_left || is_constructor)) {
      (is_constructor || word == "channel" ? broken.parts : broken.names).push_back(name({token.kind, token.span, {}}));
    }
    before = token.kind;
    is_left = is_left && !is_function && before != "=" && before != ":" && before != "::";
  }
}

std::vector<Declaration*> Reader::include(const ParseTree& path) {
  const std::string_view written = text(path).substr(1, text(path).size() - 2);
  const std::string full = (std::filesystem::path(sources_.path(path.span.file)).parent_path() / written).string();
  if (std::ranges::count(open_files_, real_path(full)) != 0) {
    throw InputError(path.span, fmt::format("`{}` includes itself, directly or through other files", written),
                     "include each file once");
  }
  budget_.poll();
  return declarations_of(sources_.add(full, decode_text(read_file_(full, path.span), budget_)));
}

Declaration Reader::declaration(const ParseTree& tree) {
  using Kind = Declaration::Kind;
  Declaration result{.span = tree.span};
  const std::string_view word = tree[0].kind;
  if (word == "assert") return {.kind = Kind::assertion, .span = tree.span, .assertion = assertion(tree)};
  result.parts = expressions_in(&tree);
  if (word == "expression") definition(tree, result);
  const ParseTree* names = tree.find("names");
  for (const ParseTree& child : (names != nullptr ? *names : tree).children) {
    if (child.kind == "NAME") result.names.push_back(name(child));
  }
  if (word == "expression") return result;
  result.kind = word == "channel"    ? Kind::channel
                : word == "datatype" ? Kind::datatype
                : word == "subtype"  ? Kind::subtype
                : word == "nametype" ? Kind::nametype
                : word == "PRINT"    ? Kind::print
                : word == "module"   ? Kind::module
                : word == "instance" ? Kind::instance
                : word == "Timed"    ? Kind::timed
                                     : Kind::external;
  if (const ParseTree* arguments = tree.find("arguments")) {
    result.parts = expressions_in(arguments->find("expressions"));
    if (result.parts.empty()) throw InputError(arguments->span, "these brackets are empty", "leave them out");
  }
  result.inner = declarations_in(tree);
  if (const ParseTree* exported = tree.find("exported")) result.exported = declarations_in(*exported);
  return result;
}

// `left = right`, or `f :: (Eq a) => type`.
void Reader::definition(const ParseTree& tree, Declaration& result) {
  const ParseTree* written = tree.find("type");
  if (written == nullptr) return;
  if (result.parts.front()->op != Op::name) {
    throw InputError(tree[0].span, "only a name can be given a type", "write `f :: (Int) -> Bool`");
  }
  result.kind = Declaration::Kind::signature;
  result.names = {result.parts.front()};
  const auto is_constraint = [](const Expr* part) { return part->op == Op::name && !part->parts.empty(); };
  Expr* first = type_atom((*written)[0]);
  const std::vector<Expr*> constraints = first->op == Op::tuple ? first->parts : std::vector{first};
  const bool has_constraints = written->size() > 1 && (*written)[1].kind == "=>" && !constraints.empty() &&
                               std::ranges::all_of(constraints, is_constraint);
  result.parts = {type(*written, has_constraints ? 2 : 0)};
  if (!has_constraints) return;
  for (Expr* constraint : constraints) {
    const std::string& word = constraint->name;
    if (word != "Eq" && word != "Ord" && word != "Set" && word != "Complete" && word != "Yieldable") {
      throw InputError(constraint->span, fmt::format("`{}` is no constraint on a type", word),
                       "write `Eq`, `Ord`, `Set`, `Complete` or `Yieldable`");
    }
    result.parts.push_back(constraint);
  }
}

// The operators of types group to the right, and the dot is the tightest.
Expr* Reader::type(const ParseTree& tree, std::size_t first) {
  guard_stack();
  std::vector<Expr*> parts{type_atom(tree[first])};
  std::size_t at = first + 1;
  for (; at < tree.size() && tree[at].kind == "."; at += 2) parts.push_back(type_atom(tree[at + 1]));
  Expr* left = parts.size() == 1 ? parts.front() : forest_.make(Op::dot, tree.span, parts);
  if (at == tree.size()) return left;
  const Op op = tree[at].kind == "->" ? Op::arrow : tree[at].kind == "=>" ? Op::yields : Op::extendable;
  if (op == Op::arrow && (parts.size() > 1 || !tree[first].starts_with("("))) {
    throw InputError(tree[first].span, "the arguments of a function type need brackets", "write `(a) -> b`");
  }
  parts = op == Op::arrow && tree[first].size() != 3 ? left->parts : std::vector{left};
  parts.push_back(type(tree, at + 1));
  return forest_.make(op, tree.span, std::move(parts));
}

Expr* Reader::type_atom(const ParseTree& tree) {
  if (tree.starts_with("NAME")) {
    Expr* result = name(tree[0]);
    if (tree.size() > 1) result->parts = {name(tree[1])};
    return result;
  }
  std::vector<Expr*> parts;
  for (const ParseTree& child : tree.children) {
    if (child.kind == "type") parts.push_back(type(child));
  }
  if (tree.starts_with("(")) return parts.size() == 1 ? parts.front() : forest_.make(Op::tuple, tree.span, parts);
  if (!tree.starts_with("MAP")) return forest_.make(tree.starts_with("{") ? Op::set : Op::list, tree.span, parts);
  if (parts.front()->op == Op::yields) return forest_.make(Op::map, tree.span, parts.front()->parts);
  throw InputError(tree.span, "the type of a map names its keys and its values", "write `(| k => v |)`");
}

Assertion Reader::assertion(const ParseTree& tree) {
  Assertion result{.span = tree.span};
  result.is_negated = tree.size() > 2 && tree[1][0][0].starts_with("not");
  result.left = expression(tree[1], result.is_negated ? 1 : 0);
  if (const ParseTree* sign = tree.find("REFINES")) {
    result.property = Property::refinement;
    result.model = text(*sign).substr(1, text(*sign).size() - 2);
    result.right = expression(tree[3]);
  } else if (tree.find("|=") != nullptr) {
    result.property = Property::deadlock_free;
    result.unsupported =
        "ProB's temporal assertions are not read; import the script into an .ssar file, and state it there";
  }
  std::vector<std::string> seen;
  for (const ParseTree& child : tree.children) {
    if (child.kind != "property") continue;
    if (std::ranges::count(seen, text(child[0])) != 0) throw InputError(child.span, "this is given twice", "remove it");
    seen.emplace_back(text(child[0]));
    property(child, result);
  }
  if (!result.model.empty() && result.model != "T" && result.model != "F" && result.model != "FD") {
    result.unsupported = fmt::format("the model [{}] is not supported: ssar has [T], [F] and [FD]", result.model);
  }
  return result;
}

void Reader::property(const ParseTree& tree, Assertion& result) {
  const auto [words, model] = split_property(text(tree[0]));
  const bool is_first = result.property == Property::truth;
  const ParseTree* argument = tree.find("expression");
  const bool is_priority = words == "tau priority" || words == "tau priority over";
  if ((argument != nullptr) != (is_priority || words == "has trace")) {
    throw InputError(tree.span, fmt::format("`{}` takes {} argument", words, argument != nullptr ? "no" : "an"),
                     "write `:[deadlock free]`, or `:[has trace]: <a, b>`");
  }
  if (!is_first && words == "partial order reduce") return;
  if (!is_first && is_priority) {
    result.unsupported = "the tau-priority model is not supported; apply `prioritise` to the processes";
    return;
  }
  result.property = words == "deadlock free"                                 ? Property::deadlock_free
                    : words == "divergence free" || words == "livelock free" ? Property::divergence_free
                    : words == "deterministic"                               ? Property::deterministic
                    : words == "has trace"                                   ? Property::has_trace
                                                                             : Property::truth;
  if (!is_first || result.property == Property::truth) {
    throw InputError(tree[0].span, fmt::format("did not expect `{}` here", words),
                     "an assertion is one refinement, or one of `:[deadlock free]`, `:[divergence free]`, "
                     "`:[deterministic]` and `:[has trace]: <a, b>`");
  }
  result.model = model.empty() ? "FD" : model;
  if (argument != nullptr) result.right = expression(*argument);
  const bool needs_divergence = result.property == Property::divergence_free;
  if ((model == "T" && result.property != Property::has_trace) || (model == "F" && needs_divergence)) {
    throw InputError(tree[0].span, fmt::format("the model [{}] cannot tell whether a process is {}", model, words),
                     needs_divergence ? "write [FD]" : "write [F] or [FD]");
  }
}

}  // namespace ssar::cspm
