#include "elaborate/guesses.h"

#include <fmt/core.h>

#include <algorithm>

#include "kernel/alphabet.h"
#include "kernel/breadth_first.h"
#include "kernel/on_demand.h"
#include "kernel/reached_instances.h"
#include "syntax/text.h"

namespace ssar {

// Makes the bodies of the instances that a term calls, breadth first, and so finds actions that it surely has.
class SureActions {
 public:
  SureActions(Loading& loading, ProcId term, bool counts_hidden)
      : store_(loading.store()), budget_(loading.budget), term_(term), counts_hidden_(counts_hidden), queue_{term} {}

  bool has(ActionId action) {
    constexpr std::size_t kMostInstances = 20'000;
    while (!store_.actions.contains(found_, action)) {
      if (next_ == queue_.size() || instances_ >= kMostInstances) return false;
      make_until(std::min(8 * instances_ + 16, kMostInstances));
      const ProcId part = with_made_instances(store_, term_, budget_);
      found_ = counts_hidden_ ? leaf_actions(store_, part) : alphabet(store_, part);
    }
    return true;
  }

 private:
  void make_until(std::size_t most) {
    for (; next_ < queue_.size() && instances_ < most; ++next_) {
      budget_.tick();
      const ProcId term = queue_[next_];
      for (const ProcId part : store_.processes.is_on_demand(term) ? body_of(term) : store_.processes.children(term)) {
        if (seen_.insert(part).second) queue_.push_back(part);
      }
    }
  }

  std::vector<ProcId> body_of(ProcId call) {
    ++instances_;
    try {
      return {unfold(store_, call, budget_)};
    } catch (const InputError&) {
      return {};  // a bad value, which is an error only if a run reaches it
    } catch (const NotListed&) {
      return {};
    }
  }

  Store& store_;
  Budget& budget_;
  ProcId term_;
  bool counts_hidden_;
  std::vector<ProcId> queue_;
  absl::flat_hash_set<ProcId> seen_;
  std::size_t next_ = 0;
  std::size_t instances_ = 0;
  SetId found_ = SetId::empty;
};

class Guesses::Search {
 public:
  Search(const Guesses& guesses, Loading& loading, const Outlines& outlines, std::span<const ProcId> bases,
         FormulaId formula)
      : guesses_(guesses),
        loading_(loading),
        store_(loading.store()),
        outlines_(outlines),
        bases_(bases),
        formula_(formula) {
    absl::flat_hash_map<ActionId, std::size_t> holders;
    for (const ProcId base : bases) {
      for (const ActionId action : leaves(base)) ++holders[action];
    }
    for (const auto& step : guesses.steps_) {
      for (const ActionId action : actions_in(step.second)) {
        ++holders[action];
        brought_.insert(action);
      }
    }
    const auto occurs_elsewhere = [&](ActionId one) {
      return holders[one] > 1 || outlines.may_lack(store_.actions[one].name) || replaced_.contains(one);
    };
    for (bool has_grown = true; std::exchange(has_grown, false);) {
      for (const auto& [action, body] : guesses.steps_) {
        loading.budget.tick();
        if (std::ranges::any_of(leaves(body), occurs_elsewhere) && replaced_.insert(action).second) has_grown = true;
      }
    }
  }

  std::optional<Doubt> doubt_of(const Range& range) {
    const std::vector<ProcId> terms =
        range.place == Place::step ? std::vector(guesses_.stepped_.begin(), guesses_.stepped_.end()) : range.terms;
    if (range.place == Place::weak_modality) return doubt_of_tau(range);
    std::optional<bool> is_guessed;
    for (const std::set<ActionId>* actions : {&brought_, &replaced_}) {
      for (const ActionId action : *actions) {
        loading_.budget.tick();
        if (!depends_on(range, action)) continue;
        if (range.place == Place::step &&
            !(actions == &brought_ ? store_.actions.contains(range.members, action) : is_named(action))) {
          continue;
        }
        if (!is_guessed) is_guessed = std::ranges::any_of(terms, [&](ProcId term) { return has_guess(term); });
        if (!*is_guessed) return std::nullopt;
        if (!is_settled(range, terms, action)) return complain(range, action, actions == &brought_);
      }
    }
    return std::nullopt;
  }

 private:
  std::span<const ActionId> leaves(ProcId process) { return store_.actions.members(leaf_actions(store_, process)); }

  // A new component may rename its leaves.
  std::span<const ActionId> actions_in(ProcId body) {
    return store_.actions.members(store_.actions.unite(leaf_actions(store_, body), alphabet(store_, body)));
  }

  std::optional<Doubt> doubt_of_tau(const Range& range) {
    const ProcId process = range.terms.front();
    if (!has_guess(process) || surely_has(process, false, ActionId::tau)) return std::nullopt;
    return Doubt{
        {Severity::warning, range.span,
         fmt::format(
             "whether `{}` stands for `tau`, and so for no move at all, depends on instances that are too many to list",
             abbreviate(loading_.text(range.span))),
         "name `tau` in it, or leave it out with `&& !tau`"}};
  }

  bool has_guess(ProcId term) { return find_guess(store_, term).has_value(); }

  // A bare name is a member only if its family has none.
  bool is_bare_name(const Range& range, ActionId action) const {
    return store_.actions[action].name == range.family && store_.actions[action].arguments.empty();
  }

  bool depends_on(const Range& range, ActionId action) const {
    const std::string& name = store_.actions[action].name;
    return store_.actions.contains(range.members, action) || is_bare_name(range, action) ||
           ((range.family.empty() || range.family == name) && outlines_.may_lack(name));
  }

  bool is_settled(const Range& range, std::span<const ProcId> terms, ActionId action) {
    const auto is_sure = [&](ActionId one) {
      return std::ranges::any_of(terms, [&](ProcId term) { return surely_has(term, range.place == Place::step, one); });
    };
    if (!is_bare_name(range, action) || outlines_.may_lack(range.family)) return is_sure(action);
    const std::span<const ActionId> members = store_.actions.members(range.members);
    if (store_.actions.contains(range.members, action)) return members.size() == 1 || is_sure(action);
    return std::ranges::any_of(members, is_sure);
  }

  // An operand inside an outline stands for many, of which each has its own actions.
  bool surely_has(ProcId term, bool counts_hidden, ActionId action) {
    if (!in_outline_.contains(term)) {
      in_outline_[term] = std::ranges::any_of(ListedTerms{store_.processes}.under(term),
                                              [&](ProcId part) { return is_guess(store_.processes, part); });
    }
    return !in_outline_[term] &&
           sure_.try_emplace({term, counts_hidden}, loading_, term, counts_hidden).first->second.has(action);
  }

  // A step on an action that no instance has rewrites only the sets and modalities that name it.
  bool is_named(ActionId action) {
    if (guesses_.has_refined_formula_ || store_.formulas.is_on_demand(formula_)) return true;
    if (!named_) {
      std::set<SetId> sets;
      for (const FormulaId part : subformulas(store_.formulas, formula_))
        sets.insert(store_.formulas[part].labels.among);
      // An inner step has already rewritten the sets of a base, so its operand is asked too.
      std::set<ProcId> processes = guesses_.stepped_;
      processes.insert(bases_.begin(), bases_.end());
      for (const ProcId base : processes) {
        for (const ProcId part : subterms_with_outlines(store_, base)) {
          if (store_.processes[part].has_set()) sets.insert(store_.processes[part].set());
        }
      }
      named_.emplace();
      for (const SetId set : sets)
        named_->insert(store_.actions.members(set).begin(), store_.actions.members(set).end());
    }
    return named_->contains(action);
  }

  Doubt complain(const Range& range, ActionId action, bool is_brought) const {
    const bool is_error = range.is_strict;
    return {
        {is_error ? Severity::error : Severity::warning, range.span,
         fmt::format("a step {} `{}`, and whether `{}` stands for it depends on instances that are too many to list",
                     is_brought ? "brings in" : "replaces", abbreviate(store_.actions.label(action)),
                     abbreviate(loading_.text(range.span))),
         is_error ? "list the members, as in `{a(i) for i in D}`"
                  : "list the actions that you mean, or give the parameters smaller domains"},
        is_error};
  }

  const Guesses& guesses_;
  Loading& loading_;
  Store& store_;
  const Outlines& outlines_;
  std::span<const ProcId> bases_;
  FormulaId formula_;
  std::set<ActionId> brought_;
  std::set<ActionId> replaced_;  // by a body with an action that occurs elsewhere
  std::optional<absl::flat_hash_set<ActionId>> named_;
  std::map<ProcId, bool> in_outline_;
  std::map<std::pair<ProcId, bool>, SureActions> sure_;
};

std::optional<Guesses::Doubt> Guesses::find_doubt(Loading& loading, const Outlines& outlines,
                                                  std::span<const ProcId> bases, FormulaId formula) {
  std::optional<Doubt> found;
  const bool may_matter = !steps_.empty() || std::ranges::count(ranges_, Place::weak_modality, &Range::place) != 0;
  if (may_matter && !ranges_.empty() && loading.store().processes.has_makers()) {
    Search search(*this, loading, outlines, bases, formula);
    for (const Range& range : ranges_) {
      if (found && (found->is_error || !range.is_strict)) continue;
      if (std::optional<Doubt> doubt = search.doubt_of(range)) found = std::move(doubt);
    }
  }
  // The next claim may share instances with this one, but not its formula.
  std::erase_if(
      ranges_, [](const Range& range) { return range.place == Place::formula || range.place == Place::weak_modality; });
  return found;
}

}  // namespace ssar
