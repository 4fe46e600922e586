#include "linear/random_claims.h"

#include <fmt/core.h>

#include <stdexcept>

#include "elaborate/load.h"

namespace ssar {

// Each random part is drawn in a statement of its own, as the order of arguments differs between compilers.

std::string RandomClaims::system(const SystemShape& shape) {
  std::string text;
  for (std::size_t state = 0; state < shape.states; ++state) {
    std::string body;
    for (std::size_t moves = below(10) == 0 ? 0 : 1 + below(3); moves > 0; --moves) {
      const std::string action = pick(shape.actions);
      body += fmt::format("{}{}.S{}", body.empty() ? "" : " + ", action, below(shape.states));
    }
    text += fmt::format("proc S{} = {}\n", state, body.empty() ? pick({"0", "STOP"}) : body);
  }
  return text;
}

std::string RandomClaims::atom() {
  return pick({"<a>true", "<b>true", "[a]false", "[b]false", "state(<a>true)", "state([b]false)", "state(<a><b>true)"});
}

std::string RandomClaims::path(const PathShape& shape, int depth, std::vector<std::string> variables) {
  const Random::Part part(engine_, depth);
  if (depth == 0) {
    if (!variables.empty() && below(3) != 0) {
      const std::string guard = pick({"", "next ", "next ", "<a>", "[a]", "<!a>"});
      return guard + pick(variables);
    }
    return shape.nests && below(2) == 0 ? fmt::format("state({})", state_formula(shape.depth - 1)) : atom();
  }
  const std::size_t form = below(12);
  if (form < 4) {
    const std::string binder = pick({"mu", "nu"});
    variables.push_back(fmt::format("X{}", variables_++));
    return fmt::format("({} {}. {})", binder, variables.back(), path(shape, depth - 1, variables));
  }
  const std::string first = path(shape, depth - 1, variables);
  if (form < 9) {
    const std::string junction = pick({"&&", "&&", "||", "||", "until"});
    return fmt::format("({} {} {})", first, junction, path(shape, depth - 1, variables));
  }
  if (form < 11) return fmt::format("({} {})", pick({"next", "always", "eventually"}), first);
  const std::string set = labels();
  return below(2) == 0 ? fmt::format("(<{}>{})", set, first) : fmt::format("([{}]{})", set, first);
}

std::string RandomClaims::body(int depth) {
  if (depth == 0) {
    const std::string guard = pick({"", "next ", "next next ", "<a>", "<b>", "[a]", "[b]", "<a><a>", "<b>next "});
    return guard + pick({"X", "Y", "Z"});
  }
  const std::string first = body(depth - 1);
  const std::string junction = pick({"&&", "||"});
  return fmt::format("({} {} {})", first, junction, body(static_cast<int>(below(static_cast<std::size_t>(depth)))));
}

std::string RandomClaims::alternating_path() {
  const std::string binders = pick({"nu X. mu Y. nu Z. ", "mu X. nu Y. mu Z. "});
  return binders + body(3);
}

std::string RandomClaims::state_formula(int depth) {
  if (depth <= 0) return pick({"<a>true", "[b]false", "terminated"});
  const std::size_t form = below(6);
  if (form < 4) {
    const std::string quantifier = pick({"allruns", "someruns"});
    return fmt::format("{}({})", quantifier, path({.depth = depth, .nests = true}));
  }
  const std::string modality = pick({"[true*]", "<true*>", "<a* . b>", "[a]", "!"});
  return fmt::format("{}({})", modality, state_formula(depth - 1));
}

std::string RandomClaims::one_move() {
  return below(2) == 0 ? atom() : pick({"true", "false", "<a>state(<b>true)", "[b]state([a]false)", "<!a>true"});
}

std::string RandomClaims::assumptions() {
  std::string text;
  for (std::size_t count = below(3); count > 0; --count) {
    text += text.empty() ? " assuming " : ", ";
    if (below(3) != 0) {
      text += pick({"weak ", "strong "});
      text += pick({"{a}", "{b}", "{a, b}"});
    } else {
      text += fmt::format("often ({})", one_move());
      text += fmt::format(" => often ({})", one_move());
    }
  }
  return text;
}

Specification load_claims(const std::string& text) {
  Specification specification = load_text("act a, b\n" + text);
  for (const Diagnostic& one : specification.diagnostics) {
    if (one.severity == Severity::error) throw std::invalid_argument(one.message + "\n" + text);
  }
  return specification;
}

}  // namespace ssar
