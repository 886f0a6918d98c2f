// The poles for each value of the variables and each Bloch vector.
#pragma once

#include "studies/poles.hpp"
#include "studies/sweep.hpp"

namespace littoral::detail {

/// Each search has a place: they are ordered by the variables' values, and then by Bloch vector.
class ResonanceStudy {
 public:
  using Take = std::function<void(std::size_t place, Resonances found)>;

  /// Throws InputError.
  ResonanceStudy(const Context& context, std::shared_ptr<const Setup> given);

  [[nodiscard]] std::size_t size() const { return variants_.size() * each_; }
  /// Hands over each as it is done: in any order and on any thread, but one at a time.
  void search(const Context& context, std::span<const std::size_t> places, const Take& take) const;
  /// From what was found at every place, in the user's terms and with any bands and gaps. Poles keep their order.
  [[nodiscard]] Resonances collect(std::vector<Resonances> found) const;

 private:
  [[nodiscard]] Sweep plan(const Context& context, std::size_t count) const;
  [[nodiscard]] std::string describe(std::size_t place) const;
  [[nodiscard]] Resonances search_at(const Context& context, std::size_t place) const;
  void collect_variant(std::size_t variant, std::span<Resonances> found, Resonances& all) const;

  std::shared_ptr<const Setup> given_;
  std::vector<PoleProblem> variants_;
  std::vector<std::vector<Vec>> vectors_;  // of each of those
  std::size_t each_ = 1;
};

}  // namespace littoral::detail
