#include "explain/abstraction/regions.h"

#include <absl/strings/ascii.h>

#include <algorithm>
#include <deque>
#include <span>

#include "base/phrases.h"
#include "base/stack.h"

namespace ssar::abstraction {
namespace {

using Operands = std::span<const Node* const>;

// What a term is made of, through its calls.
struct Contents {
  std::vector<std::string> actions;  // each name once, in the order of the text
  std::set<const Declaration*> calls;
  std::set<const Node*> free_recursions;
  bool fits_a_body = true;
  bool has_sequence = false;
  bool recurs = false;  // through a `proc`
};

class ContentsReader {
 public:
  ContentsReader(const Node& term, Budget& budget) : budget_(budget) { read(term); }

  Contents contents;

 private:
  void read(const Node& term) {
    guard_stack();
    budget_.tick();
    const NodeKind kind = term.kind;
    if (kind == NodeKind::action || kind == NodeKind::label) {
      const std::string name = term.text.substr(0, term.text.find('('));
      if (std::ranges::count(contents.actions, name) == 0) contents.actions.push_back(name);
      contents.fits_a_body = contents.fits_a_body && name != "tau";
    } else if (kind == NodeKind::use && term.target->sort == Sort::process) {
      call(*term.target);
    } else if (kind == NodeKind::local) {
      contents.free_recursions.insert(term.binder);
    } else if (kind == NodeKind::sequence || kind == NodeKind::choice || kind == NodeKind::condition ||
               kind == NodeKind::sum || kind == NodeKind::fix) {
      contents.has_sequence = contents.has_sequence || kind == NodeKind::sequence;
      for (const Node* part : processes_in(term)) read(*part);
      contents.free_recursions.erase(&term);
    } else if (kind != NodeKind::done && kind != NodeKind::stop) {
      contents.fits_a_body = false;
    }
  }

  void call(const Declaration& callee) {
    contents.recurs = contents.recurs || open_.contains(&callee);
    if (!contents.calls.insert(&callee).second || !contents.fits_a_body) return;
    open_.insert(&callee);
    read(*callee.body);
    open_.erase(&callee);
  }

  Budget& budget_;
  std::set<const Declaration*> open_;
};

// "PrepareOrder" becomes "prepare_order".
std::string as_action_name(const std::string& name) {
  std::string result;
  for (const char letter : name) {
    if (absl::ascii_isupper(letter) && !result.empty() && absl::ascii_islower(result.back())) result += '_';
    const bool is_kept = absl::ascii_isalnum(letter) || !absl::ascii_isascii(letter);
    result += is_kept ? absl::ascii_tolower(letter) : '_';
  }
  return result.empty() || !absl::ascii_isalpha(result.front()) ? "do_" + result : result;
}

std::set<const Node*> binders_used_by(const Node& term) {
  std::set<const Node*> used;
  for_each_node(term, [&](const Node& node) {
    if (node.kind == NodeKind::local) used.insert(node.binder);
  });
  return used;
}

class RegionFinder {
 public:
  RegionFinder(const Sources& sources, const Roles& roles, Budget& budget)
      : sources_(sources), roles_(roles), budget_(budget) {}

  std::vector<Region> find(const Node& process) {
    file_ = process.span.file;
    visit(process, true);
    for (; !pending_.empty(); pending_.pop_front()) {
      current_ = pending_.front();
      binders_.assign(current_->parameters.begin(), current_->parameters.end());
      visit(*current_->body, true);
    }
    // The text of a routine that a step calls must stay as it is.
    std::erase_if(regions_, [&](const Region& region) {
      return std::ranges::any_of(called_by_steps_,
                                 [&](const Declaration* one) { return one->span.contains(region.host->span); });
    });
    std::ranges::stable_sort(regions_, {},
                             [](const Region& region) { return operands_of(*region.host)[region.first]->span; });
    return std::move(regions_);
  }

 private:
  struct Operand {
    Contents contents;
    Role role;  // of all its actions together
    bool is_movable = false;
  };
  struct Guard {
    const Node* condition;
    bool is_negated;
  };

  Operand judge(const Node& term, bool is_last) const {
    Operand operand{ContentsReader(term, budget_).contents};
    const Contents& contents = operand.contents;
    bool must_stay = false;
    for (const std::string& name : contents.actions) {
      const Role role = roles_.of(name);
      must_stay = must_stay || role.is_observed || role.is_relabelled;
      operand.role.is_shared |= role.is_shared;
      operand.role.moves_right &= role.moves_right || !role.is_shared;
      operand.role.moves_left &= role.moves_left || !role.is_shared;
    }
    // A loop that nothing follows is the process's own, and need not end.
    const bool may_not_end = is_last && (contents.recurs || term.kind == NodeKind::fix);
    operand.is_movable = contents.fits_a_body && !must_stay && !may_not_end && !contents.actions.empty() &&
                         contents.free_recursions.empty() && !contents.calls.contains(current_);
    return operand;
  }

  // Says which shared operands belong to a transaction that can go into a step whole, and where a new one starts.
  void mark_transactions(const Node& host, std::vector<Operand>& operands, std::vector<bool>& starts) const {
    const bool is_allowed = roles_.against_transactions.empty() &&
                            std::ranges::none_of(roles_.resources, [&](Span span) { return span.contains(host.span); });
    for (std::size_t first = 0; first < operands.size(); ++first) {
      if (!operands[first].role.is_shared) continue;
      std::size_t last = first;
      bool is_late = false;
      for (std::size_t at = first; at < operands.size() && (!is_late || operands[at].role.moves_left); ++at) {
        if (operands[at].role.is_shared) last = at;
        is_late = is_late || !operands[at].role.moves_right;
      }
      const auto core = std::span(operands).subspan(first, last - first + 1);
      const bool takes = std::ranges::any_of(core, [](const Operand& one) { return !one.role.moves_left; });
      const bool is_whole = is_allowed && takes && is_late && (core.size() > 1 || core[0].contents.has_sequence) &&
                            std::ranges::all_of(core, &Operand::is_movable);
      for (Operand& one : core) one.is_movable = one.is_movable && (is_whole || !one.role.is_shared);
      starts[first] = is_whole;
      first = last;
    }
  }

  void visit(const Node& host, bool is_last) {
    guard_stack();
    const std::vector<const Node*> terms = operands_of(host);
    std::vector<Operand> operands;
    operands.reserve(terms.size());
    for (const Node* term : terms) operands.push_back(judge(*term, is_last && term == terms.back()));
    std::vector<bool> starts(terms.size());
    mark_transactions(host, operands, starts);
    for (std::size_t first = 0, end = 0; first < terms.size(); first = std::max(end, first + 1)) {
      Region region{&host, first};
      for (end = first; end < terms.size() && operands[end].is_movable && !(starts[end] && region.is_transaction);
           ++end) {
        region.is_transaction = region.is_transaction || starts[end];
      }
      region.count = end - first;
      if (region.count > 1 || (region.count == 1 && operands[first].contents.has_sequence)) {
        add(std::move(region), Operands(terms).subspan(first, end - first),
            std::span(operands).subspan(first, end - first));
      } else {
        descend(*terms[first], is_last && first + 1 == terms.size());
      }
    }
  }

  void descend(const Node& term, bool is_last) {
    if (term.kind == NodeKind::use && term.target->sort == Sort::process && term.target->span.file == file_ &&
        seen_.insert(term.target).second) {
      pending_.push_back(term.target);
    }
    const std::size_t binders = binders_.size();
    const std::size_t guards = guards_.size();
    for (const Node* child : term.children) {
      if (child->kind != NodeKind::binders) continue;
      for (const Node* one : child->children) {
        one->kind == NodeKind::binder ? binders_.push_back(one) : guards_.push_back({one, false});
      }
    }
    for (const Node* part : processes_in(term)) {
      if (term.kind == NodeKind::condition) guards_.push_back({&term[0], part != &term[1]});
      visit(*part, is_last);
      if (term.kind == NodeKind::condition) guards_.pop_back();
    }
    binders_.resize(binders);
    guards_.resize(guards);
  }

  void add(Region region, Operands terms, std::span<const Operand> operands) {
    std::set<const Node*> used;
    for (const Node* term : terms) used.merge(binders_used_by(*term));
    for (auto binder = binders_.rbegin(); binder != binders_.rend(); ++binder) {
      if (!used.contains(*binder)) continue;
      used.merge(binders_used_by(**binder));
      region.parameters.insert(region.parameters.begin(), *binder);
    }
    for (const auto [condition, is_negated] : guards_) {
      const std::set<const Node*> needed = binders_used_by(*condition);
      if (needed.empty() || !std::ranges::includes(used, needed)) continue;
      const std::string text = one_line(sources_.text(condition->written()));
      region.conditions.push_back(is_negated ? "!(" + text + ")" : text);
    }
    for (const Operand& operand : operands) {
      region.actions.insert(operand.contents.actions.begin(), operand.contents.actions.end());
      called_by_steps_.insert(operand.contents.calls.begin(), operand.contents.calls.end());
    }
    region.action = stem_of(terms, operands);
    regions_.push_back(std::move(region));
  }

  // After the routines that it calls, or else after its first and last actions. Locks say little of what it is for.
  std::string stem_of(Operands terms, std::span<const Operand> operands) const {
    std::vector<std::string> calls;
    std::vector<std::string> telling;
    std::vector<std::string> all;
    for (std::size_t at = 0; at < terms.size(); ++at) {
      if (terms[at]->kind == NodeKind::use) calls.push_back(terms[at]->target->name);
      for (const std::string& name : operands[at].contents.actions) {
        all.push_back(name);
        if (roles_.of(name).moves_left == roles_.of(name).moves_right) telling.push_back(name);
      }
    }
    const std::vector<std::string>& words = !calls.empty() ? calls : !telling.empty() ? telling : all;
    return name_after(words, calls.empty() || terms.size() == 2);
  }

  const Sources& sources_;
  const Roles& roles_;
  Budget& budget_;
  FileId file_ = FileId::none;
  const Declaration* current_ = nullptr;
  std::deque<const Declaration*> pending_;
  std::set<const Declaration*> seen_;
  std::set<const Declaration*> called_by_steps_;
  std::vector<const Node*> binders_;
  std::vector<Guard> guards_;
  std::vector<Region> regions_;
};

}  // namespace

std::vector<const Node*> operands_of(const Node& term) {
  std::vector<const Node*> operands;
  for (std::vector<const Node*> pending{&term}; !pending.empty();) {
    const Node* next = pending.back();
    pending.pop_back();
    if (next->kind == NodeKind::sequence) {
      pending.insert(pending.end(), next->children.rbegin(), next->children.rend());
    } else {
      operands.push_back(next);
    }
  }
  return operands;
}

std::vector<const Node*> processes_in(const Node& term) {
  const NodeKind kind = term.kind;
  if (kind == NodeKind::sequence || kind == NodeKind::choice) return {term.children.begin(), term.children.end()};
  if (kind == NodeKind::condition) return {&term[1], &term[2]};
  if (kind == NodeKind::sum || kind == NodeKind::fix || kind == NodeKind::indexed || kind == NodeKind::hide ||
      kind == NodeKind::restrict || kind == NodeKind::only || kind == NodeKind::rename) {
    return {term.children.back()};
  }
  std::vector<const Node*> operands;
  for (std::size_t at = 0; kind == NodeKind::chain && at < term.size(); at += 2) operands.push_back(&term[at]);
  return operands;
}

const Declaration* flat_declaration(const Specification& specification, const Claim& claim) {
  const bool is_flat = claim.steps.empty() && claim.own_steps.empty() && !claim.has_inner_refinement;
  if (!is_flat || !specification.syntax ||
      (claim.kind != ClaimKind::satisfies && claim.kind != ClaimKind::deadlock_free))
    return nullptr;
  const Declaration* found = specification.syntax->claim(claim.name);
  return found != nullptr && !found->is_foreign && found->body != nullptr && found->body->kind == NodeKind::claim
             ? found
             : nullptr;
}

std::string name_after(const std::vector<std::string>& words, bool are_all) {
  if (words.front() == words.back()) return as_action_name(words.front());
  const bool is_pair = are_all && std::set(words.begin(), words.end()).size() == 2;
  return as_action_name(words.front()) + (is_pair ? "_and_" : "_to_") + as_action_name(words.back());
}

std::string unused_name(const std::string& stem, const std::string& variant, std::set<std::string>& taken) {
  std::string name = taken.contains(stem) ? variant : stem;
  for (int number = 2; !taken.insert(name).second; ++number) name = variant + std::to_string(number);
  return name;
}

std::vector<Region> find_regions(const Specification& specification, const Node& process, const Roles& roles,
                                 Budget& budget) {
  const Program& program = *specification.syntax;
  std::set<std::string> taken{"true", "false", "tau", "fix", "mu", "nu", "if", "when", "then", "else"};
  taken.insert(program.vocabulary.performed.begin(), program.vocabulary.performed.end());
  taken.insert(program.vocabulary.listed.begin(), program.vocabulary.listed.end());
  for (const Declaration& declaration : program.declarations) {
    if (declaration.sort == Sort::process || declaration.sort == Sort::set) taken.insert(declaration.name);
  }
  std::vector<Region> regions = RegionFinder(specification.sources, roles, budget).find(process);
  for (Region& region : regions) {
    const char* suffix = region.is_transaction ? "_atomically" : "_part";
    region.action = unused_name(region.action, region.action + suffix, taken);
  }
  return regions;
}

}  // namespace ssar::abstraction
