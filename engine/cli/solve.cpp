#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "commands.hpp"
#include "terminal.hpp"

namespace littoral::cli {

namespace {

std::string label(const Run& run) {
  const Complex k = run.wavenumber;
  const std::string variable =
      run.wavelength         ? fmt::format("wavelength {:.6g}", *run.wavelength)
      : run.frequency >= 1e6 ? fmt::format("{:.6g} GHz", *run.frequency / 1e9)
      : run.frequency        ? fmt::format("{:.6g} Hz", *run.frequency)
      : run.wave_period      ? fmt::format("period {:.6g} s", *run.wave_period)
                        : fmt::format("k = {:.6g}{}", k.real(), k.imag() != 0 ? fmt::format("{:+.6g}i", k.imag()) : "");
  return values_of(run.variables) + variable + (run.source ? fmt::format(", source {}", *run.source) : "") +
         (run.angle ? fmt::format(", angle {:.6g}", *run.angle) : "");
}

std::string levels(double level, double loss, std::string_view unit) {
  return fmt::format("level {:.2f} {}", level, unit) +
         (std::isnan(loss) ? "\n" : fmt::format(", insertion loss {:.2f} {}\n", loss, unit));
}

std::string summary(const Problem& problem, std::span<const Total> sums) {
  constexpr std::size_t most_shown = 6;
  std::string text;
  for (std::size_t shown = 0; const Total& total : sums) {
    if (total.frequency || total.level.empty() || ++shown > most_shown) continue;
    text += values_of(total.variables) + "in all, at the first point: " +
            levels(total.level[0], total.insertion_loss[0], problem.output.weighting == "A" ? "dB(A)" : "dB");
  }
  return text;
}

std::string summary(std::span<const Run> runs) {
  constexpr std::size_t most_shown = 6;
  std::set<std::string> rules;
  for (const CurveReport& curve : runs[0].method.curves) {
    rules.insert(fmt::format("quadrature {}, smoother {}{}", curve.quadrature, curve.smoother,
                             curve.grading.empty() ? "" : ", grading " + curve.grading));
  }
  if (rules.empty()) rules.insert("no obstacles");
  std::string text = fmt::format("kernel {}, {}\n", runs[0].method.kernel, fmt::join(rules, "; "));
  for (std::size_t i = 0; i < runs.size(); ++i) {
    if (i + 1 == most_shown && runs.size() > most_shown) {
      text += fmt::format("... {} more runs ...\n", runs.size() - most_shown);
      i = runs.size() - 1;
    }
    const Run& run = runs[i];
    text +=
        fmt::format("{}: {} unknowns, {}{}, error estimate {}, {:.3g} s\n", label(run), run.unknowns, run.method.solver,
                    run.iterations ? fmt::format(" ({} iterations)", *run.iterations) : "",
                    run.error_estimate ? fmt::format("{:.1e}", *run.error_estimate) : "none", run.seconds.at("total"));
    if (run.solves > 0) text += fmt::format("  integrated along z, with {} more solves in the plane\n", run.solves);
    for (const auto& [output, error] : run.absolute_errors)
      text += fmt::format("  {} is zero or lost in rounding; its absolute error is about {:.1e}\n", output, error);
    if (const auto& c = run.cross_section) {
      text += fmt::format("  cross sections: scattering {:.10g}", c->scattering);
      text += std::isnan(c->extinction)
                  ? "\n"
                  : fmt::format(", extinction {:.10g}, absorption {:.3g}\n", c->extinction, c->absorption);
    }
    if (const auto& d = run.diffraction) {
      text += fmt::format("  reflectance {:.10g} in {} order{}, transmittance {:.10g} in {}, absorption {:.10g}\n",
                          d->reflectance, d->reflected.order.size(), d->reflected.order.size() == 1 ? "" : "s",
                          d->transmittance, d->transmitted.order.size(), d->absorption);
    }
    if (!run.absorbed.empty())
      text +=
          fmt::format("  absorbed by all obstacles: {:.10g}\n", std::reduce(run.absorbed.begin(), run.absorbed.end()));
    if (run.cross_section && run.cross_section->radar)
      text += fmt::format("  radar cross section {:.2f} dBsm\n", *run.cross_section->radar);
    if (const auto& power = run.power) {
      text += fmt::format("  power supplied {:.10g}", power->supplied);
      if (!std::isnan(power->radiated)) text += fmt::format(", radiated {:.10g}", power->radiated);
      text += std::isnan(power->purcell) ? "\n" : fmt::format(", Purcell factor {:.10g}\n", power->purcell);
    }
    if (const auto& c = run.channels) {
      text += fmt::format("  power up {:.10g}, down {:.10g}\n", c->up, c->down);
      for (std::size_t m = 0; m < std::min(c->index.size(), most_shown); ++m)
        text += fmt::format("  mode {} of index {:.8g}: left {:.10g}, right {:.10g}\n", m, c->index[m].real(),
                            c->left_power[m], c->right_power[m]);
    }
    if (const auto& ports = run.ports) {
      text += fmt::format("  modes at the ports: {}", ports->port.size());
      text += std::isnan(ports->transmission_loss)
                  ? "\n"
                  : fmt::format(", transmission loss {:.2f} dB\n", ports->transmission_loss);
    }
    if (!run.level.empty()) text += "  at the first point: " + levels(run.level[0], run.insertion_loss[0], "dB");
    if (runs.size() == 1 && !run.far_field.empty()) {
      text +=
          fmt::format("  far field at angle 0: {:.10g} {:+.10g}i\n", run.far_field[0].real(), run.far_field[0].imag());
    }
  }
  return text;
}

std::string summary(std::span<const Signal> pulses, std::size_t runs) {
  const double worst = std::ranges::max_element(pulses, {}, &Signal::error_estimate)->error_estimate;
  return fmt::format("{} signal{} of {} times, from {} runs at complex frequencies, error estimate {:.1e}\n",
                     pulses.size(), pulses.size() == 1 ? "" : "s", pulses[0].times.size(), runs, worst);
}

/// Prints each distinct warning and shortfall, up to a point, and returns the exit status.
int report_troubles(std::span<const Run> runs, std::span<const Signal> pulses) {
  constexpr std::size_t most_shown = 10;
  std::set<std::string> said;
  const auto say = [&](const std::string& text) {
    if (said.insert(text).second && said.size() <= most_shown) fmt::print(stderr, "littoral: {}\n", text);
  };
  int status = done;
  for (const Run& run : runs) {
    if (run.shortfall.empty()) continue;
    say(fmt::format("{}: {}", label(run), run.shortfall));
    status = missed;
  }
  for (const Signal& signal : pulses) {
    if (signal.shortfall.empty()) continue;
    say(signal.shortfall);
    status = missed;
  }
  for (const Run& run : runs) {
    for (const std::string& warning : run.warnings) say("warning: " + warning);
  }
  if (said.size() > most_shown)
    fmt::print(stderr, "littoral: {} more messages are in the results\n", said.size() - most_shown);
  return status;
}

std::map<std::size_t, std::vector<Run>> solve_share(const Solver& solver, const std::optional<ResultFolder>& folder,
                                                    Team& team, ProgressBar& bar) {
  const std::size_t count = solver.size();
  std::map<std::size_t, std::vector<Run>> finished;
  const auto keeps = [&] { return team.leads() || !team.in_step(); };
  const auto take = [&](std::size_t index, std::vector<Run> runs) {
    if (!keeps()) return;
    if (folder) {
      const WritingFiles writing;
      folder->save(index, runs);
    }
    for (Run& run : runs) {
      run.solution.reset();
      run.grid = {};
    }
    finished[index] = std::move(runs);
    bar.set_sweep(std::min(finished.size(), count - 1), count);
  };
  const auto resume = [&](std::size_t index) {
    std::optional<std::vector<Run>> saved = folder && keeps() ? folder->saved(index) : std::nullopt;
    if (saved) finished[index] = std::move(*saved);
    return saved.has_value();
  };
  const std::size_t resumed = team.share(count, resume, [&](std::span<const std::size_t> indices) {
    bar.set_sweep(team.claims_all() || indices.empty() ? finished.size() : indices[0], count);
    solve(solver, indices, take);
  });
  bar.clear();
  if (resumed > 0 && !finished.empty())
    fmt::print(stderr, "littoral: resumed {} of {} {} from an earlier run\n", resumed, count,
               count == solver.problem().wavenumbers.size() ? "wavenumbers" : "solves");
  return finished;
}

}  // namespace

int solve_command(const Arguments& arguments, Team& team) {
  const bool writes = arguments.writes();
  team.meet(arguments.destination());
  ProgressBar bar(team.leads());
  Problem problem = load_problem(arguments.file, arguments.settings);
  const Solver solver = team.make_solver(std::move(problem), arguments.registry(), arguments.options(bar), true);
  bar.clear();
  if (team.leads()) {
    for (const std::string& note : solver.notes()) fmt::print(stderr, "littoral: note: {}\n", note);
    if (!writes && solver.problem().output.grid)
      fmt::print(stderr, "littoral: note: the grid is kept only with --out\n");
  }
  std::optional<ResultFolder> folder;
  if (writes) {
    const WritingFiles writing;
    folder.emplace(arguments.folder(), solver);
  }
  auto finished = solve_share(solver, folder, team, bar);
  Records own;
  if (!team.leads()) {
    folder.reset();  // so that the leader can clear the checkpoints away
    for (const auto& [index, some] : finished) own[index] = to_json(some);
  }
  for (const auto& [index, record] : team.collect(own)) finished[index] = from_json(record);
  if (!team.leads()) return done;
  std::vector<Run> runs;
  for (auto& [index, some] : finished) std::ranges::move(some, std::back_inserter(runs));
  std::vector<std::string> files;
  if (folder) {
    for (std::size_t index = 0; solver.problem().output.grid && index < finished.size(); ++index) {
      if (!folder->saved(index))
        throw std::runtime_error(
            "a grid that was saved is gone or damaged; all ranks must see one folder. Run it again");
    }
    const WritingFiles writing;
    files = folder->publish(runs);
  }
  if (files.size() > 12) files = {fmt::format("{} files", files.size())};
  const std::vector<Signal> pulses = signals(solver.problem(), runs);
  print(arguments.json
            ? to_json(solver.problem(), runs)
            : fmt::format("{}{}wrote {}: {}\n", pulses.empty() ? summary(runs) : summary(pulses, runs.size()),
                          summary(solver.problem(), totals(solver.problem(), runs)), arguments.folder().string(),
                          fmt::join(files, ", ")));
  return report_troubles(runs, pulses);
}

int show_command(const Arguments& arguments) {
  const std::vector<std::string> notes =
      write_scene(arguments.folder(), load_problem(arguments.file, arguments.settings), arguments.registry(),
                  {.threads = arguments.threads});
  for (const std::string& note : notes) fmt::print(stderr, "littoral: note: {}\n", note);
  print(fmt::format("wrote {}: scene.png\n", arguments.folder().string()));
  return done;
}

}  // namespace littoral::cli
