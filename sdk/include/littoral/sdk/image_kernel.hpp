// A ready-made Kernel for the method of images: the author supplies only the images and the domain.
#pragma once

#include <algorithm>
#include <vector>

#include "littoral/sdk/fast_summation.hpp"

namespace littoral::sdk {

/// A source at y has a copy at shift + turn y, or at shift + turn conj(y) if mirrored, with points as complex numbers.
/// A mirror is its own inverse. A rotation needs the opposite one beside it, with the same strength.
struct Image {
  Complex shift, turn;
  bool mirrored = false;
  Complex strength = 1;  ///< 1 for a Neumann wall, -1 for a Dirichlet one

  /// In the line through a point that has this normal.
  static Image mirror(Point on, Point normal, Complex strength) {
    const Complex n(normal.x, normal.y);
    const Complex turn = -n * n / std::norm(n);
    return {Complex(on.x, on.y) - turn * Complex(on.x, -on.y), turn, true, strength};
  }
  static Image half_turn(Point about, Complex strength) { return {{2 * about.x, 2 * about.y}, -1, false, strength}; }
  /// Counter-clockwise. A wedge of angle pi / n has n mirrors, and rotations by the multiples of 2 pi / n.
  static Image rotation(Point about, double angle, Complex strength) {
    const Complex turn = std::polar(1.0, angle);
    return {Complex(about.x, about.y) * (1.0 - turn), turn, false, strength};
  }

  [[nodiscard]] Image inverse() const {
    return mirrored ? *this : Image{-std::conj(turn) * shift, std::conj(turn), false, strength};
  }
  [[nodiscard]] Complex of_vector(Complex v) const { return turn * (mirrored ? std::conj(v) : v); }
  [[nodiscard]] Complex of_point(Complex p) const { return shift + of_vector(p); }
  [[nodiscard]] double of_angle(double angle) const { return std::arg(turn) + (mirrored ? -angle : angle); }
  /// What a plane wave that travels this way gains over the shift.
  [[nodiscard]] Complex phase(Complex k, double angle) const {
    return std::exp(Complex(0, 1) * k * (shift.real() * std::cos(angle) + shift.imag() * std::sin(angle)));
  }
};

/// A kernel of one term, plus a term for each image. It has fast sums if that kernel does. Override clearance().
class ImageKernel : public Kernel, public FastSummation {
 public:
  ImageKernel(std::shared_ptr<const Kernel> free_space, std::vector<Image> images)
      : base_(std::move(free_space)), images_(std::move(images)) {}

  [[nodiscard]] int terms() const override { return static_cast<int>(images_.size()) + 1; }

  [[nodiscard]] Point singular_point(int term, Point x) const override {
    const Complex at = term == 0 ? Complex(x.x, x.y) : image(term).inverse().of_point({x.x, x.y});
    return {at.real(), at.imag()};
  }

  [[nodiscard]] Layers<Singularity> singularity(Complex k, const CurveJet& at) const override {
    return base_->singularity(k, at);
  }

  // Only term 0 has a logarithm that is split off.
  void evaluate(Complex k, int term, const Pairs& pairs, const Layers<SplitComplex>& out) const override {
    if (term == 0) return base_->evaluate(k, 0, pairs, out);
    const Image& map = image(term);
    const bool real = map.strength.imag() == 0;
    const Complex target(pairs.target.x, pairs.target.y);
    const Complex across = target - map.of_point(target);
    const std::size_t n = pairs.dx.size();
    std::vector<double> storage(5 * n);
    const auto list = [&](std::size_t i) { return std::span(storage).subspan(i * n, n); };
    for (std::size_t j = 0; j < n; ++j) {
      SplitComplex{list(0), list(1)}.set(j, across + map.of_vector({pairs.dx[j], pairs.dy[j]}));
      SplitComplex{list(2), list(3)}.set(j, map.of_vector({pairs.nx[j], pairs.ny[j]}));
      list(4)[j] = (real ? map.strength.real() : 1) * (pairs.weight.empty() ? 1 : pairs.weight[j]);
    }
    base_->evaluate(k, 0, {pairs.target, pairs.target_normal, list(0), list(1), list(2), list(3), list(4), {}}, out);
    for (const SplitComplex layer : {out.single, out.dipole, out.adjoint, out.hypersingular}) {
      for (std::size_t j = 0; !real && j < layer.re.size(); ++j) layer.set(j, layer[j] * map.strength);
    }
  }

  void far_field(Complex k, const OrientedPoints& sources, std::span<const Complex> charge,
                 std::span<const Complex> dipole, std::span<const double> angles,
                 std::span<Complex> pattern) const override {
    const std::size_t count = angles.size();
    std::vector<double> all(angles.begin(), angles.end());
    std::vector<Complex> factors(count, 1);
    for (const Image& map : images_) {
      for (const double angle : angles) {
        all.push_back(map.inverse().of_angle(angle));
        factors.push_back(map.strength * map.phase(-k, angle));
      }
    }
    std::vector<Complex> parts(pattern.size() * (images_.size() + 1));
    base_->far_field(k, sources, charge, dipole, all, parts);
    std::ranges::fill(pattern, Complex());
    for (std::size_t i = 0; i < parts.size(); ++i)
      pattern[i / all.size() * count + i % count] += factors[i % all.size()] * parts[i];
  }

  void plane_wave(Complex k, double angle, const OrientedPoints& at, std::span<Complex> value,
                  std::span<Complex> derivative) const override {
    base_->plane_wave(k, angle, at, value, derivative);
    const std::size_t n = value.size();
    std::vector<Complex> part(2 * n);
    for (const Image& map : images_) {
      base_->plane_wave(k, map.inverse().of_angle(angle), at, std::span(part).first(n), std::span(part).last(n));
      const Complex factor = map.strength * map.phase(k, angle);
      for (std::size_t j = 0; j < n; ++j) {
        value[j] += factor * part[j];
        derivative[j] += factor * part[n + j];
      }
    }
  }

  [[nodiscard]] std::unique_ptr<SummationPlan> plan(Complex k, const OrientedPoints& sources,
                                                    std::span<const double> excluded, std::span<const double> target_x,
                                                    std::span<const double> target_y, double tolerance) const override {
    const std::size_t n = sources.x.size();
    const std::size_t total = n * (images_.size() + 1);
    std::vector<double> storage(5 * total);
    const auto list = [&](std::size_t i) { return std::span(storage).subspan(i * total, total); };
    for (std::size_t i = 0; i < total; ++i) {
      const Image map = i < n ? Image{0, 1} : images_[i / n - 1];
      SplitComplex{list(0), list(1)}.set(i, map.of_point({sources.x[i % n], sources.y[i % n]}));
      SplitComplex{list(2), list(3)}.set(i, map.of_vector({sources.nx[i % n], sources.ny[i % n]}));
      list(4)[i] = excluded.empty() ? 0 : excluded[i % n];
    }
    return std::make_unique<Plan>(ability_of<FastSummation>(*base_)->plan(k, {list(0), list(1), list(2), list(3)},
                                                                          list(4), target_x, target_y, tolerance),
                                  images_);
  }

  [[nodiscard]] const void* ability(std::string_view name) const override {
    return name == FastSummation::id && base_->ability(name) != nullptr ? static_cast<const FastSummation*>(this)
                                                                        : nullptr;
  }

 private:
  class Plan final : public SummationPlan {
   public:
    Plan(std::unique_ptr<SummationPlan> plan, std::span<const Image> images)
        : plan_(std::move(plan)), images_(images) {}

    void apply(std::span<const Complex> charge, std::span<const Complex> dipole, std::span<Complex> value,
               std::span<Complex> gradient_x, std::span<Complex> gradient_y) const override {
      plan_->apply(with_images(charge), with_images(dipole), value, gradient_x, gradient_y);
    }

   private:
    [[nodiscard]] std::vector<Complex> with_images(std::span<const Complex> strengths) const {
      std::vector<Complex> all(strengths.begin(), strengths.end());
      for (const Image& map : images_) {
        for (const Complex strength : strengths) all.push_back(map.strength * strength);
      }
      return all;
    }

    std::unique_ptr<SummationPlan> plan_;
    std::span<const Image> images_;
  };

  [[nodiscard]] const Image& image(int term) const { return images_.at(static_cast<std::size_t>(term - 1)); }

  std::shared_ptr<const Kernel> base_;
  std::vector<Image> images_;
};

}  // namespace littoral::sdk
