#pragma once

#include <boost/pending/disjoint_sets.hpp>
#include <vector>

namespace littoral::detail {

/// The numbers below a count, in sets that can be united.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t count) : sets_(count), count_(count) {}

  void unite(std::size_t a, std::size_t b) { sets_.union_set(a, b); }

  /// For each number, that of its set. Sets are counted from 0 in the order of their least members.
  std::vector<std::size_t> labels() {
    std::vector<std::size_t> of_root(count_, count_);
    std::vector<std::size_t> result;
    for (std::size_t i = 0, next = 0; i < count_; ++i) {
      std::size_t& label = of_root[sets_.find_set(i)];
      if (label == count_) label = next++;
      result.push_back(label);
    }
    return result;
  }

  /// The numbers of each set.
  std::vector<std::vector<std::size_t>> members() {
    std::vector<std::vector<std::size_t>> all;
    for (std::size_t i = 0; const std::size_t label : labels())
      (label < all.size() ? all[label] : all.emplace_back()).push_back(i++);
    return all;
  }

 private:
  boost::disjoint_sets_with_storage<> sets_;
  std::size_t count_;
};

}  // namespace littoral::detail
