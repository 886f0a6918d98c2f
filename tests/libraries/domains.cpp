// Correct kernels whose domains lie away from the axes, and one that gives nothing but its values.
#include "littoral/sdk.hpp"

namespace {

namespace sdk = littoral::sdk;
using sdk::Complex;

/// Hard walls from an apex, at the angles `from` and `from` + pi / n. With n = 1 it is a half-plane.
class Wedge final : public sdk::ImageKernel {
 public:
  Wedge(const sdk::Arguments& arguments, sdk::Point apex, double from, int n)
      : ImageKernel(sdk::borrow<sdk::Kernel>(arguments, "helmholtz"), images(apex, from, n)),
        apex_(apex.x, apex.y),
        walls_{std::polar(1.0, from), std::polar(1.0, from + sdk::pi / n)} {}

  [[nodiscard]] double clearance(sdk::Point x) const override {
    const Complex z = Complex(x.x, x.y) - apex_;
    return std::min((z / walls_[0]).imag(), -(z / walls_[1]).imag());
  }

 private:
  static std::vector<sdk::Image> images(sdk::Point apex, double from, int n) {
    std::vector<sdk::Image> all;
    for (int j = 0; j < n; ++j) {
      const double angle = from + sdk::pi * j / n;
      all.push_back(sdk::Image::mirror(apex, {-std::sin(angle), std::cos(angle)}, 1));
      if (j > 0) all.push_back(sdk::Image::rotation(apex, sdk::two_pi * j / n, 1));
    }
    return all;
  }

  Complex apex_;
  std::array<Complex, 2> walls_;
};

class NearOnly final : public sdk::Kernel {
 public:
  explicit NearOnly(const sdk::Arguments& arguments) : base_(sdk::borrow<sdk::Kernel>(arguments, "helmholtz")) {}

  void evaluate(Complex k, int term, const sdk::Pairs& pairs,
                const sdk::Layers<sdk::SplitComplex>& out) const override {
    base_->evaluate(k, term, pairs, out);
  }
  [[nodiscard]] sdk::Layers<sdk::Singularity> singularity(Complex k, const sdk::CurveJet& at) const override {
    return base_->singularity(k, at);
  }

 private:
  std::shared_ptr<const sdk::Kernel> base_;
};

sdk::Entry wedge(const char* name, sdk::Point apex, double from, int n) {
  return {sdk::Kind::kernel, name, "Hard walls", {}, [=](const sdk::Arguments& arguments) {
            return std::make_unique<Wedge>(arguments, apex, from, n);
          }};
}

}  // namespace

LITTORAL_PLUGIN(wedge("beyond-5", {5, 0}, -sdk::pi / 2, 1), wedge("slope", {1, 4}, 0.6, 1),
                wedge("wedge", {0, 0}, 0, 3), wedge("far-wedge", {40, -7}, 2, 5),
                sdk::entry<NearOnly>("near-only", "Free space with no far field"))
