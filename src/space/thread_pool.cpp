#include "space/thread_pool.h"

#include <absl/base/config.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <future>
#include <vector>

namespace ssar {
namespace {

// ThreadSanitizer cannot see the fork and the join inside a TBB that was built without it, and would call every access
// a race. Under it the members run on plain threads, which it does see.
#ifdef ABSL_HAVE_THREAD_SANITIZER
constexpr bool kPlainThreads = true;
#else
constexpr bool kPlainThreads = false;
#endif

void run_on_plain_threads(unsigned size, const std::function<void(unsigned)>& work) {
  std::vector<std::future<void>> members(size);
  for (unsigned member = 0; member < size; ++member) members[member] = std::async(std::launch::async, work, member);
  for (std::future<void>& member : members) member.get();
}

}  // namespace

struct ThreadPool::Threads {
  tbb::task_arena arena;
};

ThreadPool::ThreadPool(unsigned size) : size_(std::clamp(size, 1U, 256U)) {}

ThreadPool::~ThreadPool() = default;

void ThreadPool::run(const std::function<void(unsigned)>& work) {
  if (size_ == 1) return work(0);
  if (kPlainThreads) return run_on_plain_threads(size_, work);
  if (!threads_) {
    threads_ = std::make_unique<Threads>();
    threads_->arena.initialize(std::min(static_cast<int>(size_), tbb::info::default_concurrency()));
  }
  threads_->arena.execute([&] { tbb::parallel_for(0U, size_, work, tbb::simple_partitioner()); });
}

}  // namespace ssar
