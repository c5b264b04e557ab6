/** The attributes that people and front ends write. */
export const USER_ATTRIBUTES: readonly string[] =
  `bound clk control data done early_done external fast generated go inline interval new_fsm nointerface one_hot pos
  promotable promoted protected read_together reset share stable state_share sync toplevel write_together`.split(/\s+/);

/** Those that passes leave for each other, here or in the Rust compiler. */
export const INTERNAL_ATTRIBUTES: readonly string[] =
  `dead fsm_control library one_state par rests_at_done state unshared wrapper ACYCLIC BEGIN_ID END END_ID INLINE LOOP
  NODE_ID NUM_STATES OFFLOAD SCHEDULE_ID ST_ID START UNROLL`.split(/\s+/);
