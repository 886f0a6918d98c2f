#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "commands.hpp"
#include "output/resonance_sweep.hpp"

namespace littoral::cli {

namespace {

/// With no more digits than its error leaves, and at most six.
std::string quality_of(const Resonance& pole) {
  if (!pole.quality || !pole.quality_error) return "-";
  return fmt::format("{:.{}g}", *pole.quality, std::clamp(static_cast<int>(-std::log10(*pole.quality_error)), 1, 6));
}

/// What a pole shares with the others of its step.
std::string heading_of(const Problem& problem, const Resonance& pole) {
  std::string text = values_of(pole.variables);
  if (pole.bloch)
    text += problem.lattice ? fmt::format("bloch = [{:.6g}, {:.6g}], ", pole.bloch->x, pole.bloch->y)
                            : fmt::format("bloch = {:.6g}, ", pole.bloch->x);
  return text.empty() ? text : text.substr(0, text.size() - 2) + "\n";
}

std::string table_of(const Problem& problem, const Resonances& resonances) {
  constexpr std::size_t most_steps = 6;
  if (resonances.poles.empty()) return "there is no resonance in the box\n";
  const Resonance& first = resonances.poles[0];
  const char* variable = first.wavelength ? "wavelength" : first.frequency ? "frequency" : nullptr;
  std::string table =
      fmt::format("{}{:>18} {:>18} {:>12} {:>12} {:>9}\n", variable != nullptr ? fmt::format("{:>18} ", variable) : "",
                  "Re k", "Im k", "multiplicity", "Q", "error");
  std::string heading;
  std::size_t steps = 0;
  for (const Resonance& pole : resonances.poles) {
    const std::string before = std::exchange(heading, heading_of(problem, pole));
    const bool begins = heading != before;
    if (begins) ++steps;
    if (steps > most_steps) continue;
    if (begins) table += heading;
    if (variable != nullptr) table += fmt::format("{:18.12g} ", pole.wavelength.value_or(pole.frequency.value_or(0)));
    table += fmt::format("{:18.12g} {:18.{}g} {:12} {:>12} {:9.1e}{}\n", pole.wavenumber.real(), pole.wavenumber.imag(),
                         std::clamp(static_cast<int>(-std::log10(pole.quality_error.value_or(1))), 1, 11),
                         pole.modes.size(), quality_of(pole), pole.error_estimate, pole.on_edge ? "  on the edge" : "");
  }
  if (steps > most_steps) table += fmt::format("... {} more steps ...\n", steps - most_steps);
  for (const BandGap& gap : resonances.gaps)
    table += fmt::format("{}gap above band {}: {} from {:.8g} to {:.8g}, which is {:.3g}%\n", values_of(gap.variables),
                         gap.below, variable != nullptr ? variable : "k", gap.low, gap.high,
                         200 * (gap.high - gap.low) / (gap.high + gap.low));
  return table;
}

Records search_share(ResonanceSweep& sweep, Team& team, ProgressBar& bar) {
  const std::size_t count = sweep.size();
  Records finished;
  const auto take = [&](std::size_t place, std::string record) {
    const WritingFiles writing;
    sweep.save(place, record);
    finished[place] = std::move(record);
    bar.set_sweep(std::min(finished.size(), count - 1), count);
  };
  const auto resume = [&](std::size_t place) {
    if (std::optional<std::string> record = sweep.saved(place)) finished[place] = std::move(*record);
    return finished.contains(place);
  };
  const std::size_t resumed = team.share(count, resume, [&](std::span<const std::size_t> places) {
    bar.set_sweep(team.claims_all() || places.empty() ? finished.size() : places[0], count);
    sweep.search(places, take);
  });
  bar.set_sweep(0, 1);
  bar.clear();
  if (resumed > 0) fmt::print(stderr, "littoral: resumed {} of {} searches from an earlier run\n", resumed, count);
  return finished;
}

}  // namespace

int resonances_command(const Arguments& arguments, Team& team) {
  const bool writes = arguments.writes();
  team.meet(arguments.destination());
  ProgressBar bar(team.leads());
  Problem problem = load_problem(arguments.file, arguments.settings);
  const Solver solver = team.make_solver(std::move(problem), arguments.registry(), arguments.options(bar), false);
  if (team.leads()) {
    for (const std::string& note : solver.notes()) fmt::print(stderr, "littoral: note: {}\n", note);
  }
  auto sweep = std::make_unique<ResonanceSweep>(solver, writes ? std::optional(arguments.folder()) : std::nullopt);
  Records records = search_share(*sweep, team, bar);
  if (!team.leads()) sweep.reset();  // so that the leader can clear the checkpoints away
  records.merge(team.collect(records));
  if (!sweep) return done;
  const Resonances resonances = sweep->collect(records);
  bar.clear();
  for (const std::string& note : resonances.notes) {
    if (std::ranges::count(solver.notes(), note) == 0) fmt::print(stderr, "littoral: note: {}\n", note);
  }
  print(arguments.json ? to_json(solver.problem(), resonances) : table_of(solver.problem(), resonances));
  if (writes) {
    std::vector<std::string> files = write_resonances(arguments.folder(), solver, resonances);
    sweep->discard();
    bar.clear();
    if (files.size() > 12) files = {fmt::format("{} files", files.size())};
    if (!arguments.json) print(fmt::format("wrote {}: {}\n", arguments.folder().string(), fmt::join(files, ", ")));
  }
  for (const Resonance& pole : resonances.poles) {
    if (pole.on_edge)
      fmt::print(stderr,
                 "littoral: warning: the pole at {:.10g}{:+.3g}i is on the edge of the box, to within its error\n",
                 pole.wavenumber.real(), pole.wavenumber.imag());
  }
  if (resonances.shortfall.empty()) return done;
  fmt::print(stderr, "littoral: {}\n", resonances.shortfall);
  return missed;
}

}  // namespace littoral::cli
