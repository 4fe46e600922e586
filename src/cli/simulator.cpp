#include "cli/simulator.h"

#include <absl/strings/numbers.h>
#include <absl/strings/str_join.h>
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <ostream>

#include "cli/console.h"
#include "kernel/print.h"
#include "space/replay.h"

namespace ssar {
namespace {

// A loop that never comes back to a state, or endless taus, would keep a replay busy until the memory ran out.
constexpr std::uint64_t kReplayStates = 1'000'000;

std::vector<ActionId> actions_of(Actions& actions, const std::vector<std::string>& labels) {
  std::vector<ActionId> found;
  found.reserve(labels.size());
  for (const std::string& label : labels) found.push_back(actions.from_label(label));
  return found;
}

// The positions of the moves that a user's text can mean.
std::vector<std::size_t> moves_named(Actions& actions, const std::vector<TermMove>& moves, const std::string& text) {
  if (std::size_t number = 0; absl::SimpleAtoi(text, &number)) {
    return number >= 1 && number <= moves.size() ? std::vector{number - 1} : std::vector<std::size_t>{};
  }
  const bool is_quoted = text.size() > 1 && text.front() == '"' && text.back() == '"';
  const ActionId named = actions.from_label(is_quoted ? text.substr(1, text.size() - 2) : text);
  std::vector<std::size_t> exact;
  std::vector<std::size_t> loose;
  for (std::size_t at = 0; at < moves.size(); ++at) {
    if (moves[at].action == named) exact.push_back(at);
    if (moves[at].unhidden == named || actions.label(moves[at].action).starts_with(text + "(")) loose.push_back(at);
  }
  return exact.empty() ? loose : exact;
}

}  // namespace

Simulator::Simulator(Store& store, ProcId process, Limits limits, std::ostream& out, Style style)
    : store_(store),
      limits_(std::move(limits)),
      budget_of_rules_(limits_),
      rules_(store, budget_of_rules_),
      start_(rules_.normal(process)),
      out_(out),
      style_(style) {}

// The time that the user takes to think does not count.
Rules& Simulator::rules() {
  budget_of_rules_ = Budget(limits_);
  return rules_;
}

std::string Simulator::describe(const TermMove& move) const {
  std::string text = store_.actions.label(move.action);
  if (move.unhidden != move.action) text += fmt::format(" (hidden {})", store_.actions.label(move.unhidden));
  return printable(text);
}

void Simulator::show_moves() {
  constexpr std::size_t kLongestTarget = 100;
  const std::vector<TermMove> moves = rules().moves(state());
  const std::string when = run_.empty() ? "at the start" : "after " + counted(run_.size(), "move");
  if (moves.empty()) {
    const bool has_ended = rules_.terminated(state());
    out_ << (has_ended ? style_.paint(Tone::good, "terminated") : style_.paint(Tone::bad, "deadlock")) << ' ' << when
         << '\n';
    return;
  }
  out_ << style_.paint(Tone::strong, fmt::format("possible {}:", when)) << '\n';
  std::map<std::string, std::size_t> uses;
  for (const TermMove& move : moves) ++uses[describe(move)];
  for (std::size_t at = 0; at < moves.size(); ++at) {
    const std::string text = describe(moves[at]);
    out_ << fmt::format("{:>4}) {}", at + 1, text);
    if (uses.at(text) > 1) out_ << "  ->  " << printable(show_process(store_, moves[at].target, kLongestTarget));
    out_ << '\n';
  }
}

void Simulator::show_state() {
  constexpr std::size_t kLongestState = 10'000;
  out_ << printable(show_process(store_, state(), kLongestState)) << '\n';
}

void Simulator::show_run() {
  for (std::size_t at = 0; at < run_.size(); ++at) {
    if (loop_start_ == at) out_ << "then for ever:\n";
    out_ << fmt::format("move {}: {}\n", at + 1, describe(run_[at]));
  }
  if (run_.empty()) out_ << "no move has been made\n";
}

void Simulator::advance(const TermMove& move) {
  loop_start_.reset();
  run_.push_back(move);
  out_ << fmt::format("move {}: {}\n", run_.size(), describe(move));
}

void Simulator::take(const std::string& move) {
  const std::vector<TermMove> moves = rules().moves(state());
  std::vector<std::size_t> meant = moves_named(store_.actions, moves, move);
  if (meant.size() == 1) return advance(moves[meant.front()]);
  if (meant.empty()) {
    throw InputError({}, fmt::format("`{}` is no possible move, and no command", move),
                     "`moves` lists the moves, and `help` the commands");
  }
  for (std::size_t& position : meant) ++position;
  throw InputError({}, fmt::format("`{}` can mean {} moves", move, meant.size()),
                   "give one of the numbers " + absl::StrJoin(meant, ", "));
}

void Simulator::go_back(std::uint64_t moves) {
  if (moves > run_.size()) {
    throw InputError({}, fmt::format("cannot go back {}: the run has {}", counted(moves, "move"), run_.size()),
                     "`restart` goes to the start");
  }
  loop_start_.reset();
  run_.resize(run_.size() - moves);
}

void Simulator::restart() { go_back(run_.size()); }

void Simulator::walk(std::uint64_t moves) {
  Budget budget(limits_);
  for (std::uint64_t made = 0; made < moves && out_; ++made) {
    budget.add_states(1);
    budget.poll();
    const std::vector<TermMove> options = rules().moves(state());
    if (options.empty()) break;
    // The standard fixes the engine's numbers, but not those of a distribution.
    advance(options[random_() % options.size()]);
  }
  clear_progress();
}

// Takes the very moves that were saved, unless the model has changed so that they are other ones now.
bool Simulator::play_choices(const SavedTrace& trace, Budget& budget) {
  const std::size_t prefix = trace.prefix.size();
  if (trace.choices.empty() || trace.choices.size() != prefix + trace.loop.size()) return false;
  for (const std::size_t choice : trace.choices) {
    budget.poll();
    const std::string& label = run_.size() < prefix ? trace.prefix[run_.size()] : trace.loop[run_.size() - prefix];
    const std::vector<TermMove> moves = rules().moves(state());
    if (choice == 0 || choice > moves.size() || store_.actions.label(moves[choice - 1].action) != label) return false;
    run_.push_back(moves[choice - 1]);
  }
  if (!trace.loop.empty()) loop_start_ = prefix;
  return state_after(prefix) == state();
}

void Simulator::announce(const SavedTrace& trace, std::size_t added_taus) {
  out_ << style_.paint(Tone::good, "replayed") << ' ' << counted(run_.size(), "move");
  if (added_taus > 0) out_ << fmt::format(", with {} that the trace leaves out", counted(added_taus, "tau"));
  if (loop_start_) out_ << fmt::format("; the loop closes, and starts again at move {}", *loop_start_ + 1);
  out_ << (trace.truncated ? "; the trace was cut short when it was written\n" : "\n");
}

bool Simulator::play(const SavedTrace& trace) {
  Limits limits = limits_;
  if (limits.max_states == UINT64_MAX)
    limits.max_states = kReplayStates + 2 * (trace.prefix.size() + trace.loop.size());
  Budget budget(limits);
  restart();
  Replay found{.succeeded = true, .matched = trace.choices.size()};
  if (!play_choices(trace, budget)) {
    restart();
    ActionTrace wanted{actions_of(store_.actions, trace.prefix), actions_of(store_.actions, trace.loop)};
    if (trace.truncated) {
      wanted.prefix.insert(wanted.prefix.end(), wanted.loop.begin(), wanted.loop.end());
      wanted.loop.clear();
    }
    found = replay(rules(), start_, wanted, budget);
    run_ = std::move(found.run);
    loop_start_ = found.loop_start;
  }
  clear_progress();
  show_run();
  if (found.succeeded) {
    announce(trace, run_.size() - found.matched);
    return true;
  }
  const std::size_t prefix = trace.prefix.size();
  const std::string& next =
      found.matched < prefix ? trace.prefix[found.matched] : trace.loop[(found.matched - prefix) % trace.loop.size()];
  out_ << style_.paint(Tone::bad, "not replayed")
       << fmt::format(": no run goes on with {} after {} of the trace\n", printable(next),
                      counted(found.matched, "action"));
  return false;
}

SavedTrace Simulator::saved() {
  SavedTrace trace;
  for (std::size_t at = 0; at < run_.size(); ++at) {
    const std::vector<TermMove> moves = rules().moves(state_after(at));
    trace.choices.push_back(static_cast<std::size_t>(std::ranges::find(moves, run_[at]) - moves.begin()) + 1);
    (at < loop_start_.value_or(SIZE_MAX) ? trace.prefix : trace.loop).push_back(store_.actions.label(run_[at].action));
  }
  return trace;
}

std::vector<std::string> Simulator::enabled_labels() {
  std::vector<std::string> labels;
  for (const TermMove& move : rules().moves(state())) labels.push_back(printable(store_.actions.label(move.action)));
  return labels;
}

}  // namespace ssar
