// What all boxes of one width share: expansion orders and translation operators.
//
// Every translation over a vector of length D and angle a is out_m = sum Z_(n-m)(kD) exp(i(n-m)a) in_n,
// with Z = H from outgoing to incoming and Z = J between parent and child.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <vector>

#include "kernels/fmm/fourier.hpp"
#include "kernels/fmm/particles.hpp"
#include "kernels/fmm/tree.hpp"

namespace littoral::kernels::fmm {

/// A translation along the x axis. Sums and differences of the plus and minus parts do not mix.
struct AxialTranslation {
  std::size_t rows = 0, columns = 0;
  std::vector<Complex> even, odd;
};

/// One use of an AxialTranslation, whose result is added to `out`.
struct Move {
  std::span<const Complex> in;
  std::span<Complex> out;
  const Complex* turns = nullptr;  ///< exp(ina) for n = 0, 1, ...
};

/// Scratch must hold 2 (rows + columns) numbers for each move.
void translate(const AxialTranslation& translation, std::span<const Move> moves, std::span<Complex> scratch);

/// Boxes many wavelengths wide hold plane-wave signatures, on which translations are diagonal. That form
/// is unstable for smaller boxes, which hold scaled expansions and translate by matrices.
class Translations {
 public:
  Translations(Complex k, double width, double tolerance, bool allow_diagonal);

  [[nodiscard]] double width() const { return width_; }
  [[nodiscard]] std::size_t order() const { return order_; }
  [[nodiscard]] std::size_t expansion_size() const { return 2 * order_ + 2; }
  [[nodiscard]] bool diagonal() const { return samples_ > 0; }
  [[nodiscard]] std::size_t samples() const { return samples_; }
  /// Separated boxes do not interact: the medium absorbs everything between them.
  [[nodiscard]] bool opaque() const { return opaque_; }

  /// Builds the operators for the offsets in use, and those to and from the children, if any.
  void prepare(const std::vector<Offset>& offsets, const Translations* child);

  [[nodiscard]] const std::map<int, AxialTranslation>& by_squared_distance() const { return separated_; }
  [[nodiscard]] const AxialTranslation& from_child() const { return from_child_; }
  [[nodiscard]] const AxialTranslation& to_child() const { return to_child_; }
  /// Powers of the direction of an offset; for diagonal levels, its multiplier. An offset (+-1, +-1)
  /// stands for the quarter of it that joins parent and child.
  [[nodiscard]] const std::vector<Complex>& factors(Offset offset) const { return factors_[slot(offset)]; }

  [[nodiscard]] Directions directions() const { return {cosine_, sine_, true}; }
  [[nodiscard]] const Fourier& fourier() const { return fourier_.value(); }
  /// Lays an expansion out as the Fourier coefficients of a signature, and back from an analysed one. On diagonal
  /// levels nothing else reads expansions, so there they are those coefficients as they stand.
  void to_spectrum(std::span<const Complex> expansion, bool outgoing, std::span<Complex> spectrum) const;
  void from_spectrum(std::span<const Complex> spectrum, bool outgoing, std::span<Complex> expansion) const;

 private:
  using Wide = std::complex<long double>;

  static std::size_t slot(Offset offset) {
    return static_cast<std::size_t>(offset[0] + 3) * 7 + static_cast<std::size_t>(offset[1] + 3);
  }
  [[nodiscard]] std::size_t order_at(double distance) const;
  bool choose_diagonal();
  void prepare_matrices(const std::vector<Offset>& offsets, const Translations* child);
  void prepare_multipliers(const std::vector<Offset>& offsets);

  Complex k_;
  double width_, tolerance_;
  bool opaque_;
  std::size_t order_ = 0, bandwidth_ = 0, samples_ = 0;
  std::vector<Wide> scales_, inverse_scales_;
  std::vector<Complex> outgoing_to_spectrum_, incoming_to_spectrum_;
  std::map<int, AxialTranslation> separated_;
  AxialTranslation from_child_, to_child_;
  std::array<std::vector<Complex>, 49> factors_;
  std::vector<double> cosine_, sine_;
  std::optional<Fourier> fourier_;
};

}  // namespace littoral::kernels::fmm
