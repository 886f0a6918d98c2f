// With s the strengths of the equivalent sources and u = K s what arrives from the others, each body has the density
// A^-1 (b - I u) and the strengths O times that. So (S^-1 + K) s = S^-1 O A^-1 b, where S = O A^-1 I is its scattering
// matrix.
#include "systems/scattering_matrices.hpp"

#include "algebra/skeleton.hpp"
#include "algebra/svd.hpp"
#include "operators/proxies.hpp"
#include "operators/vertex_zone.hpp"

namespace littoral::detail {

namespace {

using arma::cx_mat;

constexpr double weakest_wave = 5e-3;          // that equivalent sources carry, and so about what an iteration gains
constexpr double coupling_compression = 1e-4;  // well below that
constexpr double least_scattering = 1e-8;      // at which S is cut off, so that its inverse keeps eight digits
constexpr double finer_when_few = 0.08;        // as a fast sum then costs more than a larger system
constexpr std::size_t few_bodies = 100;
constexpr std::size_t most_dense_sources = 700;  // up to which one LU is quicker than skeletons
constexpr std::size_t coupling_leaf = 100;       // as for a boundary system in long waves

/// Points that each send G + coupling dG/dn, and receive the conjugate of that. One skeleton then serves rows and
/// columns with no more points than either needs.
struct EquivalentSources {
  Nodes nodes;
  std::vector<Complex> couplings;

  /// `facing` is 1 if it stands for what is inside it, and -1 for what is outside. No wave then escapes it.
  void add_circle(const Body& body, double radius, std::size_t count, double facing, Complex k) {
    for (const double angle : equal_angles(count)) {
      const Vec normal = body.heading * std::polar(1.0, angle);
      nodes.add({body.center + radius * normal}, normal);
      couplings.emplace_back(0, facing / (std::abs(k) + 1 / radius));
    }
  }

  [[nodiscard]] EquivalentSources conjugate() const {
    EquivalentSources made = *this;
    for (Complex& coupling : made.couplings) coupling = std::conj(coupling);
    return made;
  }

  [[nodiscard]] EquivalentSources part(std::span<const std::size_t> points) const {
    EquivalentSources made;
    for (const std::size_t j : points) {
      made.nodes.add(nodes.position(j), nodes.normal(j));
      made.couplings.push_back(couplings[j]);
    }
    return made;
  }
};

class EquivalentKernel {
 public:
  explicit EquivalentKernel(const Medium& medium) : medium_(medium) {}

  Response respond(const Position& at, Vec normal, const Functional& imposed, const EquivalentSources& sources) {
    samples_.take_nodes(sources.nodes, 0, sources.nodes.size(), at);
    samples_.drop_coincident();
    return evaluator_.respond(medium_, 0, at, normal, imposed, samples_);
  }

  void write_row(const Position& at, Vec normal, const Functional& imposed, const EquivalentSources& sources,
                 Complex* out) {
    const Response response = respond(at, normal, imposed, sources);
    for (std::size_t j = 0; j < samples_.size(); ++j)
      out[j] = response.charge[j] + sources.couplings[j] * response.dipole[j];
  }

  /// Row after row, with the couplings of both as they stand.
  void write(const EquivalentSources& targets, const EquivalentSources& sources, Complex* out) {
    for (std::size_t i = 0; i < targets.nodes.size(); ++i)
      write_row(targets.nodes.position(i), targets.nodes.normal(i), {1, targets.couplings[i]}, sources,
                out + i * sources.nodes.size());
  }

 private:
  Medium medium_;
  KernelEvaluator evaluator_;
  Samples samples_;
};

/// What copies share.
struct Scatterer {
  cx_mat inverse, outgoing, incoming;  // A^-1, O and A^-1 I
};

[[noreturn]] void fail_as_singular(const BoundarySystem& system) {
  (system.scene().root() / "method").fail("the equation of one obstacle is singular; use the solver \"direct\"");
}

cx_mat invert_body(const BoundarySystem& system, const Copies& kind) {
  const arma::vec scales =
      tabulated(kind.matrix.n_rows, [&](std::size_t i) { return system.equations().scales(kind.unknowns[i])[0]; });
  cx_mat inverse;
  if (!arma::inv(inverse, scaled(kind.matrix, scales, {1}))) fail_as_singular(system);
  return scaled(std::move(inverse), {1}, scales);
}

/// From the body's answers on a circle to sources on it: enough points for the highest order that matters.
std::size_t source_count(const cx_mat& answers, double weakest) {
  const std::size_t count = answers.n_rows;
  for (std::size_t order = count / 2 - 1; order > 1; --order) {
    const arma::cx_rowvec wave =
        arma::exp(arma::regspace<arma::rowvec>(0, static_cast<double>(count - 1)) *
                  Complex(0, two_pi * static_cast<double>(order) / static_cast<double>(count)));
    if (std::max(arma::norm(wave * answers), arma::norm(arma::conj(wave) * answers)) > weakest * std::sqrt(count))
      return 2 * order + 1;
  }
  return 3;
}

/// The equivalent sources are fitted to the body on a circle that reaches its neighbours. A size of 0 is to be found.
Scatterer scatterer_of(const BoundarySystem& system, const Copies& kind, std::size_t size) {
  const Body& body = system.scene().bodies[kind.bodies[0]];
  const Medium medium = system.medium(background);
  double reach = body.clearance;
  for (const std::size_t b : kind.bodies) reach = std::min(reach, system.scene().bodies[b].clearance);
  const std::size_t count =
      std::max(proxy_count(medium.k, body.radius, reach / body.radius, weakest_wave / 10), size) + 8;
  EquivalentSources circle;
  circle.add_circle(body, reach, count, -1, medium.k);
  const std::size_t n = kind.matrix.n_rows;
  const Columns columns(system.equations(), std::vector<std::size_t>(kind.unknowns.begin(), kind.unknowns.begin() + n));
  cx_mat sent(n, count);  // these two are transposed
  cx_mat received(count, n);
  PlainSum plain;
  EquivalentKernel kernel(medium);
  for (std::size_t p = 0; p < count; ++p) {
    Target target{circle.nodes.position(p), circle.nodes.normal(p)};
    target.impose(system.media(), background, {1, circle.couplings[p]});
    plain.add_row(target, columns, {sent.colptr(p), n});
  }
  for (std::size_t i = 0; i < n; ++i) {
    const Target target = system.equations().target(columns[i]);
    for (const Trace& trace : target.traces) {
      if (trace.medium->region != background) continue;
      arma::cx_vec row(count);
      kernel.write_row(target.at, trace.direction, trace.imposed, circle, row.memptr());
      received.col(i) += row;
    }
  }
  Scatterer made{invert_body(system, kind), {}, {}};
  const cx_mat densities = made.inverse * received.st();
  if (size == 0)
    size =
        source_count(sent.st() * densities * (two_pi * (std::abs(medium.k) * reach + 1) / static_cast<double>(count)),
                     weakest_wave * (system.scene().bodies.size() <= few_bodies ? finer_when_few : 1));
  EquivalentSources equivalent;
  equivalent.add_circle(body, body.radius, size, 1, medium.k);
  const auto fit = [&](const EquivalentSources& inner) {
    cx_mat to_circle(count, size);
    kernel.write(inner, circle, to_circle.memptr());
    const std::optional<Svd> svd = decompose_singular(to_circle);
    if (!svd) fail_as_singular(system);
    return svd->pseudoinverse();
  };
  made.outgoing = fit(equivalent) * sent.st();
  made.incoming = densities * fit(equivalent.conjugate()).st();
  return made;
}

std::shared_ptr<const cx_mat> inverse_scattering(const BoundarySystem& system, const Scatterer& scatterer) {
  const std::optional<Svd> svd = decompose_singular(scatterer.outgoing * scatterer.incoming);
  if (!svd) fail_as_singular(system);
  const auto& [left, right, values] = *svd;
  return std::make_shared<const cx_mat>(scaled(right, {1}, 1 / arma::clamp(values, least_scattering, HUGE_VAL)) *
                                        left.t());
}

SharedFactors factorise_coupling(const Context& context, const BoundarySystem& system,
                                 const MultipleScattering& coupling) {
  const Medium medium = system.medium(background);
  EquivalentSources all;
  PointMatrix matrix;
  std::vector<std::size_t> owners;
  for (std::size_t b = 0; b < coupling.sizes.size(); ++b) {
    const Body& body = system.scene().bodies[b];
    all.add_circle(body, body.radius, coupling.sizes[b], 1, medium.k);
    owners.resize(all.nodes.size(), b);
    matrix.links.resize(owners.size(), 2 * body.radius);
  }
  for (std::size_t i = 0; i < owners.size(); ++i) matrix.positions.push_back(all.nodes.position(i).high);
  matrix.row_scales = matrix.column_scales = std::vector(owners.size(), 1.0);
  matrix.leaf_size = owners.size() <= most_dense_sources ? owners.size() : coupling_leaf;
  matrix.entries = [&](std::span<const std::size_t> rows, std::span<const std::size_t> columns,
                       std::span<Complex> out) {
    EquivalentKernel(medium).write(all.part(rows).conjugate(), all.part(columns), out.data());
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const std::size_t b = owners[rows[i]];
      for (std::size_t j = 0; j < columns.size(); ++j) {
        if (const std::size_t place = columns[j] - coupling.firsts[b]; place < coupling.sizes[b])
          out[i * columns.size() + j] = coupling.inverse_scattering[b]->at(rows[i] - coupling.firsts[b], place);
      }
    }
  };
  matrix.proxy_count = [&](double radius) { return proxy_count(medium.k, radius, proxy_ratio, coupling_compression); };
  matrix.proxies = [&](std::span<const std::size_t> unknowns, Vec center, double radius,
                       const PointMatrix::Sink& take) {
    EquivalentSources circle;
    circle.add_circle({{}, center, 1}, proxy_ratio * radius, matrix.proxy_count(radius), -1, medium.k);
    const EquivalentSources sources = all.part(unknowns);
    EquivalentKernel kernel(medium);
    std::vector<Complex> both(2 * unknowns.size());
    for (std::size_t p = 0; p < circle.nodes.size(); ++p) {
      const Response response =
          kernel.respond(circle.nodes.position(p), circle.nodes.normal(p), {1, circle.couplings[p]}, sources);
      for (std::size_t j = 0; j < unknowns.size(); ++j) {
        both[j] = response.charge[j] + sources.couplings[j] * response.dipole[j];
        both[unknowns.size() + j] =
            std::conj(response.charge[j]) + sources.couplings[j] * std::conj(response.dipole[j]);
      }
      take(both);
    }
  };
  return factorise_by_skeletons(context, matrix, coupling_compression);
}

std::shared_ptr<const MultipleScattering> coupling_of(const Context& context, const BoundarySystem& system,
                                                      std::span<const Copies> kinds,
                                                      std::span<const Scatterer> scatterers) {
  auto coupling = std::make_shared<MultipleScattering>();
  coupling->inverse_scattering.resize(system.scene().bodies.size());
  for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
    const auto inverse = inverse_scattering(system, scatterers[kind]);
    for (const std::size_t b : kinds[kind].bodies) coupling->inverse_scattering[b] = inverse;
  }
  coupling->firsts = {0};
  for (const auto& inverse : coupling->inverse_scattering)
    coupling->firsts.push_back(coupling->firsts.back() + coupling->sizes.emplace_back(inverse->n_rows));
  coupling->factors = factorise_coupling(context, system, *coupling);
  return coupling;
}

void apply_inverse(const Context& context, std::span<const Copies> kinds, std::span<const Scatterer> scatterers,
                   const MultipleScattering& coupling, std::span<const Complex> in, std::span<Complex> out) {
  const auto sources_of = [&](std::size_t b) { return arma::span(coupling.firsts[b], coupling.firsts[b + 1] - 1); };
  std::vector<cx_mat> alone(kinds.size());
  arma::cx_vec first(coupling.firsts.back());
  arma::cx_vec side(first.size());
  context.parallel_for(kinds.size(), [&](std::size_t k) {
    alone[k].set_size(arma::size(kinds[k].unknowns));
    for (std::size_t i = 0; i < alone[k].size(); ++i) alone[k][i] = in[kinds[k].unknowns[i]];
    alone[k] = scatterers[k].inverse * alone[k];
    const cx_mat sent = scatterers[k].outgoing * alone[k];
    for (std::size_t j = 0; j < sent.n_cols; ++j) {
      const std::size_t b = kinds[k].bodies[j];
      first(sources_of(b)) = sent.col(j);
      side(sources_of(b)) = *coupling.inverse_scattering[b] * sent.col(j);
    }
  });
  first -= coupling.factors->solution(side);
  context.parallel_for(kinds.size(), [&](std::size_t k) {
    cx_mat arriving(scatterers[k].incoming.n_cols, alone[k].n_cols);
    for (std::size_t j = 0; j < arriving.n_cols; ++j)
      arriving.col(j) = *coupling.inverse_scattering[kinds[k].bodies[j]] * first(sources_of(kinds[k].bodies[j]));
    alone[k] -= scatterers[k].incoming * arriving;
    for (std::size_t i = 0; i < alone[k].size(); ++i) out[kinds[k].unknowns[i]] = alone[k][i];
  });
}

}  // namespace

LinearMap invert_by_scattering(const Context& context, const BoundarySystem& system, std::span<const Copies> kinds,
                               std::shared_ptr<const MultipleScattering>& coupling) {
  std::vector<Scatterer> scatterers(kinds.size());
  context.parallel_for("preconditioning", kinds.size(), [&](std::size_t k) {
    scatterers[k] = scatterer_of(system, kinds[k], coupling ? coupling->sizes[kinds[k].bodies[0]] : 0);
  });
  if (!coupling) coupling = coupling_of(context, system, kinds, scatterers);

  return [&context, kinds, scatterers = std::move(scatterers), coupling](std::span<const Complex> in,
                                                                         std::span<Complex> out) {
    apply_inverse(context, kinds, scatterers, *coupling, in, out);
  };
}

}  // namespace littoral::detail
