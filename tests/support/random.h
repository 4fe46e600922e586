#pragma once

#include <cstdint>
#include <functional>
#include <random>
#include <string>
#include <vector>

// Random tests that shrink their input when they fail.
//
// What shrinks is not the input but the choices that made it, so no generator needs a shrinker of its own, and a shrunk
// input is always one that its generator can make. The idea is that of MacIver and Donaldson, "Test-Case Reduction via
// Test-Case Generation"; here the choices form a tree.
namespace ssar {

// Runs the test for each seed from 0 on, until one fails or throws. That one is run again with fewer and smaller
// choices, and reported for the simplest that still fail at the same assertion. SSAR_SEED_FACTOR multiplies `count`,
// and SSAR_FIRST_SEED skips to a seed.
void for_each_seed(unsigned count, const std::function<void(unsigned seed)>& test);

// The choices of one part of an input.
struct Choices {
  bool is_leaf = false;
  std::vector<std::uint32_t> draws;
  std::vector<Choices> parts;

  bool operator==(const Choices&) const = default;
};

// Gives the numbers of std::mt19937, but for those that `for_each_seed` replaces.
class Random {
 public:
  using result_type = std::mt19937::result_type;

  explicit Random(unsigned seed);

  static constexpr result_type min() { return std::mt19937::min(); }
  static constexpr result_type max() { return std::mt19937::max(); }
  result_type operator()() { return below(max() + 1); }
  // From 0 to bound - 1.
  std::size_t below(std::size_t bound);
  bool one_in(std::size_t odds) { return below(odds) == 0; }

  // Adds the text to the report of a shrunk failure. It is made only then.
  static void show(const std::function<std::string()>& text);

  // A recursive generator makes one of these in each call. Shrinking can then cut that call short, by setting its
  // `depth` to 0, or put an inner call in its place.
  class Part {
   public:
    Part(Random& random, int& depth);
    Part(const Part&) = delete;
    Part& operator=(const Part&) = delete;
    ~Part();

   private:
    Random& random_;
  };

 private:
  struct Cursor {
    Choices* made;
    const Choices* given;  // null past the end of what is given
  };

  std::mt19937 engine_;
  bool is_given_ = false;
  std::vector<Cursor> path_;  // empty unless a failure is being shrunk
};

}  // namespace ssar
