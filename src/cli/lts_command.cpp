#include <unistd.h>

#include <iostream>
#include <sstream>

#include "cli/input.h"
#include "cli/output.h"

namespace ssar::cli {
namespace {

std::optional<api::Equivalence> chosen_equivalence(const Arguments& arguments) {
  using enum api::Equivalence;
  if (!arguments.has("minimise")) return std::nullopt;
  return arguments.chosen<api::Equivalence>("minimise", {{"strong", strong}, {"branching", branching}, {"weak", weak}});
}

Exit run_lts(const Arguments& arguments) {
  using enum api::Format;
  api::Output output = output_from(arguments, {text, json, aut, dot, svg});
  const std::optional<api::Equivalence> equivalence = chosen_equivalence(arguments);
  api::Options options = options_from(arguments);
  options.engine = arguments.chosen<api::Engine>("engine", {{"auto", api::Engine::automatic},
                                                            {"local", api::Engine::local},
                                                            {"symbolic", api::Engine::symbolic},
                                                            {"ltsmin", api::Engine::ltsmin}});
  add_cluster(arguments, options);
  if (options.engine == api::Engine::symbolic && (equivalence || (output.format != text && output.format != json))) {
    throw api::BadInput("the symbolic engine only counts states and transitions", "leave out --engine");
  }
  return with_model(arguments, [&](api::Model& model) {
    write_output(arguments.text("output"), [&](std::ostream& out) {
      // An .aut file has its labels as they are, which a terminal must not get.
      const bool is_shown = output.format == aut && &out == &std::cout && isatty(STDOUT_FILENO) != 0;
      std::stringstream held;
      output.stream = is_shown ? &held : &out;
      model.lts(output, equivalence, options);
      for (std::string line; std::getline(held, line);) out << api::printable(line) << '\n';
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
           {"engine", "NAME", "what counts the states: auto (default), local, symbolic or ltsmin"},
           {"workers", "N", "with --engine ltsmin, the number of its processes (default: 1)"},
           {"hostfile", "PATH", "their machines, for mpirun (default: this one)"},
           {"format", "NAME", "its sizes as text (default) or json; all of it as aut, dot or svg"}},
          run_lts};
}

}  // namespace ssar::cli
