#include "fuzz/reading.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  ssar::fuzz_reader(data, size, "input.csp");
  return 0;
}
