#include "mesh/periodic_survey.hpp"

#include <armadillo>
#include <bit>

namespace littoral::detail {

namespace {

constexpr std::size_t fewest_stations = 32;
constexpr std::size_t most_stations = 4096;    // a curve that needs more has a feature that suits panels
constexpr double stations_per_segment = 4;     // on the narrowest, so that no feature lies between two
constexpr std::size_t stations_per_wave = 32;  // which find its greatest value to 0.5%
constexpr double sampled_digits = 8;           // of the decay, beyond which it goes on at its mean rate

// The bounds are for the density. The far field has its errors twice over, and these constants, which
// tools/check_nodes.py checks, leave it about a digit to spare.
constexpr double tangent_share = 0.6;  // of the orders that the tangent has
constexpr double spare_digits_regular = 0.5;
constexpr double spare_digits_hypersingular = 2;
/// Only the fastest part of the curve has the highest orders. That gives a digit for so many of them, up to a limit.
constexpr double waves_per_given_digit = 10;
constexpr double most_given_digits = 3;

/// The imaginary parts of the parameter at which growth is known. The best one is about (digits / waves)^(1/3).
constexpr std::array heights{0.003, 0.008, 0.02, 0.04, 0.07, 0.11, 0.17, 0.26, 0.4, 0.6, 0.9, 1.4, 2.2, 3.5};

/// From the Fourier coefficients of the velocity, v_m, as the greatest |sum of v_m exp(imu) sinh(m height) / m|.
std::vector<double> growth_of(const arma::cx_vec& spectrum) {
  const double noise = 30 * epsilon * arma::abs(spectrum).max();
  const std::size_t all = spectrum.size();
  std::size_t highest = all / 2;
  while (highest > 0 && std::max(length(spectrum[highest]), length(spectrum[all - highest])) <= noise) --highest;
  const std::size_t count = std::min(all, std::max(std::bit_ceil(stations_per_wave * highest), fewest_stations));
  arma::cx_mat terms(count, heights.size());
  for (std::size_t order = 1; order <= highest; ++order) {
    const auto m = static_cast<double>(order);
    for (std::size_t h = 0; h < heights.size(); ++h) {
      const double factor = std::sinh(std::min(m * heights[h], 100.0)) / m;
      for (const auto& [from, to] : {std::pair(order, order), std::pair(all - order, count - order)})
        terms(to, h) = length(spectrum[from]) > noise ? spectrum[from] * factor : 0;
    }
  }
  return arma::conv_to<std::vector<double>>::from(arma::max(arma::abs(arma::fft(terms))));
}

std::optional<PeriodicSurvey> survey_periodic(const Curve& curve, const Survey& intervals, EvenParameter parameter) {
  const auto segments = curve.segments();
  if (!curve.closed() || std::ranges::any_of(segments, &Segment::starts_at_joint)) return std::nullopt;
  const double finest = greatest_of(segments, [](const Segment& one) { return two_pi / (one.end - one.begin); });
  PeriodicSurvey found{parameter};
  arma::cx_mat samples;  // the tangent and the velocity
  for (std::size_t count = fewest_stations; count <= most_stations; count *= 2) {
    if (static_cast<double>(count) < stations_per_segment * finest) continue;
    const arma::cx_mat coarser = std::exchange(samples, arma::cx_mat(count, 2));
    for (std::size_t i = 0; i < count; ++i) {
      if (i % 2 == 0 && !coarser.empty()) {
        samples.row(i) = coarser.row(i / 2);
        continue;
      }
      const double u = two_pi * static_cast<double>(i) / static_cast<double>(count);
      const bool own = parameter.is_own();
      const Vec velocity = curve.velocity({own ? u : parameter.rough_place(u)});
      const double rate = own ? 1 : parameter.derivatives({u})[0];
      found.fastest = std::max(found.fastest, length(velocity) * rate);
      found.rate = std::max(found.rate, rate);
      samples(i, 0) = velocity / length(velocity);
      samples(i, 1) = velocity * rate;
    }
    const arma::cx_mat spectrum = arma::fft(samples) / static_cast<double>(count);
    double largest = epsilon;
    found.decay.resize(count / 2);
    for (std::size_t order = count / 2; order-- > 0;) {
      largest = std::max({largest, length(spectrum[order]), length(spectrum[(count - order) % count])});
      found.decay[order] = -std::log10(largest);
    }
    // A curve with a symmetry has few orders, so the last quarter must all be small.
    found.decay.resize(3 * count / 8);
    if (found.decay.back() < sampled_digits) continue;
    found.growth = growth_of(spectrum.col(1));
    for (const SurveyedInterval& part : intervals)
      found.strip = std::min(found.strip, found.strip_at(part.clearance, part.fastest));
    return found;
  }
  return std::nullopt;
}

}  // namespace

// The rule for the logarithm must resolve the product of a Bessel function and the density, which have the same orders.
// The rest is the trapezoidal rule, which errs by the integrand's Fourier coefficient of order n.
double PeriodicSurvey::nodes(double wavenumber, double digits, bool hypersingular, double other_strip,
                             double band) const {
  const double waves = wavenumber * fastest;
  // The order at which a product of so many waves has fallen by some digits.
  const auto order_of = [&](double factors, double fall) {
    double least = HUGE_VAL;
    for (std::size_t h = 0; h < heights.size(); ++h)
      least =
          std::min(least, (factors * wavenumber * growth[h] + std::max(fall, 0.0) * std::numbers::ln10) / heights[h]);
    return least;
  };
  const double wanted = digits + (hypersingular ? spare_digits_hypersingular : spare_digits_regular);
  const double for_waves =
      std::max(order_of(4, digits - std::clamp(waves / waves_per_given_digit, 1.0, most_given_digits)) / (2 * band),
               order_of(2, wanted));
  const double sampled = std::min(wanted, decay.back());
  const auto order = static_cast<double>(std::ranges::lower_bound(decay, sampled) - decay.begin());
  const double for_singularity =
      wanted * std::max(tangent_share * order / sampled, std::numbers::ln10 / std::min(strip, other_strip));
  return std::max(for_waves, std::hypot(for_singularity, band > 0.5 ? waves : 0) + waves);
}

const PeriodicSurvey* PeriodicSurveys::of(std::size_t chain, bool even) const {
  chain = layout_.original(chain);
  Lazy& lazy = found_[2 * chain + (even ? 1 : 0)];
  std::call_once(lazy.made, [&] {
    const Curve& curve = *layout_.chains()[chain].curve;
    lazy.survey = survey_periodic(curve, surveys_[chain], even ? even_parameter(curve) : EvenParameter());
  });
  return lazy.survey ? &*lazy.survey : nullptr;
}

}  // namespace littoral::detail
