#include "explain/blocked_offers.h"

#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include <algorithm>

#include "base/phrases.h"
#include "evidence/note.h"
#include "explain/waiting.h"
#include "explain/whereabouts.h"
#include "kernel/alphabet.h"
#include "kernel/print.h"
#include "network/offers.h"

namespace ssar {
namespace {

constexpr std::size_t kMostPartsShown = 50;
constexpr std::size_t kMostPartsOfCycle = 8;
constexpr std::size_t kMostTermsWalked = 1'000'000;
constexpr std::size_t kMostCausesShown = 6;
constexpr std::size_t kLongestOperatorText = 48;

class OfferTracer {
 public:
  OfferTracer(const Sources& sources, Stepper& stepper, ComponentTracker& tracker, const Claim& claim)
      : sources_(sources),
        stepper_(stepper),
        store_(stepper.store()),
        tracker_(tracker),
        claim_(claim),
        network_(store_, stepper.budget()) {
    trace(tracker.root(), tracker.state());
  }

  void describe_deadlock(Note& note) {
    std::vector<Waiter> waiters;
    for (const Part& part : parts_) {
      Waiter& waiter = waiters.emplace_back();
      waiter.is_busy = part.state != stepper_.rules().normal(member_of(part).written);
      for (const Offer& offer : part.offers) std::ranges::copy(awaited(offer), std::back_inserter(waiter.awaited));
      std::ranges::sort(waiter.awaited);
      waiter.awaited.erase(std::unique(waiter.awaited.begin(), waiter.awaited.end()), waiter.awaited.end());
    }
    const Deadlocked cause = find_cause_of_deadlock(std::move(waiters));
    if (cause.cycle > 0) note.add(describe_cycle(cause.members));
    const std::size_t shown = std::min(cause.members.size(), cause.cycle > 0 ? kMostPartsOfCycle : kMostPartsShown);
    for (const std::size_t at : std::span(cause.members).first(shown))
      describe_part(parts_[at], parts_[at].offers, note);
    if (shown < cause.members.size()) note.add(fmt::format("… and {} more components", cause.members.size() - shown));
    if (const std::size_t others = parts_.size() - cause.members.size(); others > 0) {
      note.add(
          fmt::format("{} other component{} idle, or only held up by these", others, others == 1 ? " is" : "s are"));
    }
  }

  // Those that can move come first: where nothing fits the formula, they are what happens instead.
  void describe_blocked(const std::vector<Labels>& wanted, Note& note) {
    std::size_t count = 0;
    for (const Part& part : parts_) {
      std::vector<std::string> labels;
      for (const Offer& offer : part.offers) {
        if (!offer.blocker) labels.push_back(store_.actions.label(offer.action));
      }
      if (parts_.size() == 1 || labels.empty() || ++count > kMostCausesShown) continue;
      note.add(fmt::format("{} can do {}, which does not fit", member_of(part).name, listed(labels, "or", 4)));
    }
    const auto is_wanted = [&](const Offer& offer) {
      const auto has_it = [&](Labels labels) { return store_.actions.contains(labels, offer.shown); };
      return offer.blocker && std::ranges::any_of(wanted, has_it);
    };
    count = 0;
    for (const Part& part : parts_) {
      std::vector<Offer> offers;
      std::ranges::copy_if(part.offers, std::back_inserter(offers), is_wanted);
      if (!offers.empty() && ++count <= kMostPartsShown) describe_part(part, offers, note);
    }
    if (count > kMostPartsShown) note.add(fmt::format("… and {} more components", count - kMostPartsShown));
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

  Offer& offer_at(network::PortId port) { return parts_[ports_[port].first].offers[ports_[port].second]; }

  // The network of this one state: each offer is a port.
  network::Interface add_part(std::uint32_t member, ProcId state) {
    Part part{member, state};
    network::Interface interface;
    for (const ActionId action : stepper_.offers(state)) {
      if (interface.by_action.contains(action)) continue;
      interface.by_action[action] = {network_.port(static_cast<network::PortId>(ports_.size()))};
      ports_.emplace_back(parts_.size(), part.offers.size());
      part.offers.push_back({action, action});
    }
    parts_.push_back(std::move(part));
    return interface;
  }

  // Returns the moves of this part of the state. An offer is blocked by the operator above which no move has it.
  network::Interface trace(ComponentTracker::Position& position, ProcId state) {
    stepper_.spend();
    const Proc node = store_.processes[tracker_.align(position, state)];
    if (position.operands.empty() || node.kind == ProcKind::product) return add_part(position.member, state);
    const std::size_t begin = parts_.size();
    network::Interface left = trace(position.operands.front(), node.left);
    const std::size_t middle = parts_.size();
    network::Interface right =
        node.is_relabelling() ? network::Interface{} : trace(position.operands.back(), node.right);
    std::vector<std::pair<network::PortId, Offer>> at_risk;
    add_dependent(node, Side::left, left,
                  {.blocker = position.written, .partners_begin = middle, .partners_end = parts_.size()}, at_risk);
    add_dependent(node, Side::right, right,
                  {.blocker = position.written, .partners_begin = begin, .partners_end = middle}, at_risk);
    network::Interface whole = network_.apply(node, std::move(left), std::move(right));
    if (at_risk.empty()) return whole;
    absl::flat_hash_set<network::PortId> moving;
    for (const auto& entry : whole.by_action)
      for_each_port(entry.second, [&](network::PortId port) { moving.insert(port); });
    for (const auto& [port, blocked] : at_risk) {
      if (!moving.contains(port)) offer_at(port) = blocked;
    }
    return whole;
  }

  // The offers of an operand that the operator does not let move alone, each as it would be if it is blocked there.
  void add_dependent(Proc node, Side side, const network::Interface& operand, Offer blocked,
                     std::vector<std::pair<network::PortId, Offer>>& out) {
    if (scope_of(store_, node) == SetId::empty) return;
    stepper_.spend(operand.by_action.size());
    for (const auto& entry : operand.by_action) {
      if (!treat(store_, node, side, entry.first).alone.empty()) continue;
      blocked.shown = entry.first;
      for_each_port(entry.second, [&](network::PortId port) {
        blocked.action = offer_at(port).action;
        out.emplace_back(port, blocked);
      });
    }
  }

  void for_each_port(std::vector<network::OfferId> pending, absl::FunctionRef<void(network::PortId)> visit) {
    absl::flat_hash_set<network::OfferId> seen;
    while (!pending.empty()) {
      stepper_.budget().tick();
      const network::OfferId id = pending.back();
      pending.pop_back();
      const network::Offer& offer = network_.all()[id];
      if (offer.is_shared && !seen.insert(id).second) continue;
      if (offer.kind == network::Offer::Kind::port) visit(offer.port);
      pending.insert(pending.end(), offer.parts.begin(), offer.parts.end());
    }
  }

  const ComponentTracker::Member& member_of(const Part& part) const { return tracker_.members()[part.member]; }

  std::string describe_cycle(const std::vector<std::size_t>& cycle) const {
    const auto name = [&](std::size_t at) -> const std::string& {
      return member_of(parts_[cycle[at % cycle.size()]]).name;
    };
    std::string text = fmt::format("{} waits for {}", name(0), name(1));
    for (std::size_t at = 2; at <= std::min(cycle.size(), kMostPartsOfCycle); ++at)
      text += ", which waits for " + name(at);
    if (cycle.size() <= kMostPartsOfCycle) return text;
    return fmt::format("{}, and so on round a cycle of {}", text, cycle.size());
  }

  Phrase operator_text(ProcId written) const {
    const Span place = store_.process_places.find(written, claim_.process_span);
    const Proc node = store_.processes[written];
    const char* word = node.kind == ProcKind::parallel ? "||" : node.kind == ProcKind::only ? "only " : "restrict ";
    const std::string text =
        place.known() ? one_line(sources_.text(place)) : word + print_set(store_.actions, node.set());
    return fill("`{}`{}", {clipped(text, kLongestOperatorText), at_line(sources_, place)});
  }

  // For each action, the parts whose component has it, in order.
  const std::vector<std::size_t>& owners(ActionId action) {
    for (; indexed_parts_ < parts_.size(); ++indexed_parts_) {
      for (const ActionId one : store_.actions.members(alphabet(store_, member_of(parts_[indexed_parts_]).written))) {
        stepper_.budget().tick();
        owners_[one].push_back(indexed_parts_);
      }
    }
    return owners_[action];
  }

  // The parts of the other operand that have the action, and do not offer it.
  std::vector<std::size_t> awaited(const Offer& offer) {
    std::vector<std::size_t> absent;
    std::vector<std::size_t> ready;
    if (offer.partners_begin == offer.partners_end) return {};
    for (const std::size_t at : owners(offer.shown)) {
      stepper_.budget().tick();
      if (at < offer.partners_begin || at >= offer.partners_end) continue;
      (std::ranges::count(parts_[at].offers, offer.shown, &Offer::shown) > 0 ? ready : absent).push_back(at);
    }
    return absent.empty() ? ready : absent;
  }

  Phrase cause(const Offer& offer) {
    const ProcId blocker = offer.blocker.value();
    Phrase text = "blocked by " + operator_text(blocker);
    if (store_.processes[blocker].kind != ProcKind::parallel) return text;
    std::vector<std::string> names;
    for (const std::size_t at : awaited(offer)) {
      if (names.empty() || names.back() != member_of(parts_[at]).name) names.push_back(member_of(parts_[at]).name);
    }
    return text + (names.empty() ? ", with no partner on the other side" : ", waiting for " + listed(names, "or", 3));
  }

  void describe_part(const Part& part, const std::vector<Offer>& offers, Note& note) {
    const ComponentTracker::Member& member = tracker_.members()[part.member];
    const Whereabouts whereabouts(stepper_, member.written, part.state,
                                  kMostTermsWalked / std::min(parts_.size(), kMostPartsShown));
    const Proc written = store_.processes[member.written];
    const Definition* own = written.kind == ProcKind::call ? &store_.processes[written.definition()] : nullptr;
    const Definition* current = whereabouts.current();
    Phrase subject = (std::ranges::count(parts_, part.member, &Part::member) > 1 ? "a part of " : "") + member.name;
    if (current != nullptr && current != own && !member.name.starts_with(current->name)) {
      subject += ", now " + current->name;
    }
    const Span first_offer = offers.empty() ? Span{} : whereabouts.place_of(offers.front().action, claim_);
    subject += at_line(sources_, current != nullptr    ? current->span
                                 : own != nullptr      ? own->span
                                 : first_offer.known() ? first_offer
                                                       : claim_.process_span);
    if (offers.empty()) {
      note.add(subject + (stepper_.rules().terminated(part.state) ? " has terminated" : " is at STOP"));
      return;
    }
    note.add(subject + " offers");
    // Offers that are blocked alike share a line.
    std::vector<std::pair<Phrase, std::vector<std::string>>> groups;
    for (const Offer& offer : offers) {
      const Phrase tail = at_line(sources_, whereabouts.place_of(offer.action, claim_)) + ": " + cause(offer);
      auto group = std::ranges::find_if(groups, [&](const auto& one) { return one.first.text == tail.text; });
      if (group == groups.end() && groups.size() == kMostCausesShown) {
        groups.push_back({"", {"…"}});
        break;
      }
      if (group == groups.end()) group = groups.insert(group, {tail, {}});
      group->second.push_back(store_.actions.label(offer.action));
    }
    for (const auto& [tail, labels] : groups) note.add("  " + listed(labels, "and", 4) + tail);
  }

  const Sources& sources_;
  Stepper& stepper_;
  Store& store_;
  ComponentTracker& tracker_;
  const Claim& claim_;
  network::Offers network_;
  std::vector<Part> parts_;
  std::vector<std::pair<std::size_t, std::size_t>> ports_;  // a part, and one of its offers
  absl::flat_hash_map<ActionId, std::vector<std::size_t>> owners_;
  std::size_t indexed_parts_ = 0;
};

}  // namespace

void describe_deadlock(const Sources& sources, Stepper& stepper, ComponentTracker& tracker, const Claim& claim,
                       Note& note) {
  OfferTracer(sources, stepper, tracker, claim).describe_deadlock(note);
}

void describe_blocked(const Sources& sources, Stepper& stepper, ComponentTracker& tracker, const Claim& claim,
                      const std::vector<Labels>& wanted, Note& note) {
  OfferTracer(sources, stepper, tracker, claim).describe_blocked(wanted, note);
}

}  // namespace ssar
