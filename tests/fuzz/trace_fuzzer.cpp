// Any bytes as a trace: they are refused, or replayed. What was replayed is saved, and must come back move for move.
#include <cstdint>
#include <cstdlib>
#include <sstream>
#include <string_view>

#include "base/stack.h"
#include "ssar/simulation.h"

namespace ssar::api {
namespace {

// It has taus, several moves with one label, a deadlock, an end, data and a quoted label.
constexpr const char* kModel = R"ssar(
proc Cell(x: 0..1) = get(x); Cell(x) + sum y in 0..1 . put(y); sync; Cell(y)
proc User = a; (b; User + c; STOP) + a; sync; User + tau; "x !1|y"; User + end
check c: hide {sync} in (Cell(0) ||{sync} User) |= true refined by [b ~> u; v])ssar";

std::string text_of(const SavedRun& saved) {
  std::ostringstream text;
  write_run(text, saved);
  return text.str();
}

void replay_any_trace(std::string_view text) {
  static Model model = Model::from_text(kModel);
  static Simulation simulation(model, {}, {.max_states = 2000});
  SavedRun given;
  try {
    given = read_run(text, "input.json", {.steps = 0});
  } catch (const BadInput&) {
    return;
  }
  try {
    const Simulation::Replayed replayed = simulation.replay(given);
    if (replayed.succeeded && replayed.matched < given.run.prefix.size()) std::abort();
  } catch (const Stopped&) {
    return;
  }
  const std::string saved = text_of(simulation.saved());
  if (!simulation.replay(read_run(saved, "saved.json")).succeeded || text_of(simulation.saved()) != saved) std::abort();
}

}  // namespace
}  // namespace ssar::api

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  ssar::on_large_stack([&] { ssar::api::replay_any_trace({reinterpret_cast<const char*>(data), size}); });
  return 0;
}
