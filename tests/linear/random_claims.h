#pragma once

#include <string>
#include <vector>

#include "kernel/specification.h"
#include "support/random.h"

namespace ssar {

struct SystemShape {
  std::size_t states = 3;
  std::vector<std::string> actions{"a", "b"};
};

struct PathShape {
  int depth = 4;
  bool nests = false;  // `state(…)` may hold fixed points and path quantifiers
};

// Random parts of claims, as text, so that a failure prints a file that reproduces it.
class RandomClaims {
 public:
  explicit RandomClaims(unsigned seed) : engine_(seed) {}

  std::size_t below(std::size_t bound) { return engine_.below(bound); }

  // The processes S0, S1 and so on. Some states have no move.
  std::string system(const SystemShape& shape = {});
  // Closed, of any alternation depth, with unguarded variables.
  std::string path(const PathShape& shape = {}) { return path(shape, shape.depth, {}); }
  // Of alternation depth 3, as a rule.
  std::string alternating_path();
  std::string state_formula(int depth);
  // Empty, or an `assuming` without `progress`.
  std::string assumptions();

 private:
  std::string pick(const std::vector<std::string>& options) { return options[below(options.size())]; }
  std::string labels() { return pick({"a", "b", "!a", "!b", "true"}); }
  std::string atom();
  std::string one_move();
  std::string path(const PathShape& shape, int depth, std::vector<std::string> variables);
  std::string body(int depth);

  Random engine_;
  std::size_t variables_ = 0;
};

// Throws if the text has an error. The actions a and b need not occur in a process.
Specification load_claims(const std::string& text);

}  // namespace ssar
