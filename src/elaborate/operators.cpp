#include "elaborate/operators.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "elaborate/guesses.h"
#include "kernel/alphabet.h"
#include "kernel/on_demand.h"
#include "kernel/print.h"

namespace ssar {
namespace {

class OperatorBuilder {
 public:
  OperatorBuilder(Loading& loading, Evaluator& values, Frame& frame, std::span<const ProcId> operands,
                  RowAlphabets* rows)
      : loading_(loading),
        store_(loading.store()),
        values_(values),
        patterns_(loading, values),
        frame_(frame),
        operands_(operands),
        rows_(rows),
        known_(store_.actions) {}

  Applied apply(const Node& node) {
    const ProcId result =
        node.kind == NodeKind::chain || node.kind == NodeKind::indexed ? row(node) : relabelling(node);
    return {result, used_alphabet_};
  }

 private:
  ActionIndex alphabet_of(ProcId process) {
    used_alphabet_ = true;
    if (rows_ != nullptr && !ignores_co_) {
      // Guardedness is checked later, so names may still lead in a circle here.
      constexpr int kMostNames = 8;
      ProcId inner = process;
      for (int names = 0; names < kMostNames && store_.processes[inner].kind == ProcKind::call &&
                          !store_.processes.is_on_demand(inner);
           ++names)
        inner = store_.processes.body(inner);
      if (auto entry = rows_->extract(inner)) return std::move(entry.mapped());
    }
    loading_.budget.poll();
    ActionIndex result(store_.actions);
    for (const ActionId action : store_.actions.members(alphabet(store_, process))) {
      result.add(ignores_co_ && store_.actions[action].is_co ? store_.actions.co(action) : action);
    }
    return result;
  }

  // Adds the alphabet of the next operand, and returns the actions that were there already.
  std::vector<ActionId> take_operand() {
    ActionIndex smaller = alphabet_of(operands_[indexed_++]);
    if (smaller.members().size() > known_.members().size()) std::swap(smaller, known_);
    std::vector<ActionId> common;
    for (const ActionId action : smaller.members()) {
      loading_.budget.tick();
      if (action != ActionId::tau && known_.contains(action)) common.push_back(action);
      known_.add(action);
    }
    return common;
  }

  // The alphabet of the first `count` operands together.
  const ActionIndex& alphabet_up_to(std::size_t count) {
    if (product_) known_ = alphabet_of(*std::exchange(product_, std::nullopt));
    while (indexed_ < count) take_operand();
    return known_;
  }

  std::vector<ActionId> match(const Node& pattern, const Frame& frame, std::size_t operand_count) {
    const bool strips_co = ignores_co_ && pattern.kind == NodeKind::co;
    bool is_range = false;
    std::vector<ActionId> members =
        patterns_.match(strips_co ? pattern[0] : pattern, frame, [&]() -> const ActionIndex& {
          is_range = true;
          return alphabet_up_to(operand_count);
        });
    if (is_range && loading_.guesses != nullptr && store_.processes.has_makers()) note_range(pattern, members);
    if (strips_co) {
      for (ActionId& member : members) member = store_.actions.co(member);
    }
    // Rows are given for complete operands only.
    if (reaches_into_multi_actions_ && rows_ != nullptr && loading_.program.vocabulary.parts.contains(pattern.text))
      note_multi_actions(pattern, frame);
    return members;
  }

  void note_range(const Node& pattern, std::vector<ActionId> members) {
    for (std::size_t at = ignores_co_ ? members.size() : 0; at-- > 0;)
      members.push_back(store_.actions.co(members[at]));
    ranges_.push_back({Guesses::Place::set, pattern.span, family_of(pattern), store_.actions.set(std::move(members))});
  }

  void close_ranges(ProcId operands) {
    for (Guesses::Range& range : std::exchange(ranges_, {})) {
      range.terms = {operands};
      loading_.guesses->note(std::move(range));
    }
  }

  // mCRL2's operators reach into a multi-action, and ours take it as one action of its own.
  void note_multi_actions(const Node& pattern, const Frame& frame) {
    Actions& actions = store_.actions;
    for (const ActionId action : actions.members(alphabet(store_, operands_.front()))) {
      loading_.budget.tick();
      ActionIndex parts(actions);
      bool has_name = false;
      for (const std::string_view part : split_multi_action(actions[action].name)) {
        parts.add(actions.from_label(part));
        has_name = has_name || part.substr(0, part.find('(')) == pattern.text;
      }
      if (!has_name) continue;
      const auto members = patterns_.match(pattern, frame, [&]() -> const ActionIndex& { return parts; });
      if (pattern.size() == 0 || std::ranges::any_of(members, [&](ActionId one) { return parts.contains(one); }))
        passed_over_.emplace(action, &pattern);
    }
  }

  void warn_of_multi_actions(absl::FunctionRef<bool(ActionId)> is_named) {
    for (const auto& [action, pattern] : std::exchange(passed_over_, {})) {
      if (is_named(action)) continue;
      loading_.warn(pattern->span,
                    fmt::format("`{}` leaves the multi-action `{}` as it is, where mCRL2 would reach into it",
                                loading_.text(pattern->span), store_.actions.label(action)),
                    fmt::format("name it as a whole, `{}`; or, to hide that part of it, give `--tau {}`",
                                print_action(store_.actions, action), pattern->text));
    }
  }

  SetId set_of(const Node& node, std::size_t operand_count) {
    const SetId set = patterns_.set(
        node[0], frame_, [&](const Node& pattern, const Frame& frame) { return match(pattern, frame, operand_count); });
    warn_of_multi_actions([&](ActionId action) { return store_.actions.contains(set, action); });
    if (node.kind != NodeKind::only && node.kind != NodeKind::restrict && store_.actions.contains(set, ActionId::tau)) {
      throw InputError(
          node[0].span,
          fmt::format("`tau` cannot stand in the set of {}", node.kind == NodeKind::hide ? "`hide`" : "a parallel"),
          "the silent action is already hidden, and has no partner; remove it");
    }
    return set;
  }

  SetId common_with(std::size_t position, const Node& sign) {
    for (; store_.processes.has_makers() && searched_for_guesses_ <= position; ++searched_for_guesses_) {
      const std::optional<ProcId> guess = find_guess(store_, operands_[searched_for_guesses_]);
      if (!guess) continue;
      throw NeedsListing(
          sign.span,
          fmt::format("`||*` needs the exact actions of its operands, and `{}` has too many instances to list",
                      store_.processes.called(*guess).name),
          "give the set: write `||{a, b}` with the actions that the two sides do together");
    }
    alphabet_up_to(position);
    const SetId set = store_.actions.set(take_operand());
    if (set != SetId::empty && store_.processes.has_holes()) warn_of_hole_in_common(position, set, sign);
    return set;
  }

  // A process with fewer actions, written in the place of the hole, gives `||*` another set and the claim another
  // verdict.
  void warn_of_hole_in_common(std::size_t position, SetId set, const Node& sign) {
    const Processes& processes = store_.processes;
    while (searched_for_holes_ <= position) {
      for (const ProcId term : ListedTerms{processes}.under(operands_[searched_for_holes_++])) {
        loading_.budget.tick();
        if (processes[term].kind == ProcKind::hole) holes_.insert(processes[term].hole());
      }
    }
    for (const HoleId id : holes_) {
      const Hole& hole = processes[id];
      if (store_.actions.intersect(hole.alphabet, set) == SetId::empty) continue;
      loading_.warn(sign.span,
                    fmt::format("`||*` takes its set from the declaration of the hole `{}`, and a process with fewer "
                                "actions in its place would change that set",
                                hole.name),
                    fmt::format("write `||{}`, here and where you fill the hole", print_set(store_.actions, set)));
    }
  }

  ProcId row(const Node& node) {
    const bool is_indexed = node.kind == NodeKind::indexed;
    const bool has_one_set = is_indexed && node[0].kind == NodeKind::synchronise;
    const SetId one_set = has_one_set ? set_of(node[0], operands_.size()) : SetId::empty;
    ProcId left = operands_.empty() ? ProcId::done : operands_.front();
    for (std::size_t at = 1; at < operands_.size(); ++at) {
      loading_.budget.tick();
      const Node& sign = node[is_indexed ? 0 : 2 * at - 1];
      if (sign.kind == NodeKind::ccs) {
        left = store_.processes.ccs(left, operands_[at]);
      } else if (sign.kind == NodeKind::product) {
        product_ = left = store_.processes.product(left, operands_[at]);
        indexed_ = at + 1;
      } else {
        const SetId set = has_one_set                     ? one_set
                          : sign.kind == NodeKind::common ? common_with(at, sign)
                                                          : set_of(sign, at + 1);
        left = store_.processes.parallel(left, set, operands_[at]);
      }
      store_.process_places.note(left, sign.span);
      if (!has_one_set) close_ranges(left);
    }
    close_ranges(left);
    if (rows_ != nullptr && used_alphabet_ && indexed_ == operands_.size() && !product_)
      rows_->emplace(left, std::move(known_));
    return left;
  }

  ProcId relabelling(const Node& node) {
    Processes& processes = store_.processes;
    ignores_co_ = node.kind == NodeKind::restrict || node.kind == NodeKind::rename;
    reaches_into_multi_actions_ = node.kind != NodeKind::only;
    const ProcId inner = operands_.front();
    ProcId result{};
    if (node.kind == NodeKind::rename) {
      std::map<ActionId, ActionId> images;
      add_mappings(node[0], images);
      warn_of_multi_actions([&](ActionId action) { return images.contains(action); });
      result = processes.rename(Renaming(images.begin(), images.end()), inner);
    } else {
      const SetId set = set_of(node, 1);
      result = node.kind == NodeKind::hide   ? processes.hide(set, inner)
               : node.kind == NodeKind::only ? processes.only(set, inner)
                                             : processes.restrict(set, inner);
    }
    store_.process_places.note(result, node.head);
    close_ranges(inner);
    return result;
  }

  void add_mappings(const Node& node, std::map<ActionId, ActionId>& images) {
    if (node.kind == NodeKind::each) return values_.for_each(node, frame_, [&] { add_mappings(node[1], images); });
    for (const Node* mapping : node.children) add_mapping(*mapping, images);
  }

  static bool is_bare(const Node& pattern) {
    const Node& plain = pattern.kind == NodeKind::co ? pattern[0] : pattern;
    return plain.kind == NodeKind::action && plain.size() == 0;
  }

  // From one bare name to another, each member of the family keeps its arguments.
  void add_mapping(const Node& mapping, std::map<ActionId, ActionId>& images) {
    Actions& actions = store_.actions;
    const ActionId target = patterns_.exact(mapping[1], frame_);
    for (ActionId from : match(mapping[0], frame_, 1)) {
      if (from == ActionId::tau)
        throw InputError(mapping[0].span, "`tau` cannot be renamed", "rename the action before it is hidden");
      ActionId to = target;
      if (is_bare(mapping[0]) && is_bare(mapping[1])) {
        to = actions.make(actions[target].name, actions[from].arguments);
        if (actions[target].is_co) to = actions.co(to);
      }
      if (actions[from].is_co) {
        from = actions.co(from);
        to = actions.co(to);
      }
      const ActionId first = images.emplace(from, to).first->second;
      if (first == to) continue;
      throw InputError(mapping.span,
                       fmt::format("`{}` is renamed to both `{}` and `{}`", actions.label(from), actions.label(first),
                                   actions.label(to)),
                       "a renaming gives each action one new name");
    }
  }

  Loading& loading_;
  Store& store_;
  Evaluator& values_;
  Patterns patterns_;
  Frame& frame_;
  std::span<const ProcId> operands_;
  RowAlphabets* rows_;
  ActionIndex known_;
  std::size_t indexed_ = 0;                      // the operands that `known_`, or `product_`, covers
  std::optional<ProcId> product_;                // has replaced the actions of `known_` by pairs
  std::map<ActionId, const Node*> passed_over_;  // multi-actions, each with a pattern that names a part of it
  std::vector<Guesses::Range> ranges_;           // of the operator that is being built
  std::set<HoleId> holes_;
  std::size_t searched_for_holes_ = 0;  // operands
  std::size_t searched_for_guesses_ = 0;
  bool ignores_co_ = false;
  bool reaches_into_multi_actions_ = false;  // mCRL2's operator of this kind does
  bool used_alphabet_ = false;
};

}  // namespace

void refuse_unsettled_set(const Node& operation) {
  throw InputError(operation.head, "the set of this operator depends on itself through recursion, and does not settle",
                   "list its actions");
}

Applied apply_operator(Loading& loading, Evaluator& values, const Node& node, Frame& frame,
                       std::span<const ProcId> operands, RowAlphabets* rows) {
  return OperatorBuilder(loading, values, frame, operands, rows).apply(node);
}

}  // namespace ssar
