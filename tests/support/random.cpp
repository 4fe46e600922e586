#include "support/random.h"

#include <fmt/core.h>
#include <gtest/gtest-spi.h>

#include <algorithm>
#include <cstdlib>
#include <deque>
#include <utility>

namespace ssar {
namespace {

constexpr std::size_t kMostAttempts = 3000;
constexpr std::uint32_t kSmallDraws = 4;

// The choices of each Random that a test makes, in the order in which it makes them.
using Input = std::deque<Choices>;

// A loop that draws until it likes the result may never end on the choices that it is given.
struct TooManyDraws {};

// One run of a failing test.
struct Attempt {
  const Input* given = nullptr;
  std::size_t draws_left = SIZE_MAX;
  bool shows = false;
  Input made;
  std::string shown;
};

thread_local Attempt* current_attempt = nullptr;

unsigned setting(const char* name, unsigned otherwise) {
  const char* text = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): no test sets a variable
  return text == nullptr ? otherwise : static_cast<unsigned>(std::stoul(text));
}

// The number of choices, and then their sum.
using Weight = std::pair<std::size_t, std::uint64_t>;

template <typename Parts>
Weight weight_of(const Parts& parts) {
  Weight total;
  for (const Choices& part : parts) {
    const Weight inner = weight_of(part.parts);
    total.first += inner.first + part.draws.size() + (part.is_leaf ? 0 : 1);
    total.second += inner.second;
    for (const std::uint32_t draw : part.draws) total.second += draw;
  }
  return total;
}

template <typename Parts>
void list_parts(Parts& parts, std::vector<Choices*>& all) {
  for (Choices& part : parts) {
    all.push_back(&part);
    list_parts(part.parts, all);
  }
}

// Each is tried in the place of the part, the boldest first.
std::vector<Choices> simpler_than(const Choices& part) {
  std::vector<Choices> simpler;
  if (!part.is_leaf) simpler.push_back({.is_leaf = true});
  simpler.insert(simpler.end(), part.parts.begin(), part.parts.end());
  for (std::size_t at = 0; at < part.draws.size(); ++at) {
    for (std::uint32_t value = 0; value < std::min(part.draws[at], kSmallDraws); ++value)
      simpler.emplace_back(part).draws[at] = value;
    if (part.draws[at] > 2 * kSmallDraws) simpler.emplace_back(part).draws[at] /= 2;
    std::vector<std::uint32_t>& draws = simpler.emplace_back(part).draws;
    draws.erase(draws.begin() + static_cast<std::ptrdiff_t>(at));
  }
  return simpler;
}

class Shrinker {
 public:
  Shrinker(const std::function<void(unsigned)>& test, unsigned seed) : test_(test), seed_(seed) {}

  // The failures of one run, which nobody else sees.
  std::vector<testing::TestPartResult> run(Attempt* attempt) const {
    testing::TestPartResultArray results;
    Attempt* outer = std::exchange(current_attempt, attempt);
    bool is_cut = false;
    {
      const testing::ScopedFakeTestPartResultReporter quiet(
          testing::ScopedFakeTestPartResultReporter::INTERCEPT_ONLY_CURRENT_THREAD, &results);
      try {
        test_(seed_);
      } catch (const TooManyDraws&) {
        is_cut = true;
      } catch (const std::exception& error) {
        ADD_FAILURE() << "it throws: " << error.what();
      }
    }
    current_attempt = outer;
    std::vector<testing::TestPartResult> failures;
    for (int at = 0; at < results.size() && !is_cut; ++at) {
      if (results.GetTestPartResult(at).failed()) failures.push_back(results.GetTestPartResult(at));
    }
    return failures;
  }

  void shrink_and_report(std::vector<testing::TestPartResult> failures) {
    line_ = failures.front().line_number();
    Attempt first;
    std::string shown;
    if (fails_alike(first)) {
      best_ = std::move(first.made);
      const std::size_t original = weight_of(best_).first;
      while (shrink_once()) continue;
      Attempt last{.given = &best_, .shows = true};
      if (auto simplest = run(&last); !simplest.empty()) {
        failures = std::move(simplest);
        shown = fmt::format(", shrunk from {} choices to {}\n{}", original, weight_of(best_).first, last.shown);
      }
    }
    for (const testing::TestPartResult& failure : failures)
      ADD_FAILURE_AT(failure.file_name(), failure.line_number()) << "seed " << seed_ << shown << failure.message();
  }

 private:
  bool fails_alike(Attempt& attempt) const {
    const auto failures = run(&attempt);
    return !failures.empty() && failures.front().line_number() == line_;
  }

  // A test may count on two generators with one seed to agree, so equal choices change together.
  bool try_instead(std::size_t generator, std::size_t position, const Choices& part) {
    Input candidate = best_;
    std::vector<Choices*> parts{&candidate[generator]};
    list_parts(candidate[generator].parts, parts);
    *parts[position] = part;
    for (std::size_t other = 0; other < best_.size(); ++other) {
      if (other != generator && best_[other] == best_[generator]) candidate[other] = candidate[generator];
    }
    const Weight before = weight_of(best_);
    Attempt attempt{.given = &candidate, .draws_left = 2 * before.first};
    if (!fails_alike(attempt) || weight_of(attempt.made) >= before) return false;
    best_ = std::move(attempt.made);
    return true;
  }

  // One pass over all parts. Returns whether any became simpler.
  bool shrink_once() {
    bool is_simpler = false;
    for (std::size_t generator = 0, position = 0; generator < best_.size() && attempts_ < kMostAttempts;) {
      std::vector<Choices*> parts{&best_[generator]};
      list_parts(best_[generator].parts, parts);
      if (position >= parts.size()) {
        ++generator;
        position = 0;
        continue;
      }
      const bool is_replaced = std::ranges::any_of(simpler_than(*parts[position]), [&](const Choices& part) {
        return attempts_++ < kMostAttempts && try_instead(generator, position, part);
      });
      is_simpler = is_simpler || is_replaced;
      if (!is_replaced) ++position;
    }
    return is_simpler;
  }

  const std::function<void(unsigned)>& test_;
  unsigned seed_;
  int line_ = 0;
  Input best_;
  std::size_t attempts_ = 0;
};

}  // namespace

void for_each_seed(unsigned count, const std::function<void(unsigned seed)>& test) {
  const unsigned end = count * setting("SSAR_SEED_FACTOR", 1);
  for (unsigned seed = setting("SSAR_FIRST_SEED", 0); seed < end; ++seed) {
    Shrinker shrinker(test, seed);
    if (auto failures = shrinker.run(nullptr); !failures.empty())
      return shrinker.shrink_and_report(std::move(failures));
  }
}

Random::Random(unsigned seed) : engine_(seed) {
  if (current_attempt == nullptr) return;
  const Input* given = current_attempt->given;
  const std::size_t number = current_attempt->made.size();
  is_given_ = given != nullptr;
  path_.push_back(
      {&current_attempt->made.emplace_back(), is_given_ && number < given->size() ? &(*given)[number] : nullptr});
}

std::size_t Random::below(std::size_t bound) {
  if (path_.empty()) return engine_() % bound;
  if (current_attempt->draws_left-- == 0) throw TooManyDraws();
  const auto [made, given] = path_.back();
  const std::size_t at = made->draws.size();
  const std::size_t drawn = !is_given_                                     ? engine_()
                            : given != nullptr && at < given->draws.size() ? given->draws[at]
                                                                           : 0;
  return made->draws.emplace_back(drawn % bound);
}

void Random::show(const std::function<std::string()>& text) {
  if (current_attempt != nullptr && current_attempt->shows) current_attempt->shown += text() + "\n";
}

Random::Part::Part(Random& random, int& depth) : random_(random) {
  if (random.path_.empty()) return;
  const auto [made, given] = random.path_.back();
  const std::size_t at = made->parts.size();
  const Choices* inner = given != nullptr && at < given->parts.size() ? &given->parts[at] : nullptr;
  if (random.is_given_ && (inner == nullptr || inner->is_leaf)) depth = 0;
  made->parts.push_back({.is_leaf = depth <= 0});
  random.path_.push_back({&made->parts.back(), inner});
}

Random::Part::~Part() {
  if (!random_.path_.empty()) random_.path_.pop_back();
}

}  // namespace ssar
