#include <absl/strings/ascii.h>
#include <absl/strings/numbers.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <iostream>

#include "cli/console.h"
#include "cli/input.h"
#include "cli/line_editor.h"
#include "cli/simulator.h"
#include "kernel/refine/reduce.h"

namespace ssar {
namespace {

struct SessionCommand {
  const char* name;
  const char* argument;
  const char* help;
};

constexpr std::array<SessionCommand, 12> kSessionCommands{{
    {"take", "MOVE", "make a move, by number or by name; `take` may be left out"},
    {"moves", "", "list the possible moves"},
    {"back", "[N]", "undo the last move, or the last N"},
    {"restart", "", "go to the start"},
    {"random", "[N]", "make one move at random, or up to N"},
    {"seed", "N", "set the seed of the random moves"},
    {"trace", "", "show the run so far"},
    {"state", "", "show the state as a term"},
    {"save", "PATH", "write the run as JSON"},
    {"replay", "PATH", "follow a trace from the start"},
    {"help", "", "show this list"},
    {"quit", "", "leave; so does the end of the input"},
}};

std::uint64_t count_in(const std::string& argument) {
  std::uint64_t count = 1;
  if (argument.empty() || absl::SimpleAtoi(argument, &count)) return count;
  throw InputError({}, fmt::format("`{}` is not a whole number from 0 up", argument));
}

SavedTrace trace_for(const Arguments& arguments, const std::string& path) {
  return read_trace(path, arguments.text("only"), arguments.number("level"));
}

class Session {
 public:
  Session(const Arguments& arguments, Specification& specification, ProcId process, std::ostream& out)
      : arguments_(arguments),
        sources_(specification.sources),
        out_(out),
        simulator_(specification.store, process, limits_from(arguments), out,
                   arguments.has("output") ? Style{} : style_of(STDOUT_FILENO)) {}

  Exit run(const std::optional<SavedTrace>& trace) {
    simulator_.seed(arguments_.number("seed").value_or(0));
    const auto walk = arguments_.number("random");
    if (trace) play(*trace);
    if (walk && exit_ == Exit::ok) simulator_.walk(*walk);
    simulator_.show_moves();
    if (isatty(STDIN_FILENO) != 0 && isatty(STDOUT_FILENO) != 0 && !arguments_.has("output")) {
      converse();
    } else if (!trace && !walk) {
      // Otherwise the options were the whole script, and the input may be that of a shell loop around the program.
      read_script();
    }
    if (const auto path = arguments_.text("save")) save(*path);
    return exit_;
  }

 private:
  // A mistake at the prompt costs only its line.
  void converse() {
    LineEditor editor([&] {
      std::vector<std::string> words = simulator_.enabled_labels();
      for (const SessionCommand& command : kSessionCommands) words.emplace_back(command.name);
      return words;
    });
    out_ << "Type a move's number or name, or `help`.\n";
    while (!has_quit_ && out_.flush()) {
      const auto line = editor.read();
      if (!line) out_ << '\n';
      try {
        execute(line.value_or("quit"));
      } catch (const InputError& error) {
        out_.flush();
        print_diagnostics(sources_, {error.diagnostic()});
      } catch (const LimitReached& limit) {
        if (limit.limit() == Limit::cancelled) throw;
        out_ << "stopped: " << limit.what() << '\n';
        simulator_.show_moves();
      }
    }
  }

  // The rest of a script means nothing after a mistake.
  void read_script() {
    std::size_t number = 1;
    for (std::string line; !has_quit_ && exit_ == Exit::ok && out_.flush() && std::getline(std::cin, line); ++number) {
      try {
        execute(line);
      } catch (const InputError& error) {
        const Diagnostic& cause = error.diagnostic();
        throw InputError(cause.span, fmt::format("line {} of the input: {}", number, cause.message), cause.help);
      }
    }
  }

  void execute(const std::string& text) {
    const std::string line(absl::StripAsciiWhitespace(text));
    if (line.empty() || line.front() == '#') return;
    const std::string name = line.substr(0, line.find_first_of(" \t"));
    const std::string argument(absl::StripAsciiWhitespace(line.substr(name.size())));
    const auto* command = std::ranges::find(kSessionCommands, name, &SessionCommand::name);
    if (command == kSessionCommands.end()) return change("take", line);
    const std::string_view wanted = command->argument;
    if (!wanted.starts_with('[') && wanted.empty() != argument.empty()) {
      throw InputError({}, fmt::format("`{}` takes {}", name, wanted.empty() ? "no argument" : wanted),
                       fmt::format("for an action of that name, write `take {}`", name));
    }
    if (name == "moves") return simulator_.show_moves();
    if (name == "trace") return simulator_.show_run();
    if (name == "state") return simulator_.show_state();
    if (name == "seed") return simulator_.seed(count_in(argument));
    if (name == "save") return save(argument);
    if (name == "help") return show_help();
    has_quit_ = name == "quit";
    if (!has_quit_) change(name, argument);
  }

  // The commands that lead to another state.
  void change(const std::string& name, const std::string& argument) {
    if (name == "take") simulator_.take(argument);
    if (name == "back") simulator_.go_back(count_in(argument));
    if (name == "restart") simulator_.restart();
    if (name == "random") simulator_.walk(count_in(argument));
    if (name == "replay" && argument == "-") throw InputError({}, "standard input holds the commands", "give a path");
    if (name == "replay") play(trace_for(arguments_, argument));
    simulator_.show_moves();
  }

  void play(const SavedTrace& trace) { exit_ = simulator_.play(trace) ? Exit::ok : Exit::unexpected; }

  void save(const std::string& path) {
    for (std::size_t file = 0; file < sources_.size(); ++file) {
      if (std::error_code absent; std::filesystem::equivalent(path, sources_.path(id_at<FileId>(file)), absent)) {
        throw InputError({}, fmt::format("saving would replace the input {}", path), "choose another path");
      }
    }
    const SavedTrace trace = simulator_.saved();
    write_output(path, [&](std::ostream& out) { write_trace(out, trace); });
    if (path != "-") out_ << fmt::format("saved {} to {}\n", counted(trace.choices.size(), "move"), printable(path));
  }

  void show_help() {
    for (const SessionCommand& command : kSessionCommands) {
      out_ << fmt::format("  {:<13} {}\n", fmt::format("{} {}", command.name, command.argument), command.help);
    }
  }

  const Arguments& arguments_;
  const Sources& sources_;
  std::ostream& out_;
  Simulator simulator_;
  Exit exit_ = Exit::ok;
  bool has_quit_ = false;
};

ProcId process_to_simulate(const Arguments& arguments, Specification& specification) {
  if (specification.term) return *specification.term;
  if (!arguments.has("only") && specification.claims.size() != 1) {
    throw InputError({}, "this command needs a process", "give --proc 'TERM', or --only NAME for that of a claim");
  }
  const Claim& claim = chosen_claim(arguments, specification.claims);
  if (claim.kind == ClaimKind::sequent) {
    throw InputError(claim.name_span, "a sequent has no one process to simulate", "give --proc 'TERM'");
  }
  const std::size_t level = chosen_level(arguments, claim);
  // What breaks one of CSP's refinements is a run of the implementation.
  if (claim.kind >= ClaimKind::trace_refinement) return claim.other;
  Budget budget(limits_from(arguments));
  return refine_process(specification.store, claim.process, std::span(claim.steps).first(level), budget);
}

Exit run_simulate(const Arguments& arguments) {
  std::optional<SavedTrace> trace;
  if (const auto path = arguments.text("replay")) {
    if (*path == "-" && arguments.files.front() == "-") {
      throw InputError({}, "standard input cannot be both the file and the trace", "give a path for one of them");
    }
    trace = trace_for(arguments, *path);
  }
  // A report names the claim whose process it is about, and beside --proc, --only just picks from a report.
  Arguments loading = arguments;
  if (trace && !trace->claim.empty()) loading.options["only"] = {trace->claim};
  if (arguments.has("proc")) {
    if (arguments.has("level") && !trace) throw InputError({}, "--proc has no levels", "use --level with --only");
    if (arguments.has("only") && !trace)
      throw InputError({}, "--proc and --only both name a process", "give one of them");
    loading.options.erase("only");
  }
  return with_specification(loading, [&](Specification& specification) {
    const ProcId process = process_to_simulate(loading, specification);
    Exit exit = Exit::ok;
    write_output(arguments.text("output"),
                 [&](std::ostream& out) { exit = Session(arguments, specification, process, out).run(trace); });
    return exit;
  });
}

}  // namespace

Command simulate_command() {
  return {"simulate",
          "FILE --proc TERM",
          "Step through a process by hand, at random, or along a trace.",
          1,
          1,
          {{"proc", "TERM", "the process; without it, that of the claim that --only names"},
           {"level", "K", "that claim's process after K steps (default: all of them)"},
           {"replay", "PATH", "follow a saved trace, or one from `check --format json`"},
           {"random", "N", "make up to N moves at random"},
           {"seed", "N", "the seed of the random moves (default: 0)"},
           {"save", "PATH", "write the run there at the end"}},
          run_simulate};
}

}  // namespace ssar
