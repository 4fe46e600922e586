#include <ostream>

#include "cli/console.h"
#include "cli/input.h"
#include "engine/compose/requirement.h"

namespace ssar {
namespace {

Exit run_require(const Arguments& arguments) {
  return with_specification(arguments, [&](Specification& specification) {
    const Claim& claim = chosen_claim(arguments, specification.requirements);
    Budget budget(limits_from(arguments));
    const std::string text = compose::print_requirement(specification.store, claim, budget);
    write_output(arguments.text("output"), [&](std::ostream& out) { out << text; });
    return Exit::ok;
  });
}

}  // namespace

Command require_command() {
  return {"require", "FILE --only NAME", "Print exactly what the holes of one `require` must satisfy.", 1, 1,
          {},        run_require};
}

}  // namespace ssar
