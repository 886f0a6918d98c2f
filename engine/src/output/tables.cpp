#include "output/tables.hpp"

#include <fmt/format.h>

#include <bit>

#include "littoral/results.hpp"
#include "problem/source_spectrum.hpp"
#include "problem/terms.hpp"
#include "problem/tilt.hpp"
#include "problem/validate.hpp"
#include "studies/outputs.hpp"
#include "support/numerics.hpp"

namespace littoral::detail {

namespace {

class Table {
 public:
  explicit Table(std::string_view header) : text_(header) { text_ += '\n'; }

  template <class... Cells>
  Table& add(const Cells&... cells) {
    (cell(cells), ...);
    return *this;
  }
  /// With its z, if the points have one.
  void add_point(std::span<const Point> points, std::span<const double> z, std::size_t i) {
    add(points[i]);
    if (!z.empty()) add(z[i]);
  }
  /// Between the columns that every table of runs begins and ends with.
  void add_row(const Run& run, const auto&... cells) { add(run, cells...).end_row(run); }
  void end_row(const Run& run) { add(!run.shortfall.empty()).end_row(); }
  void end_row() { text_.back() = '\n'; }
  std::string take() { return std::move(text_); }

 private:
  void cell(double value) {
    if (std::isfinite(value)) fmt::format_to(std::back_inserter(text_), "{}", value);
    text_ += ',';
  }
  void cell(bool flag) { text_ += flag ? "1," : "0,"; }
  void cell(const char* word) { text_.append(word) += ','; }
  /// Quoted, and so that no spreadsheet takes it for a formula.
  void cell(const std::string& words) {
    text_ += words.find_first_of("=+-@\t\r") == 0 ? "\"'" : "\"";
    for (const char c : words) text_.append(c == '"' ? 2 : 1, c);
    text_ += "\",";
  }
  void cell(std::size_t value) { fmt::format_to(std::back_inserter(text_), "{},", value); }
  void cell(Complex z) { std::isnan(std::abs(z)) ? add(missing, missing) : add(z.real(), z.imag()); }
  /// The columns that every table of runs begins with.
  void cell(const Run& run) {
    cell(run.variables);
    if (run.source) cell(*run.source);
    if (const auto own = run.wavelength ? run.wavelength : run.frequency ? run.frequency : run.wave_period) cell(own);
    add(run.wavenumber, run.angle);
  }
  void cell(const std::map<std::string, double>& variables) {
    for (const auto& variable : variables) cell(variable.second);
  }
  void cell(Point p) { add(p.x, p.y); }
  template <std::size_t size>
  void cell(const std::array<Complex, size>& vector) {
    for (const Complex part : vector) cell(part);
  }
  template <class T>
  void cell(const std::optional<T>& value) {
    value ? cell(*value) : cell(missing);
  }

  std::string text_;
};

/// Each is followed by a comma. They are letters and digits.
std::string names_of(const std::map<std::string, double>& variables) {
  std::string names;
  for (const auto& variable : variables) names += variable.first + ',';
  return names;
}

Table table_of_runs(const Run& first, std::string_view columns, std::string_view last = "") {
  const char* variable = first.wavelength    ? "wavelength,"
                         : first.frequency   ? "frequency_hz,"
                         : first.wave_period ? "wave_period_s,"
                                             : "";
  return Table(fmt::format("{}{}{}wavenumber_re,wavenumber_im,incident_angle_rad,{},missed_tolerance{}",
                           names_of(first.variables), first.source ? "source," : "", variable, columns, last));
}

std::string npy(std::string_view type, const std::string& shape, std::span<const std::byte> data) {
  std::string header = fmt::format("{{'descr': '{}{}', 'fortran_order': False, 'shape': ({}), }}",
                                   std::endian::native == std::endian::little ? '<' : '>', type, shape);
  header.resize(117, ' ');  // with the preamble and newline, 128 bytes
  return std::string("\x93NUMPY\x01\x00\x76\x00", 10)
      .append(header)
      .append("\n")
      .append(reinterpret_cast<const char*>(data.data()), data.size());
}

}  // namespace

double bistatic_width(const Problem& problem, const Run& run, std::size_t angle) {
  if (!run.cross_section) return missing;
  const double cosine = std::cos(tilt_of(problem));
  const double power = run.cross_far_field.empty()
                           ? std::norm(run.far_field[angle]) * cosine
                           : (std::norm(run.far_field[angle]) + std::norm(run.cross_far_field[angle])) / cosine;
  return two_pi * power / std::norm(amplitude_at(problem, 0, run.wavenumber));
}

double decibels(const Run& run, double width) { return 10 * std::log10(width * run.wavenumber.real() / two_pi); }

bool has_directivity(const Problem& problem) {
  return problem.output.power && problem.output.far_field > 0 &&
         (problem.incident.empty() || problem.output.far_field_sources.value_or(false));
}

double directivity_index(const Run& run, std::size_t angle) {
  return 10 * std::log10(two_pi * std::norm(run.far_field[angle]) / run.power.value().radiated);
}

std::optional<double> watts_per_unit(const Terms& terms) {
  const bool in_metres = terms.length_unit.empty() || terms.length_unit == "m";
  return terms.speed && terms.density && in_metres ? std::optional(1 / (2 * *terms.density * *terms.speed))
                                                   : std::nullopt;
}

// It is the major half-axis of the ellipse that the vector traces.
double peak_of(const std::array<Complex, 2>& vector) {
  const auto [x, y] = vector;
  return std::sqrt((std::norm(x) + std::norm(y) + std::abs(x * x + y * y)) / 2);
}

std::string spectrum_table(const Problem& problem, std::span<const Run> runs) {
  if (runs[0].diffraction) {
    Table table = table_of_runs(runs[0], "unknowns,error_estimate,reflectance,transmittance,absorption");
    for (const Run& run : runs) {
      const Diffraction& d = run.diffraction.value();
      table.add_row(run, run.unknowns, run.error_estimate, d.reflectance, d.transmittance, d.absorption);
    }
    return table.take();
  }
  const Output& output = problem.output;
  const double watts = output.power ? watts_per_unit(problem.terms).value_or(0) : 0;
  Table table = table_of_runs(
      runs[0],
      fmt::format("unknowns,error_estimate,scattering_length,extinction_length,absorption_length,"
                  "monostatic_width_length,monostatic_width_db_re_wavelength{}{}{}{}",
                  output.span ? ",monostatic_dbsm" : "",
                  output.power ? ",supplied_length,radiated_length,purcell_factor" : "",
                  watts > 0 ? ",supplied_w_per_m,radiated_w_per_m" : "", runs[0].ports ? ",transmission_loss_db" : ""));
  for (const Run& run : runs) {
    const CrossSection c = run.cross_section.value_or(CrossSection{missing, missing, missing, missing});
    table.add(run, run.unknowns, run.error_estimate, c.scattering, c.extinction, c.absorption, c.monostatic,
              decibels(run, c.monostatic));
    const Power power = run.power.value_or(Power{missing, missing, missing});
    if (output.span) table.add(c.radar);
    if (output.power) table.add(power.supplied, power.radiated, power.purcell);
    if (watts > 0) table.add(watts * power.supplied, watts * power.radiated);
    if (run.ports) table.add(run.ports->transmission_loss);
    table.end_row(run);
  }
  return table.take();
}

std::string orders_table(std::span<const Run> runs) {
  const bool light = !runs[0].diffraction.value().reflected.jones.empty();
  Table table = table_of_runs(runs[0], fmt::format("side,order,angle_rad,re,im,efficiency{}",
                                                   light ? ",ee_re,ee_im,eh_re,eh_im,he_re,he_im,hh_re,hh_im" : ""));
  for (const Run& run : runs) {
    for (const auto& [side, orders] : {std::pair("reflected", &run.diffraction.value().reflected),
                                       std::pair("transmitted", &run.diffraction.value().transmitted)}) {
      for (std::size_t i = 0; i < orders->order.size(); ++i) {
        table.add(run, side, static_cast<double>(orders->order[i]), orders->angle[i], orders->amplitude[i],
                  orders->efficiency[i]);
        if (light) table.add(orders->jones.at(i));
        table.end_row(run);
      }
    }
  }
  return table.take();
}

std::string far_field_table(const Problem& problem, std::span<const Run> runs) {
  const bool directivity = has_directivity(problem);
  Table table = table_of_runs(
      runs[0], fmt::format("angle_rad,re,im,{}bistatic_width_length,bistatic_width_db_re_wavelength{}{}",
                           runs[0].cross_far_field.empty() ? "" : "cross_re,cross_im,",
                           problem.output.span ? ",bistatic_dbsm" : "", directivity ? ",directivity_index_db" : ""));
  for (const Run& run : runs) {
    for (std::size_t i = 0; i < run.angles.size(); ++i) {
      const double width = bistatic_width(problem, run, i);
      table.add(run, run.angles[i], run.far_field[i]);
      if (!run.cross_far_field.empty()) table.add(run.cross_far_field[i]);
      table.add(width, decibels(run, width));
      if (problem.output.span) table.add(radar_decibels(problem, run.wavenumber, width));
      if (directivity) table.add(directivity_index(run, i));
      table.end_row(run);
    }
  }
  return table.take();
}

std::string points_table(std::span<const Run> runs) {
  const bool gradient = !runs[0].field.total_gradient.empty();
  Table table = table_of_runs(
      runs[0], fmt::format("x,y,{}scattered_re,scattered_im,total_re,total_im{}{}{}", runs[0].z.empty() ? "" : "z,",
                           gradient ? ",scattered_dx_re,scattered_dx_im,scattered_dy_re,scattered_dy_im,total_dx_re,"
                                      "total_dx_im,total_dy_re,total_dy_im"
                                    : "",
                           runs[0].field.electric.empty()
                               ? ""
                               : ",ex_re,ex_im,ey_re,ey_im,ez_re,ez_im,hx_re,hx_im,hy_re,hy_im,hz_re,hz_im",
                           runs[0].level.empty() ? "" : ",level_db,insertion_loss_db"));
  for (const Run& run : runs) {
    for (std::size_t i = 0; i < run.points.size(); ++i) {
      table.add(run).add_point(run.points, run.z, i);
      table.add(run.field.scattered[i], run.field.total[i]);
      if (gradient) table.add(run.field.scattered_gradient[i], run.field.total_gradient[i]);
      if (!run.field.electric.empty()) table.add(run.field.electric[i], run.field.magnetic[i]);
      if (!run.level.empty()) table.add(run.level[i], run.insertion_loss[i]);
      table.end_row(run);
    }
  }
  return table.take();
}

std::string absorbed_table(std::span<const Run> runs) {
  Table table = table_of_runs(runs[0], runs[0].diffraction ? "obstacle,absorbed_share" : "obstacle,absorbed_length");
  for (const Run& run : runs) {
    for (std::size_t i = 0; i < run.absorbed.size(); ++i) table.add_row(run, i + 1, run.absorbed[i]);
  }
  return table.take();
}

std::string boundary_table(std::span<const Run> runs) {
  Table table = table_of_runs(runs[0], "obstacle,x,y,nx,ny,total_re,total_im,normal_derivative_re,normal_derivative_im",
                              ",weight");
  for (const Run& run : runs) {
    const BoundarySamples& b = run.boundary;
    for (std::size_t i = 0; i < b.points.size(); ++i) {
      table
          .add(run, b.obstacle[i], b.points[i], b.normals[i], b.total[i], b.normal_derivative[i],
               !run.shortfall.empty(), b.weights.empty() ? missing : b.weights[i])
          .end_row();
    }
  }
  return table.take();
}

std::string forces_table(std::span<const Run> runs) {
  Table table = table_of_runs(runs[0], "obstacle,x_re,x_im,y_re,y_im,peak");
  for (const Run& run : runs) {
    for (std::size_t i = 0; i < run.forces.size(); ++i)
      table.add_row(run, i + 1, run.forces[i], peak_of(run.forces[i]));
  }
  return table.take();
}

std::string channels_table(std::span<const Run> runs) {
  Table table = table_of_runs(runs[0], "channel,mode,index_re,index_im,re,im,power_length");
  const Complex absent(missing, missing);
  for (const Run& run : runs) {
    const auto& [up, down, index, left, right, left_power, right_power] = run.channels.value();
    table.add_row(run, "up", missing, absent, absent, up);
    table.add_row(run, "down", missing, absent, absent, down);
    for (std::size_t m = 0; m < index.size(); ++m) {
      table.add_row(run, "left", m, index[m], left[m], left_power[m]);
      table.add_row(run, "right", m, index[m], right[m], right_power[m]);
    }
  }
  return table.take();
}

std::string ports_table(std::span<const Run> runs) {
  Table table = table_of_runs(runs[0], "to_port,to_mode,from_port,from_mode,re,im,power");
  for (const Run& run : runs) {
    const auto& [port, mode, matrix, outgoing, loss] = run.ports.value();
    for (std::size_t entry = 0; entry < matrix.size(); ++entry) {
      const std::size_t i = entry / port.size();
      const std::size_t j = entry % port.size();
      table.add_row(run, port[i], static_cast<double>(mode[i]), port[j], static_cast<double>(mode[j]), matrix[entry],
                    std::norm(matrix[entry]));
    }
  }
  return table.take();
}

std::string totals_table(const Problem& problem, std::span<const Run> runs) {
  const bool missed = std::ranges::any_of(runs, [](const Run& run) { return !run.shortfall.empty(); });
  Table table(fmt::format("{0}incident_angle_rad,frequency_hz,x,y,{2}level_{1},insertion_loss_{1},missed_tolerance",
                          names_of(runs[0].variables), problem.output.weighting == "A" ? "dba" : "db",
                          runs[0].z.empty() ? "" : "z,"));
  for (const Total& total : totals(problem, runs)) {
    for (std::size_t i = 0; i < total.level.size(); ++i) {
      table.add(total.variables, total.angle, total.frequency).add_point(problem.output.points, problem.output.z, i);
      table.add(total.level[i], total.insertion_loss[i], missed).end_row();
    }
  }
  return table.take();
}

std::string signal_table(const Problem& problem, std::span<const Run> runs) {
  Table table(fmt::format("{}{}incident_angle_rad,x,y,{}time_s,total,missed_tolerance", names_of(runs[0].variables),
                          runs[0].source ? "source," : "", runs[0].z.empty() ? "" : "z,"));
  for (const Signal& signal : signals(problem, runs)) {
    for (std::size_t p = 0; p < signal.values.size(); ++p) {
      for (std::size_t t = 0; t < signal.times.size(); ++t) {
        table.add(signal.variables);
        if (signal.source) table.add(*signal.source);
        table.add(signal.angle).add_point(problem.output.points, problem.output.z, p);
        table.add(signal.times[t], signal.values[p][t], !signal.shortfall.empty()).end_row();
      }
    }
  }
  return table.take();
}

std::string resonance_table(const Resonances& resonances) {
  const Resonance first = resonances.poles.empty() ? Resonance() : resonances.poles[0];
  Table table(fmt::format(
      "{}{}{}{}wavenumber_re,wavenumber_im,multiplicity,error_estimate,quality,quality_error,on_edge,missed_tolerance",
      names_of(first.variables), first.bloch ? "bloch_x,bloch_y,group_velocity_x,group_velocity_y," : "",
      first.band > 0 ? "band," : "",
      first.wavelength  ? "wavelength,"
      : first.frequency ? "frequency_hz,"
                        : ""));
  for (const Resonance& pole : resonances.poles) {
    table.add(pole.variables);
    if (pole.bloch) table.add(*pole.bloch, pole.group_velocity.value_or(Point{missing, missing}));
    if (pole.band > 0) table.add(pole.band);
    if (pole.wavelength || pole.frequency) table.add(pole.wavelength ? pole.wavelength : pole.frequency);
    table
        .add(pole.wavenumber, pole.modes.size(), pole.error_estimate, pole.quality, pole.quality_error, pole.on_edge,
             !resonances.shortfall.empty())
        .end_row();
  }
  return table.take();
}

std::string mode_table(const Terms& terms, std::span<const Modes> runs) {
  const bool own = terms.variable != Terms::Variable::wavenumber;
  Table table(
      fmt::format("{}{}wavenumber,branch,index_re,index_im,multiplicity,error_estimate,loss_db_per_length,loss_error,"
                  "group_index,effective_area,area_error,on_edge,missed_tolerance",
                  names_of(runs[0].variables),
                  !own                                            ? ""
                  : terms.variable == Terms::Variable::wavelength ? "wavelength,"
                                                                  : "frequency_hz,"));
  for (const Modes& run : runs) {
    for (const Mode& mode : run.modes) {
      table.add(run.variables);
      if (own) table.add(value_at(terms, run.wavenumber));
      table
          .add(run.wavenumber, mode.branch, mode.index, mode.fields.size(), mode.error_estimate, mode.loss,
               mode.loss_error, mode.group_index, mode.effective_area, mode.area_error, mode.on_edge,
               !run.shortfall.empty())
          .end_row();
    }
  }
  return table.take();
}

std::string convergence_table(std::span<const ConvergenceStep> steps) {
  Table table("unknowns,error,observed_order");
  for (const ConvergenceStep& step : steps) table.add(step.unknowns, step.error, step.order).end_row();
  return table.take();
}

std::string convergence_table(std::span<const Convergence> methods) {
  Table table("unknowns,error,observed_order,seconds,method");
  for (const Convergence& one : methods) {
    for (const ConvergenceStep& step : one.steps)
      table.add(step.unknowns, step.error, step.order, step.seconds, one.method).end_row();
  }
  return table.take();
}

std::string npy_file(std::span<const Complex> values, std::size_t rows) {
  return npy("c16", fmt::format("{}, {}", rows, values.size() / rows), std::as_bytes(values));
}

std::string npy_file(std::span<const std::array<Complex, 2>> gradients, std::size_t rows) {
  return npy("c16", fmt::format("{}, {}, 2", rows, gradients.size() / rows), std::as_bytes(gradients));
}

std::string npy_file(std::span<const std::array<Complex, 3>> vectors, std::size_t rows) {
  return npy("c16", fmt::format("{}, {}, 3", rows, vectors.size() / rows), std::as_bytes(vectors));
}

std::string npy_file(std::span<const double> values, std::size_t rows) {
  return npy("f8", fmt::format("{}, {}", rows, values.size() / rows), std::as_bytes(values));
}

std::string npy_file(std::span<const double> values) {
  return npy("f8", fmt::format("{},", values.size()), std::as_bytes(values));
}

}  // namespace littoral::detail
