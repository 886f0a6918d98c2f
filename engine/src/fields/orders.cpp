#include "fields/orders.hpp"

#include "systems/borders.hpp"

namespace littoral::detail {

namespace {

/// An order carries no power if the square of its wavenumber across, over that of k, is within rounding of zero.
constexpr double grazing_square = 8 * epsilon;
constexpr std::size_t waves_at_once = 64;  // which bounds the memory

arma::cx_rowvec density_in(const WaveCoupling& coupling, const Solved& solved, std::size_t column) {
  return arma::cx_vec(solved.density(column).data(), solved.system->own_size())(coupling.unknowns()).st();
}

/// Waves with their amplitudes, at points that are taken from an origin.
struct Sum {
  Vec origin;
  std::vector<SeparableWave> waves{};
  std::vector<Complex> amplitudes{};

  void add_to(Jet& jet, Vec point) const {
    WaveSampler sample;
    for (std::size_t j = 0; j < waves.size(); ++j) {
      const Jet wave = sample(waves[j], point - origin);
      for (std::size_t part = 0; part < jet.size(); ++part) jet[part] += amplitudes[j] * wave[part];
    }
  }
};

/// One column's sources in a region that runs through the grating.
class Sources {
 public:
  Sources(const Context& context, const Solved& solved, std::size_t column, std::size_t region)
      : bloch(solved.bloch(column)),
        k(solved.system->medium(region).k),
        copies(far_copies_of(*solved.system, region)),
        chains_(solved.system->regions()[region].box),
        coupling_(context, *solved.system, region),
        density_(density_in(coupling_, solved, column)),
        near_orders_(near_orders_of(*solved.system, region, copies, bloch)) {
    if (near_orders_) return;
    grazing_ = copies.grazing(bloch);
    cosines_ = std::span(solved.borders[column].further).subspan(first_grazing_unknown(*solved.system, region), 2);
  }

  [[nodiscard]] Sum far_copies() const {
    Sum sum{copies.box().center(), {copies.waves().begin(), copies.waves().end()}, copies.weights(bloch)};
    for (const GrazingOrder& order : grazing_) {
      sum.waves.push_back(order.sine);
      sum.amplitudes.push_back(order.sine_weight());
    }
    for (const auto& [wave, weight] : near_orders_.value_or(std::vector<WeightedWave>())) {
      sum.waves.push_back(wave);
      sum.amplitudes.push_back(weight);
    }
    multiply_by_sent(sum);
    for (std::size_t j = 0; j < grazing_.size(); ++j) {
      sum.waves.push_back(grazing_[j].cosine);
      sum.amplitudes.push_back(cosines_[j]);
    }
    return sum;
  }

  /// The orders from `first` to `last` that go up if `way` is 1, and down if it is -1.
  [[nodiscard]] Sum orders(int first, int last, double way) const {
    Sum sum{{copies.box().center().real(), way > 0 ? chains_.top : chains_.bottom}};
    const Complex factor(0, 0.5 / bloch.period);
    for (int order = first; order <= last; ++order) {
      sum.waves.push_back({static_cast<double>(bloch.of_order(order)), way * bloch.across(order, k)});
      sum.amplitudes.push_back(factor / bloch.across(order, k));
    }
    multiply_by_sent(sum);
    for (std::size_t j = 0; j < grazing_.size(); ++j) {  // which would be 0 / 0
      const GrazingOrder& order = grazing_[j];
      if (order.order < first || order.order > last || std::abs(order.strength) * bloch.period < 0.1) continue;
      Sum sine{copies.box().center(), {order.sine}, {Complex(0, -way)}};
      multiply_by_sent(sine);
      sum.amplitudes[static_cast<std::size_t>(order.order - first)] =
          factor * (cosines_[j] / order.strength + sine.amplitudes[0]) *
          std::exp(Complex(0, way) * order.sine.across * (sum.origin - sine.origin).imag());
    }
    return sum;
  }

  const Bloch bloch;
  const Complex k;
  const FarCopies copies;

 private:
  void multiply_by_sent(Sum& sum) const {
    for (std::size_t first = 0; first < sum.waves.size(); first += waves_at_once) {
      const auto some = std::span(sum.waves).subspan(first, std::min(waves_at_once, sum.waves.size() - first));
      const arma::cx_rowvec sent = density_ * coupling_.sent(some, sum.origin);
      for (std::size_t j = 0; j < some.size(); ++j) sum.amplitudes[first + j] *= sent[j];
    }
  }

  Box chains_;
  WaveCoupling coupling_;
  arma::cx_rowvec density_;
  std::optional<std::vector<WeightedWave>> near_orders_;
  std::vector<GrazingOrder> grazing_;
  std::span<const Complex> cosines_;
};

/// Calls take(wave, amplitude) for the waves that each stratum's sources send through the stack.
void through_stack(const Context& context, const Solved& solved, std::size_t column,
                   const std::function<std::vector<sdk::StackWave>(std::size_t sources)>& waves_from,
                   const std::function<void(const sdk::StackWave&, Complex)>& take) {
  const BoundarySystem& system = *solved.system;
  for (const Medium& stratum : system.media().strata()) {
    if (!has_far_copies(system.regions()[stratum.region])) continue;
    const WaveCoupling coupling(context, system, stratum.region);
    const std::vector<sdk::StackWave> waves = waves_from(stratum.region);
    const arma::cx_rowvec sent = density_in(coupling, solved, column) *
                                 coupling.sent(waves, system.layout().period().value().box.center().real());
    for (std::size_t j = 0; j < waves.size(); ++j) take(waves[j], waves[j].weight * sent[j]);
  }
}

/// The orders from `first` to `last` that leave a region, upwards if `way` is 1.
Sum leaving_orders(const Context& context, const Solved& solved, std::size_t column, std::size_t region, int first,
                   int last, double way) {
  const BoundarySystem& system = *solved.system;
  const Loaded<sdk::Stack>& stack = system.outside().stack;
  if (!stack) return Sources(context, solved, column, region).orders(first, last, way);
  const Bloch& bloch = solved.bloch(column);
  const Box& box = system.layout().period().value().box;
  const double edge =
      way > 0 ? std::max(box.top, 0.0) : std::min(box.bottom, system.layout().stratification().faces.back());
  Sum sum{{box.center().real(), edge}};
  for (int order = first; order <= last; ++order)
    sum.waves.push_back(
        {static_cast<double>(bloch.of_order(order)), way * bloch.across(order, system.medium(region).k)});
  sum.amplitudes.resize(sum.waves.size());
  const auto waves_from = [&](std::size_t sources) {
    std::vector<sdk::StackWave> waves;
    for (const SeparableWave& order : sum.waves) {
      for (sdk::StackWave wave : stack.guard(
               [&] { return stack->leaving(system.media().transverse(), order.along.real(), way > 0, sources); })) {
        // The source's own wave is taken from the edge, as it would overflow from the face.
        const bool own = sources == region && wave.across[0] == -wave.across[1];
        if (own) wave.from = {edge, edge};
        waves.push_back(wave);
      }
    }
    return waves;
  };
  through_stack(context, solved, column, waves_from, [&](const sdk::StackWave& wave, Complex amplitude) {
    sum.amplitudes.at(static_cast<std::size_t>(bloch.order_near(wave.along.real()) - first)) +=
        amplitude * std::exp(Complex(0, edge - wave.from[0]) * wave.across[0]) / bloch.period;
  });
  return sum;
}

/// Beyond which a region's field is its orders.
double edge_of(const BoundarySystem& system, std::size_t region, double way) {
  const Box box = far_box(system, region);
  return way > 0 ? box.top : box.bottom;
}

/// Those that have not died out there.
Sum lasting_orders(const Context& context, const Solved& solved, std::size_t column, std::size_t region, double way) {
  const BoundarySystem& system = *solved.system;
  const Box& chains = system.outside().stack ? system.layout().period().value().box : system.regions()[region].box;
  const double margin = way * (edge_of(system, region, way) - (way > 0 ? chains.top : chains.bottom));
  const double densest = greatest_of(
      system.media().strata(), [](const Medium& one) { return one.k.imag() == 0 ? one.k.real() : 0; },
      system.medium(region).k.real());
  const double widest = std::hypot(densest, (system.digits() + 3) * std::numbers::ln10 / margin);
  const Bloch& bloch = solved.bloch(column);
  return leaving_orders(context, solved, column, region, bloch.order_near(-widest), bloch.order_near(widest), way);
}

/// What the ground and the layers make of the far copies, at targets in a stratum.
std::vector<Sum> far_stack_sums(const Context& context, const Solved& solved, std::size_t column, std::size_t region,
                                Extent heights) {
  const BoundarySystem& system = *solved.system;
  std::vector<Sum> sums;
  through_stack(
      context, solved, column,
      [&](std::size_t sources) { return far_stack_waves(system, solved.bloch(column), region, sources, heights); },
      [&](const sdk::StackWave& wave, Complex amplitude) {
        const Vec origin(system.layout().period().value().box.center().real(), wave.from[0]);
        if (sums.empty() || sums.back().origin != origin) sums.push_back({origin});
        sums.back().waves.push_back({wave.along, wave.across[0]});
        sums.back().amplitudes.push_back(amplitude);
      });
  return sums;
}

void add_crystal_potential(const Context& context, const Solved& solved, std::size_t column, std::size_t region,
                           std::span<const Position> targets, std::span<Jet> potentials) {
  const BoundarySystem& system = *solved.system;
  const Period& period = system.layout().period().value();
  const Bloch& bloch = solved.bloch(column);
  const Vec center = period.box.center();
  const double radius = greatest_of(
      targets, [&](const Position& at) { return length(at.high - center); }, period.chains_radius);
  const LatticeSums sums(system.medium(region), period, radius, system.digits());
  const std::span<const int> resonant = bloch.continued->at(region);
  const auto before =
      static_cast<std::ptrdiff_t>(sum_of(std::span(*bloch.continued).first(region), [](const std::vector<int>& cells) {
        return static_cast<double>(cells.size());
      }));
  const auto further = solved.borders[column].further.begin() + before;
  const Sum planes{
      center, mapped(sums.plane_waves(bloch, resonant), &LatticeWave::wave), {further, further + std::ssize(resonant)}};
  arma::cx_vec amplitudes;
  if (!sums.died_out()) {
    const WaveCoupling coupling(context, system, region);
    amplitudes = sums.coupling(bloch, resonant) *
                 (density_in(coupling, solved, column) * coupling.felt_and_sent(sums.waves())[1]).st();
  }
  context.parallel_ranges("evaluating the field", targets.size(), 256, [&](std::size_t first, std::size_t last) {
    for (std::size_t t = first; t < last; ++t) {
      planes.add_to(potentials[t], targets[t].high);
      const std::vector<Jet> waves = amplitudes.empty() ? std::vector<Jet>() : sums.waves().at(targets[t].high);
      for (std::size_t m = 0; m < waves.size(); ++m) {
        for (std::size_t part = 0; part < waves[m].size(); ++part)
          potentials[t][part] += amplitudes[m] * waves[m][part];
      }
    }
  });
}

/// Whether a region has a field that far copies or orders add to.
bool runs_through(const BoundarySystem& system, std::size_t region) {
  return is_wet(region) &&
         (has_far_copies(system.regions()[region]) || (system.regions()[region].periodic && system.outside().stack));
}

/// Of order 0 at the origin, without the obstacles, for a unit wave.
Complex specular_of(const Context& context, const Solved& solved, std::size_t column, std::size_t region,
                    Complex across) {
  const Excitation& excitation = solved.excitations[column];
  const Media& media = solved.system->media();
  const Excitation::Wave& wave = excitation.waves.at(0);
  const double face = region == background ? 0 : media.outside().stratification.faces.back();
  Nodes at;
  at.add({{0, face}});
  const Complex phase = std::exp(Complex(0, -face) * across);
  const bool comes = media.towards(-std::sin(wave.angles[0])).region == region;
  return (excitation.given(context, media, region, at).value[0] / wave.amplitude - (comes ? phase : 0)) * phase;
}

}  // namespace

Orders propagating_orders(const Context& context, const Solved& solved, std::size_t column, std::size_t region,
                          double way) {
  const BoundarySystem& system = *solved.system;
  if (!runs_through(system, region) || system.medium(region).k.imag() != 0) return {};
  const Media& media = system.media();
  const double k = media.of(region).k.real();
  const Bloch& bloch = solved.bloch(column);
  const std::vector<Excitation::Wave>& own = solved.excitations[column].waves;
  const Excitation::Wave& wave = own.empty() ? solved.excitations[solved.borders[column].owner].waves.at(0) : own[0];
  const Medium& home = wave.home(media);
  const double incident = home.k.real() * std::abs(std::sin(wave.angles[0]));
  const int first = bloch.order_near(-k);
  const auto sums = tabulated(media.fields(), [&](std::size_t field) {
    return leaving_orders(context, solved, column, media.field_region(region, field), first, bloch.order_near(k), way);
  });
  Orders orders;
  for (std::size_t j = 0; j < sums[0].waves.size(); ++j) {
    const SeparableWave& leaving = sums[0].waves[j];
    const int order = first + static_cast<int>(j);
    const bool specular = order == 0 && k == home.k.real();
    const double across = specular ? incident : way * leaving.across.real();
    if (!specular && across * across <= grazing_square * k * k) continue;
    const bool passes = specular && way * std::sin(wave.angles[0]) > 0 && region == wave.region && !own.empty();
    const auto direct = [&](std::size_t f) -> Complex {
      if (!system.outside().stack) return passes ? wave.shares[f] : 0;
      return order == 0 && !own.empty() ? specular_of(context, solved, column, region, way * across) : 0;
    };
    orders.order.push_back(order);
    orders.angle.push_back(std::atan2(way * across, leaving.along.real()));
    double& efficiency = orders.efficiency.emplace_back();
    std::array<Complex, 2> powers{};  // the amplitudes, scaled to power
    for (std::size_t f = 0; f < sums.size(); ++f) {
      const Complex amplitude = sums[f].amplitudes[j] * leaving.at(-sums[f].origin)[0] / wave.amplitude + direct(f);
      const double weight = (media.of(media.field_region(region, f)).flux_ratio / media.strength(region)).real() *
                            across / (home.flux_ratio.real() * incident);
      if (f == 0) orders.amplitude.push_back(amplitude);
      efficiency += weight * std::norm(amplitude);
      powers[f] = amplitude * std::sqrt(weight);
    }
    if (!media.is_light()) continue;
    if (media.materials().light.value().magnetic) powers = {-powers[1], powers[0]};
    orders.jones.push_back({powers[0], 0, powers[1], 0});
  }
  return orders;
}

bool is_beyond_grating(const BoundarySystem& system, std::size_t region, Vec point) {
  region = system.media().drawn_region(region);
  if (!runs_through(system, region) || !system.layout().period().value().lattice.is_row()) return false;
  const Box box = far_box(system, region);
  return (region == background && point.imag() > box.top) ||
         (region == system.layout().period().value().lowest_region && point.imag() < box.bottom);
}

void add_far_potential(const Context& context, const Solved& solved, std::size_t column, std::size_t region,
                       std::span<const Position> targets, std::span<Jet> potentials) {
  const BoundarySystem& system = *solved.system;
  if (!runs_through(system, region)) return;
  if (!system.layout().period().value().lattice.is_row())
    return add_crystal_potential(context, solved, column, region, targets, potentials);
  const auto part_of = [&](const Position& target) -> std::size_t {
    if (!is_beyond_grating(system, region, target.high)) return 0;
    return target.high.imag() > edge_of(system, region, 1) ? 1 : 2;
  };
  const std::vector<std::size_t> parts = mapped(targets, part_of);
  std::array<std::vector<Sum>, 3> sums{};
  for (const std::size_t part : {1, 2}) {
    if (std::ranges::count(parts, part) > 0)
      sums[part] = {lasting_orders(context, solved, column, region, part == 1 ? 1 : -1)};
  }
  Extent heights;
  for (std::size_t t = 0; t < targets.size(); ++t) {
    if (parts[t] == 0) heights.include(targets[t].high.imag());
  }
  if (heights.low <= heights.high && system.outside().stack && system.layout().is_outside(region))
    sums[0] = far_stack_sums(context, solved, column, region, heights);
  if (heights.low <= heights.high && has_far_copies(system.regions()[region]))
    sums[0].push_back(Sources(context, solved, column, region).far_copies());
  context.parallel_ranges("evaluating the field", targets.size(), 256, [&](std::size_t first, std::size_t last) {
    for (std::size_t t = first; t < last; ++t) {
      for (const Sum& sum : sums[parts[t]]) sum.add_to(potentials[t], targets[t].high);
    }
  });
}

double least_grazing(const Solved& solved) {
  const BoundarySystem& system = *solved.system;
  double least = HUGE_VAL;
  for (const std::size_t region : {background, system.layout().period().value().lowest_region}) {
    for (std::size_t run = 0; run < solved.runs && is_wet(region); ++run) {
      const Complex k = system.medium(region).k;
      for (const double way : {1.0, -1.0}) {
        const int order = solved.bloch(run).order_near(way * k.real());
        if (order != 0 || k != solved.excitations[run].waves.at(0).home(system.media()).k)
          least = std::min(least, std::abs(solved.bloch(run).across(order, k) / k));
      }
    }
  }
  return least;
}

}  // namespace littoral::detail
