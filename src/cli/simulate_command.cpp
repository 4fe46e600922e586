#include <absl/strings/ascii.h>
#include <absl/strings/numbers.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <iostream>

#include "cli/console.h"
#include "cli/input.h"
#include "cli/line_editor.h"
#include "cli/output.h"
#include "cli/read_file.h"
#include "cli/simulator.h"

namespace ssar::cli {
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
  throw api::BadInput(fmt::format("`{}` is not a whole number from 0 up", argument));
}

api::SavedRun trace_for(const Arguments& arguments, const std::string& path) {
  const api::Options options = options_from(arguments);
  return api::read_run(read_whole(path, options), path, level_from(arguments), options);
}

class Session {
 public:
  Session(const Arguments& arguments, const api::Model& model, api::Simulation& simulation, std::ostream& out)
      : arguments_(arguments),
        model_(model),
        simulation_(simulation),
        out_(out),
        simulator_(simulation, out, !arguments.has("output") && has_colour(STDOUT_FILENO)) {}

  Exit run(const std::optional<api::SavedRun>& trace) {
    simulation_.seed(arguments_.number("seed").value_or(0));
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
      } catch (const api::BadInput& error) {
        out_.flush();
        print_messages({error.message()}, &model_);
      } catch (const api::Stopped& limit) {
        if (limit.limit() == api::Limit::cancelled) throw;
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
      } catch (const api::BadInput& error) {
        api::Message message = error.message();
        message.text = fmt::format("line {} of the input: {}", number, message.text);
        throw api::BadInput(message);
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
      throw api::BadInput(fmt::format("`{}` takes {}", name, wanted.empty() ? "no argument" : wanted),
                          fmt::format("for an action of that name, write `take {}`", name));
    }
    if (name == "moves") return simulator_.show_moves();
    if (name == "trace") return simulator_.show_run();
    if (name == "state") return simulator_.show_state();
    if (name == "seed") return simulation_.seed(count_in(argument));
    if (name == "save") return save(argument);
    if (name == "help") return show_help();
    has_quit_ = name == "quit";
    if (!has_quit_) change(name, argument);
  }

  // The commands that lead to another state.
  void change(const std::string& name, const std::string& argument) {
    if (name == "take") simulator_.take(argument);
    if (name == "back") simulation_.go_back(count_in(argument));
    if (name == "restart") simulation_.go_back(simulation_.length());
    if (name == "random") simulator_.walk(count_in(argument));
    if (name == "replay" && argument == "-") throw api::BadInput("standard input holds the commands", "give a path");
    if (name == "replay") play(trace_for(arguments_, argument));
    simulator_.show_moves();
  }

  void play(const api::SavedRun& trace) { exit_ = simulator_.play(trace) ? Exit::ok : Exit::unexpected; }

  void save(const std::string& path) {
    if (is_source_of(model_, path)) {
      throw api::BadInput(fmt::format("saving would replace the input {}", path), "choose another path");
    }
    const api::SavedRun trace = simulation_.saved();
    write_output(path, [&](std::ostream& out) { api::write_run(out, trace); });
    if (path != "-")
      out_ << fmt::format("saved {} to {}\n", api::counted(trace.choices.size(), "move"), api::printable(path));
  }

  void show_help() {
    for (const SessionCommand& command : kSessionCommands) {
      out_ << fmt::format("  {:<13} {}\n", fmt::format("{} {}", command.name, command.argument), command.help);
    }
  }

  const Arguments& arguments_;
  const api::Model& model_;
  api::Simulation& simulation_;
  std::ostream& out_;
  Simulator simulator_;
  Exit exit_ = Exit::ok;
  bool has_quit_ = false;
};

Exit run_simulate(const Arguments& arguments) {
  std::optional<api::SavedRun> trace;
  if (const auto path = arguments.text("replay")) {
    if (*path == "-" && arguments.files.front() == "-") {
      throw api::BadInput("standard input cannot be both the file and the trace", "give a path for one of them");
    }
    trace = trace_for(arguments, *path);
  }
  // A report names the claim whose process it is about, and beside --proc, --only just picks from a report.
  Arguments loading = arguments;
  if (trace && !trace->claim.empty()) loading.options["only"] = {trace->claim};
  if (arguments.has("proc")) {
    if (arguments.has("level") && !trace) throw api::BadInput("--proc has no levels", "use --level with --only");
    if (arguments.has("only") && !trace)
      throw api::BadInput("--proc and --only both name a process", "give one of them");
    loading.options.erase("only");
  }
  return with_model(loading, [&](api::Model& model) {
    api::Simulation simulation(model, level_from(loading), options_from(arguments));
    Exit exit = Exit::ok;
    write_output(arguments.text("output"),
                 [&](std::ostream& out) { exit = Session(arguments, model, simulation, out).run(trace); });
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

}  // namespace ssar::cli
