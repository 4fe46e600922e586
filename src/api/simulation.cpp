#include "ssar/simulation.h"

#include <fmt/core.h>

#include <algorithm>
#include <random>

#include "api/conversions.h"
#include "kernel/balance.h"
#include "kernel/print.h"
#include "kernel/refine/chain.h"
#include "kernel/refine/reduce.h"
#include "kernel/rules.h"
#include "replay/component_values.h"
#include "replay/replay.h"
#include "ssar/text.h"
#include "syntax/tree.h"

namespace ssar::api {
namespace {

// A loop that never comes back to a state, or endless taus, would keep a replay busy until the memory ran out.
constexpr std::uint64_t kReplayStates = 1'000'000;

ProcId process_to_simulate(ModelContents& model, const Level& level, Budget& budget) {
  if (model.specification.term) return *model.specification.term;
  if (level.claim.empty() && model.selected.size() != 1) {
    throw InputError({}, "this command needs a process", "give --proc 'TERM', or --only NAME for that of a claim");
  }
  const Claim& claim = chosen_claim(model, level.claim);
  if (claim.kind == ClaimKind::sequent) {
    throw InputError(claim.name_span, "a sequent has no one process to simulate", "give --proc 'TERM'");
  }
  const auto steps = chosen_steps(claim, level);
  // What breaks one of CSP's refinements is a run of the implementation.
  if (claim.kind >= ClaimKind::trace_refinement)
    return other_at(model.specification.store, claim, steps.size(), budget);
  return refine_process(model.specification.store, claim.process, steps, budget);
}

std::vector<ssar::Move> moves_of(Actions& actions, const std::vector<std::string>& labels, Budget& budget) {
  std::vector<ssar::Move> found;
  found.reserve(labels.size());
  for (const std::string& label : labels) {
    budget.tick();
    const ActionId action = actions.from_label(label);
    found.push_back({action, action});
  }
  return found;
}

}  // namespace

struct Simulation::Contents {
  Contents(std::shared_ptr<ModelContents> owner, const Options& given)
      : model(std::move(owner)), options(given), budget(inner_limits(given)), rules(store(), budget) {}

  Store& store() const { return model->specification.store; }
  ProcId state_after(std::size_t moves) const { return moves == 0 ? start : run[moves - 1].target; }
  ProcId state() const { return state_after(run.size()); }

  std::string show(ProcId term, std::size_t most) {
    return show_process(store(), unbalanced(store().processes, written, start, term, budget), most);
  }

  // The time between two calls, in which a user thinks, does not count.
  void call(const std::function<void()>& work) {
    budget = Budget(inner_limits(options));
    run_command(*model, "simulate", options, work);
  }

  // A list of moves is often followed by a question about each.
  const std::vector<TermMove>& possible() {
    if (listed_state != state()) listed = rules.moves(state());
    listed_state = state();
    return listed;
  }

  const TermMove& possible(std::size_t move) {
    if (move >= possible().size()) throw InputError({}, fmt::format("there is no move at position {}", move));
    return listed[move];
  }

  Move public_move(const TermMove& move) const {
    const Actions& actions = store().actions;
    return {actions.label(move.action), move.unhidden == move.action ? "" : actions.label(move.unhidden)};
  }

  std::vector<Move> public_moves(const std::vector<TermMove>& moves) const {
    std::vector<Move> result;
    result.reserve(moves.size());
    for (const TermMove& move : moves) result.push_back(public_move(move));
    return result;
  }

  void advance(const TermMove& move) {
    loop_start.reset();
    run.push_back(move);
  }

  void restart() {
    loop_start.reset();
    run.clear();
  }

  // Takes the very moves that were saved, unless the model has changed so that they are other ones now.
  bool play_choices(const SavedRun& saved) {
    const std::size_t prefix = saved.run.prefix.size();
    if (saved.choices.empty() || saved.choices.size() != prefix + saved.run.loop.size()) return false;
    for (const std::size_t choice : saved.choices) {
      budget.poll();
      const std::size_t at = run.size();
      const std::string& label = at < prefix ? saved.run.prefix[at] : saved.run.loop[at - prefix];
      const std::vector<TermMove>& moves = possible();
      if (choice == 0 || choice > moves.size() || store().actions.find(label) != moves[choice - 1].action) return false;
      run.push_back(moves[choice - 1]);
    }
    if (!saved.run.loop.empty()) loop_start = prefix;
    return state_after(prefix) == state();
  }

  Replayed search_for(const Run& given) {
    Limits limits = budget.limits();
    if (!options.max_states) limits.max_states = kReplayStates + 2 * (given.prefix.size() + given.loop.size());
    Stepper stepper(store(), limits, SIZE_MAX);
    Trace wanted{.prefix = moves_of(store().actions, given.prefix, budget),
                 .loop = moves_of(store().actions, given.loop, budget)};
    if (given.truncated) {
      wanted.prefix.insert(wanted.prefix.end(), wanted.loop.begin(), wanted.loop.end());
      wanted.loop.clear();
    }
    ReplayedRun found = replay_loosely(stepper, start, wanted);
    run = std::move(found.moves);
    loop_start = found.loop_start;
    return {found.succeeded, found.matched};
  }

  std::shared_ptr<ModelContents> model;
  Options options;
  Budget budget;
  Rules rules;
  ProcId written = ProcId::done;
  ProcId start = ProcId::done;       // the same, balanced
  ProcId with_calls = ProcId::done;  // before any is unfolded
  std::optional<ComponentValues> values;
  std::vector<TermMove> run;
  std::optional<std::size_t> loop_start;
  std::optional<ProcId> listed_state;
  std::vector<TermMove> listed;
  std::mt19937_64 random{0};
};

Simulation::Simulation(Model& model, const Level& level, const Options& options)
    : contents_(std::make_unique<Contents>(Inside::of(model), options)) {
  Contents& self = *contents_;
  self.call([&] {
    self.with_calls = process_to_simulate(*self.model, level, self.budget);
    self.written = self.rules.normal(self.with_calls);
    self.start = balanced(self.store(), self.written, self.budget);
  });
}

Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;
Simulation::~Simulation() = default;

std::vector<Simulation::Move> Simulation::moves() {
  contents_->call([&] { contents_->possible(); });
  return contents_->public_moves(contents_->listed);
}

std::vector<std::size_t> Simulation::moves_named(const std::string& label) {
  std::vector<std::size_t> exact;
  std::vector<std::size_t> loose;
  contents_->call([&] {
    Actions& actions = contents_->store().actions;
    const std::vector<TermMove>& moves = contents_->possible();
    const bool is_quoted = label.size() > 1 && label.front() == '"' && label.back() == '"';
    const ActionId named = actions.from_label(is_quoted ? label.substr(1, label.size() - 2) : label);
    for (std::size_t at = 0; at < moves.size(); ++at) {
      if (moves[at].action == named) exact.push_back(at);
      if (moves[at].unhidden == named || actions.label(moves[at].action).starts_with(label + "(")) loose.push_back(at);
    }
  });
  return exact.empty() ? loose : exact;
}

std::string Simulation::state(std::size_t most) {
  std::string text;
  contents_->call([&] { text = contents_->show(contents_->state(), most); });
  return text;
}

std::string Simulation::target(std::size_t move, std::size_t most) {
  std::string text;
  contents_->call([&] { text = contents_->show(contents_->possible(move).target, most); });
  return text;
}

bool Simulation::terminated() {
  bool has_ended = false;
  contents_->call([&] { has_ended = contents_->rules.terminated(contents_->state()); });
  return has_ended;
}

std::vector<Simulation::Component> Simulation::components(std::size_t moves) {
  Contents& own = *contents_;
  std::vector<Component> result;
  own.call([&] {
    if (moves > own.run.size()) throw InputError({}, fmt::format("the run has no move {}", moves));
    if (!own.values) own.values.emplace(own.model->specification, own.rules, own.with_calls);
    for (ComponentState& one : own.values->of(own.state_after(moves)))
      result.push_back({std::move(one.process), std::move(one.values)});
  });
  return result;
}

bool Simulation::has_data() const {
  const Specification& specification = contents_->model->specification;
  return specification.syntax && std::ranges::any_of(specification.syntax->modules, &Module::uses_data);
}

std::vector<Simulation::Move> Simulation::run() const { return contents_->public_moves(contents_->run); }

std::size_t Simulation::length() const { return contents_->run.size(); }

std::optional<std::size_t> Simulation::loop_start() const { return contents_->loop_start; }

SavedRun Simulation::saved() {
  Contents& self = *contents_;
  SavedRun result;
  self.call([&] {
    for (std::size_t at = 0; at < self.run.size(); ++at) {
      const std::vector<TermMove> moves = self.rules.moves(self.state_after(at));
      result.choices.push_back(static_cast<std::size_t>(std::ranges::find(moves, self.run[at]) - moves.begin()) + 1);
      (at < self.loop_start.value_or(SIZE_MAX) ? result.run.prefix : result.run.loop)
          .push_back(self.store().actions.label(self.run[at].action));
    }
  });
  return result;
}

void Simulation::take(std::size_t move) {
  contents_->call([&] { contents_->advance(contents_->possible(move)); });
}

void Simulation::go_back(std::size_t moves) {
  if (moves > length()) {
    throw BadInput(fmt::format("cannot go back {}: the run has {}", counted(moves, "move"), length()),
                   "`restart` goes to the start");
  }
  contents_->loop_start.reset();
  contents_->run.resize(length() - moves);
}

void Simulation::seed(std::uint64_t seed) { contents_->random.seed(seed); }

void Simulation::walk(std::uint64_t moves, const std::function<bool(const Move&)>& on_move) {
  Contents& self = *contents_;
  self.call([&] {
    for (std::uint64_t made = 0; made < moves; ++made) {
      self.budget.add_states(1);
      self.budget.poll();
      const std::vector<TermMove>& choices = self.possible();
      if (choices.empty()) break;
      // The standard fixes the engine's numbers, but not those of a distribution.
      self.advance(choices[self.random() % choices.size()]);
      if (on_move && !on_move(self.public_move(self.run.back()))) break;
    }
  });
}

Simulation::Replayed Simulation::replay(const SavedRun& saved) {
  Replayed replayed{true, saved.choices.size()};
  contents_->call([&] {
    contents_->restart();
    if (contents_->play_choices(saved)) return;
    contents_->restart();
    replayed = contents_->search_for(saved.run);
  });
  return replayed;
}

}  // namespace ssar::api
