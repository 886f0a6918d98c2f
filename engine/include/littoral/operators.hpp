// Boundary operators as values, for those who write their own integral equations.
#pragma once

#include "littoral/sdk/equation.hpp"
#include "littoral/system.hpp"

namespace littoral {

namespace detail {
struct OperatorMesh;
struct Composite;
}  // namespace detail

/// A linear map from functions on a mesh to functions on it, or at targets. The components of a vector lie together at
/// each point, and the blocks of a stack follow each other. It is immutable, cheap to copy and thread safe. Whatever
/// does not fit together throws InputError.
class LITTORAL_API Operator {
 public:
  [[nodiscard]] std::size_t rows() const;
  [[nodiscard]] std::size_t columns() const;
  [[nodiscard]] arma::cx_mat matrix(const Options& options = {}) const;
  /// To each column, by fast sums where its equations have them. The columns must be smooth up to each vertex.
  [[nodiscard]] arma::cx_mat apply(const arma::cx_mat& vectors, const Options& options = {}) const;
  /// To a solution, which is first expanded at each vertex that a target comes close to.
  [[nodiscard]] arma::cx_mat apply(const LinearSolution& solution, const Options& options = {}) const;
  /// Whether there is such a vertex, so that the solution's values alone would give a wrong result.
  [[nodiscard]] bool expands(const LinearSolution& solution) const;
  /// For each column, to the mesh's tolerance, with its vertices compressed.
  [[nodiscard]] LinearSolution solve(const arma::cx_mat& sides, const SolveOptions& how = {},
                                     const Options& options = {}) const;

  Operator operator+(const Operator& other) const;
  Operator operator-(const Operator& other) const { return *this + other * Complex(-1); }
  Operator operator*(Complex factor) const;
  /// The other is applied first.
  Operator operator*(const Operator& other) const;
  /// Each multiplies by a function, before or after the operator. It has a value at each point, or for each entry.
  [[nodiscard]] Operator after(const arma::cx_vec& function) const;
  [[nodiscard]] Operator before(const arma::cx_vec& function) const;
  /// Row after row. An absent block is zero.
  static Operator stack(const std::vector<std::vector<std::optional<Operator>>>& blocks);

 private:
  friend struct detail::Access;
  explicit Operator(std::shared_ptr<const detail::Composite> composite) : composite_(std::move(composite)) {}

  std::shared_ptr<const detail::Composite> composite_;
};

inline Operator operator*(Complex factor, const Operator& of) { return of * factor; }

/// The layer operators of one equation, which have no jump. Each throws InputError if the equation lacks it.
class LITTORAL_API LayerOperators {
 public:
  [[nodiscard]] Operator single() const { return layer(0); }         ///< S
  [[nodiscard]] Operator dipole() const { return layer(1); }         ///< K
  [[nodiscard]] Operator adjoint() const { return layer(2); }        ///< K', on the mesh only
  [[nodiscard]] Operator hypersingular() const { return layer(3); }  ///< N, on the mesh only
  [[nodiscard]] Operator identity() const { return layer(4); }       ///< on the mesh only
  /// Empty unless the mesh was made for longer waves than the equation has.
  [[nodiscard]] std::string warning() const;

 private:
  friend struct detail::Access;
  explicit LayerOperators(std::shared_ptr<const detail::Composite> single) : single_(std::move(single)) {}
  [[nodiscard]] Operator layer(std::size_t which) const;

  std::shared_ptr<const detail::Composite> single_;
};

/// The nodes on all curves of a scene. It is immutable, cheap to copy and thread safe.
class LITTORAL_API BoundaryMesh {
 public:
  /// It resolves the problem's greatest wavenumber and its point sources, to its tolerance and by its method. There
  /// need be no wavenumber or incident field. Throws InputError.
  explicit BoundaryMesh(Problem problem, const Registry& registry = Registry(), const Options& options = {});

  [[nodiscard]] std::size_t size() const { return weights().size(); }
  [[nodiscard]] const std::vector<Point>& points() const;
  [[nodiscard]] const std::vector<Point>& normals() const;
  /// Of arc length.
  [[nodiscard]] const std::vector<double>& weights() const;
  /// Positive where the curve bends away from its normal.
  [[nodiscard]] const std::vector<double>& curvature() const;
  /// Of each point, counted from 1.
  [[nodiscard]] const std::vector<std::size_t>& obstacles() const;
  [[nodiscard]] const std::vector<std::string>& warnings() const;

  /// Of an Equation or a Kernel by name, which takes the parameter "wavenumber". With targets they are potentials.
  [[nodiscard]] LayerOperators layers(const Choice& equation, std::optional<std::vector<Point>> targets = {}) const;
  [[nodiscard]] LayerOperators layers(std::shared_ptr<const sdk::Equation> equation,
                                      std::optional<std::vector<Point>> targets = {}) const;
  /// In arc length, which runs to the left of the normal.
  [[nodiscard]] Operator differentiation(std::size_t components = 1) const;
  /// u -> f times the integral of g . u. Each has one or more components at each point.
  [[nodiscard]] Operator outer(const arma::cx_vec& f, const arma::cx_vec& g) const;

 private:
  std::shared_ptr<const detail::OperatorMesh> mesh_;
};

}  // namespace littoral
