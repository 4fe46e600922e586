#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "kernel/claim.h"
#include "syntax/read_terms.h"
#include "syntax/syntax_errors.h"

namespace ssar {
namespace {

constexpr std::array<std::pair<std::string_view, Sort>, 10> kSorts = {{
    {"import", Sort::import},
    {"const", Sort::constant},
    {"type", Sort::type},
    {"fun", Sort::function},
    {"act", Sort::act},
    {"set", Sort::set},
    {"proc", Sort::process},
    {"formula", Sort::formula},
    {"step", Sort::step},
    {"hole", Sort::hole},
}};

Declaration declared_by(std::string_view keyword, Span span) {
  const auto* const entry = std::ranges::find(kSorts, keyword, &std::pair<std::string_view, Sort>::first);
  return {.sort = entry == kSorts.end() ? Sort::claim : entry->second, .keyword = std::string(keyword), .span = span};
}

class ClaimReader {
 public:
  explicit ClaimReader(DataReader& data) : data_(data), pool_(data.pool()) {}

  Node* read(const ParseTree& tree) {
    if (tree.find("conclusions") != nullptr) return sequent(tree);
    ClaimKind kind = ClaimKind::satisfies;
    Node* right = nullptr;
    if (tree[1].kind == "property") {
      kind = tree[1].starts_with("deadlock") ? ClaimKind::deadlock_free : ClaimKind::divergence_free;
      right = pool_.make(NodeKind::list, tree[1].span);
    } else if (tree[1].kind == "relation") {
      kind = relation(tree[1]);
      right = read_process(data_, tree[2]);
    } else {
      right = read_formula(data_, tree[2]);
    }
    Node* steps = pool_.make(NodeKind::list, {});
    Node* assumptions = pool_.make(NodeKind::list, {});
    for (const ParseTree& option : tree.children) {
      if (option.kind != "claimOption") continue;
      require_allowed(option, kind);
      (option.starts_with("refined") ? steps : assumptions)->span = option.span;
      for (const ParseTree& item : option.children) {
        if (item.kind == "fairness") assumptions->children.push_back(fairness(item));
        if (item.kind != "stepUse") continue;
        steps->children.push_back(item.starts_with("call") ? data_.call(item[0]) : read_substitutions(data_, item));
      }
    }
    Node* claim = pool_.make(NodeKind::claim, tree.span, {read_process(data_, tree[0]), right, steps, assumptions});
    claim->number = static_cast<std::int64_t>(kind);
    if (tree[1].kind == "invariant") claim->text = tree[1].kind;
    return claim;
  }

 private:
  static void require_allowed(const ParseTree& option, ClaimKind kind) {
    if (option.starts_with("assuming") && kind != ClaimKind::satisfies) {
      throw InputError(option[0].span, "`assuming` goes with `|=` only", "fairness bears on `allruns` and `someruns`");
    }
    if (kind != ClaimKind::satisfies && kind != ClaimKind::deadlock_free) {
      throw InputError(join(option.span, option[1].span),
                       "`refined by` goes with `|=`, `invariant` and `deadlock free` only",
                       "refine the process itself, as in `P[S]`");
    }
  }

  ClaimKind relation(const ParseTree& tree) const {
    if (tree.starts_with("bisimilar")) return ClaimKind::bisimilar;
    if (tree.starts_with("branching")) return ClaimKind::branching_bisimilar;
    if (tree.starts_with("weakly")) return ClaimKind::weakly_bisimilar;
    if (tree.starts_with("simulates")) return ClaimKind::simulates;
    const std::string model = data_.text(tree[1]);
    if (model == "T") return ClaimKind::trace_refinement;
    if (model == "F") return ClaimKind::failures_refinement;
    if (model == "FD") return ClaimKind::failures_divergence_refinement;
    throw InputError(tree.span, fmt::format("`[{}=` is no refinement relation", model),
                     "write `[T=`, `[F=` or `[FD=`; a step is written `[a ~> P]`");
  }

  Node* fairness(const ParseTree& tree) {
    Node* node = pool_.make(NodeKind::fairness, tree.span);
    Fairness::Kind kind = Fairness::Kind::progress;
    if (tree.starts_with("often")) {
      kind = Fairness::Kind::streett;
      node->children = {read_formula(data_, tree[1]), read_formula(data_, tree[4])};
    } else if (!tree.starts_with("progress")) {
      kind = tree.starts_with("weak") ? Fairness::Kind::weak : Fairness::Kind::strong;
      node->children = {data_.set(tree[1])};
    }
    node->number = static_cast<std::int64_t>(kind);
    return data_.for_each(tree, node);
  }

  // `tree` starts with a process, `|=` and a formula.
  Node* assertion(const ParseTree& tree) {
    return pool_.make(NodeKind::assertion, join(tree.span, tree[2].span),
                      {read_process(data_, tree[0]), read_formula(data_, tree[2])});
  }

  Node* assertions(const ParseTree& tree) {
    Node* list = pool_.make(NodeKind::list, tree.span);
    if (tree.starts_with("process")) list->children.push_back(assertion(tree));
    for (const ParseTree& child : tree.children) {
      if (child.kind == "assertion") list->children.push_back(assertion(child));
    }
    return list;
  }

  Node* sequent(const ParseTree& tree) {
    if (const ParseTree* option = tree.find("claimOption")) {
      throw InputError(option->span, "a sequent takes no `refined by` and no `assuming`",
                       "refine an assertion itself, as in `P[S] |= F[S]`");
    }
    return pool_.make(NodeKind::sequent, tree.span, {assertions(tree), assertions(tree.children.back())});
  }

  DataReader& data_;
  NodePool& pool_;
};

Node* read_variants(DataReader& data, const ParseTree& tree) {
  Node* variants = data.pool().make(NodeKind::variants, tree.span);
  for (const ParseTree& child : tree.children) {
    if (child.kind != "|") variants->children.push_back(data.variant(child));
  }
  return variants;
}

Node* read_definition(DataReader& data, const ParseTree& tree, Sort sort) {
  const ParseTree& last = tree.children.back();
  if (last.kind == "STRING") return data.pool().make(NodeKind::file, last.span, {}, data.unquote(last));
  switch (sort) {
    case Sort::constant:
    case Sort::function: return data.expression(last);
    case Sort::type: return last.kind == "domain" ? data.domain(last) : read_variants(data, last);
    case Sort::set:
    case Sort::hole: return data.set(last);
    case Sort::process: return read_process(data, last);
    case Sort::formula: return read_formula(data, last);
    case Sort::step: return read_substitutions(data, tree);
    case Sort::claim: return ClaimReader(data).read(last);
    default: break;
  }
  Node* actions = data.pool().make(NodeKind::list, tree.span);
  for (const ParseTree& child : tree.children) {
    if (child.kind == "pattern") actions->children.push_back(data.pattern(child));
    if (child.kind == "typedAction") actions->children.push_back(data.variant(child));
  }
  return actions;
}

}  // namespace

Declaration read_declaration(DataReader& data, const ParseTree& declaration) {
  Declaration result = declared_by(declaration[0].kind, declaration.span);
  if (const ParseTree* name = declaration.find("name")) {
    if (result.sort == Sort::formula) refuse_formula_keyword(data, *name);
    result.name = data.text(*name);
    result.name_span = name->span;
  }
  if (const ParseTree* parameters = declaration.find("parameters")) result.parameters = data.parameters(*parameters);
  if (const ParseTree* domain = declaration.find("domain"); domain != nullptr && result.sort == Sort::function)
    result.result = data.domain(*domain);
  result.body = read_definition(data, declaration, result.sort);
  return result;
}

std::optional<Declaration> read_broken_declaration(DataReader& data, std::span<const Token> tokens) {
  if (tokens.size() < 3 || !is_declaration_keyword(tokens[0].kind)) return std::nullopt;
  Declaration result = declared_by(tokens[0].kind, join(tokens.front().span, tokens.back().span));
  const std::string_view after = tokens[2].kind;
  const bool has_name = (tokens[1].kind == "NAME" || absl::ascii_islower(tokens[1].kind.front())) &&
                        (after == "=" || after == ":" || (after == "(" && result.sort != Sort::claim));
  if (!has_name || result.sort == Sort::act || result.sort == Sort::import) return std::nullopt;
  result.name = data.text(tokens[1]);
  result.name_span = tokens[1].span;
  result.body = data.pool().make(NodeKind::list, result.span);
  result.is_broken = true;
  return result;
}

}  // namespace ssar
