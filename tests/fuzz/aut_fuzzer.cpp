#include "fuzz/reading.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  ssar::fuzz_reader(data, size, "input.aut", {.tau_label = "i,log"});
  return 0;
}
