#include "space/thread_pool.h"

#include <pthread.h>
#include <sched.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

// The pools of TBB and OpenMP end the program when the system refuses them a thread. Here the caller is a worker too,
// and takes whatever members the others leave, so any number of helpers will do.

namespace ssar {
namespace {

constexpr std::size_t kHelperStack = std::size_t{4} << 20U;

unsigned usable_processors() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return static_cast<unsigned>(CPU_COUNT(&allowed));
  return std::max(std::thread::hardware_concurrency(), 1U);
}

}  // namespace

struct ThreadPool::Threads {
  explicit Threads(unsigned count) : members(count) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, kHelperStack);
    const std::size_t wanted = std::min(count, usable_processors()) - 1;
    helpers.reserve(wanted);
    for (pthread_t helper{}; helpers.size() < wanted && pthread_create(&helper, &attributes, help, this) == 0;) {
      helpers.push_back(helper);
    }
    pthread_attr_destroy(&attributes);
  }
  Threads(const Threads&) = delete;
  Threads& operator=(const Threads&) = delete;

  ~Threads() {
    change([&] { is_closing = true; });
    for (const pthread_t helper : helpers) pthread_join(helper, nullptr);
  }

  template <typename Change>
  void change(Change make) {
    const std::lock_guard lock(mutex);
    make();
    changed.notify_all();
  }

  // The rounds of a search follow each other sooner than a sleeping thread wakes, so it first stays awake a little.
  template <typename Condition>
  void await(Condition holds) {
    const auto bedtime = std::chrono::steady_clock::now() + std::chrono::microseconds(200);
    while (!holds() && std::chrono::steady_clock::now() < bedtime) std::this_thread::yield();
    std::unique_lock lock(mutex);
    changed.wait(lock, holds);
  }

  void take_members() {
    for (std::unique_lock lock(mutex); waiting > 0;) {
      const unsigned member = members - waiting--;
      lock.unlock();
      std::exception_ptr thrown;
      try {
        (*work)(member);
      } catch (...) {
        thrown = std::current_exception();
      }
      lock.lock();
      if (!failure) failure = std::move(thrown);
      if (--unfinished == 0) changed.notify_all();
    }
  }

  static void* help(void* argument) {
    Threads& self = *static_cast<Threads*>(argument);
    while (!self.is_closing) {
      self.await([&] { return self.waiting > 0 || self.is_closing; });
      self.take_members();
    }
    return nullptr;
  }

  void run(const std::function<void(unsigned)>& round) {
    change([&] {
      work = &round;
      waiting = members;
      unfinished = members;
    });
    take_members();
    await([&] { return unfinished == 0; });
    if (failure) std::rethrow_exception(std::exchange(failure, nullptr));
  }

  const unsigned members;
  std::vector<pthread_t> helpers;
  std::mutex mutex;  // held for each change to what follows
  std::condition_variable changed;
  const std::function<void(unsigned)>* work = nullptr;
  std::exception_ptr failure;
  std::atomic<unsigned> waiting = 0;
  std::atomic<unsigned> unfinished = 0;
  std::atomic<bool> is_closing = false;
};

ThreadPool::ThreadPool(unsigned size) : size_(std::clamp(size, 1U, 256U)) {}

ThreadPool::~ThreadPool() = default;

void ThreadPool::run(const std::function<void(unsigned)>& work) {
  if (size_ == 1) return work(0);
  if (!threads_) threads_ = std::make_unique<Threads>(size_);
  threads_->run(work);
}

}  // namespace ssar
