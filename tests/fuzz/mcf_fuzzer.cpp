#include "fuzz/reading.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  ssar::fuzz_reader(data, size, "input.mcf", {},
                    "formula F = import \"input.mcf\" type E = 1..2\n"
                    "check c: get(1); \"put(pair(d1, [2]), true)|log\" |= F refined by [get(1) ~> u; v]");
  return 0;
}
