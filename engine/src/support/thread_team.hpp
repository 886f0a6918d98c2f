#pragma once

#include <boost/core/noncopyable.hpp>
#include <cstddef>

namespace littoral::detail {

/// While it lives, the calling thread's OpenMP team, which plugins and BLAS use too, has a size that is safe.
class ThreadTeam : boost::noncopyable {
 public:
  /// 0 asks for all that the process may use. Throws InputError if the address space has no room for one thread.
  explicit ThreadTeam(int wanted);
  ~ThreadTeam();

  [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(threads_); }

 private:
  int outer_threads_, outer_dynamic_;
  bool outermost_;  // or else it lies within a team that has made room for it
  int threads_ = 1;
};

}  // namespace littoral::detail
