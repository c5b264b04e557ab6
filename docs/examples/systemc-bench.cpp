// Runs a design from `fud2 --to systemc` until it is done, and prints the cycles that it took.
// With +DATA=FOLDER, each external memory is loaded from FOLDER/NAME.dat and saved to FOLDER/NAME.out.
#include <iostream>
#include <systemc>

#include "design.h"

using namespace sc_core;

constexpr long CYCLE_LIMIT = 10000000;

SC_MODULE(Bench) {
  sc_clock clk{"clk", 10, SC_NS};
  sc_signal<bool> reset{"reset"}, go{"go"}, done{"done"};
  Vmain design{"main"};
  long cycles = 0;

  // Inputs change, and done is read, at falling edges, when all that a rising edge set off has settled.
  void run() {
    reset = true;
    for (int cycle = 0; cycle < 4; cycle++) wait(clk.negedge_event());
    reset = false;
    go = true;
    wait(1, SC_NS);
    for (; !done && cycles < CYCLE_LIMIT; cycles++) wait(clk.negedge_event());
    sc_pause();
  }

  SC_CTOR(Bench) {
    design.clk(clk);
    design.reset(reset);
    design.go(go);
    design.done(done);
    SC_THREAD(run);
  }
};

int sc_main(int argc, char* argv[]) {
  Verilated::commandArgs(argc, argv);
  Bench bench{"bench"};
  sc_start();
  if (!bench.done) {
    std::cerr << "the design has not finished after " << CYCLE_LIMIT << " cycles\n";
    return 1;
  }
  bench.design.final();
  std::cout << bench.cycles << " cycles\n";
  return 0;
}
