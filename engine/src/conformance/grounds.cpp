// Whether a kernel meets the conditions that it declares for y = 0.
#include "conformance/kit.hpp"
#include "littoral/sdk/stack.hpp"

namespace littoral::detail {

namespace {

constexpr std::array<double, 3> places{-2.1, 0.35, 1.3};
constexpr Oriented trial_source{{0.2, 0.6}, {0.6, 0.8}};

/// A field and its derivative in y.
using Trace = std::array<Complex, 2>;

Trace green_at(const sdk::Kernel& kernel, Complex k, Vec x, Oriented from) {
  Trace sum{};
  for (int term = 0; term < kernel.terms(); ++term) {
    const std::vector<Complex> layers = term_layers(kernel, k, term, {x, {0, 1}}, from);
    sum = {sum[0] + layers[0] + layers[1], sum[1] + layers[2] + layers[3]};
  }
  return sum;
}

Trace wave_at(const sdk::Kernel& kernel, Complex k, double x) {
  const std::array zero{0.0};
  const std::array one{1.0};
  Trace out;
  kernel.plane_wave(k, -0.9, {{&x, 1}, zero, zero, one}, {out.data(), 1}, {&out[1], 1});
  return out;
}

double worst_along(auto misfit) {
  return worst_of(trial_wavenumbers, [&](Complex k) { return worst_of(places, std::bind_front(misfit, k)); });
}

void check_wall(const sdk::Kernel& kernel, const sdk::Ground& ground, Checks& checks) {
  checks.at_most("its fields meet the ground's condition", 1e-11, [&] {
    const Complex admittance = ground.admittance();
    return worst_along([&](Complex k, double x) {
      const auto misfit = [&](const Trace& u) {
        return std::isinf(admittance.real())
                   ? length(u[0])
                   : length(u[1] + Complex(0, 1) * k * admittance * u[0]) / (1 + length(admittance));
      };
      return misfit(green_at(kernel, k, x, trial_source)) + misfit(wave_at(kernel, k, x));
    });
  });
}

void check_substrate(const sdk::Substrate& substrate, Checks& checks) {
  checks.at_most("its fields and their fluxes continue into the substrate", 1e-11, [&] {
    const auto jump = [&](const Trace& above, const Trace& below) {
      return length(above[0] - below[0]) +
             length(above[1] - substrate.flux_ratio() * below[1]) / (1 + length(above[1]));
    };
    return worst_along([&](Complex k, double x) {
      const Complex lower = k.imag() == 0 || substrate.index().imag() == 0 ? k * substrate.index() : 0;
      if (lower == 0.0) return 0.0;
      double sum =
          jump(wave_at(substrate.between(false, false), k, x), wave_at(substrate.between(true, true), lower, x));
      for (const bool buried : {false, true}) {
        const Oriented from{buried ? std::conj(trial_source.point) : trial_source.point, trial_source.normal};
        sum += jump(green_at(substrate.between(false, buried), k, x, from),
                    green_at(substrate.between(true, buried), lower, x, from));
      }
      return sum;
    });
  });
}

void check_layers(const sdk::Layering& layering, Checks& checks) {
  checks.at_most("its fields and their fluxes continue through layers", 1e-10, [&] {
    const std::array<sdk::FlatLayer, 3> strata{{{0, 1, 1}, {-0.4, 2, 0.5}, {-1, 1.3, 1.7}}};
    const std::unique_ptr<sdk::Stack> stack = layering.under(std::span(strata).subspan(1));
    return worst_of(std::array<std::size_t, 2>{0, 1}, [&](std::size_t upper) {
      const auto trace = [&](std::size_t stratum) {
        const Trace u =
            green_at(stack->between(stratum, 2), trial_wavenumbers[0] * strata[stratum].index,
                     {places[0], strata[upper].bottom}, {std::conj(trial_source.point), trial_source.normal});
        return Trace{u[0], strata[stratum].flux_ratio * u[1]};
      };
      const auto [above, below] = std::pair(trace(upper), trace(upper + 1));
      return length(above[0] - below[0]) + length(above[1] - below[1]);
    });
  });
}

}  // namespace

void check_ground(const sdk::Kernel& kernel, Checks& checks) {
  if (const auto* ground = sdk::ability_of<sdk::Ground>(kernel)) check_wall(kernel, *ground, checks);
  if (const auto* substrate = sdk::ability_of<sdk::Substrate>(kernel)) check_substrate(*substrate, checks);
  if (const auto* layering = sdk::ability_of<sdk::Layering>(kernel)) check_layers(*layering, checks);
}

}  // namespace littoral::detail
