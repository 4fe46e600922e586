#include "cli/simulator.h"

#include <absl/strings/numbers.h>
#include <absl/strings/str_join.h>
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <ostream>

#include "cli/console.h"

namespace ssar::cli {
namespace {

using Moves = std::vector<api::Simulation::Move>;

std::string describe(const api::Simulation::Move& move) {
  return api::printable(move.hidden.empty() ? move.action : fmt::format("{} (hidden {})", move.action, move.hidden));
}

std::string describe(const api::Simulation::Component& component) {
  if (component.values.empty()) return component.process;
  return component.process + "(" + absl::StrJoin(component.values, ", ", absl::PairFormatter(" = ")) + ")";
}

// Empty for a component that stays as it was.
std::string describe_change(const api::Simulation::Component& before, const api::Simulation::Component& after) {
  if (before.process != after.process || before.values.size() != after.values.size())
    return describe(before) + "  ->  " + describe(after);
  std::string text;
  for (std::size_t at = 0; at < after.values.size(); ++at) {
    const auto& [name, value] = after.values[at];
    text += at == 0 ? "(" : ", ";
    text += value == before.values[at].second ? fmt::format("{} = {}", name, value)
                                              : fmt::format("{}: {} -> {}", name, before.values[at].second, value);
  }
  return before.values == after.values ? "" : after.process + text + ")";
}

}  // namespace

std::string Simulator::paint(Ink ink, const std::string& text) const {
  return colour_ ? fmt::format("\x1b[1;{}m{}\x1b[0m", static_cast<int>(ink), text) : text;
}

void Simulator::show_moves() {
  constexpr std::size_t kLongestTarget = 100;
  const Moves moves = simulation_.moves();
  const std::size_t length = simulation_.length();
  const std::string when = length == 0 ? "at the start" : "after " + api::counted(length, "move");
  if (moves.empty()) {
    out_ << (simulation_.terminated() ? paint(Ink::good, "terminated") : paint(Ink::bad, "deadlock")) << ' ' << when
         << '\n';
    return;
  }
  out_ << paint(Ink::strong, fmt::format("possible {}:", when)) << '\n';
  std::map<std::string, std::size_t> uses;
  for (const auto& move : moves) ++uses[describe(move)];
  for (std::size_t at = 0; at < moves.size(); ++at) {
    const std::string text = describe(moves[at]);
    out_ << fmt::format("{:>4}) {}", at + 1, text);
    if (uses.at(text) > 1) out_ << "  ->  " << api::printable(simulation_.target(at, kLongestTarget));
    out_ << '\n';
  }
}

void Simulator::show_state() {
  constexpr std::size_t kLongestState = 10'000;
  if (!simulation_.has_data()) return void(out_ << api::printable(simulation_.state(kLongestState)) << '\n');
  for (const auto& component : simulation_.components(simulation_.length()))
    out_ << api::printable(describe(component)) << '\n';
}

void Simulator::show_run() {
  const Moves run = simulation_.run();
  for (std::size_t at = 0; at < run.size(); ++at) {
    if (simulation_.loop_start() == at) out_ << "then for ever:\n";
    out_ << fmt::format("move {}: {}\n", at + 1, describe(run[at]));
  }
  if (run.empty()) out_ << "no move has been made\n";
}

void Simulator::show_last_move(const api::Simulation::Move& move) {
  out_ << fmt::format("move {}: {}\n", simulation_.length(), describe(move));
  if (!simulation_.has_data()) return;
  const auto before = simulation_.components(simulation_.length() - 1);
  const auto after = simulation_.components(simulation_.length());
  for (std::size_t at = 0; at < after.size(); ++at) {
    const std::string text =
        before.size() == after.size() ? describe_change(before[at], after[at]) : describe(after[at]);
    if (!text.empty()) out_ << "        " << api::printable(text) << '\n';
  }
}

void Simulator::take(const std::string& move) {
  const Moves moves = simulation_.moves();
  std::vector<std::size_t> meant;
  if (std::size_t number = 0; !absl::SimpleAtoi(move, &number)) {
    meant = simulation_.moves_named(move);
  } else if (number >= 1 && number <= moves.size()) {
    meant = {number - 1};
  }
  if (meant.size() == 1) {
    simulation_.take(meant.front());
    return show_last_move(moves[meant.front()]);
  }
  if (meant.empty()) {
    throw api::BadInput(fmt::format("`{}` is no possible move, and no command", move),
                        "`moves` lists the moves, and `help` the commands");
  }
  for (std::size_t& position : meant) ++position;
  throw api::BadInput(fmt::format("`{}` can mean {} moves", move, meant.size()),
                      "give one of the numbers " + absl::StrJoin(meant, ", "));
}

void Simulator::walk(std::uint64_t moves) {
  simulation_.walk(moves, [&](const api::Simulation::Move& move) {
    show_last_move(move);
    return out_.good();
  });
  clear_progress();
}

bool Simulator::play(const api::SavedRun& saved) {
  const auto [succeeded, matched] = simulation_.replay(saved);
  const api::Run& given = saved.run;
  clear_progress();
  show_run();
  if (!succeeded) {
    const std::size_t prefix = given.prefix.size();
    const std::string& next =
        matched < prefix ? given.prefix[matched] : given.loop[(matched - prefix) % given.loop.size()];
    out_ << paint(Ink::bad, "not replayed")
         << fmt::format(": no run goes on with {} after {} of the trace\n", api::printable(next),
                        api::counted(matched, "action"));
    return false;
  }
  const std::size_t added_taus = simulation_.length() - matched;
  out_ << paint(Ink::good, "replayed") << ' ' << api::counted(simulation_.length(), "move");
  if (added_taus > 0) out_ << fmt::format(", with {} that the trace leaves out", api::counted(added_taus, "tau"));
  if (const auto start = simulation_.loop_start()) {
    out_ << fmt::format("; the loop closes, and starts again at move {}", *start + 1);
  }
  out_ << (given.truncated ? "; the trace was cut short when it was written\n" : "\n");
  return true;
}

std::vector<std::string> Simulator::enabled_labels() {
  std::vector<std::string> labels;
  for (const auto& move : simulation_.moves()) labels.push_back(api::printable(move.action));
  return labels;
}

}  // namespace ssar::cli
