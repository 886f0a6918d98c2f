// The wideband fast multipole method for G = (i/4) H0(kr).
#pragma once

#include <mutex>

#include "kernels/fmm/translations.hpp"
#include "littoral/sdk/fast_summation.hpp"

namespace littoral::kernels::fmm {

class Multipole final : public sdk::SummationPlan {
 public:
  Multipole(Complex k, const sdk::OrientedPoints& sources, std::span<const double> excluded, Cloud targets,
            double tolerance);

  void apply(std::span<const Complex> charge, std::span<const Complex> dipole, std::span<Complex> value,
             std::span<Complex> gradient_x, std::span<Complex> gradient_y) const override;

  /// For a plan without targets: the Fourier coefficients of the sources' signature about center().
  void gather_spectrum(std::span<const Complex> charge, std::span<const Complex> dipole,
                       std::span<Complex> spectrum) const;
  [[nodiscard]] Point center() const { return tree_.levels[0].boxes[0].center; }
  [[nodiscard]] std::size_t root_order() const { return translations_[0].order(); }

 private:
  struct Expansions {
    Buffer translated;  // what passes between boxes of the level: outgoing expansions or, if it is diagonal, signatures
    Buffer local;       // incoming expansions; on a diagonal level, outgoing ones until the parent has read them
  };
  struct Scratch {
    Buffer numbers;
    std::vector<Move> moves;
  };

  void prepare(std::size_t l);
  Sources load_strengths(std::span<const Complex> charge, std::span<const Complex> dipole) const;
  void ascend(const Sources& sources) const;
  void gather_expansions(std::size_t l, Range boxes, const Sources& sources, Scratch& scratch) const;
  void gather_signature(std::size_t l, std::size_t b, const Sources& sources, Scratch& scratch) const;
  void spread_expansions(std::size_t l, Range boxes, const Targets& targets, Scratch& scratch) const;
  void spread_signature(std::size_t l, std::size_t b, const Targets& targets, Scratch& scratch) const;
  template <class Work>
  void for_batches(std::size_t l, Work work) const;

  [[nodiscard]] Frame frame(std::size_t l, const Box& box) const;
  [[nodiscard]] std::span<Complex> outgoing(std::size_t l, std::size_t b) const;
  [[nodiscard]] std::span<Complex> incoming(std::size_t l, std::size_t b) const;
  [[nodiscard]] std::span<Complex> signature(std::size_t l, std::size_t b) const;

  Complex k_;
  Tree tree_;
  std::deque<Translations> translations_;  // for each level
  std::vector<double> nx_, ny_, excluded_;
  std::vector<Expansions> expansions_;
  std::size_t scratch_size_ = 0;
  mutable std::mutex busy_;  // guards the work arrays, which are kept between applications
  mutable std::vector<double> strengths_, results_;
  mutable std::vector<Scratch> scratch_;
};

}  // namespace littoral::kernels::fmm
