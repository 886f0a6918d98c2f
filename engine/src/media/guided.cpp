#include "media/guided.hpp"

namespace littoral::detail {

namespace {

constexpr double most_mode_loss = 0.1;  // nepers for each radian, at which a mode keeps a quarter over a wavelength

}  // namespace

GuidedMode::GuidedMode(const Media& media, sdk::StackMode mode)
    : mode_(std::move(mode)), guard_(media.outside().stack.guard) {
  const Complex top = guard_([&] { return mode_.profile(background, 0); })[0];
  scale_ = std::polar(std::sqrt(media.k().real() / mode_.power), -std::arg(top));
  guard_.require_finite(is_finite(scale_));
}

void GuidedMode::add_to(const Receivers& at, double way, Complex amplitude) const {
  const Complex rate = Complex(0, way) * along();
  guard_([&] {
    for (std::size_t i = 0, node = at.first; i < at.size(); ++i, ++node) {
      const auto [value, slope] = mode_.profile(at.medium.region, at.nodes.y[node]);
      const Complex factor = amplitude * scale_ * std::exp(rate * at.nodes.x[node]);
      at.value[i] += factor * value;
      at.derivative[i] += factor * (rate * value * at.nodes.nx[node] + slope * at.nodes.ny[node]);
    }
  });
}

std::vector<GuidedMode> guided_modes(const Media& media) {
  std::vector<GuidedMode> modes;
  for (sdk::StackMode& mode : media.stack_modes()) {
    if (!mode.profile || std::abs(mode.along.imag()) > most_mode_loss * std::abs(mode.along.real())) continue;
    if (!modes.empty() && length(modes.back().along() - mode.along) < 1e-9 * length(mode.along))
      media.outside().stack.guard.fail(
          "two of its layers guide modes that are too alike to tell apart; make them differ");
    modes.emplace_back(media, std::move(mode));
  }
  return modes;
}

GuidedMode guided_mode(const Media& media, std::size_t number, const Key& key) {
  if (!media.outside().stack) key.fail("a mode needs layers, or a ground that guides one");
  const std::vector<GuidedMode> modes = guided_modes(media);
  if (number < modes.size()) return modes[number];
  const auto leaks = [&](const sdk::StackMode& mode) { return !mode.profile && mode.along.real() > media.k().real(); };
  (key / "mode")
      .fail("at k = {:.6g} the ground guides {} mode{}, and they count from 0{}", media.k().real(), modes.size(),
            modes.size() == 1 ? "" : "s",
            std::ranges::any_of(media.stack_modes(), leaks)
                ? "; others leak into the substrate, so leave that out or thicken the layer on it"
                : "");
}

}  // namespace littoral::detail
