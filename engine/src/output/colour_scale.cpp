#include "output/colour_scale.hpp"

namespace littoral::detail {

namespace {

constexpr double covered_share = 0.998;  // of the values
constexpr double shown_decibels = 60;
constexpr double shown_decades = 6;

using Stops = std::array<Colour, 7>;
constexpr Stops diverging{
    {{8, 48, 107}, {43, 116, 181}, {146, 197, 222}, {248, 248, 246}, {244, 165, 130}, {203, 62, 55}, {110, 4, 32}}};
constexpr Stops glowing{
    {{12, 10, 40}, {62, 20, 110}, {130, 36, 128}, {200, 62, 100}, {244, 120, 70}, {252, 190, 90}, {253, 250, 200}}};
constexpr Stops cyclic{
    {{50, 24, 64}, {86, 78, 170}, {126, 164, 198}, {228, 222, 226}, {208, 150, 118}, {160, 56, 80}, {50, 24, 64}}};

}  // namespace

ColourScale::ColourScale(Part part, std::span<const Complex> values, const PictureStyle& style)
    : part_(part), logarithmic_(style.logarithmic) {
  std::vector<double> all;
  for (const Complex value : values) {
    if (std::isfinite(shown(value))) all.push_back(part == Part::real ? std::abs(value.real()) : shown(value));
  }
  const auto quantile = [&](double share) {
    const auto place = all.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(all.size() - 1));
    std::ranges::nth_element(all, place);
    return *place;
  };
  high = part == Part::phase ? 180 : all.empty() ? shown(1) : quantile(covered_share);
  if (part == Part::level || part == Part::insertion_loss || logarithmic_) {
    low = std::max(all.empty() ? high : quantile(1 - covered_share),
                   high - (logarithmic_ ? shown_decades : shown_decibels));
    if (high - low < 1e-6) low = high - 1;
  } else if (part == Part::decibels) {
    low = high - shown_decibels;
  } else {
    high = high > 1e-300 ? high : 1;
    low = part == Part::real || part == Part::phase ? -high : 0;
  }
  if (style.range) {
    low = logarithmic_ ? std::log10((*style.range)[0]) : (*style.range)[0];
    high = logarithmic_ ? std::log10((*style.range)[1]) : (*style.range)[1];
  }
  for (const Complex value : values) {
    clips_low |= shown(value) < low;
    clips_high |= shown(value) > high;
  }
}

double ColourScale::shown(Complex value) const {
  if (part_ == Part::phase) return std::arg(value) / pi * 180;
  if (part_ == Part::decibels) return 20 * std::log10(std::abs(value));
  const double plain = part_ == Part::magnitude ? std::abs(value) : value.real();
  return logarithmic_ ? std::log10(plain) : plain;
}

std::vector<Tick> ColourScale::marks(int most) const {
  return logarithmic_ ? logarithmic_ticks(low, high, most) : ticks(low, high, most);
}

Colour ColourScale::colour(double shown) const {
  const Stops& stops = part_ == Part::real ? diverging : part_ == Part::phase ? cyclic : glowing;
  const double place = std::clamp((shown - low) / (high - low), 0.0, 1.0) * 6;
  const std::size_t below = std::min<std::size_t>(static_cast<std::size_t>(place), 5);
  Colour blend{};
  for (std::size_t c = 0; c < 3; ++c)
    blend[c] = std::lerp(stops[below][c], stops[below + 1][c], place - static_cast<double>(below));
  return blend;
}

}  // namespace littoral::detail
