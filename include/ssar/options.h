#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <iosfwd>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace ssar::api {

// The modes and engines of `ssar check`.
enum class Mode { most_abstract, a_priori, direct, confirm };
enum class Engine { local, compositional, proof, symbolic, automatic, ltsmin };

struct Progress {
  std::uint64_t states = 0;
  double seconds = 0;
  std::uint64_t memory = 0;  // bytes, of the whole process
};

// The names of phases and counts are for people, and may change.
struct Phase {
  std::string name;
  std::uint64_t calls = 0;
  double seconds = 0;  // without the phases inside it
  std::map<std::string, std::uint64_t> counts;
};

// `mode` and `certify` bear on checks alone, and `engine` also on the sizes of a state space.
// The limits hold for each call.
struct Options {
  Mode mode = Mode::most_abstract;
  Engine engine = Engine::local;
  std::optional<std::uint64_t> max_states;
  std::optional<std::uint64_t> max_memory;  // bytes, of the whole process
  std::optional<double> timeout;            // seconds
  unsigned threads = 1;
  const std::atomic<bool>* cancelled = nullptr;      // any thread, or a signal handler, may set it to end the call
  std::function<void(const Progress&)> on_progress;  // called often, perhaps on a thread of the library
  std::vector<Phase>* statistics = nullptr;          // each call adds its phases here
  bool certify = false;                              // keep the evidence, for Model::write_certificate
  bool pictures = false;                             // keep the graphs that an HTML report draws
  unsigned workers = 1;                              // of Engine::ltsmin
  std::string hostfile;                              // their machines, for mpirun; empty for this one
};

// The bytes of the file at a path, or nothing if there is none. The path of an import is its text behind the importer's
// folder, in lexically normal form.
using Files = std::function<std::optional<std::string>(const std::string& path)>;

// Which instances of a `proc` are spelt out before a search: those of a recursion that has few, all, or none.
enum class Instances { automatic, listed, on_demand };

struct LoadOptions {
  std::map<std::string, std::string> constants;  // override the file's, as --set does
  std::vector<std::string> only;                 // the claims to load; all if it is empty
  std::optional<std::string> process;            // a term in the file's scope, to load instead of the claims
  std::string tau_label = "tau";                 // the silent action of .aut files
  Files files;                                   // if set, the disk is not read
  Options limits;                                // for reading the files, and then for each claim
  Instances instances = Instances::automatic;
};

enum class Format { text, json, sarif, html, aut, dot, svg, markdown };

// Where a document goes, and in which form. A format that a command does not have is BadInput.
struct Output {
  std::ostream* stream = nullptr;  // null for no document
  Format format = Format::text;
  bool colour = false;       // in text, by a terminal's escape sequences
  bool list_passes = false;  // in SARIF, also the claims that came out as expected
  bool verbose = false;      // in text, every note and run in full
};

enum class Equivalence { strong, branching, weak };
enum class Tool { mcrl2, ltsmin };

// One level of one claim.
struct Level {
  std::string claim;                 // may be empty if the model has just one
  std::optional<std::size_t> steps;  // the number of shared substitutions to apply; all if absent
};

}  // namespace ssar::api
