#include <fmt/core.h>

#include <ostream>

#include "api/conversions.h"
#include "base/digits.h"
#include "base/statistics.h"
#include "engine/choice/choice.h"
#include "engine/equiv/minimise.h"
#include "engine/ltsmin/cluster.h"
#include "exchange/aut_writer.h"
#include "exchange/imported_numbers.h"
#include "report/graphviz.h"
#include "space/bad_value.h"
#include "ssar/text.h"

namespace ssar::api {
namespace {

// Graphviz takes minutes beyond this, and nobody can read the picture.
constexpr std::uint64_t kMostDrawnStates = 500;
constexpr std::uint64_t kMostDrawnTransitions = 1500;

std::string size_text(const ExactSize& size) {
  const auto with_noun = [](const std::string& digits, const char* noun) {
    return fmt::format("{} {}{}", grouped(digits), noun, digits == "1" ? "" : "s");
  };
  return with_noun(size.states, "state") + ", " + with_noun(size.transitions, "transition");
}

ExactSize size_of(const Graph& graph) { return {std::to_string(graph.size()), std::to_string(graph.edges.size())}; }

// The largest number, for one that does not fit.
std::uint64_t at_most_64_bits(const std::string& digits) { return std::strtoull(digits.c_str(), nullptr, 10); }

std::string size_report(Format format, const ExactSize& size, const std::optional<ExactSize>& original) {
  if (format == Format::text) {
    return size_text(size) + (original ? fmt::format(" (minimised from {})\n", size_text(*original)) : "\n");
  }
  const auto members = [](const ExactSize& part) {
    return fmt::format(R"("states": {}, "transitions": {})", part.states, part.transitions);
  };
  return fmt::format("{{\"format\": 1, {}{}}}\n", members(size),
                     original ? fmt::format(R"(, "original": {{{}}})", members(*original)) : "");
}

[[noreturn]] void refuse_picture() {
  throw InputError({},
                   fmt::format("the state space is too large to draw: a picture has at most {} and {}",
                               counted(kMostDrawnStates, "state"), counted(kMostDrawnTransitions, "transition")),
                   "hide some actions and add --minimise branching, or write --format dot for another layout program");
}

// Stops early, so that the refusal is quick for a huge or infinite state space too.
void require_few_states(StateSpace& space) {
  std::vector<ssar::Move> moves;
  for (std::size_t state = 0; state < space.size(); ++state) {
    if (space.size() > kMostDrawnStates) refuse_picture();
    space.moves(id_at<StateId>(state), moves);
  }
}

std::string numbered_dot(const Graph& graph, const Actions& actions, const StateNumbers& numbers) {
  std::vector<std::string> labels;
  labels.reserve(numbers.own.size());
  for (const std::uint64_t number : numbers.own) labels.push_back(std::to_string(number));
  return to_dot(graph, actions, labels);
}

std::string picture(const Graph& graph, const Actions& actions, const StateNumbers& numbers, const Limits& limits) {
  constexpr double kDrawingSeconds = 60;
  if (graph.size() > kMostDrawnStates || graph.edges.size() > kMostDrawnTransitions) refuse_picture();
  const Drawing drawing =
      draw_svg(numbered_dot(graph, actions, numbers), limits.timeout.value_or(kDrawingSeconds), limits.cancelled);
  switch (drawing.outcome) {
    case Drawing::Outcome::drawn: return drawing.svg;
    case Drawing::Outcome::too_slow: throw LimitReached(ssar::Limit::time, drawing.problem);
    case Drawing::Outcome::cancelled: throw LimitReached(ssar::Limit::cancelled, drawing.problem);
    case Drawing::Outcome::no_graphviz: throw InputError({}, drawing.problem, "install Graphviz, or use --format dot");
    default: throw InputError({}, drawing.problem, "use --format dot, and run `dot` on that to see why");
  }
}

Graph whole_graph(Specification& specification, ProcId process, bool is_to_be_drawn, StateNumbers* numbers,
                  Budget& budget) {
  const PhaseTimer timer("explore");
  const auto space = make_state_space(specification.store, process, budget);
  if (is_to_be_drawn) require_few_states(*space);
  Graph graph = explore(*space, budget);
  if (numbers != nullptr) *numbers = imported_numbers(specification, process, *space, budget);
  timer.count("states", graph.size());
  timer.count("transitions", graph.edges.size());
  return graph;
}

ExactSize counted_space(const Options& options, Store& store, ProcId process, Budget& budget) {
  const PhaseTimer timer("explore");
  ExactSize size;
  if (options.engine == Engine::ltsmin) {
    const SpaceSize found =
        ltsmin::count_on_cluster(store, process, {std::max(options.workers, 1U), options.hostfile}, budget);
    size = {std::to_string(found.states), std::to_string(found.transitions)};
  } else {
    size = count_by_engine(inner_engine(options.engine), store, process, budget);
  }
  timer.count("states", at_most_64_bits(size.states));
  timer.count("transitions", at_most_64_bits(size.transitions));
  return size;
}

Graph minimised(const Graph& graph, Equivalence equivalence, Budget& budget) {
  const PhaseTimer timer("minimise");
  const ssar::Equivalence inner = equivalence == Equivalence::strong ? ssar::Equivalence::strong
                                  : equivalence == Equivalence::weak ? ssar::Equivalence::weak
                                                                     : ssar::Equivalence::branching;
  Graph quotient = minimise(graph, {inner}, budget).graph;
  timer.count("classes", quotient.size());
  return quotient;
}

ExactSize write_lts(ModelContents& model, const Output& output, std::optional<Equivalence> equivalence,
                    const Options& options, Budget& budget) {
  const std::optional<ProcId> process = model.specification.term;
  if (!process) throw InputError({}, "this command needs --proc", "add --help to see how it is used");
  Store& store = model.specification.store;
  const Format format = output.format;
  const bool sizes_only = output.stream == nullptr || format == Format::text || format == Format::json;
  if (sizes_only && !equivalence) {
    ExactSize size = counted_space(options, store, *process, budget);
    if (output.stream != nullptr) *output.stream << size_report(format, size, {});
    return size;
  }
  if (options.engine == Engine::ltsmin) {
    throw InputError({}, "LTSmin only counts the states and transitions",
                     "leave out --minimise and --format, or --engine");
  }
  StateNumbers numbers;
  Graph graph = whole_graph(model.specification, *process, format == Format::svg && !equivalence,
                            equivalence ? nullptr : &numbers, budget);
  const ExactSize original = size_of(graph);
  if (equivalence) graph = minimised(graph, *equivalence, budget);
  if (output.stream == nullptr) return size_of(graph);

  std::ostream& out = *output.stream;
  if (sizes_only) out << size_report(format, size_of(graph), original);
  if (format == Format::dot) out << numbered_dot(graph, store.actions, numbers);
  if (format == Format::svg) out << picture(graph, store.actions, numbers, budget.limits());
  if (format == Format::aut)
    write_aut(out, graph, store.actions, model.options.tau_label, budget, numbers.own, numbers.count);
  return size_of(graph);
}

}  // namespace

LtsSize Model::lts(const Output& output, std::optional<Equivalence> minimise, const Options& options) {
  require_format(output, {Format::text, Format::json, Format::aut, Format::dot, Format::svg});
  ExactSize size;
  run_command(*contents_, "lts", options, [&] {
    Budget budget(inner_limits(options));
    try {
      size = write_lts(*contents_, output, minimise, options, budget);
    } catch (const InputError& error) {
      Specification& specification = contents_->specification;
      // Only a bad value has a place in the text.
      if (!specification.term || error.diagnostic().span == Span{}) throw;
      rethrow_with_run(error, specification.store, {&*specification.term, 1}, {}, budget.limits());
    }
  });
  return {at_most_64_bits(size.states), at_most_64_bits(size.transitions), size.states, size.transitions};
}

}  // namespace ssar::api
