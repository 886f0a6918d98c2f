// A problem, with the names and defaults of the problem file.
#pragma once

#include <array>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "littoral/error.hpp"
#include "littoral/sdk/component.hpp"

namespace littoral {

using sdk::Complex;
using sdk::Point;

using Value = std::variant<Complex, std::string, std::vector<Point>>;

/// A name with parameters, such as {"kr", {{"order", 10}}}. An empty name leaves the choice to the engine.
struct Choice {
  std::string name{};
  std::map<std::string, Value> parameters{};
};

struct PlaneWave {
  /// Radians. Several angles make a sweep; swept waves advance together.
  std::vector<double> angles{0.0};
  Complex amplitude = 1;
  /// If positive, it is a Gaussian beam, whose amplitude falls to 1/e this far to the side of the focus.
  double waist = 0;
  Point focus{};
  /// Levels in dB at rising frequencies, as (frequency, level). One at frequency 0 holds at all.
  std::vector<Point> spectrum{};
  double tilt = 0;  ///< radians, out of the plane and towards z
  /// Of light: how much it has of the polarizations E and H, which have no H_z and no E_z. Only their ratio counts.
  std::optional<std::array<Complex, 2>> jones{};
};

/// amplitude (i/4) H_order(kr) cos(order (theta - axis)), and what the ground makes of it.
struct PointSource {
  Point position{};
  Complex amplitude = 1;
  std::size_t order = 0;
  double axis = 0;
  std::vector<Point> spectrum{};  ///< as for a PlaneWave, of its far field in free space, taken back to a metre
  std::optional<double> z{};  ///< with it, it is a point in space, amplitude exp(ikr) / 4 pi r, and not a coherent line
  bool incoherent = false;    ///< it is a line of such points, one on each unit of length, whose powers add
};

using Incident = std::variant<PlaneWave, PointSource>;

/// One of the layers' own modes. With an amplitude of 1 it carries a unit of power past x = 0.
struct GuidedWave {
  std::size_t mode = 0;  ///< counted from the slowest
  bool leftwards = false;
  Complex amplitude = 1;
};

/// Fills in a whole field without obstacles, and its gradient, at wavenumber k. Several threads may call it at once.
using FieldFunction = std::function<void(Complex k, std::span<const Point> points, std::span<Complex> value,
                                         std::span<std::array<Complex, 2>> gradient)>;

/// Fills in a quantity at points of a wall, whose normals point to the waves. Several threads may call it at once.
using WallFunction = std::function<void(Complex k, std::span<const Point> points, std::span<const Point> normals,
                                        std::span<Complex> values)>;

struct Obstacle {
  Choice shape{};
  Choice boundary{"dirichlet"};
  double scale = 1;
  double rotate = 0;
  Point center{};
  /// If given, it is used exactly on each curve of the shape, and the tolerance is not enforced there.
  std::optional<std::size_t> nodes{};
  /// A condition for each edge of the shape, in its own order. If there are any, `boundary` is not used.
  std::vector<Choice> edges{};
  bool overlap = false;    ///< it replaces what it covers of earlier obstacles
  bool enclosure = false;  ///< it is all that lies outside its curve
  /// Penetrable layers round it, from the innermost. Each has a thickness beside the parameters of its material.
  std::vector<Choice> coating{};
  bool reference = false;                        ///< it stays in the scene that insertion losses compare with
  std::optional<std::array<double, 2>> along{};  ///< the range of z in which it is driven, unless that is all
};

struct Method {
  Choice kernel{}, quadrature{}, smoother{}, grading{}, solver{};
  /// How fields are found close to the boundary: "plain", "smoothed", "refined", or by a CloseRule.
  Choice potential{};
  std::optional<double> eta{};
  /// Turning it off saves the comparison solve, and needs `nodes` on every obstacle.
  bool estimate = true;
};

struct Grid {
  std::array<double, 2> x{}, y{};
  std::array<std::size_t, 2> size{};
  bool gradient = false;
  std::optional<double> at{};  ///< the one value of the problem's variable at which it is wanted
};

struct PictureStyle {
  std::optional<std::array<double, 2>> range{};  ///< of the colours
  bool logarithmic = false;
  std::vector<double> contours{};
  std::size_t contour_count = 0;  ///< about so many, at round values
};

struct Output {
  std::size_t far_field = 0;  ///< that many equally spaced angles
  std::vector<Point> points{};
  bool gradient = false;     ///< at the points
  std::size_t boundary = 0;  ///< that many samples of the field and its normal derivative on each curve
  std::optional<Grid> grid{};
  bool levels = false;  ///< and insertion losses, at the points
  /// Further pictures: "magnitude", "db", "phase" and "intensity" of the grid, and "polar" of the far field.
  std::vector<std::string> pictures{};
  bool absorbed = false;  ///< the power that each obstacle absorbs
  /// Whether the far field includes that of the point sources themselves. Unset, it does not, and there is a warning.
  std::optional<bool> far_field_sources{};
  bool power = false;            ///< that point sources and driven walls send out
  bool forces = false;           ///< on each obstacle
  bool electromagnetic = false;  ///< E and H, at the points and on the grid
  std::optional<double> span{};  ///< the length along the axis, for a radar cross section
  std::optional<Grid> map{};     ///< on which levels and insertion losses are found; only its ranges and size count
  std::string weighting{};       ///< "A", or "Z" for none: levels are also added up over the frequencies
  /// By the name of a picture, which may also be "field", or "level" or "insertion_loss" of the map.
  std::map<std::string, PictureStyle> styles{};
  std::vector<double> z{};  ///< of each of the points, or of none
};

/// The user's own terms. Problem::wavenumbers is still what is solved for; these name its values, and give meaning
/// to the materials that need them.
struct Terms {
  enum class Variable { wavenumber, wavelength, frequency, wave_period };

  Variable variable = Variable::wavenumber;  ///< of tables and plots
  std::optional<double> speed{};             ///< of the background, in lengths per second
  std::optional<double> density{};           ///< of the background
  std::string length_unit{};                 ///< "m", "mm", "um" or "nm"
  std::string polarization{};                ///< "E" or "H": the field that lies along the axis
  std::string bands{};                       ///< "octave" or "third-octave": levels are means over such a band
  std::optional<double> depth{};    ///< the waves are those of water this deep, and u is the height of its surface
  std::optional<double> gravity{};  ///< in lengths per second squared; by default the Earth's
};

/// The ranges of the real and imaginary parts of k in which resonances are sought, or of an effective index.
struct ResonanceBox {
  std::array<double, 2> re{}, im{};
  /// In which a box of resonances was given, and its poles are reported. As for Problem::wavenumbers, k is then that in
  /// vacuum.
  Terms::Variable variable = Terms::Variable::wavenumber;
  std::optional<double> quality{};  ///< the least Q, which then sets `im`
};

/// At which the resonances of a grating or a crystal are sought: a list, or else a path. A grating's have only an x.
struct BlochVectors {
  std::vector<Point> vectors{};
  std::vector<std::string> path{};  ///< through these points of the Brillouin zone: "G", "X", "Y", "M" or "K"
  std::size_t count = 0;            ///< on all of the path
};

/// What every source is multiplied by in time. It is centred on time 0, and times are in seconds.
struct Pulse {
  std::string shape = "ricker";           ///< or "burst", or "impulse"
  double frequency = 0;                   ///< at its peak, or up to which an impulse is flat
  double duration = 0;                    ///< the last time
  double cycles = 3;                      ///< of a burst, between the times at which its envelope is 1/e
  std::optional<double> start{}, step{};  ///< of the times; by default before the pulse, and fine enough to draw
};

/// A name of the user's own for expressions. It has values, of which several make a sweep, or else is an expression.
struct UserVariable {
  std::string name{};
  std::vector<double> values{};
  std::string expression{};
};

/// Where a problem came from, for messages and relative paths.
struct Origin {
  std::filesystem::path file{};
  std::map<std::string, std::size_t> lines{};
};

struct Problem {
  std::vector<Complex> wavenumbers{};
  double tolerance = 1e-10;
  std::vector<Incident> incident{};
  std::vector<Obstacle> obstacles{};
  Method method{};
  Output output{};
  Origin origin{};
  Terms terms{};
  FieldFunction field{};                     ///< it is added to the incident fields, of which there may then be none
  std::optional<double> period{};            ///< the scene repeats along x
  std::optional<ResonanceBox> resonances{};  ///< with it, wavenumbers and incident fields may be left out
  /// Further names for the expressions of a wall's value, velocity and admittance.
  std::map<std::string, WallFunction> functions{};
  std::vector<UserVariable> variables{};
  /// By their keys, such as obstacle[1].center[2], the numbers that follow the variables. Each replaces its number.
  std::map<std::string, std::string> expressions{};
  bool coherent = true;  ///< or else each incident field and each driven obstacle is a run of its own, and powers add
  std::optional<Pulse> pulse{};         ///< it sets the wavenumbers, which are complex
  std::optional<ResonanceBox> modes{};  ///< of a guide; without it, all that are guided are sought
  /// Its index, or its permittivity and permeability; by default it is a vacuum. Those of all materials are absolute.
  /// If the problem's variable is a wavelength or frequency, `wavenumbers` are then those in vacuum.
  Choice background{};
  /// From y = 0 downwards, over the kernel's ground. Each has a thickness beside the parameters of its material.
  std::vector<Choice> layers{};
  std::optional<GuidedWave> guided{};             ///< in place of all other incident fields
  std::optional<std::array<Point, 2>> lattice{};  ///< the scene repeats at their sums
  BlochVectors bloch{};
};

/// Each setting is KEY=VALUE, as for the runner's --set. Both throw InputError.
LITTORAL_API Problem load_problem(const std::filesystem::path& file, const std::vector<std::string>& settings = {});
LITTORAL_API Problem parse_problem(std::string_view toml, const std::vector<std::string>& settings = {});

}  // namespace littoral
