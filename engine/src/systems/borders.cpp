#include "systems/borders.hpp"

#include "systems/port_terms.hpp"

namespace littoral::detail {

namespace {

bool is_stratum_of_stack(const BoundarySystem& system, std::size_t region) {
  return system.outside().stack && system.layout().is_outside(region);
}

/// Those whose own terms the stack has instead, as its reflections cancel them. Others would grow across the box.
std::vector<int> cancelled_orders(const FarCopies& copies, const Bloch& bloch) {
  std::vector<int> orders;
  for (const GrazingOrder& one : copies.grazing(bloch)) {
    if (std::abs(one.sine.across) * copies.box().height() < 1) orders.push_back(one.order);
  }
  return orders;
}

}  // namespace

Box far_box(const BoundarySystem& system, std::size_t region) {
  constexpr double margin_waves = 1.5;  // beyond it orders die quickly, and each wavelength more costs far waves
  const Period& period = system.layout().period().value();
  region = system.media().drawn_region(region);
  Box chains = system.layout().regions()[region].box;
  if (const Stratification& flat = system.layout().stratification(); region < flat.strata) {
    for (const double face : {flat.top_of(region), flat.bottom_of(region)}) {
      if (std::isfinite(face)) chains.include(Vec(period.box.left, face));
    }
  }
  const double margin = std::min(std::max(period.length() / 2, chains.height() / 8),
                                 margin_waves * two_pi / std::abs(system.media().transverse()));
  return {period.box.left, period.box.right, chains.bottom - (region == period.lowest_region ? margin : 0),
          chains.top + (region == background ? margin : 0)};
}

FarCopies far_copies_of(const BoundarySystem& system, std::size_t region) {
  try {
    return {system.medium(region).k, system.layout().period().value(), far_box(system, region), system.digits()};
  } catch (const InputError& error) {
    (system.scene().root() / "period").fail(error.what());
  }
}

// A layer between two surfaces may have any Green function, and one with no branch point will do.
std::optional<std::vector<WeightedWave>> near_orders_of(const BoundarySystem& system, std::size_t region,
                                                        const FarCopies& copies, const Bloch& bloch) {
  if (bloch.continued) return copies.near_orders(bloch, bloch.continued->at(region), copies.box().height());
  if (is_stratum_of_stack(system, region)) return copies.near_orders(bloch, cancelled_orders(copies, bloch), 0);
  return std::nullopt;
}

std::vector<sdk::StackWave> far_stack_waves(const BoundarySystem& system, const Bloch& bloch, std::size_t targets,
                                            std::size_t sources, Extent heights) {
  const Period& period = system.layout().period().value();
  heights.include(period.box.bottom);
  heights.include(period.box.top);
  const auto along = [&](int order) { return static_cast<double>(bloch.of_order(order)); };
  const std::vector<double> grazing = targets == sources
                                          ? mapped(cancelled_orders(far_copies_of(system, targets), bloch), along)
                                          : std::vector<double>();
  const sdk::SourceRow row{period.length(), along(0),     period.reach(),  period.box.width(),
                           heights.low,     heights.high, system.digits(), grazing};
  const Loaded<sdk::Stack>& stack = system.outside().stack;
  return stack.guard([&] { return stack->far_copies(system.media().transverse(), targets, sources, row); });
}

std::size_t first_grazing_unknown(const BoundarySystem& system, std::size_t region) {
  const std::size_t first = system.outside().stack ? system.layout().stratification().strata : 0;
  return 2 *
         static_cast<std::size_t>(std::ranges::count_if(system.regions().first(region).subspan(first), has_far_copies));
}

Borders::Borders(const Context& context, const BoundarySystem& system) : system_(system) {
  if (!system.media().of_operators())
    ports_ = mapped(system.scene().ports, std::bind_front(port_term, std::cref(system)));
  for (std::size_t r = 0; r < system.regions().size(); ++r) {
    if (!has_far_copies(system.regions()[r])) continue;
    if (const Period& period = system.layout().period().value(); !period.lattice.is_row()) {
      CrystalRegion& far = crystal_.emplace_back(
          CrystalRegion{r, {system.medium(r), period, period.chains_radius, system.digits()}, {context, system, r}});
      if (far.sums.died_out()) continue;
      auto [felt, sent] = far.coupling.felt_and_sent(far.sums.waves());
      far.felt = std::make_shared<const arma::cx_mat>(std::move(felt));
      far.sent = std::make_shared<const arma::cx_mat>(std::move(sent));
      continue;
    }
    FarRegion& far = regions_.emplace_back(FarRegion{r, far_copies_of(system, r), {context, system, r}});
    far.cylindrical = far.coupling.cylindrical(far.copies, system.digits());
    const Vec origin = far.copies.box().center();
    auto [felt, sent] = far.cylindrical ? far.coupling.felt_and_sent(*far.cylindrical)
                                        : std::array{far.coupling.felt(far.copies.waves(), origin),
                                                     far.coupling.sent(far.copies.waves(), origin)};
    far.felt = std::make_shared<const arma::cx_mat>(std::move(felt));
    far.sent = std::make_shared<const arma::cx_mat>(std::move(sent));
  }
}

Border Borders::of(const Excitation& excitation) const {
  Border border{system_.own_size()};
  border.terms = ports_;
  for (std::size_t copy = 1; copy < system_.layout().copies(); ++copy)
    border.phases.push_back(excitation.bloch.value().factor(
        system_.layout().period().value().lattice.place(system_.layout().period().value().cells[copy])));
  for (const CrystalRegion& far : crystal_) add_crystal(far, excitation.bloch.value(), border);
  for (const FarRegion& far : regions_) {
    const std::vector<Complex> weights = far.copies.weights(excitation.bloch.value());
    Border::Term& term = border.terms.emplace_back(Border::Term{far.coupling.unknowns(), far.felt, far.sent, weights});
    if (far.cylindrical) {
      term.columns =
          std::make_shared<const arma::cx_mat>(*far.felt * far.cylindrical->coupling(far.copies.waves(), weights));
      term.weights.ones(far.cylindrical->size());
    }
    const Bloch& bloch = excitation.bloch.value();
    if (const auto near = near_orders_of(system_, far.region, far.copies, bloch); !near) {
      border.terms.push_back(grazing_term(far, bloch, border.size));
      border.size += 2;
    } else if (!near->empty()) {
      const std::vector<SeparableWave> waves = mapped(*near, &WeightedWave::wave);
      const Vec origin = far.copies.box().center();
      border.terms.push_back({far.coupling.unknowns(),
                              std::make_shared<const arma::cx_mat>(far.coupling.felt(waves, origin)),
                              std::make_shared<const arma::cx_mat>(far.coupling.sent(waves, origin)),
                              mapped(*near, &WeightedWave::weight)});
    }
    for (const FarRegion& sources : regions_) {
      if (is_stratum_of_stack(system_, far.region) && is_stratum_of_stack(system_, sources.region))
        border.terms.push_back(stack_term(far, sources, bloch));
    }
  }
  return border;
}

// A plane wave of amplitude z has the equation (what is sent of it) - detuning z = 0.
void Borders::add_crystal(const CrystalRegion& far, const Bloch& bloch, Border& border) const {
  const std::span<const int> resonant = bloch.continued->at(far.region);
  if (!far.sums.died_out()) {
    border.terms.push_back({far.coupling.unknowns(),
                            std::make_shared<const arma::cx_mat>(*far.felt * far.sums.coupling(bloch, resonant)),
                            far.sent, arma::ones<arma::cx_vec>(far.sums.waves().size())});
  }
  if (resonant.empty()) return;
  const std::vector<LatticeWave> planes = far.sums.plane_waves(bloch, resonant);
  const std::vector<SeparableWave> waves = mapped(planes, &LatticeWave::wave);
  const Vec origin = system_.layout().period().value().box.center();
  const arma::uword n = far.coupling.unknowns().size();
  const arma::uword count = planes.size();
  arma::cx_mat columns(n + count, 2 * count);
  arma::cx_mat rows(n + count, 2 * count);
  columns.submat(0, 0, arma::size(n, count)) = far.coupling.felt(waves, origin);
  rows.submat(0, count, arma::size(n, count)) = far.coupling.sent(waves, origin);
  for (arma::uword j = 0; j < count; ++j) {
    rows(n + j, j) = 1;
    rows(n + j, count + j) = -planes[j].detuning;
    columns(n + j, count + j) = planes[j].scale;
  }
  border.terms.push_back(
      {arma::join_cols(far.coupling.unknowns(), arma::regspace<arma::uvec>(border.size, border.size + count - 1)),
       std::make_shared<const arma::cx_mat>(std::move(columns)), std::make_shared<const arma::cx_mat>(std::move(rows)),
       arma::ones<arma::cx_vec>(2 * count)});
  border.size += count;
}

Border::Term Borders::stack_term(const FarRegion& targets, const FarRegion& sources, const Bloch& bloch) const {
  const std::vector<sdk::StackWave> waves = far_stack_waves(system_, bloch, targets.region, sources.region, {});
  const arma::uvec both = arma::unique(arma::join_cols(targets.coupling.unknowns(), sources.coupling.unknowns()));
  const auto placed = [&](const WaveCoupling& coupling, const arma::cx_mat& own) {
    arma::cx_mat all(both.size(), own.n_cols);
    arma::uvec places = coupling.unknowns();
    for (arma::uword& place : places)
      place = static_cast<arma::uword>(std::ranges::lower_bound(both, place) - both.begin());
    all.rows(places) = own;
    return std::make_shared<const arma::cx_mat>(std::move(all));
  };
  const double x = system_.layout().period().value().box.center().real();
  return {both, placed(targets.coupling, targets.coupling.felt(waves, x)),
          placed(sources.coupling, sources.coupling.sent(waves, x)), mapped(waves, &sdk::StackWave::weight)};
}

// Each grazing order adds three outer products: that of its sine; the cosine, times its amplitude z; and the equation
// (what is sent of the cosine) - z across / strength = 0. An unknown that has no order gets the equation z = 0.
Border::Term Borders::grazing_term(const FarRegion& far, const Bloch& bloch, std::size_t first) const {
  const arma::uword n = far.coupling.unknowns().size();
  const arma::span own(0, n - 1);
  const Vec origin = far.copies.box().center();
  const std::vector<GrazingOrder> orders = far.copies.grazing(bloch);
  arma::cx_mat columns(n + 2, 6);
  arma::cx_mat rows(n + 2, 6);
  for (std::size_t j = 0; j < 2; ++j) {
    rows(n + j, 3 * j + 1) = columns(n + j, 3 * j + 2) = rows(n + j, 3 * j + 2) = 1;
    if (j >= orders.size()) continue;
    const GrazingOrder& order = orders[j];
    const Complex diagonal = -order.cosine.across / order.strength;
    const double scale = 1 / (1 + std::abs(system_.k()) * bloch.period + std::abs(diagonal));
    columns(own, 3 * j) = far.coupling.felt({&order.sine, 1}, origin) * order.sine_weight();
    rows(own, 3 * j) = far.coupling.sent({&order.sine, 1}, origin);
    columns(own, 3 * j + 1) = far.coupling.felt({&order.cosine, 1}, origin);
    rows(own, 3 * j + 2) = far.coupling.sent({&order.cosine, 1}, origin) * scale;
    rows(n + j, 3 * j + 2) = diagonal * scale;
  }
  return {arma::join_cols(far.coupling.unknowns(), arma::uvec{first, first + 1}),
          std::make_shared<const arma::cx_mat>(std::move(columns)),
          std::make_shared<const arma::cx_mat>(std::move(rows)), arma::ones<arma::cx_vec>(6)};
}

}  // namespace littoral::detail
