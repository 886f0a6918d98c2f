// How a picture turns complex values into colours.
#pragma once

#include "littoral/problem.hpp"
#include "output/canvas.hpp"
#include "output/ticks.hpp"

namespace littoral::detail {

class ColourScale {
 public:
  /// The last three show the real part of values that are already what they name.
  enum class Part { real, magnitude, decibels, phase, intensity, level, insertion_loss };

  /// Its range ignores the peak at a source, and for decibels the depth of a null.
  ColourScale(Part part, std::span<const Complex> values, const PictureStyle& style = {});

  /// On a log scale it is the logarithm, as the ends of the range are.
  [[nodiscard]] double shown(Complex value) const;
  /// Round values in the range, as they are shown.
  [[nodiscard]] std::vector<Tick> marks(int most) const;
  [[nodiscard]] bool is_dark() const { return part_ != Part::real && part_ != Part::phase; }
  [[nodiscard]] Colour colour(double shown) const;

  double low = 0, high = 1;
  bool clips_low = false, clips_high = false;

 private:
  Part part_;
  bool logarithmic_;
};

}  // namespace littoral::detail
