import { unsignedFormat } from "../../toolkit/simulation/data-format/number-format.js";
import { dataJson } from "../../toolkit/simulation/data-format/write-json.js";

const store = (group: string, register: string, value: string, extra = ""): string =>
  `group ${group} { ${extra} ${register}.in = ${value}; ${register}.write_en = 1'd1; ${group}[done] = ${register}.done; }`;

const step = (group: string, register: string, unit: string, width: number): string =>
  store(group, register, `${unit}.out`, `${unit}.left = ${register}.out; ${unit}.right = ${width}'d1;`);

/** A 16-word ring buffer behind a `ref` register, which serves a list of pushes and pops. A push is any word but 0. */
export function queueDesign(requests: number): { program: string; data: string; expected: bigint[] } {
  const program = `import "primitives/core.futil";
import "primitives/memories/seq.futil";
component ring(request: 32) -> () {
  cells {
    ref reply = std_reg(32);
    slots = seq_mem_d1(32, 16, 4);
    head = std_reg(4); tail = std_reg(4); used = std_reg(5);
    head_next = std_add(4); tail_next = std_add(4); more = std_add(5); fewer = std_sub(5);
    is_pop = std_eq(32); has_any = std_neq(5); has_room = std_neq(5);
  }
  wires {
    comb group popping { is_pop.left = request; is_pop.right = 32'd0; }
    comb group any { has_any.left = used.out; has_any.right = 5'd0; }
    comb group room { has_room.left = used.out; has_room.right = 5'd16; }
    group take { slots.addr0 = head.out; slots.content_en = 1'd1; reply.in = slots.read_data; reply.write_en = slots.done; take[done] = reply.done; }
    group put { slots.addr0 = tail.out; slots.content_en = 1'd1; slots.write_en = 1'd1; slots.write_data = request; put[done] = slots.done; }
    ${store("clear", "reply", "32'd0")}
    ${step("move_head", "head", "head_next", 4)}
    ${step("move_tail", "tail", "tail_next", 4)}
    ${step("grow", "used", "more", 5)}
    ${step("shrink", "used", "fewer", 5)}
  }
  control {
    clear;
    if is_pop.out with popping { if has_any.out with any { take; move_head; shrink; } }
    else { if has_room.out with room { put; move_tail; grow; } }
  }
}
component main() -> () {
  cells {
    @external requests = seq_mem_d1(32, ${requests}, 32);
    @external replies = seq_mem_d1(32, ${requests}, 32);
    queue = ring(); index = std_reg(32); next = std_add(32); inside_list = std_lt(32); current = std_reg(32); answer = std_reg(32);
  }
  wires {
    comb group remaining { inside_list.left = index.out; inside_list.right = 32'd${requests}; }
    group fetch { requests.addr0 = index.out; requests.content_en = 1'd1; current.in = requests.read_data; current.write_en = requests.done; fetch[done] = current.done; }
    group record { replies.addr0 = index.out; replies.content_en = 1'd1; replies.write_en = 1'd1; replies.write_data = answer.out; record[done] = replies.done; }
    ${step("advance", "index", "next", 32)}
  }
  control {
    while inside_list.out with remaining { fetch; invoke queue[reply = answer](request = current.out)(); record; advance; }
  }
}
`;
  const words = Array.from({ length: requests }, (_, index) => ((index * 7919) % 101 < 50 ? 0n : BigInt(index + 1)));
  const held: bigint[] = [];
  const expected = words.map((word) => {
    if (word !== 0n && held.length < 16) held.push(word);
    return word === 0n ? (held.shift() ?? 0n) : 0n;
  });
  const memory = (contents: readonly bigint[]) => ({ format: unsignedFormat(32), sizes: [requests], words: contents });
  return {
    program,
    expected,
    data: dataJson(
      new Map([
        ["requests", memory(words)],
        ["replies", memory(words.map(() => 0n))],
      ]),
    ),
  };
}
