#include "kernels/ground/grounds.hpp"

#include "kernels/ground/dispersion.hpp"
#include "kernels/ground/row.hpp"

namespace littoral::kernels {
namespace {

class Layered final : public sdk::Stack {
 public:
  explicit Layered(std::shared_ptr<const StackCache> stack) : stack_(std::move(stack)) {
    for (std::size_t targets = 0; targets < count(); ++targets) {
      for (std::size_t sources = 0; sources < count(); ++sources)
        kernels_.push_back(std::make_unique<const StratumKernel>(stack_, targets, sources));
    }
  }
  explicit Layered(Strata strata) : Layered(std::make_shared<const StackCache>(std::move(strata))) {}

  [[nodiscard]] const sdk::Kernel& between(std::size_t targets, std::size_t sources) const override {
    return *kernels_.at(targets * count() + sources);
  }
  [[nodiscard]] std::vector<sdk::StackMode> modes(Complex k) const override {
    const std::shared_ptr<const SpectralStack> stack = stack_->at(k);
    std::vector<sdk::StackMode> found;
    for (const Complex pole : stack->poles()) {
      // Cuts are symmetric about 0, so that a backward mode is found as its negative is.
      sdk::StackMode& mode = found.emplace_back(mode_at(*stack, pole.real() < 0 ? -pole : pole));
      mode.along = pole;
      if (pole.real() < 0) mode.power = -mode.power;
    }
    std::ranges::sort(found, std::greater(), [](const sdk::StackMode& mode) { return std::abs(mode.along.real()); });
    return found;
  }
  [[nodiscard]] std::vector<sdk::StackWave> far_copies(Complex k, std::size_t targets, std::size_t sources,
                                                       const sdk::SourceRow& row) const override {
    return far_copies_in(stack_->at(k), targets, sources, row);
  }
  [[nodiscard]] std::vector<sdk::StackWave> leaving(Complex k, double along, bool upwards,
                                                    std::size_t sources) const override {
    return order_leaving(stack_->at(k), along, upwards ? 1 : -1, sources);
  }

 private:
  [[nodiscard]] std::size_t count() const { return stack_->strata().media.size(); }

  std::shared_ptr<const StackCache> stack_;
  std::vector<std::unique_ptr<const StratumKernel>> kernels_;
};

}  // namespace

std::unique_ptr<sdk::Stack> FreeSpace::under(std::span<const sdk::FlatLayer> layers) const {
  return std::make_unique<Layered>(Strata(layers, {}));
}

std::unique_ptr<sdk::Stack> HalfPlane::under(std::span<const sdk::FlatLayer> layers) const {
  return std::make_unique<Layered>(Strata(layers, {}, admittance()));
}

const void* HalfPlane::ability(std::string_view name) const {
  if (name == Continuation::id) return static_cast<const Continuation*>(this);
  if (name == Layering::id) return static_cast<const Layering*>(this);
  return name == Ground::id ? static_cast<const Ground*>(this) : ImageKernel::ability(name);
}

ImpedanceGround::ImpedanceGround(Complex admittance)
    : StratumKernel(std::make_shared<const StackCache>(Strata({}, {}, admittance)), 0, 0) {}

std::unique_ptr<sdk::Stack> ImpedanceGround::under(std::span<const sdk::FlatLayer> layers) const {
  return std::make_unique<Layered>(Strata(layers, {}, admittance()));
}

const void* ImpedanceGround::ability(std::string_view name) const {
  if (name == Oblique::id) return static_cast<const Oblique*>(this);
  if (name == Layering::id) return static_cast<const Layering*>(this);
  return name == Ground::id ? static_cast<const Ground*>(this) : StratumKernel::ability(name);
}

Substrate::Substrate(Complex index, Complex flux_ratio)
    : StratumKernel(std::make_shared<const StackCache>(Strata({}, {index, flux_ratio})), 0, 0),
      sides_(std::make_unique<Layered>(stack())) {}

const sdk::Kernel& Substrate::between(bool targets_below, bool sources_below) const {
  if (!targets_below && !sources_below) return *this;
  return sides_->between(targets_below ? 1 : 0, sources_below ? 1 : 0);
}

std::unique_ptr<sdk::Kernel> Substrate::in_plane(Complex cosine) const {
  constexpr double least = 1e-8;  // of the wavenumber below, over k; its square is lost in rounding
  const Complex below = index() == 1.0 ? cosine : std::sqrt((index() - 1.0) * (index() + 1.0) + cosine * cosine);
  return std::make_unique<Substrate>((std::abs(below) < least ? least : below) / cosine, flux_ratio());
}

std::unique_ptr<sdk::Stack> Substrate::under(std::span<const sdk::FlatLayer> layers) const {
  return std::make_unique<Layered>(Strata(layers, {index(), flux_ratio()}));
}

const void* Substrate::ability(std::string_view name) const {
  if (name == Oblique::id) return static_cast<const Oblique*>(this);
  if (name == Layering::id) return static_cast<const Layering*>(this);
  return name == sdk::Substrate::id ? static_cast<const sdk::Substrate*>(this) : StratumKernel::ability(name);
}

}  // namespace littoral::kernels
