#include <ostream>

#include "cli/console.h"
#include "cli/input.h"
#include "explain/reduced_text.h"

namespace ssar {
namespace {

Exit run_reduce(const Arguments& arguments) {
  return with_specification(arguments, [&](Specification& specification) {
    const Claim& claim = chosen_claim(arguments, specification.claims);
    Budget budget(limits_from(arguments));
    const std::string text = print_reduced_claim(specification, claim, chosen_level(arguments, claim), budget);
    write_output(arguments.text("output"), [&](std::ostream& out) { out << text; });
    return Exit::ok;
  });
}

}  // namespace

Command reduce_command() {
  return {"reduce",
          "FILE --only NAME [--level K]",
          "Print one claim with its refinements applied, as a specification that runs.",
          1,
          1,
          {{"level", "K", "apply only the first K shared substitutions (default: all)"}},
          run_reduce};
}

}  // namespace ssar
