#pragma once

#include <functional>
#include <memory>

namespace ssar {

// The threads of one search. They start when they are first needed.
class ThreadPool {
 public:
  explicit ThreadPool(unsigned size);
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool();

  unsigned size() const { return size_; }
  // Calls `work` once for each member, on as many threads as the machine has for them, and passes an exception on.
  void run(const std::function<void(unsigned member)>& work);

 private:
  struct Threads;

  unsigned size_;
  std::unique_ptr<Threads> threads_;
};

}  // namespace ssar
