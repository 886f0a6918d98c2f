#include "conformance/kit.hpp"
#include "media/sheet.hpp"

namespace littoral::detail {

namespace {

std::vector<Complex> numbers_of(const Sheet& sheet) { return {sheet.series, sheet.lean, sheet.skew, sheet.shunt}; }

/// The greatest eigenvalue of the Hermitian form of its gain, relative to its coefficients.
double gain_of(const Sheet& sheet) {
  const double mean = (sheet.series.imag() + sheet.shunt.imag()) / 2;
  const double spread = std::hypot(sheet.series.imag() - mean, std::abs(sheet.lean - std::conj(sheet.skew)) / 2);
  return (mean + spread) / greatest_of(numbers_of(sheet), length, std::numeric_limits<double>::min());
}

/// An analytic function has one derivative in all directions. The point lies below the axis.
double cauchy_riemann_error(const SheetModel& model) {
  const Complex k(2.3, -0.6);
  const double size = greatest_of(numbers_of(model.at(k)), length, std::numeric_limits<double>::min());
  return worst_of(tabulated(4), [&](std::size_t i) {
    const auto slope = [&](Complex along) {
      return differentiate([&](double d) { return numbers_of(model.at(k + d * along))[i]; }, 1e-3) / along;
    };
    return std::abs(slope(1) - slope({0, 1})) / size;
  });
}

}  // namespace

void check_condition(const Loaded<sdk::Condition>& condition, Checks& checks) {
  // It may refuse a polarization, as a condition for sound would.
  std::vector<SheetModel> models;
  for (const char* polarization : {"", "E", "H"}) {
    try {
      std::ignore = condition->equations(trial_wavenumbers[0], polarization);
    } catch (const std::invalid_argument&) {
      continue;
    } catch (...) {  // NOLINT(bugprone-empty-catch): the checks report it
    }
    models.push_back({condition, polarization});
  }
  checks.at_most("its equations have one of the two forms", 0, [&] {
    for (const SheetModel& model : models) {
      for (const Complex k : trial_wavenumbers) std::ignore = model.at(k);
    }
    return models.empty() ? 1 : 0;
  });
  checks.at_most("it does not amplify, with time as exp(-i omega t)", 1e-14, [&] {
    return worst_of(models, [](const SheetModel& one) { return gain_of(one.at(trial_wavenumbers[0])); });
  });
  if (condition.ability<sdk::Continuation>() != nullptr)
    checks.at_most("it is analytic in k", 1e-9, [&] { return worst_of(models, cauchy_riemann_error); });
  checks.same_on_threads([&](int variant) { return numbers_of(models.at(0).at(1 + 0.3 * variant)); });
}

}  // namespace littoral::detail
