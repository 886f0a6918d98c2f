#include "systems/dense_rows.hpp"

#include <set>

namespace littoral::detail {

PeriodicSystem::PeriodicSystem(const Context& context, const BoundarySystem& system)
    : context_(context), system_(system) {
  for (const auto& [region, copies] : system.far_copies()) {
    const WaveCoupling coupling(context, system.layout(), system.equations(), region);
    regions_.push_back({copies, coupling, coupling.felt(copies.waves(), copies.box().center()),
                        coupling.sent(copies.waves(), copies.box().center())});
  }
}

void PeriodicSystem::extend(const Bloch& bloch, std::span<const Complex> own, std::span<Complex> all) const {
  const std::size_t n = system_.own_size();
  for (std::size_t copy = 0; copy * n < all.size(); ++copy)
    std::ranges::transform(own.first(n), &all[copy * n],
                           std::bind_front(std::multiplies(), bloch.factor(Period::shift_of(copy))));
}

// An amplitude z of the cosine obeys (what is sent of it) - z across / strength = 0.
PeriodicSystem::Border PeriodicSystem::border_of(const Far& far, const Bloch& bloch) const {
  const arma::cx_mat zeros(far.felt.n_rows, 2);
  Border border{zeros, zeros, {1, 1}, zeros, zeros};
  const Vec origin = far.copies.box().center();
  std::size_t j = 0;
  for (const GrazingOrder& order : far.copies.grazing(bloch)) {
    const Complex diagonal = -order.cosine.across / order.strength;
    const double scale = 1 / (1 + std::abs(system_.k()) * bloch.period + std::abs(diagonal));
    border.columns.col(j) = far.coupling.felt({&order.cosine, 1}, origin);
    border.rows.col(j) = far.coupling.sent({&order.cosine, 1}, origin) * scale;
    border.diagonal[j] = diagonal * scale;
    border.sines_felt.col(j) = far.coupling.felt({&order.sine, 1}, origin) * order.sine_weight();
    border.sines_sent.col(j++) = far.coupling.sent({&order.sine, 1}, origin);
  }
  return border;
}

// Those of the chains that share a region or a vertex with it.
std::vector<std::size_t> PeriodicSystem::columns_of(std::size_t chain) const {
  const Layout& layout = system_.layout();
  std::set<std::size_t> related;
  for (const std::size_t region : layout.chains()[chain].regions) {
    if (is_wet(region)) related.insert(layout.regions()[region].chains.begin(), layout.regions()[region].chains.end());
  }
  for (const std::size_t vertex : layout.chains()[chain].vertices) {
    for (const Arm& arm : layout.vertices()[vertex].arms) related.insert(arm.curve);
  }
  std::vector<std::size_t> columns;
  for (const std::size_t other : related) {
    const ChainMesh& mesh = system_.equations().meshes()[other];
    for (std::size_t j = 0; j < mesh.unknowns(); ++j) columns.push_back(mesh.first_unknown + j);
  }
  return columns;
}

void PeriodicSystem::assemble() {
  strips_.resize(system_.layout().period().value().chains);
  context_.parallel_for(
      strips_.size(),
      [&](std::size_t chain) {
        const ChainMesh& mesh = system_.equations().meshes()[chain];
        Strip& strip = strips_[chain] = {std::vector<std::size_t>(mesh.unknowns()), columns_of(chain), {}};
        std::iota(strip.rows.begin(), strip.rows.end(), mesh.first_unknown);
        strip.entries.resize(strip.rows.size() * strip.columns.size());
        system_.entries(context_, strip.rows, strip.columns, strip.entries);
      },
      "assembling");
  order_by_height();
}

// Layers then give a narrow band.
void PeriodicSystem::order_by_height() {
  const std::size_t n = system_.own_size();
  std::vector<double> heights;
  for (std::size_t chain = 0; chain < strips_.size(); ++chain)
    heights.resize(heights.size() + strips_[chain].rows.size(),
                   system_.layout().chains()[chain].curve->box().center().imag());
  for (const Far& far : regions_) heights.resize(heights.size() + 2, far.copies.box().center().imag());
  std::vector<std::size_t> order(size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return heights[i]; });
  places_.resize(size());
  for (std::size_t place = 0; place < size(); ++place) places_[order[place]] = place;
  const auto span = [&](std::size_t i, std::size_t j) {
    reach_ = std::max(reach_, std::max(places_[i], places_[j]) - std::min(places_[i], places_[j]));
  };
  for (const Strip& strip : strips_) {
    for (const std::size_t column : strip.columns) {
      span(strip.rows.front(), column % n);
      span(strip.rows.back(), column % n);
    }
  }
  for (std::size_t j = 0; j < 2 * regions_.size(); ++j) {
    for (const std::size_t unknown : regions_[j / 2].coupling.unknowns()) span(n + j, unknown);
  }
}

void PeriodicSystem::solve(const Bloch& bloch, std::span<Complex> sides) const {
  const std::size_t n = system_.own_size();
  BandedMatrix matrix(size(), reach_);
  std::vector<Complex> factors(system_.size());
  extend(bloch, std::vector<Complex>(n, 1), factors);
  for (const Strip& strip : strips_) {
    std::vector<std::pair<std::size_t, Complex>> targets;
    targets.reserve(strip.columns.size());
    for (const std::size_t column : strip.columns) targets.emplace_back(places_[column % n], factors[column]);
    const Complex* entry = strip.entries.data();
    for (const std::size_t i : strip.rows) {
      Complex* row = matrix.row(places_[i]);
      for (const auto& [place, factor] : targets) row[place] += factor * *entry++;
    }
  }
  for (std::size_t r = 0; r < regions_.size(); ++r) {
    const Far& far = regions_[r];
    const Border border = border_of(far, bloch);
    const arma::uvec& unknowns = far.coupling.unknowns();
    arma::cx_mat weighted = far.felt;
    weighted.each_row() %= arma::cx_rowvec(far.copies.weights(bloch));
    const arma::cx_mat transpose = far.sent * weighted.st() + border.sines_sent * border.sines_felt.st();
    for (std::size_t i = 0; i < unknowns.size(); ++i) {
      Complex* row = matrix.row(places_[unknowns[i]]);
      for (std::size_t j = 0; j < unknowns.size(); ++j) row[places_[unknowns[j]]] += transpose.at(j, i);
      for (std::size_t z = 0; z < 2; ++z) {
        row[places_[n + 2 * r + z]] = border.columns.at(i, z);
        matrix.row(places_[n + 2 * r + z])[places_[unknowns[i]]] = border.rows.at(i, z);
      }
    }
    for (std::size_t z = 0; z < 2; ++z) matrix.row(places_[n + 2 * r + z])[places_[n + 2 * r + z]] = border.diagonal[z];
  }
  std::vector<Complex> ordered(sides.size());
  const auto place = [&](std::size_t i) { return i - i % size() + places_[i % size()]; };
  for (std::size_t i = 0; i < sides.size(); ++i) ordered[place(i)] = sides[i];
  LuFactors(context_, std::move(matrix)).solve(ordered);
  for (std::size_t i = 0; i < sides.size(); ++i) sides[i] = ordered[place(i)];
}

LinearMap PeriodicSystem::restricted(const Bloch& bloch, const LinearMap& near) const {
  return [this, bloch, &near](std::span<const Complex> in, std::span<Complex> out) {
    std::vector<Complex> all(system_.size());
    std::vector<Complex> result(all.size());
    extend(bloch, in, all);
    near(all, result);
    std::ranges::copy(in, out.begin());
    std::copy_n(result.begin(), system_.own_size(), out.begin());
  };
}

LinearMap PeriodicSystem::map(const Bloch& bloch, const LinearMap& near) const {
  std::vector<std::pair<Border, arma::cx_vec>> parts;
  parts.reserve(regions_.size());
  for (const Far& far : regions_) parts.emplace_back(border_of(far, bloch), far.copies.weights(bloch));
  return [this, parts, own = restricted(bloch, near)](std::span<const Complex> in, std::span<Complex> out) {
    own(in, out);
    const arma::cx_vec x(in.data(), in.size());
    arma::cx_vec y(out.data(), out.size(), false, true);
    for (std::size_t r = 0; r < regions_.size(); ++r) {
      const auto& [border, weights] = parts[r];
      const Far& far = regions_[r];
      const arma::cx_rowvec density = x(far.coupling.unknowns()).st();
      const arma::span further(system_.own_size() + 2 * r, system_.own_size() + 2 * r + 1);
      const arma::cx_vec amplitudes = weights % (density * far.sent).st();
      y(far.coupling.unknowns()) +=
          far.felt * amplitudes + border.columns * x(further) + border.sines_felt * (density * border.sines_sent).st();
      y(further) = (density * border.rows).st() + arma::cx_vec{border.diagonal[0], border.diagonal[1]} % x(further);
    }
  };
}

}  // namespace littoral::detail
