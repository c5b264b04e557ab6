/** The C++ that serves the protocol around a Verilated model. It keeps the same phases as the harness for Icarus. */
import { MARK_LITERAL } from "../../../simulation/simulators/marks.js";
import { MARK_HOOKS } from "../../../simulation/simulators/verilator-marks.js";
import { EDGE, OP, REPORT, RUN_FLAGS, WATCH_SLOTS, WAVEFORM_PLUSARG } from "../../simulator/protocol.js";

export const MODEL_CLASS = "Vdesign";

/** With this argument, the program prints the design's time precision and ends. */
export const PRECISION_ARGUMENT = "--precision";

/** What the model's own code is changed to use. It goes before that code. */
export const HOOKS = `
${MARK_HOOKS}
namespace harness {
static bool forcing, unsettled = true;
static void hold();
static void before_flip_flops();
[[noreturn]] static void finish();
[[noreturn]] static void leave();
[[noreturn]] static void give_up(const char* file, int line, const char* message);
static void require_file(const std::string& name);
struct Entry { uint32_t offset, width, words; bool is_input, is_tied, feeds_logic; };
}
#define VL_STOP_MT(...) harness::finish()
#define VL_FINISH_MT(...) harness::finish()
#define VL_FATAL_MT(file, line, scope, message) harness::give_up(file, line, message)
// A missing file is only a warning to Verilator, and an error to Icarus.
#define VL_READMEM_N(hex, bits, depth, first, name, ...) (harness::require_file(name), VL_READMEM_N(hex, bits, depth, first, name, __VA_ARGS__))
#define HOLD if (VL_UNLIKELY(harness::forcing)) harness::hold();
`;

/** It goes after the model's code, and after `ENTRIES`, which has an `Entry` for each id. */
export const HARNESS = String.raw`
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>
#include <unistd.h>

#define MARK "${MARK_LITERAL}"

namespace harness {
// The standard containers would double the time that a small design takes to compile.
template <class Item> struct List {
  Item* items = nullptr;
  size_t size = 0, room = 0;
  void add(const Item& item) {
    if (size == room) items = (Item*)std::realloc((void*)items, (room = 2 * room + 8) * sizeof(Item));
    items[size++] = item;
  }
  void remove(Item* item) { *item = items[--size]; }
  Item* begin() { return items; }
  Item* end() { return items + size; }
};

struct Command { uint32_t op, id, flags; uint64_t argument; uint8_t* data; size_t length; };
struct Watch { uint32_t id; bool is_on; uint8_t* last; int64_t slots[${WATCH_SLOTS}]; };
struct Force { uint32_t id; uint8_t *value, *driven; };
struct Clock { uint32_t id, bit; uint64_t half, next; bool level; };

constexpr size_t COUNT = sizeof(ENTRIES) / sizeof(Entry);
constexpr uint64_t NEVER = ~0ull;

static ${MODEL_CLASS}* model;
static uint8_t* base;
static std::FILE* answers;
static uint64_t now, ticks_per_step, left[3 * COUNT];
static bool due, is_read_write, wants_read_write = true, steps_in, is_traced;
static volatile std::sig_atomic_t is_closing;
// An input has no level until it is first driven, so that its first level is an edge as it is under Icarus.
static bool was_driven[COUNT];
static int expired = -1;
static List<Command> writes;
static List<Watch> watches;
static List<Force> forces;
static List<Clock> clocks;
static List<uint64_t> alarms;
static List<uint32_t> prefetched;
static size_t prefetches;

#if VM_TRACE
static VerilatedVcdC* waveform;
#endif

static void trace() {
#if VM_TRACE
  if (waveform && !is_traced) waveform->dump(now - now % ticks_per_step);
#endif
  is_traced = true;
}

static void leave() {
  static bool is_leaving;
  if (!is_leaving) {
    is_leaving = true;
    trace();
    model->final();
  }
#if VM_TRACE
  if (waveform) waveform->close();
#endif
  std::printf(MARK "${REPORT.end}%llu\n", (unsigned long long)now);
  std::fflush(nullptr);
  std::_Exit(0);
}

static void finish() {
  std::puts(MARK "${REPORT.finish}");
  leave();
}

static void give_up(const char* file, int line, const char* message) {
  mark_error();
  if (file && *file) std::printf("%s:%d: ", file, line);
  std::puts(message);
  leave();
}

static void require_file(const std::string& name) {
  if (name.empty() || access(name.c_str(), R_OK) == 0) return;
  mark_error();
  std::printf("cannot load a memory from %s\n", name.c_str());
  leave();
}

static size_t bytes_of(uint32_t id) {
  const uint32_t width = ENTRIES[id].width;
  return width <= 8 ? 1 : width <= 16 ? 2 : (width + 31) / 32 * 4;
}

static uint8_t* word_of(uint32_t id, uint64_t offset = 0) { return base + ENTRIES[id].offset + offset * bytes_of(id); }
static bool bit_of(const uint8_t* data, size_t bit) { return data[bit / 8] >> bit % 8 & 1; }
static void set_bit(uint8_t* data, size_t bit, bool level) { data[bit / 8] = data[bit / 8] & ~(1 << bit % 8) | level << bit % 8; }
static uint8_t* copy_of(const uint8_t* data, size_t bytes) { return (uint8_t*)std::memcpy(std::malloc(bytes), data, bytes); }

static uint64_t number_of(const Command& command) {
  uint64_t number = 0;
  std::memcpy(&number, command.data, command.length < 8 ? command.length : 8);
  return number;
}

static void print(std::FILE* file, uint32_t id, uint64_t offset = 0) {
  const uint8_t* data = word_of(id, offset);
  putc_unlocked(' ', file);
  for (size_t bit = ENTRIES[id].width; bit--; ) putc_unlocked('0' + bit_of(data, bit), file);
}

static Force* force_on(uint32_t id) {
  for (Force& force : forces) if (force.id == id) return &force;
  return nullptr;
}

// The model calls this after each assignment while anything is forced.
static void hold() {
  for (Force& force : forces) std::memcpy(word_of(force.id), force.value, bytes_of(force.id));
}

// Where a write goes. While a signal is forced, it is kept for the release.
static uint8_t* target_of(uint32_t id, uint64_t offset = 0) {
  was_driven[id] = true;
  unsettled |= ENTRIES[id].feeds_logic;
  Force* force = forcing ? force_on(id) : nullptr;
  return force ? force->driven : word_of(id, offset);
}

static void copy_bits(uint8_t* target, size_t first, size_t count, const Command& command) {
  for (size_t bit = 0; bit < count; bit++) set_bit(target, first + bit, bit < 8 * command.length && bit_of(command.data, bit));
}

static void count_edge(uint32_t counter) {
  if (left[counter] != 1) left[counter] -= left[counter] != 0;
  else if (due) std::printf(MARK "${REPORT.counter}%u\n", counter);
  else expired = counter, due = true;
}

// A watch keeps a word for each slot, or the one value and after it whether that is a level.
static void remember(Watch& watch) {
  const size_t bytes = bytes_of(watch.id);
  std::memcpy(watch.last, word_of(watch.id), bytes);
  watch.last[bytes] = was_driven[watch.id] || !ENTRIES[watch.id].is_input;
}

static void look() {
  for (Watch& watch : watches) {
    if (!watch.is_on) continue;
    const uint32_t id = watch.id;
    const size_t bytes = bytes_of(id);
    bool has_changed = false;
    if (ENTRIES[id].words == 0) {
      const uint8_t* data = word_of(id);
      has_changed = (bytes == 1 ? *data != *watch.last : std::memcmp(data, watch.last, bytes)) || (was_driven[id] && !watch.last[bytes]);
      if (!has_changed) continue;
      remember(watch);
      count_edge(3 * id + (*data & 1 ? ${EDGE.rising} : ${EDGE.falling}));
    } else for (size_t slot = 0; slot < ${WATCH_SLOTS}; slot++) {
      if (watch.slots[slot] < 0 || !std::memcmp(word_of(id, watch.slots[slot]), watch.last + slot * bytes, bytes)) continue;
      std::memcpy(watch.last + slot * bytes, word_of(id, watch.slots[slot]), bytes);
      has_changed = true;
    }
    if (has_changed) count_edge(3 * id + ${EDGE.change});
  }
}

static Watch& watch_on(uint32_t id) {
  for (Watch& watch : watches) if (watch.id == id) return watch;
  Watch watch = {id, false, (uint8_t*)std::calloc(ENTRIES[id].words ? ${WATCH_SLOTS} : 2, bytes_of(id))};
  for (int64_t& slot : watch.slots) slot = -1;
  watches.add(watch);
  return watches.end()[-1];
}

static void start_watching(const Command& command) {
  Watch& watch = watch_on(command.id);
  const uint64_t slot = number_of(command);
  const size_t bytes = bytes_of(command.id);
  if (slot) {
    watch.slots[slot - 1] = command.argument;
    std::memcpy(watch.last + (slot - 1) * bytes, word_of(command.id, command.argument), bytes);
    return;
  }
  watch.is_on = true;
  if (ENTRIES[command.id].words == 0) remember(watch);
}

// X and Z become 0.
static bool receive(Command& command, int bits_per_digit = 4) {
  static char* line;
  static size_t room;
  ssize_t digits = getline(&line, &room, stdin);
  if (digits <= 0) return false;
  while (digits > 0 && line[digits - 1] <= ' ') digits--;
  const size_t length = (digits * bits_per_digit + 7) / 8 + 12;
  uint8_t* bytes = (uint8_t*)std::calloc(length, 1);
  for (size_t bit = 0; digits--; bit += bits_per_digit) {
    const char digit = line[digits];
    bytes[bit / 8] |= (digit <= '9' ? digit - '0' : digit <= 'f' ? digit - 'a' + 10 : 0) << bit % 8;
  }
  command = {bytes[0] & 15u, uint32_t(bytes[1] | bytes[2] << 8 | bytes[3] << 16), bytes[0], 0, bytes, length - 12};
  std::memcpy(&command.argument, bytes + 4, 8);
  std::memmove(bytes, bytes + 12, command.length);
  if (command.op != ${OP.binary}) return true;
  std::free(bytes);
  return receive(command, 1);
}

static void obey(const Command& command) {
  const uint32_t id = command.id;
  switch (command.op) {
    case ${OP.nothing}: return;
    case ${OP.alarm}: return alarms.add(now + command.argument);
    case ${OP.count}: left[id] = command.argument; return;
    case ${OP.watch}: return start_watching(command);
    case ${OP.unwatch}: watch_on(id).is_on = false; return;
    case ${OP.prefetch}:
      while (prefetched.size <= command.argument) prefetched.add(0);
      prefetched.items[command.argument] = id;
      prefetches = number_of(command);
      return;
    case ${OP.remaining}: std::fprintf(answers, "%llu", (unsigned long long)left[id]); break;
    case ${OP.read}:
      for (uint64_t word = 0; word < (ENTRIES[id].words ? number_of(command) : 1); word++) print(answers, id, command.argument + word);
  }
  std::fputc('\n', answers);
  std::fflush(answers);
}

static void pause() {
  std::printf(MARK "${REPORT.pause}%llu %d %d", (unsigned long long)now, is_read_write, expired);
  for (size_t slot = 0; slot < prefetches; slot++) print(stdout, prefetched.items[slot]);
  std::putchar('\n');
  std::fflush(stdout);
  due = is_read_write = false;
  expired = -1;
  Command command;
  do {
    if (!receive(command)) { is_closing = true; return; }
    if (command.op >= ${OP.select}) writes.add(command);
    else { obey(command); std::free(command.data); }
  } while (!(command.flags & ${RUN_FLAGS.run}));
  wants_read_write = command.flags & ${RUN_FLAGS.readWrite};
  steps_in = command.flags & ${RUN_FLAGS.stepIn};
}

static void before_flip_flops() {
  look();
  if (due && !is_closing) pause();
}

static void release(uint32_t id) {
  Force* force = force_on(id);
  if (!force) return;
  // A variable keeps the forced value, and the model works out a net's again, unless that is a constant.
  if (ENTRIES[id].is_input || ENTRIES[id].is_tied) std::memcpy(word_of(id), force->driven, bytes_of(id));
  std::free(force->value);
  std::free(force->driven);
  forces.remove(force);
  forcing = forces.size > 0;
}

static void toggle(Clock& clock) {
  set_bit(target_of(clock.id), clock.bit, clock.level);
  clock.level = !clock.level;
  clock.next += clock.half;
}

static void perform_writes() {
  for (Command* command = writes.begin(); command != writes.end(); command++) {
    const uint32_t id = command->id, width = ENTRIES[id].width, bit = command->argument >> 32;
    switch (command->op) {
      case ${OP.select}:
        copy_bits(target_of(id, command[1].argument), command->argument, number_of(*command), command[1]);
        command++;
        break;
      case ${OP.write}: copy_bits(target_of(id, command->argument), 0, width, *command); break;
      case ${OP.force}:
        if (!force_on(id)) forces.add({id, copy_of(word_of(id), bytes_of(id)), copy_of(word_of(id), bytes_of(id))});
        copy_bits(force_on(id)->value, 0, width, *command);
        forcing = unsettled = was_driven[id] = true;
        hold();
        break;
      case ${OP.release}: release(id); unsettled = true; break;
      case ${OP.startClock}: clocks.add({id, bit, number_of(*command), now, bool(command->argument & 1)}); break;
      case ${OP.stopClock}:
        for (Clock& clock : clocks) if (clock.id == id && clock.bit == bit) { clocks.remove(&clock); break; }
    }
  }
  for (Command& command : writes) std::free(command.data);
  writes.size = 0;
  for (Clock& clock : clocks) if (clock.next == now) toggle(clock);
}

static void evaluate() {
  is_traced = false;
  model->eval();
  unsettled = false;
}

// Runs the phases of this moment, until nothing is left to do in it.
static void finish_moment() {
  for (;;) {
    look();
    if (is_closing) leave();
    if (due) pause();
    else if (steps_in) return;
    else if (writes.size) { perform_writes(); evaluate(); }
    else if (wants_read_write) is_read_write = due = true;
    else return;
  }
}

static void beat() {
  static unsigned calls;
  static std::clock_t latest;
  if (++calls % 1024 || std::clock() - latest < CLOCKS_PER_SEC / 100) return;
  latest = std::clock();
  std::puts(MARK "${REPORT.heartbeat}");
  std::fflush(stdout);
}

static void advance() {
  uint64_t event = NEVER;
#if VM_TIMING
  if (model->eventsPending()) event = model->nextTimeSlot() * ticks_per_step;
#endif
  for (Clock& clock : clocks) if (clock.next < event) event = clock.next;
  // The library asks for each alarm only if it is sooner than the others.
  const uint64_t alarm = alarms.size ? alarms.end()[-1] : NEVER;
  const uint64_t next = steps_in ? now + 1 : alarm < event ? alarm : event;
  if (next == NEVER) {
    std::puts(MARK "${REPORT.starved}");
    leave();
  }
  if (next != now) { trace(); beat(); }
  now = next;
  if (now == alarm) { alarms.size--; due = true; }
  if (now == event || steps_in || now == alarm) model->contextp()->time(ticks_per_step == 1 ? now : (now + 1) / 10);
  steps_in = false;
  if (now != event) return;
  for (Clock& clock : clocks) if (clock.next == now) toggle(clock);
  evaluate();
}
}

static void mark_error() { std::puts(MARK "${REPORT.error}"); }

static void stop_unsettled() {
  std::puts(MARK "${REPORT.unsettled}");
  harness::leave();
}

void vl_fatal(const char* file, int line, const char*, const char* message) { harness::give_up(file, line, message); }

int main(int argc, char** argv) {
  using namespace harness;
  Verilated::commandArgs(argc, argv);
  Verilated::traceEverOn(VM_TRACE);
  model = new ${MODEL_CLASS}("");
  base = (uint8_t*)model->rootp->vlSymsp;
  const int precision = model->contextp()->timeprecision();
  if (argc == 2 && !std::strcmp(argv[1], "${PRECISION_ARGUMENT}")) return std::printf("%d\n", precision) < 0;
  ticks_per_step = precision > -15 ? 10 : 1;
  answers = fdopen(3, "w");
#if VM_TRACE
  for (int index = 1; index < argc; index++) {
    const char* prefix = "+${WAVEFORM_PLUSARG}";
    if (std::strncmp(argv[index], prefix, std::strlen(prefix))) continue;
    waveform = new VerilatedVcdC;
    model->trace(waveform, 99);
    waveform->open(argv[index] + std::strlen(prefix));
  }
#endif
  // A model that is stuck in a loop never looks at the flag.
  std::signal(SIGINT, [](int) { is_closing = true; alarm(1); });
  std::signal(SIGALRM, [](int) { leave(); });
  evaluate();
  for (;;) {
    finish_moment();
    advance();
  }
}
`;
