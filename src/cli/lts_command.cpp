#include <fmt/core.h>

#include <ostream>

#include "cli/console.h"
#include "cli/input.h"
#include "engine/equiv/minimise.h"
#include "exchange/aut_writer.h"
#include "report/graphviz.h"
#include "report/terminal.h"
#include "space/search.h"

namespace ssar {
namespace {

// Graphviz takes minutes beyond this, and nobody can read the picture.
constexpr std::uint64_t kMostDrawnStates = 500;
constexpr std::uint64_t kMostDrawnTransitions = 1500;

std::string size_text(SpaceSize size) {
  return counted(size.states, "state") + ", " + counted(size.transitions, "transition");
}

SpaceSize size_of(const Graph& graph) { return {graph.size(), graph.edges.size()}; }

std::string size_report(const std::string& format, SpaceSize size, std::optional<SpaceSize> original) {
  if (format == "text") {
    return size_text(size) + (original ? fmt::format(" (minimised from {})\n", size_text(*original)) : "\n");
  }
  const auto members = [](SpaceSize part) {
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
  std::vector<Move> moves;
  for (std::size_t state = 0; state < space.size(); ++state) {
    if (space.size() > kMostDrawnStates) refuse_picture();
    space.moves(id_at<StateId>(state), moves);
  }
}

std::string picture(const Graph& graph, const Actions& actions, const Limits& limits) {
  constexpr double kDrawingSeconds = 60;
  if (graph.size() > kMostDrawnStates || graph.edges.size() > kMostDrawnTransitions) refuse_picture();
  const Drawing drawing = draw_svg(to_dot(graph, actions), limits.timeout.value_or(kDrawingSeconds));
  switch (drawing.outcome) {
    case Drawing::Outcome::drawn: return drawing.svg;
    case Drawing::Outcome::too_slow: throw LimitReached(Limit::time, drawing.problem);
    case Drawing::Outcome::no_graphviz: throw InputError({}, drawing.problem, "install Graphviz, or use --format dot");
    default: throw InputError({}, drawing.problem, "use --format dot, and run `dot` on that to see why");
  }
}

std::optional<Equivalence> chosen_equivalence(const Arguments& arguments) {
  if (!arguments.has("minimise")) return std::nullopt;
  const std::string name = arguments.choice("minimise", {"strong", "branching", "weak"});
  return name == "strong" ? Equivalence::strong : name == "weak" ? Equivalence::weak : Equivalence::branching;
}

Exit run_lts(const Arguments& arguments) {
  const std::string format = arguments.choice("format", {"text", "json", "aut", "dot", "svg"});
  const bool sizes_only = format == "text" || format == "json";
  const std::optional<Equivalence> equivalence = chosen_equivalence(arguments);
  const auto output = [&](const std::string& text) {
    write_output(arguments.text("output"), [&](std::ostream& out) { out << text; });
    return Exit::ok;
  };
  return with_specification(arguments, [&](Specification& specification) {
    if (!specification.term) arguments.required("proc");
    Store& store = specification.store;
    const ProcId process = specification.term.value();
    Budget budget(limits_from(arguments));
    if (sizes_only && !equivalence) return output(size_report(format, count_states(store, process, budget), {}));

    auto space = make_state_space(store, process, budget);
    if (format == "svg" && !equivalence) require_few_states(*space);
    Graph graph = explore(*space, budget);
    space.reset();
    const SpaceSize original = size_of(graph);
    if (equivalence) graph = minimise(graph, {*equivalence}, budget).graph;

    if (sizes_only) return output(size_report(format, size_of(graph), original));
    if (format == "dot") return output(to_dot(graph, store.actions));
    if (format == "svg") return output(picture(graph, store.actions, budget.limits()));
    write_output(arguments.text("output"), [&](std::ostream& out) {
      write_aut(out, graph, store.actions, arguments.text("tau").value_or("tau"), budget);
    });
    return Exit::ok;
  });
}

}  // namespace

Command lts_command() {
  return {"lts",
          "FILE --proc TERM [--minimise strong|branching|weak]",
          "Build the state space of a process.",
          1,
          1,
          {{"proc", "TERM", "the process"},
           {"minimise", "KIND", "merge the states that are bisimilar: strong, branching or weak"},
           {"format", "NAME", "its sizes as text (default) or json; all of it as aut, dot or svg"}},
          run_lts};
}

}  // namespace ssar
