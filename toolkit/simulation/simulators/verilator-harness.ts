import { FILES, RESET_CYCLES, VERDICT } from "./bench.js";
import { MARK_LETTER, MARK_LITERAL } from "./marks.js";

const CYCLES_PER_HEARTBEAT = 256;

/** The C++ that clocks a Verilated bench. A clock written in Verilog needs coroutines, which are slow to compile. */
export const HARNESS = String.raw`
#include <cstdio>
#include <cstdlib>

#if VM_TRACE
static VerilatedVcdC* waveform;
#endif

[[noreturn]] static void leave(int status) {
#if VM_TRACE
  if (waveform) waveform->close();
#endif
  std::fflush(nullptr);
  std::_Exit(status);
}

static void mark_error() { std::puts("${MARK_LITERAL}${MARK_LETTER.error}"); }

static void stop_unsettled() {
  std::puts("${MARK_LITERAL}${MARK_LETTER.unsettled}");
  leave(1);
}

// Verilator's own handler aborts, which leaves a core file.
void vl_fatal(const char*, int, const char*, const char* message) {
  mark_error();
  std::puts(message);
  leave(1);
}

int main(int argc, char** argv) {
  Verilated::commandArgs(argc, argv);
  Verilated::traceEverOn(VM_TRACE);
  const char* argument = Verilated::commandArgsPlusMatch("CYCLE_LIMIT=");
  const unsigned long long limit = *argument ? std::strtoull(std::strchr(argument, '=') + 1, nullptr, 10) : 1000000;
  std::FILE* progress = std::fopen("${FILES.progress}", "w");
  if (!progress) vl_fatal("", 0, "", "cannot write ${FILES.progress}");
  Vbench* bench = new Vbench;
#if VM_TRACE
  waveform = new VerilatedVcdC;
  bench->trace(waveform, 99);
  waveform->open("${FILES.waveform}");
#endif
  const auto settle = [&](int clk) {
    bench->clk = clk;
    bench->eval();
#if VM_TRACE
    waveform->dump(Verilated::time());
#endif
    Verilated::timeInc(5);
    if (!Verilated::gotFinish()) return;
    std::puts("${MARK_LITERAL}${MARK_LETTER.finish}");
    leave(0);
  };
  bench->reset = 1;
  bench->go = 0;
  for (int cycle = 0; cycle < ${RESET_CYCLES}; cycle++) {
    settle(0);
    settle(1);
  }
  bench->reset = 0;
  bench->go = 1;
  settle(0);
  unsigned long long cycles = 0;
  for (; !bench->done && cycles < limit; cycles++) {
    if (cycles % ${CYCLES_PER_HEARTBEAT} == 0) {
      std::fputc('.', progress);
      std::fflush(progress);
    }
    settle(1);
    settle(0);
  }
  std::printf("\n${VERDICT} %s %llu\n", bench->done ? "done" : "limit", cycles);
  bench->final();
  leave(0);
}
`;
