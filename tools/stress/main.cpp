// Usage: stress PROBLEMS [FILE]. The file gets the loss of every fit.
#include <array>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <iomanip>
#include <iostream>

#include "stress.h"

namespace stress {
namespace {

constexpr std::array<const char*, 10> kKinds{
    "normal", "Cauchy", "zeros",    "ticks",  "outlier",
    "signs",  "prices", "constant", "sparse", "cycle"};

// One draw a statement, since compilers differ in the order of arguments.
Vector draw_series(Random& random, Index kind, Index n) {
  Vector y(n);
  double last = 0;
  for (Index t = 0; t < n; ++t) {
    last = random.normal() * std::sqrt(1 + 0.4 * last * last);
    const double other = random.normal();
    const double chance = random.uniform();
    const std::array<double, kKinds.size()> value{
        last,
        last / other,
        chance < 0.3 ? 0 : last,
        std::round(2 * last) / 2,
        t == n / 2 ? 1e6 : last,
        std::copysign(1.0, last),
        t == 0 ? 100 : y[t - 1] + last,
        1,
        chance < 0.9 ? 0 : last,
        static_cast<double>(t % 7) - 3};
    y[t] = value.at(kind);
  }
  return y;
}

Case draw_case(Random& random, Index number, Index kind) {
  // A few are long enough to be thinned, and to be taken in slices on threads.
  Index n = 8 + below(random, random.uniform() < 0.6 ? 40 : 400);
  if (number % 499 == 10) n = number == 10 ? 140000 : 20000;
  const double unit = std::pow(1e6, static_cast<double>(below(random, 3) - 1));
  return {number, unit * draw_series(random, kind, n), unit};
}

struct Room {
  const char* name;
  Outcome (*run)(const Case&, Random&, qdar::Runner&);
  std::size_t fits = 0;
  int unconverged = 0;
  int refused = 0;
  int faults = 0;
};

int run(Index problems, std::ostream& losses) {
  std::array rooms{
      Room{"fits", try_fits},           Room{"composite", try_composite},
      Room{"backtests", try_backtests}, Room{"scores", try_scores},
      Room{"smooth", try_smooth},       Room{"market", try_market}};
  for (Index number = 0; number < problems; ++number) {
    Random random(2022, number);
    const Index kind = number % static_cast<Index>(kKinds.size());
    const Case one = draw_case(random, number, kind);
    qdar::Runner runner(1 + static_cast<int>(number / 10 % 2));
    for (Room& room : rooms) {
      Random own(2023, number);
      const Outcome outcome = room.run(one, own, runner);
      room.fits += outcome.losses.size();
      room.unconverged += outcome.unconverged;
      room.refused += static_cast<int>(outcome.refused);
      room.faults += static_cast<int>(!outcome.sound);
      if (!outcome.sound) {
        std::cout << "Problem " << number << " (" << kKinds.at(kind)
                  << ") has a wrong result in " << room.name << ".\n";
      }
      for (std::size_t k = 0; k < outcome.losses.size(); ++k) {
        losses << room.name << ' ' << kKinds.at(kind) << ' ' << number << ' '
               << k << ' ' << std::setprecision(15) << outcome.losses[k]
               << '\n';
      }
    }
  }
  int faults = 0;
  for (const Room& room : rooms) {
    std::cout << room.name << ": " << room.fits << " results, "
              << room.unconverged << " unconverged, " << room.refused
              << " refused, " << room.faults << " faults\n";
    faults += room.faults;
  }
  return faults == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

}  // namespace
}  // namespace stress

int main(int argc, char** argv) {
  std::ofstream losses;
  if (argc > 2) losses.open(argv[2]);
  return stress::run(argc > 1 ? std::strtol(argv[1], nullptr, 10) : 0, losses);
}
