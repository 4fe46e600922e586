#include "explain/blocked_offers.h"

#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include <algorithm>

#include "base/backwards.h"
#include "base/phrases.h"
#include "evidence/note.h"
#include "kernel/alphabet.h"
#include "kernel/print.h"
#include "kernel/synchronisation.h"

namespace ssar {
namespace {

constexpr std::size_t kMostPartsShown = 50;
constexpr std::size_t kMostTermsWalked = 1'000'000;
constexpr std::size_t kMostCausesShown = 6;
constexpr std::size_t kLongestOperatorText = 48;

// Where in the text of one component its current term stands. Terms are shared, so this is found by a walk.
class Whereabouts {
 public:
  Whereabouts(Stepper& stepper, ProcId written, ProcId state, std::size_t most_terms) : store_(stepper.store()) {
    const Processes& processes = store_.processes;
    for (std::vector<std::pair<ProcId, Span>> pending{{written, {}}};
         !pending.empty() && scopes_.size() < most_terms;) {
      stepper.budget().tick();
      auto [term, scope] = pending.back();
      pending.pop_back();
      if (!scopes_.emplace(term, scope).second) continue;
      if (processes[term].kind == ProcKind::call) {
        const Definition& definition = processes[processes[term].definition()];
        scope = definitions_.emplace_back(definition.span);
        if (current_ == nullptr && stepper.rules().normal(term) == state) current_ = &definition;
      }
      const std::vector<ProcId> children = processes.children(term);
      for (const ProcId child : backwards(children)) pending.emplace_back(child, scope);
    }
    definitions_.insert(definitions_.begin(), current_ != nullptr ? current_->span : scope_of(state));
  }

  // The definition that the term is the start of, if any.
  const Definition* current() const { return current_; }

  // The leaf in the innermost definition known to hold the term, else in another of the component's, else in the
  // claim, else in the one step that has it.
  Span place_of(ActionId action, const Claim& claim) const {
    const ProcId leaf = store_.processes.action(action);
    const auto within = [&](Span scope) {
      const Span place = store_.process_places.find(leaf, scope);
      return scope.known() && scope.contains(place) ? place : Span{};
    };
    for (const Span scope : definitions_) {
      if (const Span place = within(scope); place.known()) return place;
    }
    Span found = within(claim.process_span);
    if (found.known()) return found;
    for (const std::vector<Step>* steps : {&claim.own_steps, &claim.steps}) {
      for (const Step& step : *steps) {
        const Span place = within(step.body_span);
        if (place.known() && found.known() && place != found) return {};
        if (place.known()) found = place;
      }
    }
    return found;
  }

 private:
  // Leaves and calls stand in many definitions, so they tell nothing.
  Span scope_of(ProcId term) const {
    const Proc node = store_.processes[term];
    if (node.is_atom()) return {};
    if (const auto known = scopes_.find(term); known != scopes_.end()) return known->second;
    if (node.kind != ProcKind::sequence) return {};
    const Span left = scope_of(node.left);
    return left.known() ? left : scope_of(node.right);
  }

  Store& store_;
  absl::flat_hash_map<ProcId, Span> scopes_;
  std::vector<Span> definitions_;
  const Definition* current_ = nullptr;
};

class OfferTracer {
 public:
  OfferTracer(const Sources& sources, Stepper& stepper, ComponentTracker& tracker, const Claim& claim)
      : sources_(sources), stepper_(stepper), store_(stepper.store()), tracker_(tracker), claim_(claim) {
    trace(tracker.root(), tracker.state());
  }

  // Without `wanted`, of every part.
  std::vector<std::string> describe(const std::vector<Labels>* wanted) {
    const auto is_wanted = [&](const Offer& offer) {
      const auto has_it = [&](Labels labels) { return store_.actions.contains(labels, offer.shown); };
      return offer.blocker && (wanted == nullptr || std::ranges::any_of(*wanted, has_it));
    };
    std::vector<std::string> lines;
    std::size_t count = 0;
    for (const Part& part : parts_) {
      std::vector<Offer> offers;
      std::ranges::copy_if(part.offers, std::back_inserter(offers), is_wanted);
      if ((wanted == nullptr || !offers.empty()) && ++count <= kMostPartsShown) describe_part(part, offers, lines);
    }
    if (count > kMostPartsShown) lines.push_back(fmt::format("… and {} more components", count - kMostPartsShown));
    return lines;
  }

 private:
  struct Offer {
    ActionId action = ActionId::tau;
    ActionId shown = ActionId::tau;  // as it reaches the operator that blocks it
    std::optional<ProcId> blocker;
    std::size_t partners_begin = 0;  // the parts in the other operand of a parallel
    std::size_t partners_end = 0;
  };

  struct Part {
    std::uint32_t member = 0;
    ProcId state = ProcId::done;
    std::vector<Offer> offers;
  };

  using Live = std::vector<std::pair<std::size_t, std::size_t>>;  // a part, and one of its offers

  Offer& offer_at(std::pair<std::size_t, std::size_t> entry) { return parts_[entry.first].offers[entry.second]; }

  Live add_part(std::uint32_t member, ProcId state) {
    Part part{member, state};
    Live live;
    absl::flat_hash_set<ActionId> seen;
    for (const ActionId action : stepper_.offers(state)) {
      if (!seen.insert(action).second) continue;
      live.emplace_back(parts_.size(), part.offers.size());
      part.offers.push_back({action, action});
    }
    parts_.push_back(std::move(part));
    return live;
  }

  // Returns the offers that get past every operator in this part of the state.
  Live trace(ComponentTracker::Position& position, ProcId state) {
    stepper_.spend();
    const Proc node = store_.processes[tracker_.align(position, state)];
    if (position.operands.empty() || node.kind == ProcKind::product || fans_out(node))
      return add_part(position.member, state);
    const std::size_t begin = parts_.size();
    Live left = trace(position.operands.front(), node.left);
    if (node.is_relabelling()) {
      stepper_.spend(left.size());
      for (const auto& entry : left) {
        Offer& offer = offer_at(entry);
        const Shown shown = relabel(store_, node, offer.shown);
        if (shown.empty()) offer.blocker = position.written;
        if (!shown.empty()) offer.shown = shown.front();
      }
      drop_blocked(left);
      return left;
    }
    const std::size_t middle = parts_.size();
    Live right = trace(position.operands.back(), node.right);
    if (node.kind == ProcKind::parallel && node.set() != SetId::empty) {
      block_lone(left, right, position.written, middle, parts_.size());
      block_lone(right, left, position.written, begin, middle);
      drop_blocked(left);
      drop_blocked(right);
    }
    left.insert(left.end(), right.begin(), right.end());
    return left;
  }

  // One offer would show as several.
  bool fans_out(Proc node) const {
    if (node.kind != ProcKind::rename) return false;
    const Renaming& renaming = store_.processes[node.renaming()];
    return std::ranges::adjacent_find(renaming, {}, &Renaming::value_type::first) != renaming.end();
  }

  void drop_blocked(Live& live) {
    std::erase_if(live, [&](const auto& entry) { return offer_at(entry).blocker.has_value(); });
  }

  void block_lone(const Live& side, const Live& other, ProcId parallel, std::size_t begin, std::size_t end) {
    stepper_.spend(side.size());
    absl::flat_hash_set<ActionId> answered;
    for (const auto& entry : other) answered.insert(offer_at(entry).shown);
    for (const auto& entry : side) {
      Offer& offer = offer_at(entry);
      if (store_.actions.contains(store_.processes[parallel].set(), offer.shown) && !answered.contains(offer.shown)) {
        offer = {offer.action, offer.shown, parallel, begin, end};
      }
    }
  }

  std::string operator_text(ProcId written) const {
    const Span place = store_.process_places.find(written, claim_.process_span);
    const Proc node = store_.processes[written];
    const char* word = node.kind == ProcKind::parallel ? "||" : node.kind == ProcKind::only ? "only " : "restrict ";
    const std::string text =
        place.known() ? one_line(sources_.text(place)) : word + print_set(store_.actions, node.set());
    return fmt::format("`{}`{}", clipped(text, kLongestOperatorText), at_line(sources_, place).text);
  }

  // The components of the other operand that have the action, and do not offer it.
  std::vector<std::string> awaited(const Offer& offer) {
    std::vector<std::string> absent;
    std::vector<std::string> ready;
    for (std::size_t at = offer.partners_begin; at < offer.partners_end; ++at) {
      stepper_.spend();
      const Part& part = parts_[at];
      const ComponentTracker::Member& member = tracker_.members()[part.member];
      const auto [entry, is_new] = alphabets_.try_emplace(part.member);
      if (is_new) entry->second = alphabet(store_, member.written);
      if (!store_.actions.contains(entry->second, offer.shown)) continue;
      std::vector<std::string>& names =
          std::ranges::count(part.offers, offer.shown, &Offer::shown) > 0 ? ready : absent;
      if (names.empty() || names.back() != member.name) names.push_back(member.name);
    }
    return absent.empty() ? ready : absent;
  }

  std::string cause(const Offer& offer) {
    const ProcId blocker = offer.blocker.value();
    std::string text = "blocked by " + operator_text(blocker);
    if (store_.processes[blocker].kind != ProcKind::parallel) return text;
    const std::vector<std::string> names = awaited(offer);
    return text + (names.empty() ? ", with no partner on the other side" : ", waiting for " + listed(names, "or", 3));
  }

  void describe_part(const Part& part, const std::vector<Offer>& offers, std::vector<std::string>& lines) {
    const ComponentTracker::Member& member = tracker_.members()[part.member];
    const Whereabouts whereabouts(stepper_, member.written, part.state,
                                  kMostTermsWalked / std::min(parts_.size(), kMostPartsShown));
    const Proc written = store_.processes[member.written];
    const Definition* own = written.kind == ProcKind::call ? &store_.processes[written.definition()] : nullptr;
    const Definition* current = whereabouts.current();
    std::string subject =
        (std::ranges::count(parts_, part.member, &Part::member) > 1 ? "a part of " : "") + member.name;
    if (current != nullptr && current != own && !member.name.starts_with(current->name)) {
      subject += ", now " + current->name;
    }
    const Span first_offer = offers.empty() ? Span{} : whereabouts.place_of(offers.front().action, claim_);
    subject += at_line(sources_, current != nullptr    ? current->span
                                 : own != nullptr      ? own->span
                                 : first_offer.known() ? first_offer
                                                       : claim_.process_span)
                   .text;
    if (offers.empty()) {
      lines.push_back(subject + (stepper_.rules().terminated(part.state) ? " has terminated" : " is at STOP"));
      return;
    }
    lines.push_back(subject + " offers");
    // Offers that are blocked alike share a line.
    std::vector<std::pair<std::string, std::vector<std::string>>> groups;
    for (const Offer& offer : offers) {
      const std::string tail = at_line(sources_, whereabouts.place_of(offer.action, claim_)).text + ": " + cause(offer);
      auto group = std::ranges::find_if(groups, [&](const auto& one) { return one.first == tail; });
      if (group == groups.end() && groups.size() == kMostCausesShown) {
        groups.push_back({"", {"…"}});
        break;
      }
      if (group == groups.end()) group = groups.insert(group, {tail, {}});
      group->second.push_back(store_.actions.label(offer.action));
    }
    for (const auto& [tail, labels] : groups) lines.push_back("  " + listed(labels, "and", 4) + tail);
  }

  const Sources& sources_;
  Stepper& stepper_;
  Store& store_;
  ComponentTracker& tracker_;
  const Claim& claim_;
  std::vector<Part> parts_;
  absl::flat_hash_map<std::uint32_t, SetId> alphabets_;
};

}  // namespace

std::vector<std::string> describe_deadlock(const Sources& sources, Stepper& stepper, ComponentTracker& tracker,
                                           const Claim& claim) {
  return OfferTracer(sources, stepper, tracker, claim).describe(nullptr);
}

std::vector<std::string> describe_blocked(const Sources& sources, Stepper& stepper, ComponentTracker& tracker,
                                          const Claim& claim, const std::vector<Labels>& wanted) {
  return OfferTracer(sources, stepper, tracker, claim).describe(&wanted);
}

}  // namespace ssar
